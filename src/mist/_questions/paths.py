"""Hamiltonian paths."""

from __future__ import annotations

from typing import Any

import numpy as np

from mist._errors import DisconnectedError
from mist._network.graph import (
    Label,
    ends_of,
    forest_path,
    from_numbers,
    labels_at,
    to_bytes,
)
from mist._network.naming import vertex_numbers
from mist._questions.decide import search_for
from mist._questions.source import as_graph


def hamiltonian_path(
    graph: Any, source: Any = None, target: Any = None, time_limit: float | None = None
) -> list[Label] | None:
    """A path through all vertices, as a list of them, or None where there is none.

    ``source`` and ``target`` fix its first and last vertex. A disconnected graph has no such path.
    Raises ``TimeoutError`` where ``time_limit`` passes first.

    Examples
    --------
    >>> import mist
    >>> mist.hamiltonian_path([(0, 1), (1, 2), (2, 3), (3, 0)], source=0, target=1)
    [0, 3, 2, 1]
    """
    graph = as_graph(graph)
    ends = vertex_numbers(graph, [end for end in (source, target) if end is not None])
    # A pendant vertex must end the path, so its neighbour ends the rest.
    pendants = to_bytes([(end, graph.n + i) for i, end in enumerate(ends)])
    whole = from_numbers(range(graph.n + len(ends)), graph._pairs + pendants)
    try:
        result = search_for(whole, whole.n - 2, time_limit)
    except DisconnectedError:
        return None
    if result.bound < whole.n - 2:
        return None
    if result.value < whole.n - 2:
        raise TimeoutError(f"neither a path nor a proof of none within {time_limit} s")
    first, last = result.leaves[0], result.leaves[-1]
    path = forest_path(ends_of(whole)[result._flags], first, last)
    if source is not None and first != graph.n:
        path.reverse()
    return labels_at(graph, np.array([v for v in path if v < graph.n]))
