"""Rows that start with `#`. They are comments, unless the table shows that they are data."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable

from mist._io.formats.tables.cells import COMMENT, Grid, Row, split_line
from mist._io.formats.tables.header import Layout
from mist._network.headings import end_columns

HASHED = re.compile(rb"\n[ \t]*#")


def hashed_rows(grid: Grid) -> list[Row]:
    data, rows, number, counted = grid.text.data, [], 1, 0
    last = data.rfind(b"#")
    if last < 0:
        return []
    for start in (0, *(mark.start() + 1 for mark in HASHED.finditer(data, 0, last + 1))):
        number, counted = number + data.count(b"\n", counted, start), start
        line = data[start : data.find(b"\n", start) + 1 or None].decode().strip()
        if line[:1] == "#" and COMMENT.match(line) and (cells := split_line(line, grid.separator)):
            rows.append(Row(number, cells))
    return rows


def of_whole_table(hashed: list[Row]) -> set[int]:
    """The lines that are data, where no other row is."""
    return {line for line, cells in hashed if len(cells) > 1 and re.match(r"#[^#\s]", cells[0])}


def named_elsewhere(hashed: list[Row], words: list[str], layout: Layout, width: int) -> set[int]:
    """The lines whose first word is an id in another row."""
    ids = {word for word in words if word[0] == "#"}
    ids.update(c[i] for _, c in hashed if len(c) == width for i in layout.ends if 0 < i < width)
    return {line for line, cells in hashed if cells[0] in ids}


def warn_of_lookalikes(
    grid: Grid, hashed: list[Row], layout: Layout, width: int, is_vertex: Callable[[str], bool]
) -> None:
    """Where a comment is as wide as the table, and has one of its vertices in an end's place."""
    lines = [
        line
        for line, cells in hashed
        if len(cells) == width > max(layout.ends) and line not in grid.tagged
        if not end_columns(cells) and any(is_vertex(cells[i].lstrip("# ")) for i in layout.ends)
    ]
    if lines:
        more = f" ({len(lines):,} such rows, up to line {lines[-1]})" if lines[1:] else ""
        warnings.warn(
            f"{grid.text.name}, line {lines[0]}: this row looks like a link, but starts with # and "
            f"is skipped as a comment{more}; if it is data, put its first cell in double quotes",
            stacklevel=2,
        )
