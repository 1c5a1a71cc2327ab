"""The table of formats, and the choice among them."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from mist._base import limits
from mist._errors import FormatError, GraphError, OptionError
from mist._io import stream
from mist._io.formats import (
    dimacs,
    epanet,
    gml,
    graph6,
    graphml,
    matpower,
    matrix_market,
    metis,
    node_link,
    steinlib,
    table,
    tsplib,
)
from mist._io.formats.header import Columns
from mist._io.text import HEAD_BYTES, Text, wide_encoding
from mist._network.graph import Graph

Path = str | os.PathLike[str]
Reader = Callable[[Text], Iterator[Graph]]


class Format(NamedTuple):
    read: Reader
    matches: Callable[[str], bool] | None  # given the head of the file; tried in this order
    aliases: str  # extensions, which also serve as names


FORMATS = {
    "graph6": Format(graph6.read, graph6.matches, "g6 s6 sparse6"),
    "graphml": Format(graphml.read, graphml.matches, "xml"),
    "json": Format(node_link.read, node_link.matches, "jsonl node-link nodelink nodelink_json"),
    "mtx": Format(matrix_market.read, matrix_market.matches, "mm matrix-market"),
    "epanet": Format(epanet.read, epanet.matches, "inp"),
    "dimacs": Format(dimacs.read, dimacs.matches, "col clq gr"),
    "hcp": Format(tsplib.read, tsplib.matches, "tsplib"),
    "stp": Format(steinlib.read, steinlib.matches, "steinlib"),
    "gml": Format(gml.read, gml.matches, ""),
    "matpower": Format(matpower.read, matpower.matches, "m"),
    "metis": Format(metis.read, None, "graph"),
    "mbv": Format(partial(table.read, counted=True), None, ""),
    "edgelist": Format(partial(table.read, counted=False), None, "csv tsv edges el snap"),
}
NAMES = {alias: name for name, row in FORMATS.items() for alias in (name, *row.aliases.split())}


def read(path: Path, format: str | None = None, *, columns: Columns | None = None) -> Graph:
    """Read the one graph in a file, which may be packed with gzip, bzip2 or xz.

    The content decides the format, unless ``format`` names one. In a table, ``columns`` picks the
    two ends by name, or by position from 0 where there is no header. "-" is standard input.

    Raises
    ------
    FormatError
        Naming the file, the line and the cause. Also where the file holds several graphs.
    """
    first, *more = itertools.islice(read_all(path, format, columns=columns), 2)
    if more:
        raise FormatError(f"{stream.name_of(path)}: it holds several graphs; use mist.read_all")
    return first


def read_all(
    path: Path, format: str | None = None, *, columns: Columns | None = None
) -> Iterator[Graph]:
    """Like `read`, but yield each graph of a file in turn. graph6 and sparse6 are streamed."""
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"path must be a string or a path, not {type(path).__name__!r}")
    if format is not None and str(format).lower() not in NAMES:
        raise OptionError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if columns is not None and not _is_column_pair(columns):
        raise OptionError(f"columns must be two different names or positions, not {columns!r}")
    return _graphs(path, format and NAMES[format.lower()], columns)


def _is_column_pair(columns: Columns) -> bool:
    if not isinstance(columns, list | tuple) or len(columns) != 2 or columns[0] == columns[1]:
        return False
    return all(type(c) is str for c in columns) or all(type(c) is int and c >= 0 for c in columns)


def _graphs(path: Path, format: str | None, columns: Columns | None) -> Iterator[Graph]:
    name, (head, pieces) = stream.name_of(path), _peek(path)
    is_plain = head.isascii() and not wide_encoding(head) and not columns
    if is_plain and (format == "graph6" or (not format and graph6.matches(head.decode()))):
        lines = (line for block in stream.line_blocks(name, pieces) for line in block.splitlines())
        graphs = graph6.read_lines(name, lines)
    else:
        graphs = parse(_load(name, head, pieces), format, columns)
    try:
        first = next(graphs, None)
        if first is None:
            raise FormatError(f"{name}, line 1: the file holds no graph")
        yield first
        yield from graphs
    except GraphError as error:  # past a limit of the gate
        raise FormatError(f"{name}: {error}") from None


def load(path: Path) -> Text:
    return _load(stream.name_of(path), *_peek(path))


def _peek(path: Path) -> tuple[bytes, Iterator[bytes]]:
    """The head of the content, and all of it in pieces."""
    head, pieces = b"", stream.chunks(path)
    while len(head) < HEAD_BYTES and (piece := next(pieces, b"")):
        head += piece
    return head, itertools.chain([head], pieces)


def _load(name: str, head: bytes, pieces: Iterator[bytes]) -> Text:
    is_markup = head.strip(b"\0\xef\xbb\xbf\xfe\xff \t\r\n")[:1] in (b"{", b"[", b"<")
    parts, size = [], 0
    for part in pieces if is_markup else stream.line_blocks(name, pieces):
        parts.append(part)
        size += len(part)
        if size > limits.UNPACKED_BYTES:
            raise FormatError(f"{name}: larger than the limit of {limits.UNPACKED_BYTES:,} bytes")
    raw = b"".join(parts)
    parts.clear()
    return Text(name, raw)


def extension_of(name: str) -> str:
    stem, extension = os.path.splitext(name.lower())
    return (os.path.splitext(stem)[1] if extension in (".gz", ".bz2", ".xz") else extension)[1:]


def marked_format(text: Text) -> str | None:
    """The format that the content announces. Tables and METIS have no mark."""
    return next((name for name, f in FORMATS.items() if f.matches and f.matches(text.head)), None)


def parse(text: Text, format: str | None, columns: Columns | None) -> Iterator[Graph]:
    if not text.data or text.data.isspace():
        raise text.error(1, "the file is empty, so it holds no graph")
    format = format or marked_format(text)
    if columns:
        if format not in (None, "edgelist"):
            raise text.error(None, f"columns are for tables, and this file is {format}")
        return table.read(text, columns, counted=False)
    return FORMATS[format].read(text) if format else iter([_parse_unmarked(text)])


def _parse_unmarked(text: Text) -> Graph:
    """Try both readings. The extension breaks a tie, and picks whose complaint is heard."""
    hint = NAMES.get(extension_of(text.name))
    as_metis = None
    if hint == "metis" or metis.may_match(text):
        try:
            as_metis = next(metis.read(text))
        except FormatError:
            # Such a file may be an edge list after all, but then no header could fit its ids.
            if hint == "metis" and metis.has_fitting_header(text):
                raise
    if as_metis and hint == "metis":
        return as_metis
    try:
        as_table = next(table.read(text, counted=False if hint == "edgelist" else None))
    except FormatError:
        if as_metis:
            return as_metis
        if hint and hint not in ("edgelist", "mbv"):
            for graph in FORMATS[hint].read(text):
                return graph
        raise
    if not as_metis or hint == "edgelist":
        return as_table
    if as_metis.m != as_metis.n or as_metis.n < 3:  # only a ring has two ids on every line
        return as_metis
    raise text.error(
        1, "this reads as METIS and as an edge list; pick with format='metis' or 'mbv'"
    )
