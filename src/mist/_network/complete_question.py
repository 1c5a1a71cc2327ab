"""A design on a complete graph, from the caller's names to numbers, without a list of all links."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sized
from numbers import Number
from typing import Any

import numpy as np

from mist._complete.distances import Distances
from mist._complete.question import NO_PAIRS, Complete, Pairs
from mist._errors import GraphError
from mist._network.amounts import amounts
from mist._network.checks import forest_edges, tree_edges
from mist._network.complete import CompleteGraph, rows_of_pairs, subgraph
from mist._network.constraints import FORBIDDEN, REQUIRED, fixings_of, with_fixed_edges
from mist._network.cost_model import link_cost_model, vertex_cost_model
from mist._network.graph import Graph, Link, ends_of
from mist._network.headings import folded
from mist._network.naming import Vertices, vertex_numbers
from mist._network.selection import listed_links
from mist._network.sources import Supply


def subgraph_naming(graph: Graph, arguments: Iterable[Any], is_spanning: bool = False) -> Graph:
    """A graph on which these names of links mean what they do on `graph`, and as small as may be.

    With `is_spanning` it also has the same components. No argument may be an iterator.
    """
    if not isinstance(graph, CompleteGraph) or (is_spanning and graph._weights.gaps):
        return graph
    find, ends = Vertices(graph).find, list[tuple[int | None, ...]]()
    for items in map(listed_links, arguments):
        for item in items if isinstance(items, Iterable) else ():
            # A test of the data needs all links, and a look at an iterator would use it up.
            if (isinstance(item, str) and "=" in item) or isinstance(item, Iterator):
                return graph
            item = (item.source, item.target) if isinstance(item, Link) else item
            try:
                u, v = map(find, item)
            except (TypeError, ValueError):  # `select` will say what is wrong with it
                continue
            ends += [] if u is None or v is None else [(u, v)]
    ends += [(v - 1, v) for v in range(1, graph.n if is_spanning else 0)]
    return subgraph(graph, np.array(ends, np.int32).reshape(-1, 2))


def complete_question(
    graph: Graph,
    leaf_cost: Any,
    branch_cost: Any,
    edge_cost: Any,
    max_degree: Any,
    required: Any = (),
    forbidden: Any = (),
    *,
    start: Any = None,
    directed: bool = False,
    root: Any = None,
    supply: Supply | None = None,
) -> Complete | None:
    """None for an ordinary graph, and for a question in which a link's two ways may differ.

    No argument may be an iterator, since the caller then goes on with them.
    """
    if not isinstance(graph, CompleteGraph) or (supply and supply.ways is not None):
        return None
    required = with_fixed_edges(graph, required)
    is_free = _is_empty(required) and _is_empty(forbidden)
    if directed and not (is_free and is_symmetric(edge_cost) and graph.n > 1):
        return None
    musts, bans = (NO_PAIRS, NO_PAIRS) if is_free else _fixed_pairs(graph, required, forbidden)
    leaf, branch, limit = vertex_cost_model(graph, leaf_cost, branch_cost, max_degree)
    if supply:
        leaf[supply.sources] = 0
    elif directed and root is None:
        # Any tree can be rooted at a leaf, which then pays nothing. No other root pays less.
        if leaf.any():
            return None
    elif directed:
        # The root is no leaf, and a branch vertex with two edges already.
        (v,) = vertex_numbers(graph, [root])
        leaf[v] = 0
        if branch[v] and limit[v] > 1:
            return None
    distances = _link_costs(graph, edge_cost, bans)
    first = None if start is None else _start_pairs(graph, start, bool(supply))
    sources = supply.sources if supply else None
    return Complete(graph._labels, distances, leaf, branch, limit, musts, bans, first, sources)


def is_symmetric(edge_cost: Any) -> bool:
    """A function or a mapping may give the two arcs of a link different costs."""
    return not (callable(edge_cost) or hasattr(edge_cost, "items"))


def _is_empty(links: Any) -> bool:
    return links is None or (isinstance(items := listed_links(links), Sized) and not len(items))


def _fixed_pairs(graph: CompleteGraph, required: Any, forbidden: Any) -> tuple[Pairs, Pairs]:
    named = subgraph_naming(graph, (required, forbidden))
    fixings = np.frombuffer(fixings_of(named, required, forbidden)[0] or bytes(named.m), np.uint8)
    return ends_of(named)[fixings == REQUIRED], ends_of(named)[fixings == FORBIDDEN]


def _start_pairs(graph: CompleteGraph, start: Any, has_sources: bool) -> Pairs:
    named = subgraph_naming(graph, [start], not has_sources)
    return ends_of(named)[(forest_edges if has_sources else tree_edges)(named, start, "start")]


def _link_costs(graph: CompleteGraph, edge_cost: Any, forbidden: Pairs) -> Distances:
    n, weights = graph.n, graph._weights
    if isinstance(edge_cost, str) and folded(edge_cost) == "weight":
        return weights.distances
    if isinstance(edge_cost, str):
        raise GraphError(f"edge_cost: no link has {edge_cost!r}; the distance is 'weight'")
    if (edge_cost is None or isinstance(edge_cost, Number)) and not weights.gaps:
        cost = amounts([edge_cost or 0], lambda _: "edge_cost")
        if np.isfinite(cost[0]):
            return Distances("constant", cost, n)
        raise GraphError("edge_cost is infinite")
    is_forbidden = np.zeros(len(graph._rows) // 8, bool)
    is_forbidden[rows_of_pairs(n, forbidden)] = True
    table = link_cost_model(graph, edge_cost, is_forbidden)
    if weights.gaps:
        table[np.isinf(weights.distances.values)] = np.inf
    return Distances("table", table, n)
