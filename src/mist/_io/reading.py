"""The table of formats, and the choice among them."""

from __future__ import annotations

import contextlib
import gc
import itertools
import math
import os
from collections.abc import Callable, Iterator
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mist._errors import FormatError, GraphError, OptionError
from mist._io import stream
from mist._io.attaching import attach_to
from mist._io.formats import (
    dimacs,
    epanet,
    foreign,
    geojson,
    gml,
    graph6,
    graphml,
    konect,
    matpower,
    matrix_market,
    metis,
    node_link,
    pajek,
    planar_code,
    steinlib,
    tsplib,
)
from mist._io.formats.excel import Sheet
from mist._io.formats.tables import detection, edge_list, matrix, neighbours, points
from mist._io.formats.tables.header import EndColumns
from mist._io.source import Path, Source, extension_of
from mist._io.text import Text, wide_encoding
from mist._network.graph import UNDIRECTED, Details, Graph
from mist._network.lines import from_geo_object, is_geo_object
from mist._network.points import check_metric

Reader = Callable[[Text], Iterator[Graph]]


class Format(NamedTuple):
    read: Reader
    matches: Callable[[str], bool] | None  # given the head of the file; tried in this order
    aliases: str  # extensions, which also serve as names


FORMATS = {
    "graph6": Format(graph6.read, graph6.matches, "g6 s6 sparse6 d6 digraph6"),
    "graphml": Format(graphml.read, graphml.matches, "xml"),
    "geojson": Format(geojson.read, geojson.matches, "geojsonl"),
    "json": Format(node_link.read, node_link.matches, "jsonl node-link nodelink nodelink_json"),
    "mtx": Format(matrix_market.read, matrix_market.matches, "mm matrix-market"),
    "epanet": Format(epanet.read, epanet.matches, "inp"),
    "dimacs": Format(dimacs.read, dimacs.matches, "col clq gr"),
    "hcp": Format(tsplib.read, tsplib.matches, "tsplib tsp"),
    "stp": Format(steinlib.read, steinlib.matches, "steinlib"),
    "gml": Format(gml.read, gml.matches, ""),
    "matpower": Format(matpower.read, matpower.matches, "m"),
    "pajek": Format(pajek.read, pajek.matches, "net paj"),
    "konect": Format(konect.read, konect.matches, ""),
    "metis": Format(metis.read, None, "graph"),
    "matrix": Format(matrix.read, None, "adjacency-matrix"),
    "distances": Format(matrix.read_distances, None, ""),
    "points": Format(points.read, None, ""),
    "adjlist": Format(neighbours.read, None, "lst neighbours neighbors adjacency-list"),
    "mbv": Format(partial(edge_list.read, counted=True), None, ""),
    "edgelist": Format(edge_list.read, None, "csv tsv edges el snap xlsx excel"),
}
NAMES = {alias: name for name, row in FORMATS.items() for alias in (name, *row.aliases.split())}
# The one binary format never becomes a Text, so it has no row.
NAMES |= dict.fromkeys(("planar_code", "planar-code", *planar_code.EXTENSIONS), "planar_code")


class Choices(NamedTuple):
    format: str | None = None
    columns: EndColumns | None = None
    sheet: Sheet | None = None
    snap: float | None = None
    directed: bool = False
    with_closed: bool = False
    metric: str | None = None
    split: bool = False
    attach: Any = None


