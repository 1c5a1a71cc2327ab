"""A value for each vertex or link, from a number, a mapping, a function, a sequence or a name."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from mist._base.wording import some_of
from mist._errors import GraphError
from mist._network.amounts import amounts
from mist._network.graph import Floats, Graph
from mist._network.headings import folded
from mist._network.link import ends_at, names_at
from mist._network.naming import Vertices
from mist._network.records import Columns, Record, field, field_names, is_missing
from mist._network.selection import links_named


def by_vertex(graph: Graph, given: Any, name: str, default: float = 0) -> Floats:
    """`default` is for a vertex that is left out."""
    labels = graph._labels
    if isinstance(given, str):
        values = _column(graph._details.vertex_data, given, name, "vertex", default)
    elif hasattr(given, "items"):
        values, vertices = [default] * graph.n, Vertices(graph)
        for label, value in given.items():
            if (v := vertices.find(label)) is None:
                raise GraphError(f"{name}: {label!r} is not a vertex of the graph")
            values[v] = value
    elif callable(given):
        values = list(map(given, labels))
    elif isinstance(given, Iterable) and getattr(given, "ndim", 1) != 0:
        values = _in_vertex_order(graph, _sequence(given, graph.n, name, "vertices"), name)
    else:
        return np.full(graph.n, amounts([given], lambda _: name)[0])
    if default:  # no limit
        values = [default if is_missing(value) else value for value in values]
    return amounts(values, lambda v: f"{name} of the vertex {labels[v]!r}")


def _in_vertex_order(graph: Graph, values: Any, name: str) -> Any:
    """Vertices 0 to n - 1 index the sequence. Others go in the order of `Graph.vertices`."""
    labels = graph._labels
    if isinstance(labels, range) or not all(isinstance(label, Integral) for label in labels):
        return values
    if set(labels) == set(range(graph.n)):
        return [values[label] for label in labels]
    if list(labels) != sorted(labels):
        raise GraphError(f"{name}: the order of these vertices is not plain, so pass a mapping")
    return values


def by_link(graph: Graph, given: Any, name: str) -> Floats:
    details, count = graph._details, len(graph.links)
    if isinstance(given, str):
        values = _column(details.edge_data, given, name, "link", 0, details.in_parts)
    elif hasattr(given, "items") and not _is_a_column(given, count):
        values, items = [0] * count, list(given.items())
        for rows, (_, value) in zip(
            links_named(graph, (k for k, _ in items), name), items, strict=True
        ):
            for row in rows:
                values[row] = value
    elif callable(given):
        values = _called(graph, given)
    elif isinstance(given, Iterable) and getattr(given, "ndim", 1) != 0:
        values = _sequence(given, count, name, "rows of the input")
    else:
        return np.full(count, amounts([given], lambda _: name)[0])
    if details.idle and any(details.idle):
        values = [
            0 if is_idle else value for is_idle, value in zip(details.idle, values, strict=True)
        ]

    def place(row: int) -> str:
        return f"{name} of the link {names_at(graph, [row])[0]!r}"

    numbers = amounts(values, place, details.separator)
    return numbers * _shares(graph) if details.in_parts and isinstance(given, str) else numbers


def _is_a_column(given: Any, count: int) -> bool:
    """A pandas Series goes by position, unless its index names links."""
    return (
        getattr(getattr(getattr(given, "index", None), "dtype", None), "kind", "") == "i"
        and len(given) == count
    )


def _called(graph: Graph, function: Callable[..., Any]) -> list[Any]:
    """With a `Link`; or, as in networkx, with the two ends and perhaps the data."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    needed = sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    if needed == 2:
        return [function(u, v) for u, v in ends_at(graph, range(len(graph.links)))]
    if needed == 3:
        return [function(link.source, link.target, link.data) for link in graph.links]
    return list(map(function, graph.links))


def _sequence(given: Any, count: int, name: str, owners: str) -> Any:
    if isinstance(given, set | frozenset | bytes) or getattr(given, "ndim", 1) != 1:
        raise GraphError(f"{name} cannot be {reprlib.repr(given)}")
    values = given.to_pylist() if hasattr(given, "to_pylist") else given
    values = values if isinstance(values, np.ndarray) else list(values)
    if len(values) != count:
        raise GraphError(f"{name} has {len(values):,} values, but there are {count:,} {owners}")
    return values


def _column(
    records: Sequence[Record] | None,
    key: str,
    name: str,
    owner: str,
    default: float,
    is_table: bool = False,
) -> Sequence[Any]:
    """A table's empty cell stays empty, while a record may lack the attribute."""
    names = field_names(records)
    found = [each for each in names if each == key] or [
        each for each in names if folded(each) == folded(key)
    ]
    if records is None or len(found) != 1:
        there = f"there is {some_of(names, len(names), 30)}" if names else "they have no attributes"
        raise GraphError(f"{name}: no {owner} has {key!r}; {there}")
    if isinstance(records, Columns):
        return field(records, found[0])
    values = [record.get(found[0], default) for record in records]
    return values if is_table else [default if value is None else value for value in values]


def _shares(graph: Graph) -> Floats:
    """A property of a drawn line is shared among its parts, by their lengths."""
    records, courses = graph._details.edge_data or (), graph._details.courses or ()
    line_of = np.unique(list(map(id, records)), return_inverse=True)[1]
    lengths = np.ones(len(records))
    for i in np.flatnonzero(np.bincount(line_of)[line_of] > 1).tolist():
        steps = np.diff([position[:2] for position in courses[i]], axis=0)
        lengths[i] = np.hypot(*steps.T).sum() or np.finfo(float).tiny
    return np.asarray(lengths / np.bincount(line_of, lengths)[line_of])
