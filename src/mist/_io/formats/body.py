"""The edges of a table, found row by row. This reading is the one that faster ones must match."""

from __future__ import annotations

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from mist._base import gate
from mist._io.formats.cells import Row, find_separator, split_rows
from mist._io.formats.header import Columns, Layout, find_layout
from mist._io.formats.lookalikes import check_shape
from mist._io.text import Text, typed
from mist._network.graph import Integers, Label

MISSING = frozenset(("", "NaN", "nan", "#N/A"))


class Body(NamedTuple):
    first: Row
    layout: Layout
    ends: Integers  # (m, 2): positions in `words`, or else the ids themselves
    words: list[str] | None = None
    edge_ids: list[Label] | None = None


def read_body(text: Text, separator: str, columns: Columns | None) -> Body:
    rows, layout = _rows(text, separator, columns, titles=True)
    if not rows:
        raise text.error(1, "the file holds no edges")
    if not layout.names and not columns:
        check_shape(text, rows, separator)
    numbers: dict[str, int] = {}
    pairs = gate.number_labels(_end_cells(text, rows, layout, MISSING), numbers)
    edge_ids = None
    if (column := layout.id_column) is not None:
        edge_ids = typed("".join(row.cells[column : column + 1]) for row in rows)
    ends = np.frombuffer(pairs, np.int32).reshape(-1, 2)
    return Body(rows[0], layout, ends, list(numbers), edge_ids)


def read_ends(text: Text) -> list[tuple[str, str]]:
    """Every row's two ends as spelled, for a list of another graph's edges. Such rows need not
    share a vertex, so none is taken for a title."""
    words = _end_cells(text, *_rows(text, find_separator(text), None, titles=False), missing=("",))
    return list(zip(words[::2], words[1::2], strict=True))


def _rows(
    text: Text, separator: str, columns: Columns | None, titles: bool
) -> tuple[list[Row], Layout]:
    rows = split_rows(text, separator)
    layout = find_layout(text, rows, separator, columns, titles)
    body = rows[layout.first_row :]
    # Joined files repeat their header. But under pandas' header `0,1`, such a row is an edge.
    if layout.first_row and layout.names and not layout.names[layout.ends[0]].isdigit():
        body = [row for row in body if row.cells != layout.names]
    return body, layout


def _end_cells(text: Text, rows: list[Row], layout: Layout, missing: Container[str]) -> list[str]:
    words: list[str] = []
    u, v = layout.ends
    for line, cells in rows:
        if len(cells) <= max(u, v) or cells[u] in missing or cells[v] in missing:
            raise text.error(line, f"an end of this edge is missing: {cells[:6]}")
        if layout.names and any(cells[len(layout.names) :]) and max(u, v) > 1:
            raise text.error(line, "this row has more cells than the header; is a quote missing?")
        words += cells[u], cells[v]
    return words