def read(
    path: Path,
    format: str | None = None,
    *,
    columns: EndColumns | None = None,
    sheet: Sheet | None = None,
    snap: float | None = None,
    directed: bool = False,
    with_closed: bool = False,
    metric: str | None = None,
    split: bool = False,
    attach: Any = None,
) -> Graph:
    """Read the one graph in a file, which may be packed with gzip, bzip2 or xz.

    The content decides the format, unless ``format`` names one. In a table, ``columns`` picks the
    two ends by name, or by position from 0 where there is no header. ``sheet`` picks an Excel
    sheet, by name or by position from 0. In GeoJSON, ``snap`` joins ends that are no farther apart
    than this, and 0 takes the lines as drawn; for that, ``path`` may also be a GeoDataFrame.
    "-" is standard input. Links always keep their directions; only digraph6, which has nothing but
    arcs, needs ``directed=True``. ``with_closed`` also reads a MATPOWER case's branches that are
    out of service, as closed links that a tree may use; other formats' closed links always are.
    The formats "points" and "distances" are never guessed. They give what `from_points` and
    `from_distances` do, and take ``metric`` too. For points, ``columns`` picks x and y.

    Two options turn a street map, in GeoJSON or a GeoDataFrame, into a network. ``split`` joins
    lines wherever they share a point, and not only at their ends. Lines that only cross stay apart.
    ``attach`` takes what `from_points` does, or buildings as polygons. It joins each to the nearest
    line by a new link of ``kind`` "service", and they become the graph's ``terminals``.

    Raises
    ------
    FormatError
        Naming the file, the line and the cause. Also where the file holds several graphs.
    """
    choices = Choices(format, columns, sheet, snap, directed, with_closed, metric, split, attach)
    first, *more = itertools.islice(_read(path, choices), 2)
    if more:
        raise FormatError(f"{stream.name_of(path)}: it holds several graphs; use mist.read_all")
    return first


def read_all(
    path: Path,
    format: str | None = None,
    *,
    columns: EndColumns | None = None,
    sheet: Sheet | None = None,
    snap: float | None = None,
    directed: bool = False,
    with_closed: bool = False,
    metric: str | None = None,
    split: bool = False,
    attach: Any = None,
) -> Iterator[Graph]:
    """Like `read`, but yield each graph of a file in turn.

    graph6, sparse6 and planar_code are streamed.
    """
    choices = Choices(format, columns, sheet, snap, directed, with_closed, metric, split, attach)
    return _read(path, choices)


def _read(path: Path, choices: Choices) -> Iterator[Graph]:
    format, columns, sheet, snap, _, _, metric, split, attach = choices
    if metric is not None:
        check_metric(metric)
        if str(format).lower() != "points":
            raise OptionError("metric goes with format='points'")
    if format is not None and str(format).lower() not in NAMES:
        known = ", ".join(dict.fromkeys(NAMES.values()))
        raise OptionError(f"unknown format {format!r}; choose from {known}")
    if columns is not None and not _is_column_pair(columns):
        raise OptionError(f"columns must be two different names or positions, not {columns!r}")
    if sheet is not None and not (isinstance(sheet, str) or (type(sheet) is int and sheet >= 0)):
        raise OptionError(f"sheet must be a name or a position, not {sheet!r}")
    if snap is not None and not (isinstance(snap, Real) and 0 <= snap < math.inf):
        raise OptionError(f"snap must be a distance, 0 or more, not {snap!r}")
    if not isinstance(split, bool | np.bool_):
        raise OptionError(f"split must be True or False, not {split!r}")
    if isinstance(path, str | os.PathLike):
        return _graphs(path, choices._replace(format=NAMES[format.lower()]) if format else choices)
    is_drawn = is_geo_object(path)
    if is_drawn and not (format or columns) and sheet is None:
        with _without_collection():
            graph = from_geo_object(path, snap, split)
            return iter([graph if attach is None else attach_to(graph, attach)])
    if format in ("points", "distances"):
        raise OptionError(f"read takes a path; pass an object to mist.from_{format}")
    raise OptionError(f"path must be a string or a path, not {type(path).__name__!r}")


def _is_column_pair(columns: EndColumns) -> bool:
    if not isinstance(columns, list | tuple) or len(columns) != 2 or columns[0] == columns[1]:
        return False
    return all(type(c) is str for c in columns) or all(type(c) is int and c >= 0 for c in columns)


