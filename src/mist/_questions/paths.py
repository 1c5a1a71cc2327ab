"""Hamiltonian paths."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from mist._errors import DisconnectedError, OptionError
from mist._network.graph import (
    Graph,
    Label,
    ends_of,
    forest_path,
    from_numbers,
    labels_at,
    to_bytes,
)
from mist._network.naming import vertex_numbers
from mist._proof.file import ProofFile
from mist._questions.decide import search_for
from mist._questions.result import Result
from mist._questions.source import as_graph

if TYPE_CHECKING:
    from os import PathLike


def hamiltonian_path(
    graph: Any,
    source: Any = None,
    target: Any = None,
    time_limit: float | None = None,
    *,
    proof: str | PathLike[str] | None = None,
) -> list[Label] | None:
    """A path through all vertices, as a list of them, or None where there is none.

    ``source`` and ``target`` fix its first and last vertex. A disconnected graph has no such path.
    Raises ``TimeoutError`` where ``time_limit`` passes first. ``proof`` is a path for a proof of
    either answer, which `check` confirms when it is given the same ends.

    Examples
    --------
    >>> import mist
    >>> mist.hamiltonian_path([(0, 1), (1, 2), (2, 3), (3, 0)], source=0, target=1)
    [0, 3, 2, 1]
    """
    proof_file = None if proof is None else ProofFile(proof, graph)
    graph = as_graph(graph)
    ends = vertex_numbers(graph, [end for end in (source, target) if end is not None])
    if proof_file is None:
        result = _search_with_pendants(graph, ends, time_limit)
    else:
        result = _search_with_proof(graph, ends, time_limit, proof_file)
    if result is None or result.bound < result._graph.n - 2:
        return None
    if result.value < result._graph.n - 2:
        raise TimeoutError(f"neither a path nor a proof of none within {time_limit} s")
    tree = ends_of(result._graph)[result._flags]
    leaves = np.flatnonzero(np.bincount(tree.ravel(), minlength=1) < 2).tolist()
    path = [v for v in forest_path(tree, leaves[0], leaves[-1]) if v < graph.n]
    if source is not None:
        is_backward = path[0] != ends[0]
    else:
        is_backward = target is not None and path[-1] != ends[0]
    return labels_at(graph, np.array(path[::-1] if is_backward else path))


def _search_with_pendants(graph: Graph, ends: list[int], time_limit: float | None) -> Result | None:
    """A pendant vertex must end the path, so its neighbour ends the rest."""
    pendants = to_bytes([(end, graph.n + i) for i, end in enumerate(ends)])
    whole = from_numbers(range(graph.n + len(ends)), graph._pairs + pendants)
    try:
        return search_for(whole, whole.n - 2, time_limit)
    except DisconnectedError:
        return None


def _search_with_proof(
    graph: Graph, ends: list[int], time_limit: float | None, proof: ProofFile
) -> Result | None:
    """A proof is about the caller's own graph, so here the ends weigh 0. The value n - 2 then
    leaves room for no leaves but a path's two, with those ends among them."""
    if len(set(ends)) < len(ends) and graph.n > 1:
        raise OptionError(
            "source and target are one vertex, which needs no proof: there is no path"
        )
    weights = np.ones(graph.n, np.int64)
    weights[ends] = 0
    result = search_for(
        graph, graph.n - 2, time_limit, weights=weights.tobytes(), forest=True, proof=proof
    )
    return result if np.count_nonzero(result._flags) == graph.n - 1 else None
