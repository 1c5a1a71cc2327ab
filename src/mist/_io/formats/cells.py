"""Splitting a table into cells, whichever separator it was saved with."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from mist._io.text import Text

SEPARATORS = "\t;,|"
BLANKS = " "  # as a separator: any run of white space
SAMPLE_LINES = 50
SPREADSHEET_ERROR = r"#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)"
COMMENT = re.compile(rf"\s*(?!{SPREADSHEET_ERROR})(#|%|//)")
WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
QUOTED_OR_ATTRIBUTES = re.compile(r'"[^"]*"|\s\{.*\}\s*$|\s#\s.*')
INTEGERS = re.compile(r"\s*-?\d+ +-?\d+( |$)")
EXCEL_HINT = re.compile(r'\s*"?sep=(.)"?[ \t]*\n', re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]


def find_separator(text: Text) -> str:
    """The one that most lines have; blanks where none does, or where lines start `1 2 `."""
    if hint := EXCEL_HINT.match(text.head):
        return BLANKS if hint[1] == '"' else hint[1]
    lines = [line for line in text.head.split("\n") if line.strip() and not COMMENT.match(line)]
    lines = [QUOTED_OR_ATTRIBUTES.sub("x", line[:1000]) for line in lines[:SAMPLE_LINES]]
    if 2 * sum(bool(INTEGERS.match(line)) for line in lines) > len(lines):
        return BLANKS
    shares = {mark: sum(mark in line.strip(" \t") for line in lines) for mark in SEPARATORS}
    # A tab beside another separator is padding.
    if any(re.search(r"[;,|]\t|\t[;,|]", line) for line in lines):
        del shares["\t"]
    best = max(shares, key=shares.__getitem__)
    if best == "\t" and any("\t" not in line and len(line.split()) > 1 for line in lines[-5:]):
        return BLANKS  # typed by hand, with tabs and spaces mixed
    return best if 2 * shares[best] >= len(lines) and shares[best] else BLANKS


def split_words(line: str) -> list[str]:
    """Cells between blanks, up to a comment or networkx's dictionary of attributes."""
    cells: list[str] = []
    for quoted, bare in WORD.findall(line):
        if bare == "#" or (len(cells) >= 2 and bare[:1] in ("#", "{")):
            break
        cells.append(bare or quoted.replace('""', '"'))
    return cells


def split_line(line: str, separator: str) -> list[str]:
    if separator == BLANKS:
        return split_words(line)
    return [cell.strip(' \t"') for cell in line.split(separator)]


def split_rows(text: Text, separator: str) -> list[Row]:
    """The rows that hold something."""
    if separator == BLANKS:
        rows = [Row(i, split_words(line)) for i, line in text.lines() if not COMMENT.match(line)]
    else:
        rows = list(_csv_rows(text, separator))
    rows = [row for row in rows if any(row.cells)]
    if separator == "\t":
        # Several tabs may only align the columns. Then no row is short of a cell.
        packed = [Row(line, [cell for cell in cells if cell]) for line, cells in rows]
        if len({len(row.cells) for row in packed}) == 1:
            return packed
    return rows[bool(EXCEL_HINT.match(text.head)) :]


def _csv_rows(text: Text, separator: str) -> Iterator[Row]:
    first_line = 0  # of the row being read; 0 between rows

    def lines() -> Iterator[str]:
        nonlocal first_line
        seen_data = False
        for number, line in enumerate(io.StringIO(text.string), 1):
            # Among the data, `#a,#b` is an edge between two tags.
            is_data = seen_data and separator in line and not re.match(r"\s*(#|%|//)+[\s\d]", line)
            if first_line or is_data or not COMMENT.match(line):
                first_line, seen_data = first_line or number, seen_data or bool(line.strip())
                yield line
        if first_line:
            raise text.error(first_line, "a quote is never closed")

    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            yield Row(first_line, [cell.strip() for cell in cells])
            first_line = 0
    except csv.Error as error:
        raise text.error(first_line, f"bad CSV: {error}") from None
