"""Edge lists, CSV and TSV: a link a row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

import numpy as np

from mist._io.formats.tables import doubts, hashes, neighbours
from mist._io.formats.tables.body import Body, body_of, rows_below_header
from mist._io.formats.tables.cells import BLANKS, Grid
from mist._io.formats.tables.counted import counted_graph, is_counted
from mist._io.formats.tables.details import details_of
from mist._io.formats.tables.fast_body import bare_integers, regular_rows
from mist._io.formats.tables.header import Columns
from mist._io.formats.tables.spelling import check_spelling, check_totals
from mist._io.text import Text, typed
from mist._network.graph import Graph, from_ids, from_numbers, to_bytes
from mist._network.records import Lazy

SNAP_UNDIRECTED = re.compile(r"^#[ \t]*Undirected graph\b", re.I | re.M)
SNAP_COUNT = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(\d{1,18})\s*$", re.M)


def read(text: Text, columns: Columns | None = None, counted: bool = False) -> Iterator[Graph]:
    """The caller has said what this is. `counted` says that the first row is `n m`."""
    yield _Reader(Grid(text), columns, counted, trusted=True).graph()


def read_if_plausible(grid: Grid, counted: bool | None) -> Graph:
    """Or the neighbour lists that it turns out to be. A `counted` of None finds that out."""
    return _Reader(grid, None, counted, trusted=False).graph()


class _Reader:
    def __init__(self, grid: Grid, columns: Columns | None, counted: bool | None, trusted: bool):
        self.grid, self.text = grid, grid.text
        self.columns, self.counted, self.trusted = columns, counted, trusted
        self.is_plain = grid.separator in (BLANKS, "\t") and not columns

    def graph(self) -> Graph:
        body = (self.is_plain and bare_integers(self.text)) or regular_rows(
            self.grid, self.columns, self.trusted
        )
        may_be_lists = not self.trusted and (body is None or neighbours.may_be_regular(body))
        if may_be_lists and (graph := neighbours.graph_if_lists(self.grid.rows)):
            return graph
        hashed = hashes.hashed_rows(self.grid)
        body = body or self.careful_body(hashes.of_whole_table(hashed))
        width = len(body.sample[0].cells)
        if hashed and body.words and not self.grid.tagged:
            tagged = hashes.named_elsewhere(hashed, body.words, body.layout, width)
            body = self.with_rows(tagged) if tagged else body
        check_totals(self.grid, body.layout.ends)
        graph = self.numbered(body)
        spellings = cache(lambda: set(map(str, graph._labels)))
        hashes.warn_of_lookalikes(
            self.grid, hashed, body.layout, width, lambda word: word in spellings()
        )
        return graph

    def careful_body(self, hashed: set[int]) -> Body:
        rows, layout = rows_below_header(self.grid, self.columns, True, self.trusted)
        if not rows and hashed:
            return self.with_rows(hashed)
        if not rows:
            raise self.text.error(1, "the file holds no edges")
        if not self.trusted and not layout.names:
            doubts.check_widths(self.grid, rows)
        return body_of(self.text, rows, layout)

    def with_rows(self, tagged: set[int]) -> Body:
        self.grid = Grid(self.text, self.grid.separator, tagged)
        return self.careful_body(set())

    def numbered(self, body: Body) -> Graph:
        text, ids, first = self.text, body.ends, body.sample[0]
        details = details_of(self.grid, body)
        if "#" in text.head and SNAP_UNDIRECTED.search(text.head):
            details = details._replace(two_way=True)
        labels = typed(body.words or ())
        if body.words and (not isinstance(labels[0], int) or max(map(abs, labels)) >= 2**63):
            if self.counted:
                raise text.error(first.line, "after `n m`, all ids must be integers")
            check_spelling(self.grid, body.words, body.layout.ends, self.trusted)
            graph = from_numbers(labels, to_bytes(ids), details)
        else:
            ids, is_mbv = np.array(labels)[ids] if body.words else ids, first.cells[2:] == ["0"]
            may_count = self.counted is None and self.is_plain and not body.layout.names
            if self.counted or (may_count and is_counted(text, first.line, ids, is_mbv)):
                graph = counted_graph(text, first.line, ids)
                if (data := details.edge_data) is not None and not is_mbv:
                    graph._details = graph._details._replace(edge_data=Lazy(lambda: list(data)[1:]))
                return graph
            graph = from_ids(ids, details)
        _check_snap_count(text, len(ids))
        if not self.trusted and not body.layout.names:
            doubts.check(text, body, graph)
        return graph


def _check_snap_count(text: Text, rows: int) -> None:
    """SNAP counts an undirected edge once, even where it lists both directions."""
    header = SNAP_COUNT.search(text.head) if "#" in text.head else None
    if header and rows != 2 * int(header[1]):
        text.check_count(text.head.count("\n", 0, header.start()) + 1, int(header[1]), rows)
