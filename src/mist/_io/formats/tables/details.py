"""The columns of a table beside its ends. None of them is split until it is wanted."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from mist._io.formats.tables.body import Body, column_of
from mist._io.formats.tables.cells import BLANKS, Grid
from mist._io.text import typed
from mist._network.graph import Details
from mist._network.headings import id_column, other_columns
from mist._network.records import Columns, Lazy, Record

ATTRIBUTES = re.compile(r"\s(\{.*)")


def details_of(grid: Grid, body: Body) -> Details:
    ends, names, column = body.layout.ends, list(body.layout.names or ()), body.column
    if names and not names[0] and any(column_of(body.sample, 0)):
        names[0] = "index"
    names += [""] * (body.width - len(names))
    ids = id_column(names, ends, partial(column_of, body.sample))
    # A separator at the end of each row makes a column that has no name and holds nothing.
    void = [i for i, name in enumerate(names) if not name and i not in ends and _is_void(body, i)]
    others = other_columns(names[: body.width], {*ends, ids, *void})
    data: Sequence[Record] | None = None
    if others:
        data = Columns({name: Lazy(partial(column, i)) for name, i in others.items()})
    elif grid.separator == BLANKS and not body.layout.first_row and b"{" in grid.text.data:
        data = Lazy(partial(_attributes, grid))
    separator = None if data is None else grid.separator
    if ids is None or ids >= body.width:
        return Details(edge_data=data, separator=separator)
    return Details(
        edge_ids=Lazy(lambda: typed(column(ids))),
        edge_data=data,
        id_name=names[ids],
        separator=separator,
    )


def _is_void(body: Body, i: int) -> bool:
    return not any(column_of(body.sample, i)) and not any(body.column(i))


def _attributes(grid: Grid) -> list[Record]:
    """The dictionaries that networkx writes after the ends."""
    lines = grid.text.string.split("\n")
    found = (ATTRIBUTES.search(lines[row.line - 1]) for row in grid.rows)
    return [_literal(match[1].rstrip()) if match else {} for match in found]


def _literal(text: str) -> Record:
    try:
        value: Any = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text))
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        value = None
    return value if isinstance(value, dict) else {"attributes": text}
