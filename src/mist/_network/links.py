"""The rows of the input beside the edges that they make: which is closed, and which is taken."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._base import gate
from mist._network.graph import Floats, Graph, Integers, link_ends, live_pairs
from mist._network.headings import folded
from mist._network.records import field, field_names

Flags = NDArray[np.bool_]

# What was asked of a link. Of parallel links the tree takes the lowest.
REQUIRED, ONE_OF_THESE, FREE, FORBIDDEN = range(4)

_OFF = frozenset(("closed", "off", "out", "outofservice", "inactive", "false", "no", "0", "00"))
STATUS_NAMES = ("status", "initialstatus", "brstatus", "inservice", "active", "enabled")


class Closure(NamedTuple):
    """One way in which the input marks links as closed or out of service."""

    key: str
    value: str
    links: Flags


def edges_of_links(graph: Graph) -> Integers:
    """For each link its edge, or -1 for a loop and a row that is no edge."""
    if graph._positions is None:
        return np.arange(graph.m)
    if (edges := getattr(graph, "_link_edges", None)) is None:
        edges = gate.locate(graph._pairs, live_pairs(graph._rows, graph._details))
        graph._link_edges = edges
    return np.frombuffer(edges, np.int32)


def two_way_links(graph: Graph) -> Flags:
    """Those that the input gives as an arc each way."""
    two_way, data = graph._details.two_way, graph._details.edge_data
    flags = np.zeros(len(graph._rows) // 8, bool)
    flags |= np.frombuffer(two_way, np.bool_) if isinstance(two_way, bytes) else two_way
    for name in field_names(data):
        if folded(name) == "type":  # Gephi's column
            flags[[folded(cell) == "undirected" for cell in field(data, name)]] = True
    return flags


def marks_closed(key: Any, value: Any) -> bool:
    return folded(key) in STATUS_NAMES and folded(value) in _OFF


def closures(graph: Graph) -> Iterator[Closure]:
    data = graph._details.edge_data
    for key in field_names(data):
        if folded(key) in STATUS_NAMES:
            words = list(map(str, field(data, key)))
            marks = {w.casefold(): w for w in sorted(set(words)) if marks_closed(key, w)}
            for mark, word in marks.items():
                yield Closure(str(key), word, np.array([w.casefold() == mark for w in words]))


def closed_flags(graph: Graph) -> Flags:
    is_closed = np.zeros(len(graph._rows) // 8, bool)
    for closure in closures(graph):
        is_closed |= closure.links
    return is_closed


def link_for_each_edge(graph: Graph, asked: bytes | None, costs: Floats | None = None) -> Integers:
    """Among parallel links, prefer a required one, then the cheapest, an open one, the first."""
    if graph._positions is None:
        return np.arange(graph.m)
    costs = None if costs is None else np.ascontiguousarray(costs, np.float64)
    is_closed = closed_flags(graph).view(np.uint8)
    least = gate.least_links(graph.m, edges_of_links(graph), asked, costs, is_closed)
    return np.frombuffer(least, np.int32).astype(np.intp)


def count_parallel(graph: Graph) -> int:
    """Links beyond the first of an edge. A file that lists each direction once has none."""
    if graph._positions is None:
        return 0
    edges = edges_of_links(graph)
    counts = np.bincount(edges[edges >= 0], minlength=graph.m)
    if graph._details.edge_ids is None and (counts == 2).all():
        u, v = link_ends(graph).T
        if (np.bincount(edges[(edges >= 0) & (u < v)], minlength=graph.m) == 1).all():
            return 0
    return int(counts.sum()) - graph.m
