"""Saying what is wrong with a tree or a graph."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._base import gate
from mist._errors import DisconnectedError, GraphError, InvalidTreeError, MistError
from mist._network.adapters import flatten_pairs
from mist._network.graph import (
    Graph,
    Integers,
    components,
    ends_of,
    label_pairs,
    numbers_of,
    to_bytes,
)
from mist._network.tree import Tree

MOST_LISTED = 10  # items that a message names


def some_of(items: Iterable[Any], count: int, most: int = MOST_LISTED) -> str:
    """The first few of `count` items, for a message."""
    shown = [reprlib.repr(item) for item, _ in zip(items, range(most), strict=False)]
    return ", ".join(shown) + (f" and {count - most:,} more" if count > most else "")


def disconnection(graph: Graph) -> DisconnectedError | None:
    """The error for a graph of several components."""
    ends: Integers = ends_of(graph)
    n, alone = graph.n, 0
    if n > ends.size:  # a header may declare far more vertices than the edges touch
        touched, numbers = np.unique(ends, return_inverse=True)
        ends, n, alone = numbers.reshape(-1, 2), len(touched), n - len(touched)
    sizes = np.sort(np.unique(components(n, ends)[0], return_counts=True)[1])[::-1]
    count = len(sizes) + alone
    if count == 1:
        return None
    largest = sizes[:MOST_LISTED].tolist() + [1] * min(alone, MOST_LISTED)
    return DisconnectedError(
        f"the graph is disconnected: it has {count:,} components, of sizes "
        f"{some_of(largest, count)}; forest=True solves each of them"
    )


def edge_numbers(graph: Graph, edges: Any, name: str, error: type[MistError]) -> NDArray[np.int32]:
    """The number that each of the caller's edges has in the graph."""
    if isinstance(edges, Tree | Graph):
        edges = edges.edges
    elif hasattr(edges, "adj") and hasattr(edges, "edges"):
        edges = edges.edges()
    if not isinstance(edges, Iterable) or isinstance(edges, str):
        raise error(f"{name} must be pairs of vertices, not {reprlib.repr(edges)}")
    try:
        ends = flatten_pairs(edges, f"{name}: row")
    except GraphError as cause:
        raise error(str(cause)) from None
    numbers = numbers_of(graph) if ends else {}
    try:
        pairs = to_bytes([numbers[end] for end in ends])
    except KeyError as missing:
        raise error(f"{name}: {missing} is not a vertex of the graph") from None
    except TypeError as cause:
        raise error(f"{name}: a vertex must be hashable ({cause})") from None
    found = np.frombuffer(gate.locate(graph._pairs, pairs), np.int32)
    for i in np.flatnonzero(found < 0)[:1]:
        raise error(f"{name}: {(ends[2 * i], ends[2 * i + 1])!r} is not an edge of the graph")
    return found


def tree_edges(graph: Graph, edges: Any, name: str) -> NDArray[np.int32]:
    """`edge_numbers`, for edges that must span each component without a cycle."""
    found = edge_numbers(graph, edges, name, InvalidTreeError)
    ends = ends_of(graph)
    leaders, joins = components(graph.n, ends[found])
    for i in np.flatnonzero(~joins)[:1]:
        fault = "is listed twice" if found[i] in found[:i] else "closes a cycle"
        raise InvalidTreeError(f"{name}: {label_pairs(graph, ends[found[i : i + 1]])[0]!r} {fault}")
    apart = leaders[ends[:, 0]] != leaders[ends[:, 1]]
    for u, v in label_pairs(graph, ends[apart][:1]):
        raise InvalidTreeError(
            f"{name}: the tree does not span the graph; its {len(found):,} edges "
            f"do not connect {u!r} to {v!r}"
        )
    return found