def _graphs(path: Path, choices: Choices) -> Iterator[Graph]:
    source, format = Source(path), choices.format
    is_plain = source.head.isascii() and not wide_encoding(source.head)
    is_graph6 = format == "graph6" if format else is_plain and graph6.matches(source.head.decode())
    has_options = (choices.columns, choices.sheet, choices.snap) != (None,) * 3
    has_options |= choices.split or choices.attach is not None
    if format == "planar_code" if format else planar_code.matches(source):
        if has_options:
            raise FormatError(f"{source.name}: planar_code has no columns, sheets or lines to snap")
        format, graphs = "planar_code", planar_code.read(source)
    elif is_graph6 and is_plain and not has_options:
        format, graphs = "graph6", graph6.read_lines(source.name, source.lines(), choices.directed)
    else:
        format, graphs = parse(source.text(choices.sheet), choices)
    whence = None if path == "-" else os.path.abspath(os.fsdecode(path))
    bare, is_empty = Details(format=format, path=whence, two_way=True), True
    try:
        for graph in graphs:
            own, is_empty = graph._details, False
            graph._details = bare if own is UNDIRECTED else own._replace(format=format, path=whence)
            yield graph
    except GraphError as error:  # past a limit of the gate
        raise FormatError(f"{source.name}: {error}") from None
    if is_empty:
        place = "" if format == "planar_code" else ", line 1"
        raise FormatError(f"{source.name}{place}: the file holds no graph")


def marked_format(text: Text) -> str | None:
    """The format that the content announces. Tables and METIS have no mark."""
    if text.separator:
        return None
    return next((name for name, f in FORMATS.items() if f.matches and f.matches(text.head)), None)


def parse(text: Text, choices: Choices) -> tuple[str, Iterator[Graph]]:
    """The format, and the graphs."""
    format, columns, _, snap, directed, with_closed, metric, split, attach = choices
    if not text.data or text.data.isspace():
        raise text.error(1, "the file is empty, so it holds no graph")
    if not columns and format in (None, "epanet"):
        foreign.refuse(text)
    if format in ("points", "distances") and marked_format(text) == "hcp":
        if metric:
            raise text.error(None, "a TSPLIB file has a metric of its own")
        format = "hcp"
    format = format or marked_format(text)
    for_lines = {"snap": snap is not None, "split": split, "attach": attach is not None}
    if format == "json" and any(for_lines.values()) and geojson.MARK.search(text.head):
        format = "geojson"  # whose reader says where the file is damaged
    for name in (name for name, is_given in for_lines.items() if is_given and format != "geojson"):
        raise text.error(None, f"{name} is for the lines of GeoJSON, and this file has none")
    if format not in (None, "graph6", "matrix", "distances") or columns:
        text.refuse_if_inflated()
    if format == "points":
        return format, points.read(text, metric, columns)
    if columns:
        if format not in (None, "edgelist", "konect"):
            raise text.error(None, f"columns are for tables, and this file is {format}")
        return "table", edge_list.read(text, columns)
    if format == "graph6":
        return format, graph6.read(text, directed)
    if format == "matpower":
        return format, matpower.read(text, with_closed)
    if format == "geojson":
        with _without_collection():
            (graph,) = geojson.read(text, snap, split)
            return format, iter([graph if attach is None else attach_to(graph, attach)])
    return (format, FORMATS[format].read(text)) if format else _parse_unmarked(text)


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """A map is millions of small lists without a cycle. To search them would double the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _parse_unmarked(text: Text) -> tuple[str, Iterator[Graph]]:
    """If no reading fits, the reader that the extension names gives the more useful error."""
    hint = NAMES.get(extension_of(text.name))
    try:
        return "table", iter([detection.read(text, hint)])
    except FormatError:
        if hint in FORMATS and hint != "pajek" and (FORMATS[hint].matches or hint == "metis"):
            text.refuse_if_inflated()
            for graph in FORMATS[hint].read(text):
                return hint, iter([graph])
        raise
