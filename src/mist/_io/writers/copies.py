"""The input's own bytes, as text that can be edited although its code page is unknown."""

from __future__ import annotations

import codecs
from typing import NamedTuple

from mist._errors import OptionError
from mist._io.text import wide_encoding
from mist._network.graph import Graph

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16, whose mark begins this one
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "latin-1",
}


class Copy(NamedTuple):
    mark: bytes
    text: str
    padding: str
    encoding: str

    def with_text(self, text: str) -> bytes:
        return self.mark + (text + self.padding).encode(self.encoding)


def copy_of(graph: Graph, format: str, title: str) -> Copy:
    """Latin-1 maps every byte to a letter and back."""
    raw = graph._details.source
    if raw is None or graph._details.format != format:
        raise OptionError(f"this format is a copy of the input, so that must be {title} too")
    mark = next((mark for mark in MARKS if raw.startswith(mark)), b"")
    encoding = MARKS.get(mark) or wide_encoding(raw) or "latin-1"
    whole = raw[len(mark) :].decode(encoding)
    text = whole.rstrip("\0\x1a")
    return Copy(mark, text, whole[len(text) :], encoding)
