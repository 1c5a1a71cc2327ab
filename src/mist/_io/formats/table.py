"""Edge lists, CSV and TSV: an edge a row."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from mist._io.formats.body import Body, read_body
from mist._io.formats.cells import BLANKS, find_separator
from mist._io.formats.counted import counted_graph, is_counted
from mist._io.formats.fast_body import bare_integers, regular_rows
from mist._io.formats.header import Columns
from mist._io.formats.lookalikes import check_spelling, check_totals
from mist._io.text import Text, typed
from mist._network.graph import Details, Graph, from_ids, from_numbers, to_bytes

SNAP_COUNT = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})\s*$", re.M)


def read(
    text: Text, columns: Columns | None = None, counted: bool | None = None
) -> Iterator[Graph]:
    """`counted` says whether the first row is `n m`; None finds out."""
    separator = find_separator(text)
    is_plain = separator in (BLANKS, "\t") and not columns
    body = (
        (is_plain and bare_integers(text))
        or regular_rows(text, separator, columns)
        or read_body(text, separator, columns)
    )
    check_totals(text, separator, body.layout.ends)
    if counted is None and (body.layout.names or not is_plain):
        counted = False
    yield _graph(text, separator, body, counted)


def _graph(text: Text, separator: str, body: Body, counted: bool | None) -> Graph:
    ids, line, details = body.ends, body.first.line, Details(edge_ids=body.edge_ids)
    if body.words is not None:
        labels = typed(body.words)
        if not isinstance(labels[0], int) or max(map(abs, labels)) >= 2**63:
            if counted:
                raise text.error(line, "after `n m`, all ids must be integers")
            check_spelling(text, separator, body.words, body.layout.ends)
            _check_snap_count(text, len(ids))
            return from_numbers(labels, to_bytes(ids), details)
        ids = np.array(labels)[ids]
    if counted or (counted is None and is_counted(text, line, ids, body.first.cells[2:] == ["0"])):
        return counted_graph(text, line, ids)
    _check_snap_count(text, len(ids))
    return from_ids(ids, details)


def _check_snap_count(text: Text, rows: int) -> None:
    """SNAP counts an undirected edge once, even where it lists both directions."""
    if (header := SNAP_COUNT.search(text.head)) and rows != 2 * int(header[1]):
        text.check_count(text.head.count("\n", 0, header.start()) + 1, int(header[1]), rows)
