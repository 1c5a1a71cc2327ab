"""The edges of a table, found natively. In any doubt these give None, and `body.py` decides."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable

from mist._errors import FormatError
from mist._io.columns import split_columns
from mist._io.formats.tables.body import MISSING, Body, body_of, column_of, rows_below_header
from mist._io.formats.tables.cells import BLANKS, COMMENT, RULE, Grid, Row, split_words
from mist._io.formats.tables.header import Columns, Layout, commented_layout
from mist._io.formats.tables.row_names import may_lack_one
from mist._io.text import Text
from mist._network import headings

SAMPLE_ROWS = headings.SAMPLE_ROWS
WIDE_SPACE = re.compile(r"[^\S\0-\x7f]")  # blanks that only Python would strip


def bare_integers(text: Text) -> Body | None:
    """A file of nothing but comments, and rows that begin with two integers between any blanks."""
    layout = commented_layout(text, BLANKS, None) or Layout(0, (0, 1))
    if layout.ends != (0, 1):
        return None
    if b"\t" in text.data and any(gap in text.data for gap in (b"\t\t", b"\n\t")):
        return None  # perhaps an empty cell
    cells = split_columns(text.data, 0, BLANKS, (0, 1), b"#%")
    if not cells or (ids := cells.integers()) is None:
        return None
    lines = _first_lines(text, SAMPLE_ROWS if cells.width > 2 else 1)
    sample = [Row(number, split_words(line)) for number, line in lines]
    if not sample or len(sample[0].cells) != cells.width:
        return None
    return Body(sample, layout, cells.width, _column_reader(text, BLANKS, 0, 1, b"#%"), ids)


def regular_rows(grid: Grid, columns: Columns | None, trusted: bool) -> Body | None:
    """A long table: its first rows are read with care, and the rest must be just like them."""
    text, separator = grid.text, grid.separator
    lines = _first_lines(text, SAMPLE_ROWS + 2)
    if len(lines) < SAMPLE_ROWS + 2 or (not text.data.isascii() and WIDE_SPACE.search(text.string)):
        return None
    try:
        head = Grid(Text(text.name, text.data[: _offset_of(text, lines[-1][0])]), separator)
        rows, layout = rows_below_header(head, columns, True, trusted)
        if not rows or (layout.first_row and may_lack_one(head.rows[layout.first_row - 1], rows)):
            return None
        sample = body_of(head.text, rows, layout).sample
    except FormatError:
        return None
    start = _offset_of(text, sample[0].line)
    cells = split_columns(text.data, start, separator, layout.ends)
    if cells is None or any(len(row.cells) != cells.width for row in sample):
        return None
    if layout.names and cells.width > len(layout.names) and max(layout.ends) > 1:
        return None
    ends, words = cells.integers(), None
    if ends is None:
        ends, words = cells.words()
        # Among words, a later row may show that a title or the header is really an edge.
        has_titles = layout.first_row > bool(layout.names)
        if has_titles or not MISSING.union(layout.names or ()).isdisjoint(words):
            return None
        if b"---" in text.data and any(map(RULE.fullmatch, words)):
            return None
    column = _column_reader(text, separator, start, sample[0].line, b"")
    return Body(sample, layout, cells.width, column, ends, words)


def _column_reader(
    text: Text, separator: str, start: int, line: int, comments: bytes
) -> Callable[[int], list[str]]:
    name, data = text.name, text.data

    def column(i: int) -> list[str]:
        if cells := split_columns(data, start, separator, [i], comments):
            numbers, words = cells.words()
            return list(map(words.__getitem__, numbers.ravel().tolist()))
        rows = Grid(Text(name, data), separator).rows  # a cell is too long for a span
        return column_of([row for row in rows if row.line >= line], i)

    return column


def _first_lines(text: Text, count: int) -> list[tuple[int, str]]:
    """Whole lines of the head that hold something besides a comment."""
    lines = enumerate(text.head_lines, 1)
    filled = ((number, line) for number, line in lines if line.strip() and not COMMENT.match(line))
    return list(itertools.islice(filled, count))


def _offset_of(text: Text, line: int) -> int:
    offset = 0
    for _ in range(line - 1):
        offset = text.data.index(b"\n", offset) + 1
    return offset
