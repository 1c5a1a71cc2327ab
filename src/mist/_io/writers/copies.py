"""The input file as text, for the writers that edit it and keep all else byte for byte."""

from __future__ import annotations

import codecs
from typing import NamedTuple

from mist._errors import OptionError
from mist._io.text import BYTE_ORDER_MARKS, wide_encoding
from mist._network.graph import Graph


class Copy(NamedTuple):
    mark: bytes
    text: str
    padding: str
    encoding: str

    def with_text(self, text: str) -> bytes:
        return self.mark + (text + self.padding).encode(self.encoding)


def copy_of(graph: Graph, format: str, title: str) -> Copy:
    """The input as text to edit. Its code page is unknown, but Latin-1 keeps every byte."""
    raw = graph._details.source
    if raw is None or graph._details.format != format:
        raise OptionError(f"this format is a copy of the input, so that must be {title} too")
    mark = next(filter(raw.startswith, (*BYTE_ORDER_MARKS, codecs.BOM_UTF8)), b"")
    encoding = wide_encoding(raw) or "latin-1"
    whole = raw[len(mark) :].decode(encoding)
    text = whole.rstrip("\0\x1a")
    return Copy(mark, text, whole[len(text) :], encoding)
