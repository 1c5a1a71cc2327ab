"""The graph that every adapter and reader makes, its links, and the one gate that all pass."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from mist._base import gate, limits
from mist._errors import GraphError
from mist._network.records import Columns, is_missing, stored

Label = Any  # any hashable value; typed loosely so that callers get their own type back
Pair = tuple[Label, Label]
Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]


class Details(NamedTuple):
    """What the input said besides its edges. Edge data is by link, so by row of the input."""

    coordinates: Floats | None = None  # (n, 2), NaN where a vertex has none
    edge_ids: Sequence[Label] | None = None
    graph_data: dict[Any, Any] | None = None
    vertex_data: Sequence[dict[Any, Any]] | None = None
    edge_data: Sequence[dict[Any, Any]] | None = None
    edge_keys: Sequence[Hashable] | None = None  # of a multigraph
    id_name: str | None = None  # of the column that `edge_ids` came from
    separator: str | None = None  # of that table, which hints at its decimal mark
    idle: bytes | None = None  # flags the rows that are no edge, such as a stored zero
    two_way: bool | bytes = False  # flags the rows that are an arc each way, or says so of all
    one_way: bytes | None = None  # flags the links that a model calls one-way, as its pumps
    is_directed: bool = False  # does the file itself declare arcs?
    is_matrix: bool = False  # are the links the entries of a matrix?
    omits_zeros: bool = False  # might a pair without a link be a distance of 0 in that matrix?
    outsiders: Sequence[Label] = ()  # ends of such rows that are no vertices, numbered from n
    courses: Sequence[Any] | None = None  # each link's points, bends included, or None
    in_parts: bool = False  # do the parts of a drawn line share its id?
    features: bytes | None = None  # int32: for each link, the number of the feature that draws it
    feature_count: int = 0  # in the input, with those that draw no line
    # The index of a pandas frame has a label for each row or feature.
    index: Sequence[Label] | None = None  # type: ignore[assignment]
    crs: Any = None  # GeoJSON's member of that name
    format: str | None = None  # of the file that the graph was read from
    path: str | None = None  # of that file, so that no tree replaces it; not pickled
    source: bytes | None = None  # that file, where a tree can be written back into it
    fixed_edges: bytes | None = None  # int32 pairs that the file requires of a design or a tour
    weights: Any = None  # of a complete graph, whose links are not listed; see `complete.py`
    whole: Any = None  # the complete graph that this one is a part of
    terminals: bytes | None = None  # int32: those of a Steiner tree file, or the attached points


NO_DETAILS = Details()
UNDIRECTED = Details(two_way=True)


class Graph:
    """A simple graph, as `read`, `from_points` and `from_distances` return it.

    ``n`` counts its vertices and ``m`` its distinct edges, loops aside. ``vertices`` and ``edges``
    list them by their labels. ``links`` has a `Link` for each row of the input, which keeps
    its direction. ``terminals`` lists those of a SteinLib or PACE file, or the attached points, and
    is otherwise None. No solve uses them unasked.
    """

    __module__ = "mist"
    __slots__ = ("_details", "_labels", "_link_edges", "_pairs", "_positions", "_rows")

    _labels: Sequence[Label]
    _pairs: bytes  # int32 pairs of vertex numbers
    _positions: bytes | None  # int32: where each edge stood in the input, if any was dropped
    _rows: bytes  # int32 pairs for all links; `_pairs` itself if none was dropped
    _details: Details
    _link_edges: bytes | None  # int32, for `edges_of_links`; a copied graph lacks it at first

    @property
    def n(self) -> int:
        return len(self._labels)

    @property
    def m(self) -> int:
        return len(self._pairs) // 8

    @property
    def vertices(self) -> list[Label]:
        return list(self._labels)

    @property
    def edges(self) -> list[Pair]:
        return label_pairs(self, ends_of(self))

    @property
    def links(self) -> Sequence[Link]:
        return Links(self)

    @property
    def terminals(self) -> list[Label] | None:
        numbers = self._details.terminals
        return None if numbers is None else labels_at(self, np.frombuffer(numbers, np.int32))

    def __repr__(self) -> str:
        return f"<mist.Graph: {self.n:,} vertices, {self.m:,} edges>"

    def __getstate__(self) -> dict[str, Any]:
        if self._details.whole is not None:
            return {"format": 3, "whole": self._details.whole, "rows": self._rows}
        return {
            "format": 2,
            "labels": self._labels,
            "pairs": self._pairs,
            "positions": self._positions,
            "rows": self._rows,
            "details": state_of(self._details),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] == 3:
            from mist._network.complete import restore

            return restore(self, state)
        state = _from_format_1(state) if state["format"] == 1 else state
        self._labels, self._pairs = state["labels"], state["pairs"]
        self._positions, self._rows = state["positions"], state["rows"]
        self._details = details_in(state)


def state_of(details: Details) -> dict[str, Any]:
    fields = zip(Details._fields, details._replace(path=None), NO_DETAILS, strict=True)
    return {name: stored(value) for name, value, none in fields if value is not none}


def details_in(state: dict[str, Any]) -> Details:
    details = dict(state["details"])
    for name in ("vertex_data", "edge_data"):
        if isinstance(details.get(name), dict):
            details[name] = Columns(details[name])
    return Details(**details)


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    """It did not keep the ends of loops and repeats, so those links have None for both."""
    details, rows = dict(state["details"]), state["pairs"]
    if "edge_ids" in details:  # only files had them
        details["format"] = "unknown"
    if state["positions"] is not None:
        kept = np.frombuffer(state["positions"], np.int32)
        lengths = (len(details.get(name, ())) for name in ("edge_ids", "edge_data", "edge_keys"))
        ends = np.full((max(kept.max(initial=-1) + 1, *lengths), 2), len(state["labels"]))
        ends[kept] = np.frombuffer(rows, np.int32).reshape(-1, 2)
        rows, details["outsiders"] = to_bytes(ends), [None]
    return {**state, "rows": rows, "details": details}


def check_size(vertices: int, edges: int) -> None:
    if vertices > limits.VERTICES:
        raise GraphError(f"{vertices:,} vertices are past the limit of {limits.VERTICES:,}")
    if edges > limits.EDGES:
        raise GraphError(f"{edges:,} edges are past the limit of {limits.EDGES:,}")


def from_numbers(labels: Sequence[Label], pairs: bytes, details: Details = NO_DETAILS) -> Graph:
    """The gate. Loops and idle rows are ignored and repeats count once, but all stay links."""
    check_size(len(labels), len(pairs) // 8)
    graph = Graph()
    graph._labels, graph._details, graph._rows = labels, details, pairs
    graph._pairs, graph._positions, graph._link_edges = gate.simplify(live_pairs(pairs, details))
    return graph


def live_pairs(pairs: bytes, details: Details) -> bytes:
    """With a loop in place of each idle row."""
    if details.idle is None:
        return pairs
    ends = np.frombuffer(pairs, np.int32).reshape(-1, 2)
    return to_bytes(np.where(np.frombuffer(details.idle, np.bool_)[:, None], 0, ends))


def from_ids(ids: Integers, details: Details = NO_DETAILS) -> Graph:
    """A graph on the integers that occur in an (m, 2) array."""
    numbered = None
    if ids.dtype.kind == "i" or not ids.size or ids.max() < 2**63:
        numbered = gate.number_ids(np.ascontiguousarray(ids, np.int64))
    if numbered is None:
        labels, numbers = np.unique(ids, return_inverse=True)
        numbered = labels.tolist(), to_bytes(numbers)
    return from_numbers(numbered[0], numbered[1], details)


def from_labels(
    vertices: Iterable[Label], ends: list[Label], details: Details = NO_DETAILS
) -> Graph:
    """A graph on `vertices`, then on any others among `ends`, which lists u, v, u, v, ..."""
    numbers: dict[Label, int] = {}
    gate.number_labels(list(vertices), numbers)
    pairs = gate.number_labels(ends, numbers)
    return from_numbers(list(numbers), pairs, details)


def without_details(graph: Graph) -> Graph:
    """The part of a graph that a solve needs, for sending to another process."""
    bare = Graph()  # a copy would go through `__getstate__`, which reads every column
    bare._labels, bare._pairs = graph._labels, graph._pairs
    bare._positions, bare._rows = graph._positions, graph._rows
    details = graph._details
    bare._details = Details(idle=details.idle, two_way=details.two_way, one_way=details.one_way)
    return bare


def to_bytes(numbers: Any) -> bytes:
    return np.asarray(numbers, np.int32).tobytes()


def ends_of(graph: Graph) -> NDArray[np.int32]:
    return np.frombuffer(graph._pairs, np.int32).reshape(-1, 2)


def link_ends(graph: Graph) -> NDArray[np.int32]:
    return np.frombuffer(graph._rows, np.int32).reshape(-1, 2)


def numbers_of(graph: Graph) -> dict[Label, int]:
    return dict(zip(graph._labels, range(graph.n), strict=True))


def labels_at(graph: Graph, numbers: Integers) -> list[Label]:
    return list(map(graph._labels.__getitem__, numbers.tolist()))


def label_pairs(graph: Graph, ends: Integers) -> list[Pair]:
    return list(zip(labels_at(graph, ends[:, 0]), labels_at(graph, ends[:, 1]), strict=True))


def components(n: int, ends: Integers) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """A leader for each vertex, and for each edge whether it joined two components."""
    leaders, joins = gate.components(n, to_bytes(ends))
    return np.frombuffer(leaders, np.int32), np.frombuffer(joins, np.bool_)


def highest_degree(graph: Graph) -> int:
    return int(np.bincount(ends_of(graph).ravel(), minlength=1).max())


def forest_path(ends: Integers, source: int, target: int) -> list[int]:
    """The vertices from source to target in a forest that connects them."""
    n = max(int(ends.max(initial=0)), source, target) + 1
    return memoryview(gate.forest_path(n, to_bytes(ends), source, target)).cast("i").tolist()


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
    """All links of a graph. Each `Link` is made when it is asked for."""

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
        return self._at(rows) if isinstance(rows, range) else self._at([rows])[0]

    def _at(self, places: Sequence[int]) -> list[Link]:
        return links_at(self._graph, places)

    def __iter__(self) -> Iterator[Link]:
        for start in range(0, len(self), 1024):
            yield from self[start : start + 1024]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Links | list) and len(self) == len(other) and [*self] == [*other]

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
    named = zip(rows, ends_at(graph, rows), ids_at(graph, rows), strict=True)
    return [Link(*ends, i, {} if data is None else dict(data[row]), row) for row, ends, i in named]


def names_at(graph: Graph, rows: Sequence[int]) -> list[Any]:
    """For a message: a link's id, or else its ends."""
    pairs, ids = ends_at(graph, rows), ids_at(graph, rows)
    return [pair if name is None else name for pair, name in zip(pairs, ids, strict=True)]
