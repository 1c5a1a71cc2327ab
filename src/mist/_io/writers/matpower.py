"""A MATPOWER case with just the tree's links in service, and all else byte for byte."""

from __future__ import annotations

import os
import re

import numpy as np

from mist._base.wording import counted, some_of
from mist._errors import OptionError
from mist._io.formats.matpower import CELL, STATUS, Row, code_of, link_rows, rows_of
from mist._io.writers.copies import Copy, copy_of
from mist._io.writers.listing import Listing, Written
from mist._network.graph import Graph, components, link_ends, names_at
from mist._network.records import field
from mist._network.terminals import named


def check_name(path: str) -> None:
    if not re.fullmatch(r"[A-Za-z]\w{0,62}", os.path.basename(path)[:-2], re.A):
        raise OptionError(
            "MATLAB calls a case by its file's name, which must be an identifier: a letter, and "
            "then letters, digits and underscores"
        )


def check(graph: Graph) -> tuple[Copy, list[Row]]:
    copy = copy_of(graph, "matpower", "a MATPOWER case")
    rows = link_rows(rows_of(code_of(copy.text)))
    # Blanks beyond ASCII would shift the columns.
    if len(rows) != len(graph.links) or not all(row.place[0].isascii() for row in rows):
        raise OptionError(
            "the case holds bytes that mist cannot edit around; keep its tables to ASCII"
        )
    if any(len(row.cells) <= STATUS[row.table] for row in rows):
        raise OptionError("the branches have no column 11, in which to take them out of service")
    return copy, rows


def write(listing: Listing) -> Written:
    graph = listing.graph
    copy, rows = check(graph)
    kept = sorted(listing.tree._kept_rows.tolist())
    is_on = [bool(status) for status in field(graph._details.edge_data, "status")]
    switched_on = [i for i in kept if not is_on[i]]
    edits = [(i, "1") for i in switched_on]
    edits += [(i, "0") for i in listing.tree._unused_rows.tolist() if is_on[i]]
    parts: list[str] = []
    done = 0
    for (start, end), status in sorted((_status_span(rows[i]), status) for i, status in edits):
        parts += copy.text[done:start], status
        done = end
    changes = (
        ("put {} back in service for the tree: {}", "link", switched_on),
        (
            "the tree runs over {} ({}), which no AC power flow crosses, so each side needs a "
            "reference bus of its own; forbid kind=dcline to keep the grid in one piece",
            "DC line",
            _ties_of_islands(graph, rows, kept),
        ),
    )
    notes = [
        note.format(counted(len(links), noun), some_of(names_at(graph, links), len(links)))
        for note, noun, links in changes
        if links
    ]
    if len(omitted := np.flatnonzero(listing.tree._omitted)):
        buses = counted(len(omitted), "bus", "buses")
        notes.append(
            f"the tree leaves out {buses} ({named(graph, omitted)}); a power flow needs "
            "each marked as isolated, of type 4"
        )
    if len(listing.tree._sources) > 1:
        notes.append("each source feeds an island, so each must be a reference bus, of type 3")
    return Written(copy.with_text("".join([*parts, copy.text[done:]])), notes)


def _status_span(row: Row) -> tuple[int, int]:
    return list(CELL.finditer(row.place.string, *row.place.span()))[STATUS[row.table]].span()


def _ties_of_islands(graph: Graph, rows: list[Row], kept: list[int]) -> list[int]:
    """The kept DC lines, but for those beside a kept branch."""
    ends = link_ends(graph)
    island = components(graph.n, ends[[i for i in kept if rows[i].table == "branch"]])[0]
    return [i for i in kept if rows[i].table == "dcline" and np.ptp(island[ends[i]])]
