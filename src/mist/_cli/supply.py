"""What a planner is told about a forest with sources."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from mist._api.design_result import Design
from mist._api.solution import Solution
from mist._base.wording import counted
from mist._io.writers.listing import LENGTH, shared_columns
from mist._network.graph import Floats, Integers
from mist._network.headings import folded
from mist._network.links import STATUS_NAMES, closed_flags
from mist._network.notation import read_column
from mist._network.records import field, field_names

MOST_SOURCES = 20
NOT_MODELLED = (
    "pressures, voltages and capacities are not modelled; run a hydraulic simulation or a power "
    "flow on this plan"
)


def source_lines(result: Solution, shown: Callable[[int], object]) -> Iterator[str]:
    """Each source with its vertices, itself among them, and with its length if links have any."""
    n, sources, feeders = result._graph.n, result._sources, result._feeders
    sizes, each = np.bincount(feeders, minlength=n), _lengths(result)
    lengths = None if each is None else np.bincount(feeders[result._ends[:, 0]], each, n)
    yield f"{counted(len(sources), 'source')}:"
    names = {v: repr(shown(v)) for v in sources[:MOST_SOURCES].tolist()}
    for v, name in names.items():
        size = counted(int(sizes[v]), "vertex", "vertices")
        length = "" if lengths is None else f", length {lengths[v]:,.10g}"
        yield f"  {name:<{max(map(len, names.values()))}} {size}{length}"
    if len(sources) > MOST_SOURCES:
        yield f"  and {len(sources) - MOST_SOURCES:,} more"


def _lengths(result: Solution) -> Floats | None:
    """Of the tree's links: their costs, as in the cost's breakdown, or else a column of lengths."""
    rows, graph = result._link_rows, result._graph
    if isinstance(result, Design) and result._costs.link.any():
        return result._costs.link[rows]
    data = graph._details.edge_data
    for name in (name for name in field_names(data) if LENGTH.fullmatch(folded(name))):
        cells = shared_columns(result).get(name) or field(data, name)
        words = [str(cells[row]) for row in rows.tolist()]
        reading = read_column(words, graph._details.separator)
        if not reading.doubtful:  # a pump has no length
            lengths = np.array([float(reading.plain[word]) for word in words])
            return np.where(np.isfinite(lengths), lengths, 0)
    return None


def changes(result: Solution) -> dict[str, Integers]:
    """The links to close and to open. Empty where the input does not say how they stand."""
    graph, kept, unused = result._graph, np.sort(result._kept_rows), result._unused_rows
    data, is_closed = graph._details.edge_data, closed_flags(graph)
    if not any(folded(name) in STATUS_NAMES for name in field_names(data)):
        return {}
    if graph._details.format == "epanet":  # pumps and valves are left to their controls
        kept = kept[np.array(field(data, "kind"))[kept] == "pipe"]
    return {"close": unused[~is_closed[unused]], "open": kept[is_closed[kept]]}
