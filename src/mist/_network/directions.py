"""Arcs and one-way links: from their directions to the ways that each edge allows, and back."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._errors import GraphError, InfeasibleError, InvalidTreeError, MistError
from mist._model.instance import Fixing, Way
from mist._network import links
from mist._network.constraints import refuse_idle_links
from mist._network.graph import Graph, Integers, ends_of, label_pairs
from mist._network.naming import vertex_numbers
from mist._network.selection import ANY_LINK, NO_TAIL, Selection, select
from mist._network.sources import Supply

Ways = NDArray[np.uint8]

ANY_ROOT = -1


class Directions(NamedTuple):
    by_edge: bytes  # the Ways that are allowed
    by_link: Ways
    edges: Integers  # of each link
    root: int


def directed_fixings(
    graph: Graph, root: Any, required: Any = (), forbidden: Any = (), supply: Supply | None = None
) -> tuple[bytes | None, bytes | None, Directions]:
    """A pair is the arc from its first vertex. An id is a link, with all the ways that it has."""
    given = _as_given(graph, root) if supply is None else all_ways(graph, supply, True)
    if all(each is None or (type(each) is tuple and not each) for each in (required, forbidden)):
        return None, None, given
    edges = given.edges
    musts, must_ways = _named(graph, given, required, "required", GraphError)
    bans, ban_ways = _named(graph, given, forbidden, "forbidden", GraphError)
    named = musts.links[musts.links != ANY_LINK]
    refuse_idle_links(graph, named[edges[named] < 0])
    allowed, open_ways = given.by_link.copy(), np.full(graph.m + 1, Way.BOTH_WAYS, np.uint8)
    is_pair = bans.links == ANY_LINK
    np.bitwise_and.at(allowed, bans.links[~is_pair], ~ban_ways[~is_pair])
    np.bitwise_and.at(open_ways, bans.edges[is_pair], ~ban_ways[is_pair])
    np.bitwise_and.at(open_ways, musts.edges, must_ways)
    np.bitwise_and.at(open_ways, edges[named], allowed[named])
    allowed &= open_ways[edges]
    ways = _ways_of_edges(graph, edges, allowed)
    for edge in label_pairs(graph, ends_of(graph)[musts.edges[ways[musts.edges] == 0][:1]]):
        raise InfeasibleError(f"the edge {edge!r} is required in a direction that is ruled out")
    fixings = np.zeros(graph.m, np.uint8)
    fixings[musts.edges] = Fixing.REQUIRED
    asked = np.where(np.isin(edges, musts.edges), links.ONE_OF_THESE, links.FREE).astype(np.uint8)
    asked[named] = links.REQUIRED
    narrowed = given._replace(by_edge=ways.tobytes(), by_link=allowed)
    return fixings.tobytes() if len(musts.edges) else None, asked.tobytes(), narrowed


def all_ways(graph: Graph, supply: Supply, directed: bool) -> Directions:
    """What the links allow before any is fixed. Unless `directed`, only one-way links are arcs."""
    given = _as_given(graph, None)
    ways = given.by_link if directed else np.where(given.edges < 0, 0, 3).astype(np.uint8)
    if supply.ways is not None:
        is_turned = (own_ways(graph, given) == Way.BACKWARD) & (supply.ways != Way.BOTH_WAYS)
        ways &= np.where(is_turned, supply.ways ^ 3, supply.ways)
    return given._replace(by_edge=_ways_of_edges(graph, given.edges, ways).tobytes(), by_link=ways)


def one_way_directions(graph: Graph, supply: Supply, asked: bytes | None) -> Directions:
    """For an undirected question. An edge runs only the ways that all its required links do."""
    given = all_ways(graph, supply, False)
    if asked is None:
        return given
    wishes, edges = np.frombuffer(asked, np.uint8), given.edges
    open_ways, named = np.full(graph.m + 1, Way.BOTH_WAYS, np.uint8), wishes == links.REQUIRED
    np.bitwise_and.at(open_ways, edges[named], given.by_link[named])
    for edge in label_pairs(graph, ends_of(graph)[open_ways[:-1] == 0][:1]):
        raise InfeasibleError(f"the edge {edge!r} has required one-way links in both directions")
    ways = given.by_link * (wishes != links.FORBIDDEN) & open_ways[edges]
    return given._replace(by_edge=_ways_of_edges(graph, edges, ways).tobytes(), by_link=ways)


def ways_named(graph: Graph, tree: Any, supply: Supply, directed: bool) -> Ways:
    """For each item of a forest, the ways that it allows. A pair allows those of any link."""
    given = all_ways(graph, supply, directed)
    if directed:
        return _named(graph, given, tree, "edges", InvalidTreeError, True)[1]
    edges, rows, _ = select(graph, tree, "edges", InvalidTreeError)
    by_edge = np.frombuffer(given.by_edge, np.uint8)
    return np.where(rows == ANY_LINK, by_edge[edges], given.by_link[rows])


def links_along(asked: bytes | None, directions: Directions, taken: bytes) -> bytes:
    """What was asked of each link, with those forbidden that do not run the tree's way."""
    way = np.frombuffer(taken + b"\0", np.uint8)[directions.edges]
    return links_running(asked, directions, way)


