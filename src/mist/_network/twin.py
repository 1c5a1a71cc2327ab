"""A Hamiltonian cycle as a path, which solves and proofs know how to ask for."""

from __future__ import annotations

import numpy as np

from mist._network.graph import Graph, ends_of, from_numbers, to_bytes


def with_twin(graph: Graph) -> tuple[Graph, list[int]]:
    """The graph in numbers with a last vertex that has the neighbours of another, and those two.

    A cycle through all vertices, cut open at that vertex, is a path through all between the two.
    Below three vertices it would use an edge twice, so there the twin stays alone.
    Stored proofs rest on the choice: it is the first vertex of the least degree.
    """
    ends = ends_of(graph)
    v = int(np.argmin(np.bincount(ends.ravel(), minlength=graph.n)))
    around = np.sort(ends[:, ::-1][ends == v]) if graph.n > 2 else ends[:0, 0]
    added = to_bytes(np.column_stack((around, np.full_like(around, graph.n))))
    return from_numbers(range(graph.n + 1), graph._pairs + added), [v, graph.n]
