"""Where the input puts its vertices."""

from __future__ import annotations

import numpy as np

from mist._network.graph import Floats, Graph
from mist._network.records import Record

AXIS_NAMES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))


def points_of(graph: Graph) -> Floats | None:
    """An (n, 2) array with NaN for a vertex that has no place, or None where none has."""
    points, data = graph._details.coordinates, graph._details.vertex_data
    if points is None and data:
        points = np.array([_point_in(record) for record in data])
    return points if points is not None and np.isfinite(points).all(axis=1).any() else None


def placed_records(graph: Graph) -> list[Record]:
    """Each vertex's attributes, with its coordinates as `x` and `y` where those are free."""
    records = list(map(dict, graph._details.vertex_data or [{}] * graph.n))
    if (points := points_of(graph)) is not None:
        for v in np.flatnonzero(np.isfinite(points).all(axis=1)).tolist():
            if "x" not in records[v] and "y" not in records[v]:
                records[v]["x"], records[v]["y"] = points[v].tolist()
    return records


def _point_in(data: Record) -> tuple[float, float]:
    fields = {str(name).lower(): value for name, value in data.items()}
    if isinstance(fields.get("graphics"), dict):
        return _point_in(fields["graphics"])
    pairs = [fields.get("pos"), *((fields.get(x), fields.get(y)) for x, y in AXIS_NAMES)]
    for pair in pairs:
        try:
            if not isinstance(pair, str):
                return float(pair[0]), float(pair[1])  # type: ignore[index, arg-type]
        except (TypeError, ValueError, LookupError, OverflowError):
            continue
    return np.nan, np.nan