def links_running(asked: bytes | None, directions: Directions, way: Ways) -> bytes:
    """The same for one way, or for a way by link. FORBIDDEN is the highest of the wishes."""
    wishes = links.FREE if asked is None else np.frombuffer(asked, np.uint8)
    bans = (directions.by_link & way == 0) * np.uint8(links.FORBIDDEN)
    return bytes(np.maximum(bans, wishes).data)


def own_ways(graph: Graph, directions: Directions) -> Ways:
    """For each link, the way of its edge that leads from its first end."""
    return _ways_from(graph, directions.edges, np.frombuffer(graph._rows, np.int32)[::2])


def ways_of_tree(graph: Graph, tree: Any, root: Any) -> Directions:
    """Where the root is known it decides the direction of a link that has both."""
    given = _as_given(graph, root)
    chosen, named = _named(graph, given, tree, "edges", InvalidTreeError, root is not None)
    ways = np.zeros(graph.m, np.uint8)
    ways[chosen.edges] = named
    return given._replace(by_edge=ways.tobytes())


def root_of_start(graph: Graph, start: Any) -> int:
    """The one vertex of the tree that no pair leads to, if there is just one."""
    edges, _, tails = select(graph, start, "start", InvalidTreeError)
    heads = ends_of(graph)[edges].sum(axis=1) - tails
    roots = np.setdiff1d(ends_of(graph)[edges], heads[tails != NO_TAIL])
    return int(roots[0]) if len(roots) == 1 else ANY_ROOT


def _as_given(graph: Graph, root: Any) -> Directions:
    edges = links.edges_of_links(graph)
    ways = _ways_from(graph, edges, np.frombuffer(graph._rows, np.int32)[::2])
    ways[links.two_way_links(graph)] = Way.BOTH_WAYS
    ways[edges < 0] = 0
    number = ANY_ROOT if root is None else vertex_numbers(graph, [root])[0]
    return Directions(_ways_of_edges(graph, edges, ways).tobytes(), ways, edges, number)


def _ways_from(graph: Graph, edges: Integers, tails: Integers) -> Ways:
    is_forward = np.append(ends_of(graph)[:, 0], -1)[edges] == tails
    return np.where(is_forward, np.uint8(Way.FORWARD), np.uint8(Way.BACKWARD))


def _ways_of_edges(graph: Graph, edges: Integers, by_link: Ways) -> Ways:
    ways = np.zeros(graph.m + 1, np.uint8)  # the last takes the links that are no edge
    for way in Way.FORWARD.value, Way.BACKWARD.value:
        ways[edges[by_link & way > 0]] |= way
    return ways[:-1]


def _named(
    graph: Graph,
    given: Directions,
    items: Any,
    name: str,
    error: type[MistError],
    lenient: bool = False,
) -> tuple[Selection, Ways]:
    """The items, and the ways that each means. With `lenient` a two-way link means both."""
    chosen = edges, rows, tails = select(graph, () if items is None else items, name, error)
    there = np.frombuffer(given.by_edge + b"\0", np.uint8)[edges]
    there[rows != ANY_LINK] = given.by_link[rows[rows != ANY_LINK]]
    is_open = tails == NO_TAIL
    if lenient:
        has_both = np.isin(edges, given.edges[given.by_link == Way.BOTH_WAYS])
        is_open |= has_both & (there == Way.BOTH_WAYS)
    ways = np.where(is_open, there, there & _ways_from(graph, edges, tails))
    for i in np.flatnonzero((ways == 0) & (edges >= 0))[:1].tolist():
        head = ends_of(graph)[edges[i]].sum() - tails[i]
        arc = label_pairs(graph, np.array([[tails[i], head]]))[0]
        raise error(f"{name}: {arc!r} is not an arc of the graph, though its reverse is")
    return chosen, ways
