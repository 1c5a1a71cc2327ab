"""Edge lists, CSV and TSV: an edge a row."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

import numpy as np

from mist._graph import Details, Graph, Integers, from_ids, from_labels
from mist._io.formats.cells import BLANKS, COMMENT, Row, find_separator, split_rows, split_words
from mist._io.formats.counted import counted_graph, is_counted
from mist._io.formats.header import Columns, Layout, commented_layout, find_layout
from mist._io.formats.lookalikes import check_shape, check_spelling
from mist._io.scan import integer_pairs
from mist._io.text import Text, typed

MISSING = frozenset(("", "NaN", "nan", "#N/A"))
SNAP_COUNT = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})\s*$", re.M)


def read(
    text: Text, columns: Columns | None = None, counted: bool | None = None
) -> Iterator[Graph]:
    """`counted` says whether the first row is `n m`; None finds out."""
    separator = find_separator(text)
    is_plain = separator in (BLANKS, "\t") and not columns
    named = commented_layout(text, BLANKS, None) if is_plain else None
    if is_plain and (ids := _scan(text, named)) is not None:
        line, cells = next(
            (number, split_words(line))
            for number, line in enumerate(text.head.split("\n"), 1)
            if line.strip() and not COMMENT.match(line)
        )
        if named and not counted:
            counted = False
        yield _from_integers(text, Row(line, cells), ids, counted)
        return

    rows, layout = _body(text, separator, columns, titles=True)
    if not rows:
        raise text.error(1, "the file holds no edges")
    if not layout.names and not columns:
        check_shape(text, rows, separator)
    words = _end_cells(text, rows, layout)
    distinct = list(dict.fromkeys(words))
    labels = typed(distinct)
    ends = list(map(dict(zip(distinct, labels, strict=True)).__getitem__, words))
    numbered = isinstance(labels[0], int) and max(map(abs, labels)) < 2**63
    edge_ids = None
    if (column := layout.id_column) is not None and column not in layout.ends:
        edge_ids = typed("".join(row.cells[column : column + 1]) for row in rows)
    if counted and not numbered:
        raise text.error(rows[0].line, "after `n m`, all ids must be integers")
    if not numbered:
        check_spelling(text, rows, distinct, layout.ends)
        _check_snap_count(text, len(rows))
        yield from_labels((), ends, Details(edge_ids=edge_ids))
    elif counted or (is_plain and not layout.names):
        yield _from_integers(text, rows[0], np.array(ends).reshape(-1, 2), counted)
    else:
        _check_snap_count(text, len(rows))
        yield from_ids(np.array(ends).reshape(-1, 2), Details(edge_ids=edge_ids))


def read_ends(text: Text) -> list[tuple[str, str]]:
    """Every row's two ends as spelled, for a list of another graph's edges. Such rows need not
    share a vertex, so none is taken for a title."""
    words = _end_cells(text, *_body(text, find_separator(text), None, titles=False), missing=("",))
    return list(zip(words[::2], words[1::2], strict=True))


def _body(
    text: Text, separator: str, columns: Columns | None, titles: bool
) -> tuple[list[Row], Layout]:
    rows = split_rows(text, separator)
    layout = find_layout(text, rows, separator, columns, titles)
    header = rows[layout.first_row - 1].cells if layout.names and layout.first_row else None
    return [row for row in rows[layout.first_row :] if row.cells != header], layout


def _scan(text: Text, named: Layout | None) -> Integers | None:
    """The native path, for files of nothing but integer rows and comments."""
    if named and (named.ends != (0, 1) or named.id_column is not None):
        return None
    if b"\t" in text.data and any(gap in text.data for gap in (b"\t\t", b"\n\t")):
        return None  # perhaps an empty cell
    pairs, end = integer_pairs(text.data, 0, b"", b"#%")
    ids = np.frombuffer(pairs, np.int64).reshape(-1, 2)
    is_whole = end == len(text.data) and re.search(r"^[ \t]*\d", text.head, re.M)
    # Few or only low ids could be an adjacency matrix, which the slow path recognises.
    return ids if is_whole and len(ids) > 2 and ids.max() > 1 and ids[0, 0] + ids[1, 1] else None


def _from_integers(text: Text, first: Row, ids: Integers, counted: bool | None) -> Graph:
    if counted is None:
        counted = is_counted(text, first.line, ids, first.cells[2:] == ["0"])
    if counted:
        return counted_graph(text, first.line, ids)
    _check_snap_count(text, len(ids))
    return from_ids(ids)


def _check_snap_count(text: Text, rows: int) -> None:
    """SNAP counts an undirected edge once, even where it lists both directions."""
    if (header := SNAP_COUNT.search(text.head)) and rows != 2 * int(header[1]):
        text.check_count(text.head.count("\n", 0, header.start()) + 1, int(header[1]), rows)


def _end_cells(
    text: Text, rows: list[Row], layout: Layout, missing: Container[str] = MISSING
) -> list[str]:
    words: list[str] = []
    u, v = layout.ends
    for line, cells in rows:
        if len(cells) <= max(u, v) or cells[u] in missing or cells[v] in missing:
            raise text.error(line, f"an end of this edge is missing: {cells[:6]}")
        if layout.names and any(cells[len(layout.names) :]) and max(u, v) > 1:
            raise text.error(line, "this row has more cells than the header; is a quote missing?")
        words += cells[u], cells[v]
    return words
