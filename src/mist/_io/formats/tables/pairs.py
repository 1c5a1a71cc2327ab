"""How much two columns look like the ends of a network's edges."""

from __future__ import annotations

from collections.abc import Iterable

from mist._network.graph import Graph, components, ends_of, from_labels


def trial(us: Iterable[str], vs: Iterable[str]) -> Graph:
    return from_labels((), [end for pair in zip(us, vs, strict=False) for end in pair])


def is_simple(graph: Graph) -> bool:
    """Has it no loops and no repeats?"""
    return graph._positions is None


def is_connected(graph: Graph) -> bool:
    return int(components(graph.n, ends_of(graph))[1].sum()) == graph.n - 1


def is_network(graph: Graph) -> bool:
    return is_simple(graph) and is_connected(graph)


def counts_rows(cells: list[str], starts: tuple[str, ...] = ("0", "1")) -> bool:
    return cells[0] in starts and all(c == str(i) for i, c in enumerate(cells, int(cells[0])))
