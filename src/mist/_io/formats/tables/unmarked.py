"""The choice among the formats that bear no mark. None of them takes what is left over."""

from __future__ import annotations

from mist._errors import FormatError
from mist._io.formats import metis
from mist._io.formats.tables import edge_list, matrix, neighbours
from mist._io.formats.tables.cells import Grid
from mist._io.text import Text
from mist._network.graph import Graph


def read(text: Text, hint: str | None) -> Graph:
    """`hint` is the extension's format. It breaks a tie, and picks whose complaint is heard."""
    as_metis = None
    if not text.is_inflated and (hint == "metis" or metis.may_match(text)):
        try:
            as_metis = next(metis.read(text))
        except FormatError:
            # Such a file may be an edge list after all, but then no header could fit its ids.
            if hint == "metis" and metis.has_fitting_header(text):
                raise
    if as_metis and not as_metis.n:
        as_metis = None
    if as_metis and hint == "metis":
        return as_metis
    try:
        as_table = _read_table(Grid(text), hint)
    except FormatError:
        if as_metis:
            return as_metis
        raise
    if not as_metis or hint == "edgelist" or as_metis.m < len(as_metis.links):  # METIS has no loops
        return as_table
    if as_metis.m != as_metis.n or as_metis.n < 3:  # only a ring has two ids on every line
        return as_metis
    raise text.error(
        1, "this reads as METIS and as an edge list; pick with format='metis' or 'mbv'"
    )


def _read_table(grid: Grid, hint: str | None) -> Graph:
    if graph := matrix.graph_if_matrix(grid):
        return graph
    grid.text.refuse_if_inflated()
    if graph := neighbours.graph_if_marked(grid):
        return graph
    return edge_list.read_if_plausible(grid, counted=False if hint == "edgelist" else None)
