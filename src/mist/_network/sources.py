"""Sources and one-way links: from the caller's names to numbers."""

from __future__ import annotations

import contextlib
from collections.abc import Container, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._base.wording import some_of
from mist._errors import GraphError
from mist._model.instance import Way
from mist._network.graph import Graph, ends_of, link_ends, names_at
from mist._network.headings import ABSENT, attribute
from mist._network.links import edges_of_links
from mist._network.naming import Vertices
from mist._network.selection import ANY_LINK, NO_TAIL, no_match, rows_with, select
from mist._network.series import check_column
from mist._network.vertex_costs import in_vertex_order


class Supply(NamedTuple):
    sources: NDArray[np.int32]  # in rising order, and each once
    # For each link the Ways that flow may take, FORWARD being from the link's own first end.
    # None where no link is one-way.
    ways: NDArray[np.uint8] | None = None


def source_numbers(graph: Graph, given: Any) -> NDArray[np.int32]:
    if not len(numbers := numbers_named(graph, given, "sources")):
        raise GraphError("sources: there must be one at least; pass None for a tree without any")
    return numbers


def numbers_named(graph: Graph, given: Any, argument: str) -> NDArray[np.int32]:
    """`given` is one name or many, or a flag for each vertex."""
    check_column(given, argument)
    vertices = Vertices(graph)
    names = _listed(given, vertices)
    # True and False would otherwise pass for the vertices 1 and 0.
    if hasattr(given, "items") and _are_flags([flag for _, flag in given.items()]):
        names = [label for label, flag in given.items() if flag]
    elif _are_flags(names):
        flags = in_vertex_order(graph, names, argument)
        names = [label for label, flag in zip(graph._labels, flags, strict=True) if flag]
    numbers = [v for name in names for v in _named(vertices, name, argument)]
    return np.unique(np.array(numbers, np.int32))


def names_by_data(sources: Any) -> bool:
    """May any of them be a KEY=VALUE?"""
    return any(isinstance(name, str) and "=" in name for name in _listed(sources, ()))


def _listed(given: Any, labels: Container[Any]) -> list[Any]:
    """A tuple is one name where it is a vertex."""
    names = given.tolist() if hasattr(given, "tolist") else given
    with contextlib.suppress(TypeError):  # it may hold lists
        if isinstance(names, tuple | frozenset) and names in labels:
            return [names]
    is_many = isinstance(names, Iterable) and not isinstance(names, str | bytes)
    return list(names) if is_many else [names]


def _are_flags(values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, bool | np.bool_) for value in values)


def _named(vertices: Vertices, name: Any, argument: str) -> list[int]:
    graph, name = vertices.graph, tuple(name) if isinstance(name, list) else name
    try:
        if (v := vertices.find(name)) is not None:
            return [v]
        if isinstance(name, str) and graph._details.format and name.startswith("("):
            spelled = ("".join(str(label).split()) for label in graph._labels)  # a point of a map
            if found := [v for v, word in enumerate(spelled) if word == "".join(name.split())]:
                return found
        if not isinstance(name, str) or "=" not in name:
            return [vertices.number(name)]
    except GraphError as cause:
        raise GraphError(f"{argument}: {cause}") from None
    key, value = map(str.strip, name.split("=", 1))
    cells = attribute(graph._details.vertex_data, key, argument, "vertex")
    cells = [None if cell is ABSENT else cell for cell in cells]
    if not (found := rows_with(cells, value)):
        raise GraphError(f"{argument}: no vertex has {no_match(cells, key, value)}")
    return found


def one_way_links(graph: Graph, items: Any) -> NDArray[np.uint8] | None:
    """`Supply.ways`. A pair is all links between the two, from the vertex that it names first.

    Where a pair is named both ways, and the input has a link each way, each keeps its own.
    """
    if isinstance(items, list | tuple) and not items:
        return None
    edges, rows, tails = select(graph, items, "one_way", GraphError)
    edge_of, firsts = edges_of_links(graph), link_ends(graph)[:, 0]
    is_pair = (rows == ANY_LINK) & (edges >= 0)
    is_listed_forward = np.append(ends_of(graph)[:, 0], -1)[edge_of] == firsts
    asked, listed = np.zeros((2, 2, graph.m + 1), bool)  # by edge: from its second end, and first
    asked[1 * (ends_of(graph)[edges[is_pair], 0] == tails[is_pair]), edges[is_pair]] = True
    listed[1 * is_listed_forward, edge_of] = True
    forth = asked[1 * is_listed_forward, edge_of]
    has_both = asked[0] & asked[1] & listed[0] & listed[1]
    back = asked[1 * ~is_listed_forward, edge_of] & ~has_both[edge_of]
    rows, tails = rows[rows != ANY_LINK], tails[rows != ANY_LINK]
    is_own = (tails == NO_TAIL) | (tails == firsts[rows])
    forth[rows[is_own]] = back[rows[~is_own]] = True
    if len(torn := np.flatnonzero(forth & back & (edge_of >= 0))):
        links = some_of(names_at(graph, torn[:10].tolist()), len(torn))
        raise GraphError(f"one_way: both directions are given for {links}")
    return ways_of_links(forth & (edge_of >= 0), back & (edge_of >= 0))


def ways_of_links(forth: NDArray[np.bool_], back: Any = False) -> NDArray[np.uint8] | None:
    """From flags for the links that lead only from their first end, and only from their second."""
    ways = np.where(forth, Way.FORWARD, np.where(back, Way.BACKWARD, Way.BOTH_WAYS))
    return ways.astype(np.uint8) if (forth | back).any() else None
