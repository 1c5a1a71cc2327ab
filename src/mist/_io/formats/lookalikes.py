"""Tables that would read as a graph, but hardly as the one that was meant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

from mist._io.formats.cells import BLANKS, SPREADSHEET_ERROR, Row, split_line, split_rows
from mist._io.formats.header import HINT
from mist._io.text import Text

NO_ID = re.compile(
    rf"{SPREADSHEET_ERROR}|n/?a|null|none|-?inf(inity)?|[-?]+|(total|sum|count):?", re.I
)
TOTAL = re.compile(r"(grand )?(totals?|sum):?", re.I)
LONGEST_TOTALS = 4096  # bytes in that row
FORMATTED_NUMBER = re.compile(r"-?\d{1,18}([.,]0+|(\.\d{1,18})?e[-+]\d\d)", re.I)
GROUPED_NUMBER = re.compile(r"-?[1-9]\d{0,2}([ ,']\d{3})+")


def check_shape(text: Text, rows: list[Row], separator: str) -> None:
    """For a table without a header: adjacency matrices, adjacency lists, and ids with blanks."""
    widths = [sum(map(bool, row.cells)) for row in rows]
    if len(rows) > 2 and set(widths) == {len(rows)} and all(_fits_a_matrix(rows)):
        raise text.error(rows[0].line, f"this may be an adjacency matrix, or edges; {HINT}")
    if len(set(widths[1:] if widths[0] == 3 else widths)) == 1 or min(widths) < 2:
        return
    for row, width in zip(rows, widths, strict=True):
        is_weight = width == 3 and (separator != BLANKS or re.match(r"[-+.\d]", row.cells[2]))
        if width != min(widths) and not is_weight:
            raise text.error(
                row.line,
                f"this row has {width} cells and others have {min(widths)}; quote ids that hold "
                "blanks, use format='metis' for its adjacency lists, or pick with columns=(0, 1)",
            )


def _fits_a_matrix(rows: list[Row]) -> Iterator[bool]:
    """It has zeros on its diagonal, and is symmetric or holds only 0 and 1."""
    for i, row in enumerate(rows):
        yield row.cells[i] in ("0", "0.0") and (
            set(row.cells) <= {"0", "1"}
            or all(row.cells[j] == other.cells[i] for j, other in enumerate(rows))
        )


def _meaning(name: str) -> str:
    name = unicodedata.normalize("NFKC" if not any(map(str.isalpha, name)) else "NFC", name)
    if FORMATTED_NUMBER.fullmatch(name):
        return repr(float(name.replace(",", "."))).removesuffix(".0")
    return re.sub("[ ,']", "", name) if GROUPED_NUMBER.fullmatch(name) else name


def check_totals(text: Text, separator: str, ends: tuple[int, int]) -> None:
    """A spreadsheet's last row may sum all columns, and the sums of the ends look like an edge."""
    tail = text.data[-LONGEST_TOTALS:].decode(errors="ignore").rstrip(" \t\n" + separator)
    cells = split_line(tail.rpartition("\n")[2], separator)
    column, word = next(((i, cell) for i, cell in enumerate(cells) if cell), (0, ""))
    if column not in ends and TOTAL.fullmatch(word) and text.data.count(word.encode()) == 1:
        line = text.data.count(b"\n", 0, text.data.index(word.encode())) + 1
        raise text.error(line, f"{word!r} begins a row of totals, which is no edge; delete it")


def check_spelling(text: Text, separator: str, ids: list[str], ends: tuple[int, int]) -> None:
    """What spreadsheets do to ids: one spelled in two ways, or a stand-in among integers."""

    def line_of(name: str) -> int:
        rows = (row for row in split_rows(text, separator) if len(row.cells) > max(ends))
        lines = (line for line, cells in rows if name in (cells[ends[0]], cells[ends[1]]))
        return next(lines, 1)

    # A word has a second spelling only beyond ASCII.
    suspects = (name for name in ids if not name[0].isalpha()) if text.data.isascii() else ids
    spellings: dict[str, str] = {}
    for name in suspects:
        if (twin := spellings.setdefault(_meaning(name), name)) != name:
            raise text.error(line_of(name), f"are {name!a} and {twin!a} one vertex? Spell it alike")
    if all(name.isdigit() or NO_ID.fullmatch(name) for name in ids) and any(map(str.isdigit, ids)):
        for name in filter(NO_ID.fullmatch, ids):
            raise text.error(line_of(name), f"{name!r} is no vertex; fill it in or delete it")
