"""The rows of the input, as objects that are made when they are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, overload

from mist._network.records import is_missing

if TYPE_CHECKING:
    from mist._network.graph import Graph, Label, Pair


@dataclass(frozen=True)
class Link:
    """A pipe, a line, a multigraph's edge. Several links can join the same two vertices.

    ``id`` is text as the file spells it, a multigraph's key, or None. ``data`` has the link's other
    columns or attributes.
    """

    source: Any
    target: Any
    id: Any = None
    data: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False)
    _row: int = field(default=-1, repr=False)  # tells parallel links without ids apart


Link.__module__ = "mist"


class Links(Sequence[Link]):
    """All links of a graph."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __len__(self) -> int:
        return len(self._graph._rows) // 8

    @overload
    def __getitem__(self, index: int) -> Link: ...
    @overload
    def __getitem__(self, index: slice) -> list[Link]: ...
    def __getitem__(self, index: int | slice) -> Link | list[Link]:
        rows = range(len(self))[index]
        return (
            links_at(self._graph, rows)
            if isinstance(rows, range)
            else links_at(self._graph, [rows])[0]
        )

    def __iter__(self) -> Iterator[Link]:
        for start in range(0, len(self), 1024):
            yield from self[start : start + 1024]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Links | list) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"<{len(self):,} links>"

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._graph, "links")


def ends_at(graph: Graph, rows: Iterable[int]) -> list[Pair]:
    ends, labels, n = memoryview(graph._rows).cast("i"), graph._labels, graph.n

    def label(v: int) -> Label:
        return labels[v] if v < n else graph._details.outsiders[v - n]

    return [(label(ends[2 * row]), label(ends[2 * row + 1])) for row in rows]


def ids_at(graph: Graph, rows: Iterable[int]) -> list[Any]:
    details = graph._details
    if details.edge_ids is None:
        return [None if details.edge_keys is None else details.edge_keys[row] for row in rows]
    ids = map(details.edge_ids.__getitem__, rows)
    return [None if is_missing(each) else str(each) if details.format else each for each in ids]


def links_at(graph: Graph, rows: Sequence[int]) -> list[Link]:
    data = graph._details.edge_data
    return [
        Link(u, v, link_id, {} if data is None else dict(data[row]), row)
        for row, (u, v), link_id in zip(
            rows, ends_at(graph, rows), ids_at(graph, rows), strict=True
        )
    ]


def names_at(graph: Graph, rows: Sequence[int]) -> list[Any]:
    """For a message: a link's id, or else its ends."""
    pairs, ids = ends_at(graph, rows), ids_at(graph, rows)
    return [pair if name is None else name for pair, name in zip(pairs, ids, strict=True)]
