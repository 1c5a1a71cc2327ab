"""As much of MATLAB's syntax as a MATPOWER case needs. Offsets always stay those of the source."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
# After a value an apostrophe transposes, and begins no string.
NOT_CODE = re.compile(
    r"""(?P<string>(?<![\w)\]}.'])'[^'\r\n]*'|"[^"\r\n]*")|[%#][^\r\n]*|\.\.\.[\s\S]*"""
)
SPECIAL = re.compile(r"""[%#'"]|\.\.\.""")
BRACKET_OR_END = re.compile(r"[\[\](){};,\r\n]")
BRACKET = re.compile(r"[\[\](){}]")
ROW = re.compile(r"[^;\r\n]+")
CELL = re.compile(r"[^ \t,]+")


class Span(NamedTuple):
    start: int
    end: int


def code_of(source: str) -> str:
    """With blanks for comments, for what strings hold, and for a line end after three dots."""

    def blank(match: re.Match[str]) -> str:
        return f"'{' ' * (len(match[0]) - 2)}'" if match["string"] else " " * len(match[0])

    lines, depth = LINE.findall(source), 0
    for i, line in enumerate(lines):
        if depth or SPECIAL.search(line):
            depth += line.strip() == "%{"
            lines[i] = " " * (len(line) - 1) + "\n" if depth else NOT_CODE.sub(blank, line)
            depth -= bool(depth) and line.strip() == "%}"
    return "".join(lines)


def statements(code: str) -> Iterator[Span]:
    """They end at a semicolon, a comma or a line end outside all brackets."""
    start = position = depth = 0
    while mark := (BRACKET if depth else BRACKET_OR_END).search(code, position):
        position = mark.end()
        if mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}":
            depth = max(depth - 1, 0)
        else:
            yield Span(start, mark.start())
            start = position
    yield Span(start, len(code))


def rows(code: str, table: Span) -> list[re.Match[str]]:
    """The rows between a table's brackets."""
    return [row for row in ROW.finditer(code, *table) if row[0].strip(" \t,")]
