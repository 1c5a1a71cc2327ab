"""From the objects that callers have to a `Graph`. No library is imported for this."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._errors import GraphError
from mist._network import frames
from mist._network.graph import (
    NO_DETAILS,
    Details,
    Graph,
    Label,
    check_size,
    from_ids,
    from_labels,
    from_numbers,
    to_bytes,
)
from mist._network.lines import from_geo_object, is_geojson
from mist._network.squares import from_square


def from_object(source: Any, directed: bool = False) -> Graph:
    """The `Graph` of any object that `solve` takes. It has at least one vertex."""
    graph = _from_array(source) if type(source) is np.ndarray else _convert(source, directed)
    if not graph._labels:
        raise GraphError("the graph has no vertices")
    return graph


def _convert(source: Any, directed: bool) -> Graph:
    if isinstance(source, Graph):
        return source
    if isinstance(source, list | tuple):
        return _from_pairs(source)
    if isinstance(source, np.ndarray):
        if np.ma.is_masked(source):
            raise GraphError("the array has masked entries; fill them or drop their rows")
        return _from_array(np.asarray(source))
    if hasattr(source, "__geo_interface__") or is_geojson(source):
        return from_geo_object(source, None)
    for module, names, adapter in _LIBRARIES:
        classes = tuple(getattr(sys.modules.get(module), name, ()) for name in names)
        if isinstance(source, classes):
            graph = adapter(source)
            if module in _REMEDIES and not (directed or graph._details.two_way):
                raise GraphError(
                    "the graph is directed; pass directed=True to solve for a tree of its arcs, "
                    f"or make it undirected with {_REMEDIES[module]}"
                )
            return graph
    for library, call in _MODELS.items():
        if type(source).__module__.partition(".")[0] == library:
            raise GraphError(f"this is a model of {library}; pass its graph, which is {call}")
    # networkx's edge views are mappings too, but from pairs.
    if isinstance(source, Mapping) and not type(source).__name__.endswith("EdgeView"):
        return _from_mapping(source)
    if isinstance(source, Iterable) and not isinstance(source, bytes | bytearray):
        return _from_pairs(source)
    raise GraphError(
        f"cannot take {type(source).__name__!r} as a graph; pass pairs of vertices, an array, "
        "a table, a mapping to neighbours, a networkx, igraph or rustworkx graph, or a path"
    )


def _stable_key(value: Any) -> str:
    if isinstance(value, set | frozenset):
        return repr(sorted(map(_stable_key, value)))
    return repr(list(map(_stable_key, value))) if isinstance(value, tuple) else repr(value)


def in_stable_order(items: Any) -> Any:
    """Sets iterate by hash, which for strings differs from one process to the next."""
    return sorted(items, key=_stable_key) if isinstance(items, set | frozenset) else items


def flatten_pairs(rows: Any) -> list[Label]:
    """The list u, v, u, v, ... of an iterable of pairs."""
    if isinstance(rows, np.ndarray):
        rows = rows.tolist()
    ends: list[Label] = []
    for row in in_stable_order(rows):
        if type(row) is not tuple or len(row) != 2:
            row = _as_pair(row, f"row {len(ends) // 2}")
        ends += row
    return ends


def _as_pair(row: Any, place: str) -> tuple[Label, ...]:
    pair: tuple[Label, ...] = ()
    if isinstance(row, np.ndarray):
        row = row.tolist()
    if isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping):
        pair = tuple(in_stable_order(row))
    if len(pair) != 2:
        raise GraphError(f"{place} is {reprlib.repr(row)}, not a pair of vertices")
    return pair


def _is_no_label(value: Any) -> bool:
    try:
        hash(value)
        return value is None or bool(value != value)
    except TypeError:  # unhashable, or pandas.NA
        return True


def _from_ends(
    vertices: Iterable[Label], ends: list[Label], details: Details = NO_DETAILS
) -> Graph:
    try:
        graph = from_labels(vertices, ends, details)
        if not any(map(_is_no_label, graph._labels)):
            return graph
    except TypeError:
        pass
    i = next((i for i, end in enumerate(ends) if _is_no_label(end)), None)
    if i is None:
        raise GraphError("a vertex is None or NaN")
    raise GraphError(
        f"row {i // 2} is {reprlib.repr(tuple(ends[i & ~1 : (i & ~1) + 2]))}: "
        f"{reprlib.repr(ends[i])} is missing or not hashable, so it cannot be a vertex"
    )


def _from_pairs(rows: Any) -> Graph:
    return _from_ends((), flatten_pairs(rows))


def _from_mapping(neighbours: Mapping[Label, Any]) -> Graph:
    ends: list[Label] = []
    for u, around in neighbours.items():
        if isinstance(around, str | bytes) or not isinstance(around, Iterable):
            raise GraphError(
                f"the neighbours of {u!r} are {reprlib.repr(around)}, not a collection of vertices"
            )
        for v in in_stable_order(around):
            ends += u, v
    return _from_ends(neighbours, ends)


def _from_array(array: NDArray[Any]) -> Graph:
    shape, kind = array.shape, array.dtype.kind
    if len(shape) == 2 and shape[1] == 2:
        if kind in "iu":
            return from_ids(array)
        return from_ids(_whole_numbers(array)) if kind == "f" else _from_pairs(array)
    if len(shape) == 2 and shape[0] == shape[1] and kind in "biuf":
        rows, columns = np.nonzero(array)
        return _from_entries(shape[0], rows, columns, array[rows, columns])
    if array.size == 0 or (len(shape) == 1 and kind in "OV"):
        return _from_pairs(array)
    hint = "; transpose it" if len(shape) == 2 and shape[0] == 2 else ""
    raise GraphError(
        f"an array of {array.dtype} with shape {shape} is neither a list of edges, (m, 2), "
        f"nor an adjacency matrix of numbers, (n, n){hint}"
    )


def _whole_numbers(array: NDArray[Any]) -> NDArray[np.int64]:
    exact = np.abs(array) <= 2.0 ** (np.finfo(array.dtype).nmant + 1)
    bad = np.flatnonzero(~(exact & (array == np.floor(array))).all(axis=1))
    if len(bad):
        raise GraphError(
            f"row {bad[0]} is {tuple(array[bad[0]].tolist())}: "
            "a vertex id in an array of floats must be an exact whole number"
        )
    return array.astype(np.int64)


def _from_entries(n: int, rows: Any, columns: Any, values: Any) -> Graph:
    check_size(n, len(values))
    missing = np.flatnonzero(values != values)
    if len(missing):
        raise GraphError(f"the matrix has NaN in row {rows[missing[0]]}; use 0 for no edge")
    ends = np.column_stack((rows, columns))
    return from_numbers(range(n), to_bytes(ends), Details(idle=(values == 0).tobytes()))


def _from_sparse(matrix: Any) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphError(f"an adjacency matrix must be square, not {matrix.shape}")
    entries = matrix.tocoo()
    n, values = matrix.shape[0], entries.data
    if not entries.has_canonical_format and len(values):  # scipy sums an entry that is repeated
        places = np.unique(entries.row.astype(np.int64) * n + entries.col, return_inverse=True)[1]
        sums = np.zeros(len(values), values.dtype)
        np.add.at(sums, places, values)
        values = np.where(values == 0, values, sums[places])
    return _from_entries(n, entries.row, entries.col, values)


def _from_networkx(graph: Any) -> Graph:
    keyed = graph.is_multigraph()
    rows = list(graph.edges(keys=True, data=True) if keyed else graph.edges(data=True))
    details = Details(
        graph_data=graph.graph,
        vertex_data=list(graph.nodes.values()),
        edge_data=[row[-1] for row in rows],
        edge_keys=[row[2] for row in rows] if keyed else None,
        two_way=not graph.is_directed(),
    )
    return from_labels(graph, [end for row in rows for end in row[:2]], details)


def _from_igraph(graph: Any) -> Graph:
    details = Details(
        vertex_data=[v.attributes() for v in graph.vs] if graph.vs.attributes() else None,
        edge_data=[e.attributes() for e in graph.es] if graph.es.attributes() else None,
        two_way=not graph.is_directed(),
    )
    return from_numbers(range(graph.vcount()), to_bytes(graph.get_edgelist()), details)


def _from_rustworkx(graph: Any) -> Graph:
    details = Details(
        vertex_data=[data if isinstance(data, dict) else {} for data in graph.nodes()],
        edge_data=[data if isinstance(data, dict) else {} for data in graph.edges()],
        two_way=not hasattr(graph, "to_undirected"),
    )
    return from_labels(graph.node_indices(), flatten_pairs(graph.edge_list()), details)


def _from_frame(frame: frames.Frame) -> Graph:
    pairs, details = frames.links_of(frame)
    return _from_ends((), flatten_pairs(pairs), details)


def _from_pandas(frame: Any) -> Graph:
    if (entries := frames.adjacency_of(frame)) is not None:
        return from_square(frame.index.tolist(), entries)
    return _from_frame(frames.of_pandas(frame))


_REMEDIES = {
    "networkx": "graph.to_undirected()",
    "igraph": "graph.as_undirected()",
    "rustworkx": "graph.to_undirected()",
}
_MODELS = {
    "pandapower": "pandapower.topology.create_nxgraph(net)",
    "wntr": "wn.to_graph().to_undirected()",
}
_LIBRARIES: tuple[tuple[str, tuple[str, ...], Callable[[Any], Graph]], ...] = (
    ("networkx", ("Graph",), _from_networkx),
    ("igraph", ("Graph",), _from_igraph),
    ("rustworkx", ("PyGraph", "PyDiGraph"), _from_rustworkx),
    ("scipy.sparse", ("spmatrix", "sparray"), _from_sparse),
    ("pandas", ("DataFrame",), _from_pandas),
    ("polars", ("DataFrame", "LazyFrame"), lambda frame: _from_frame(frames.of_polars(frame))),
    ("pyarrow", ("Table", "RecordBatch"), lambda table: _from_frame(frames.of_arrow(table))),
)
