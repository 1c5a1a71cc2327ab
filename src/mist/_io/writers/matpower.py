"""A MATPOWER case with the unused links out of service, and all else byte for byte."""

from __future__ import annotations

import os
import re

from mist._errors import OptionError
from mist._io.formats import matlab
from mist._io.formats.matpower import STATUS, Row, link_rows, rows_of
from mist._io.writers.copies import Copy, copy_of
from mist._io.writers.listing import Listing, Written
from mist._network.graph import Graph


def check_name(path: str) -> None:
    if not re.fullmatch(r"[A-Za-z]\w{0,62}", os.path.basename(path)[:-2], re.A):
        raise OptionError(
            "MATLAB calls a case by its file's name, which must be an identifier: a letter, and "
            "then letters, digits and underscores"
        )


def check(graph: Graph) -> tuple[Copy, list[Row]]:
    copy = copy_of(graph, "matpower", "a MATPOWER case")
    rows = link_rows(rows_of(matlab.code_of(copy.text)))
    # Blanks beyond ASCII would shift the columns.
    if len(rows) != len(graph.links) or not all(row.place[0].isascii() for row in rows):
        raise OptionError(
            "the case holds bytes that mist cannot edit around; keep its tables to ASCII"
        )
    if any(len(row.cells) <= STATUS[row.table] for row in rows):
        raise OptionError("the branches have no column 11, in which to take them out of service")
    return copy, rows


def write(listing: Listing) -> Written:
    copy, rows = check(listing.graph)
    idle, cells = listing.graph._details.idle or b"", []
    for i in listing.tree._unused_rows.tolist():
        if not idle[i]:
            table, _, place, _ = rows[i]
            cells.append(
                list(matlab.CELL.finditer(place.string, *place.span()))[STATUS[table]].span()
            )
    parts: list[str] = []
    done = 0
    for start, end in sorted(cells):
        parts += copy.text[done:start], "0"
        done = end
    return Written(copy.with_text("".join([*parts, copy.text[done:]])))
