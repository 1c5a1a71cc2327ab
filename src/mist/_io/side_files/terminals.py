"""A file that lists some of a graph's vertices: a table, a JSON list, or a layer of points."""

from __future__ import annotations

from unicodedata import normalize

from mist._errors import GraphError
from mist._io.formats import geojson, node_link
from mist._io.formats.tables.cells import Row
from mist._io.formats.tables.header import MOST_TITLE_ROWS
from mist._io.formats.tables.points import placed_in, points_in_file
from mist._io.side_files.vertex_values import (
    VERTEX_NAMES,
    columns_called,
    vertex_in,
    without_totals,
)
from mist._io.side_files.vocabulary import Vocabulary
from mist._io.text import Text
from mist._network.graph import Graph, Label
from mist._network.headings import folded
from mist._network.notation import number_or

NAMES = (*VERTEX_NAMES, r"(terminal|customer|house)(s|id)?")
YES, NO = {1, "true", "t", "yes", "y", "x"}, {0, "false", "f", "no", "n"}


def read_terminals(text: Text, graph: Graph) -> list[Label]:
    words = Vocabulary(graph, text)
    if not text.separator and geojson.MARK.search(text.head):
        with placed_in(text):
            if (labels := points_in_file(text, None, takes_areas=True).labels) is None:
                raise GraphError("the points have no ids, so they name no vertices")
        cells = [(None, str(label)) for label in labels]
    elif not text.separator and text.head.lstrip()[:1] in ("[", "{"):
        if not isinstance(document := next(node_link.documents(text)), list):
            raise text.error(1, "in JSON, this must be one list of vertices")
        cells = [(None, str(tuple(v) if isinstance(v, list) else v)) for v in document]
    else:
        return [vertex_in(words, line, word) for line, word in _cells(words)]
    return [vertex_in(words, line, word) for line, word in cells]


def _cells(words: Vocabulary) -> list[tuple[int, str]]:
    """Without a header, the file is one row or one column."""
    text, rows = words.text, words.grid().rows
    whole = ["", *map(str.strip, text.string.split("\n"))]  # a name may hold blanks or commas
    rows = [Row(i, [whole[i]] if words.is_vertex(whole[i]) else cells) for i, cells in rows]
    for i, header in enumerate(rows[:MOST_TITLE_ROWS]):
        if any(map(words.is_vertex, header.cells)):
            break
        if columns := columns_called(header.cells, NAMES):
            body = [row for row in rows[i + 1 :] if row.cells != header.cells]
            # Of an id and a name, it is the one that the graph goes by.
            own = max(columns, key=lambda j: sum(words.is_vertex(row.cell(j)) for row in body))
            if not body:
                raise text.error(header.line, "the file holds no vertices")
            body = _flagged(text, header, without_totals(words, body, own), own)
            return [(row.line, row.cell(own)) for row in body]
    filled = [(line, [cell for cell in cells if cell]) for line, cells in rows]
    if not filled:
        raise text.error(1, "the file holds no vertices")
    for line, cells in (row for row in filled if len(row[1]) > 1 and len(filled) > 1):
        raise text.error(line, f"which of {cells[:4]} is the vertex? Call its column 'id'")
    return [(line, cell) for line, cells in filled for cell in cells]


def _flagged(text: Text, header: Row, rows: list[Row], own: int) -> list[Row]:
    """A table of all vertices may say in a column which are terminals."""
    for column in columns_called(header.cells, (r"(is)?(terminal|customer|required)",)):
        if column == own:
            continue
        words = (normalize("NFKC", row.cell(column)).casefold() for row in rows)
        flags = [number_or(word, word) for word in words]
        others = set(flags) - YES - NO - {""}
        if not others:
            return [row for row, flag in zip(rows, flags, strict=True) if flag in YES]
        # A column of customers may as well hold their names.
        if folded(header.cell(column)) != "customer" or NO.intersection(flags):
            row = next(row for row, flag in zip(rows, flags, strict=True) if flag in others)
            raise text.error(
                row.line, f"{header.cell(column)!r} must be 1 or 0, not {row.cell(column)!r}"
            )
    return rows
