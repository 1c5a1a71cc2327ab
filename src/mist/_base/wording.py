"""Phrases for messages."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from typing import Any

MOST_LISTED = 10  # items that a message names


def some_of(items: Iterable[Any], count: int, most: int = MOST_LISTED) -> str:
    """The first few of `count` items."""
    shown = [reprlib.repr(item) for item, _ in zip(items, range(most), strict=False)]
    return ", ".join(shown) + (f" and {count - most:,} more" if count > most else "")


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def printable(text: str) -> str:
    """A file's content or name must not steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
