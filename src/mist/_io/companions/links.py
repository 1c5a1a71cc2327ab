"""Files that list some of a graph's links: a tree, or those to require or to forbid."""

from __future__ import annotations

import bisect
import contextlib
from typing import Any

from mist._errors import FormatError, GraphError
from mist._io import reading
from mist._io.companions import documents
from mist._io.companions.vocabulary import OWN_HEADER, Vocabulary
from mist._io.formats.tables.body import column_of, end_cells, rows_below_header
from mist._io.formats.tables.cells import Grid, Row
from mist._io.formats.tables.header import MOST_TITLE_ROWS, Columns
from mist._io.source import extension_of
from mist._io.text import Text
from mist._network.graph import Graph
from mist._network.headings import ID_NAMES, end_columns, folded, id_column
from mist._network.selection import select

Lines = list[tuple[int, Any]]  # each with a pair, a pair and an id, or an id


def read_tree(text: Text, graph: Graph, columns: Columns | None = None) -> list[Any]:
    words = Vocabulary(graph, text)
    if format := _marked_format(text):
        return documents.links_in(words, format, is_tree=True)
    return [item for _, item in _table(words, columns)]


def read_fixed(text: Text, graph: Graph, name: str, columns: Columns | None = None) -> list[Any]:
    """`name` is "required" or "forbidden". `columns` are those of the graph's own table."""
    words = Vocabulary(graph, text)
    if format := _marked_format(text):
        lines = [(0, item) for item in documents.links_in(words, format, is_tree=False)]
    else:
        lines = _table(words, columns)
    items = [item for _, item in lines]

    def fault(count: int) -> str:
        try:
            select(graph, items[:count], name, GraphError)
        except GraphError as error:
            return str(error)
        return ""

    if cause := fault(len(items)):
        count = bisect.bisect(range(len(items) + 1), False, key=lambda i: bool(fault(i)))
        raise text.error(lines[count - 1][0], fault(count) or cause)
    return items


def _marked_format(text: Text) -> str | None:
    """A list of ids in capitals is in graph6's alphabet, so that goes by the extension."""
    format = None if OWN_HEADER.match(text.head) else reading.marked_format(text)
    if format in (None, "graph6"):
        return "graph6" if extension_of(text.name) in ("g6", "s6") else None
    return format


def _table(words: Vocabulary, columns: Columns | None) -> Lines:
    """Such rows need not share a vertex, so none is taken for a title."""
    grid = words.grid()
    if not grid.rows:
        return []
    heads = [row.cells for row in grid.rows[:MOST_TITLE_ROWS]]
    if (
        not columns
        or isinstance(columns[0], int)
        or not any(end_columns(h, columns) for h in heads)
    ):
        columns = None
    if OWN_HEADER.match(words.text.head):  # even where a vertex is called `source`
        columns = None if words.text.head[0] == "#" else ("source", "target")
    if not any(end_columns(head, columns) for head in heads) and (ids := _ids(words, grid)):
        return [(line, words.link(word)) for line, word in ids]
    rows, layout = rows_below_header(grid, columns, titles=False, trusted=False)
    names = layout.names or []
    column = _id_column(words, names, layout.ends, rows)
    ids_beside = [""] * len(rows) if column is None else column_of(rows, column)
    lines: Lines = []
    for row, link_id in zip(rows, ids_beside, strict=True):
        if link_id and words.has_ids and not any(any(row.cells[i : i + 1]) for i in layout.ends):
            lines.append((row.line, words.link(link_id)))
        else:
            u, v = end_cells(words.text, [row], layout, missing=("",))
            lines.append((row.line, words.item(u, v, link_id)))
    return lines


def _id_column(
    words: Vocabulary, names: list[str], ends: tuple[int, ...], rows: list[Row]
) -> int | None:
    """A column such as `name` may hold mere remarks, so it counts only if it holds an id."""
    own = folded(words.graph._details.id_name or "id")
    column = next(
        (i for i, name in enumerate(names) if folded(name) == own and i not in ends), None
    )
    if column is not None:
        return column
    column = id_column(names, ends, lambda i: ())
    if column is None or ID_NAMES.fullmatch(folded(names[column])):
        return column
    return column if any(word in words.link for word in column_of(rows, column)) else None


def _ids(words: Vocabulary, grid: Grid) -> list[tuple[int, str]] | None:
    """The ids of a table that does not give the links' ends."""
    rows, text = grid.rows, words.text
    if not words.has_ids:
        if all(len(row.cells) == 1 for row in rows):
            raise text.error(
                rows[0].line, "these are no pairs of vertices, and the links have no ids"
            )
        return None
    for i, (_, cells) in enumerate(rows[:MOST_TITLE_ROWS]):
        if any(cell in words.link or words.is_vertex(cell) for cell in cells):
            break
        if (column := _id_column(words, cells, (), rows[i + 1 :])) is not None:
            return _below(words, grid, rows[i + 1 :], column, len(cells))
    with contextlib.suppress(FormatError):
        lines = _below(words, grid, rows, 0, 1)
        if all(word in words.link for _, word in lines) or all(len(r.cells) == 1 for r in rows):
            return lines
    if all(
        cell in words.link and not words.is_vertex(cell) for r in rows for cell in r.cells if cell
    ):
        return [(line, cell) for line, cells in rows for cell in cells if cell]
    return None


def _below(
    words: Vocabulary, grid: Grid, rows: list[Row], column: int, width: int
) -> list[tuple[int, str]]:
    """In a single column, an id may hold blanks or commas."""
    lines = words.text.string.split("\n")
    ids = []
    for (line, cells), word in zip(rows, column_of(rows, column), strict=True):
        word = lines[line - 1].strip() if width == 1 < sum(map(bool, cells)) else word
        if not word:
            raise grid.text.error(line, "this row has no id")
        ids.append((line, word))
    return ids
