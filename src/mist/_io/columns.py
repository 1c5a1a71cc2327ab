"""Whole columns of a regular table, split natively."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mist._io.spans import find_spans, integers_at, words_at
from mist._network.graph import Integers, to_bytes


class Spans:
    """Where the wanted cells of each row are. See `find_spans`."""

    def __init__(self, data: bytes, spans: Integers, width: int) -> None:
        self.data, self.spans, self.width = data, spans.ravel().view(np.int64), width
        self.shape = spans.shape

    def integers(self) -> Integers | None:
        values = integers_at(self.data, self.spans)
        return None if values is None else np.frombuffer(values, np.int64).reshape(self.shape)

    def words(self) -> tuple[Integers, list[str]]:
        """Each cell as a position in a list of the distinct ones."""
        words, numbers = words_at(self.data, self.spans)
        return np.frombuffer(numbers, np.int32).reshape(self.shape), words


def split_columns(
    data: bytes,
    start: int,
    separator: str,
    columns: Sequence[int],
    comments: bytes = b"",
    tags: bytes = b"",
) -> Spans | None:
    data = data if data.endswith(b"\n") else data + b"\n"
    found = find_spans(data, start, separator, to_bytes(columns), comments, tags)
    if found is None:
        return None
    return Spans(data, np.frombuffer(found[0], np.int64).reshape(-1, len(columns)), found[1])
