"""As much of MATLAB's syntax as a MATPOWER case needs. Offsets always stay those of the source."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

# After a value an apostrophe transposes, and begins no string.
NOT_CODE = re.compile(
    r"""'(?<![\w)\]}.']')[^'\r\n]*'|"[^"\r\n]*"|%[^\r\n]*|#[^\r\n]*|\.\.\.[^\r\n]*(?:\r*\n|\r)?"""
)
BLOCK_MARK = re.compile(r"(?<![^\r\n])[ \t]*%([{}])[ \t]*(?![^\r\n])")
BRACKET_OR_END = re.compile(r"[\[\](){}]|[;,\r\n][\s;,]*")
BRACKET = re.compile(r"[\[\](){}]")
ROW = re.compile(r"[^;\r\n]+")
CELL = re.compile(r"[^\s,]+")


class Span(NamedTuple):
    start: int
    end: int


def code_of(source: str) -> str:
    """With blanks for comments, for what strings hold, and for a line end after three dots."""

    def blank(match: re.Match[str]) -> str:
        size = match.end() - match.start()
        return f"'{' ' * (size - 2)}'" if match[0][0] in "'\"" else " " * size

    return NOT_CODE.sub(blank, _without_blocks(source) if "%{" in source else source)


def _without_blocks(source: str) -> str:
    """Block comments nest, and one that is never closed runs to the end."""
    parts, done, depth = [], 0, 0
    for mark in BLOCK_MARK.finditer(source):
        if mark[1] == "{" and not depth:
            parts.append(source[done : mark.start()])
            done = mark.start()
        elif mark[1] == "}" and depth == 1:
            parts.append(" " * (mark.end() - done))
            done = mark.end()
        depth = max(0, depth + (1 if mark[1] == "{" else -1))
    return "".join([*parts, "" if depth else source[done:]])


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
