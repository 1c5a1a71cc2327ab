"""The edges of a table, found natively. In any doubt these give None, and `body.py` decides."""

from __future__ import annotations

import itertools
import re

from mist._errors import FormatError
from mist._io.columns import split_columns
from mist._io.formats.body import MISSING, Body, read_body
from mist._io.formats.cells import BLANKS, COMMENT, Row, split_words
from mist._io.formats.header import Columns, Layout, commented_layout
from mist._io.text import Text, typed

SAMPLE_ROWS = 100
WIDE_SPACE = re.compile(r"[^\S\0-\x7f]")  # blanks that only Python would strip


def bare_integers(text: Text) -> Body | None:
    """A file of nothing but comments, and rows of integers between any blanks."""
    layout = commented_layout(text, BLANKS, None) or Layout(0, (0, 1))
    if layout.ends != (0, 1) or layout.id_column is not None:
        return None
    if b"\t" in text.data and any(gap in text.data for gap in (b"\t\t", b"\n\t")):
        return None  # perhaps an empty cell
    cells = split_columns(text.data, 0, BLANKS, (0, 1), b"#%")
    ids, first = cells.integers() if cells else None, _first_lines(text, 1)
    if ids is None or not first:
        return None
    if len(ids) < 3 or ids.max() < 2 or ids[0, 0] == ids[1, 1] == 0:
        return None  # perhaps an adjacency matrix
    return Body(Row(first[0][0], split_words(first[0][1])), layout, ids)


def regular_rows(text: Text, separator: str, columns: Columns | None) -> Body | None:
    """A long table: its first rows are read with care, and the rest must be just like them."""
    lines = _first_lines(text, SAMPLE_ROWS + 1)
    if len(lines) <= SAMPLE_ROWS or (not text.data.isascii() and WIDE_SPACE.search(text.string)):
        return None
    try:
        head = Text(text.name, text.data[: _offset_of(text, lines[-1][0])])
        sample = read_body(head, separator, columns)
    except FormatError:
        return None
    layout, id_column = sample.layout, sample.layout.id_column
    if max(*layout.ends, id_column or 0) >= len(sample.first.cells):
        return None
    start = _offset_of(text, sample.first.line)
    cells = split_columns(text.data, start, separator, layout.ends)
    if cells is None:
        return None
    width = cells.width
    is_too_wide = layout.names and width > len(layout.names) and max(layout.ends) > 1
    if width != len(sample.first.cells) or is_too_wide or width == cells.shape[0]:  # or a matrix
        return None
    ends, words = cells.integers(), None
    if ends is None:
        ends, words = cells.words()
        # Among words, a later row may show that a title or the header is really an edge.
        has_titles = layout.first_row > bool(layout.names)
        if has_titles or not MISSING.union(layout.names or ()).isdisjoint(words):
            return None
    edge_ids = None
    if id_column is not None:
        if not (cells := split_columns(text.data, start, separator, [id_column])):
            return None
        numbers, ids = cells.words()
        edge_ids = list(map(typed(ids).__getitem__, numbers.ravel().tolist()))
    return Body(sample.first, layout, ends, words, edge_ids)


def _first_lines(text: Text, count: int) -> list[tuple[int, str]]:
    """Lines of the head that hold something besides a comment."""
    lines = enumerate(text.head.split("\n"), 1)
    filled = ((number, line) for number, line in lines if line.strip() and not COMMENT.match(line))
    return list(itertools.islice(filled, count))


def _offset_of(text: Text, line: int) -> int:
    offset = 0
    for _ in range(line - 1):
        offset = text.data.index(b"\n", offset) + 1
    return offset
