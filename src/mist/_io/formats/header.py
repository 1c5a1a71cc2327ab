"""Finding where a table's edges begin, and which two columns hold their ends."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mist._io.formats.cells import BLANKS, COMMENT, Row, split_line
from mist._io.text import PLAIN_INTEGER, Text

Columns = Sequence[str] | Sequence[int]

MOST_TITLE_ROWS = 20
# In order of trust. Words like "node", "bus" and "id" are taken out of a name first.
END_NAMES = [
    pair.split("/")
    for pair in (
        *("source/target", "from/to", "src/dst", "src/dest", "src/tgt", "source/destination"),
        *("source/dest", "source/sink", "origin/destination", "f/t", "1/2", "0/1", "a/b", "u/v"),
        *("tail/head", "upstream/downstream", "parent/child", "start/end", "i/j", "v1/v2", "n1/n2"),
    )
]
NOUNS = re.compile("node|vertex|bus|junction|endpoint|id|name")
ONLY_WITH_A_NOUN = ("0", "1", "2", "a", "b", "f", "t")
# Common as vertices too, so these make a header only above other kinds of id.
LIKE_VERTICES = ("u", "v", "i", "j", "v1", "v2", "n1", "n2", "node0", "node1", "node2")
ID_NAMES = re.compile(r"(edge|link|pipe|line|branch)?id|link|pipe")
HINT = "name the ends with columns=('a', 'b'), or give columns=(0, 1) if there is no header"


class Layout(NamedTuple):
    first_row: int
    ends: tuple[int, int]
    id_column: int | None = None
    names: list[str] | None = None


def _folded(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())


def named_layout(cells: list[str], first_row: int, wanted: Columns | None = None) -> Layout | None:
    """The layout under a row, if that row names the two ends."""
    names = stems = [_folded(cell) for cell in cells]
    pairs = END_NAMES
    if wanted:
        pairs = [[_folded(str(name)) for name in wanted]]
    else:
        stems = [NOUNS.sub("", name) * (name not in ONLY_WITH_A_NOUN) for name in names]
    for u, v in pairs:
        for among in (names, stems) if u not in ONLY_WITH_A_NOUN or wanted else (stems,):
            if among.count(u) == among.count(v) == 1:
                ends = among.index(u), among.index(v)
                ids = (i for i, name in enumerate(names) if ID_NAMES.fullmatch(name))
                return Layout(first_row, ends, next((i for i in ids if i not in ends), None), cells)
    return None


def commented_layout(text: Text, separator: str, wanted: Columns | None) -> Layout | None:
    """A header in the last comment before the data, where numpy and SNAP put it."""
    last = ""
    for line in text.head.split("\n"):
        if comment := COMMENT.match(line):
            last = line[comment.end() :]
        elif line.strip():
            width = len(split_line(line, separator))
            break
    else:
        width = None
    cells = split_line(last, separator)
    return named_layout(cells, 0, wanted) if width in (None, len(cells)) else None


def find_layout(
    text: Text, rows: list[Row], separator: str, wanted: Columns | None, titles: bool
) -> Layout:
    if wanted and isinstance(wanted[0], int):
        return Layout(0, (int(wanted[0]), int(wanted[1])))
    commented = commented_layout(text, separator, wanted)
    for i, row in enumerate(rows[:MOST_TITLE_ROWS]):
        layout = named_layout(row.cells, i + 1, wanted)
        if layout and (wanted or not (commented or _is_an_edge(rows, layout))):
            return layout
    if commented:
        return commented
    if wanted:
        line = rows[0].line if rows else 1
        raise text.error(line, f"no header has the columns {wanted[0]!r} and {wanted[1]!r}")
    return _unnamed_layout(text, rows, separator, titles) if rows else Layout(0, (0, 1))


def _ends(row: Row, columns: tuple[int, int]) -> list[str]:
    return [row.cells[i] for i in columns if i < len(row.cells)]


def _is_an_edge(rows: list[Row], layout: Layout) -> bool:
    """`u v` is no header where u or v is a vertex in another row, nor after rows of data."""
    header = rows[layout.first_row - 1]
    names = _ends(header, layout.ends)
    others = {end for row in rows if row.cells != header.cells for end in _ends(row, layout.ends)}
    if not others.isdisjoint(names):
        return True
    shapes = {re.sub(r"\d+", "0", re.sub("^[a-zA-Z]$", "x", name)) for name in others}
    own_shape = re.sub(r"\d+", "0", re.sub("^[a-zA-Z]$", "x", names[0]))
    return layout.first_row > 1 and _folded(names[0]) in LIKE_VERTICES and own_shape in shapes


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]*\d[\d.,]*(e[-+]?\d+)?", cell[:100], re.I))


def _unnamed_layout(text: Text, rows: list[Row], separator: str, titles: bool) -> Layout:
    """The first two columns in use, below any rows that are plainly unlike the rest."""
    tail = rows[min(len(rows) // 2, MOST_TITLE_ROWS) :]
    used = sorted({i for row in tail for i, cell in enumerate(row.cells) if cell})
    columns = (used[0], used[1]) if len(used) > 1 else (0, 1)
    if not titles:
        return Layout(0, columns)
    width = Counter(sum(map(bool, row.cells)) for row in tail).most_common(1)[0][0]
    numeric = [i for i in used if all(_is_number(c) for r in tail for c in r.cells[i : i + 1] if c)]
    mentions = Counter(end for row in rows for end in _ends(row, columns))
    for first, row in enumerate(rows[: len(rows) - len(tail)]):
        ends, filled = _ends(row, columns), sum(map(bool, row.cells))
        foreign = [end for end in ends if end and mentions[end] == 1 and not _is_number(end)]
        worded = [i for i in numeric if i < len(row.cells) and row.cells[i][:1].isalpha()]
        if len(foreign) < len([end for end in ends if end]):
            # A lone word beside an id, above nothing but integers, could be a title: "Zone 1".
            rest = (end for other in rows[first + 1 :] for end in _ends(other, columns))
            if foreign and filled > width and all(map(PLAIN_INTEGER.fullmatch, rest)):
                continue
            return Layout(first, columns)
        if not numeric and separator == BLANKS and filled > 1:
            return Layout(first, columns)  # among words, nothing tells a title from an edge
        if filled == width > 2 and worded:
            raise text.error(row.line, f"which of the columns {row.cells} are the ends? {HINT}")
        if filled == width and not worded:
            return Layout(first, columns)
    return Layout(len(rows) - len(tail), columns)
