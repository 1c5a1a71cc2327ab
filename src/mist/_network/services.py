"""`attach`: each point is joined to the nearest line, which is cut at the foot of the new link."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mist._base.warning import warn
from mist._errors import GraphError
from mist._network.courses import Course, Courses, distinct, position_between
from mist._network.graph import Floats, Graph, Integers, from_numbers, link_ends, to_bytes
from mist._network.lines import NO_FEATURE, SERVICE
from mist._network.nearby import nearest
from mist._network.places import is_in_degrees
from mist._network.points import Points, check_labels, coordinates_of

SAME_FOOT = 1e-7  # of a segment; feet that are nearer differ only by rounding
MOST_WIDTHS = 20  # points that are all farther away than so many map widths are on another map
EPSG_CODE = re.compile(r'EPSG\D+(?:[\d.]+[:/])?(\d+)"', re.I)


class Feet(NamedTuple):
    """The distinct places on the lines that points are joined to."""

    segment: Integers
    along: Floats  # from 0 to 1
    xy: Floats


def attached(graph: Graph, points: Points) -> Graph:
    """The vertices of the lines keep their numbers. Then come the feet, and then the points."""
    details, count = graph._details, len(points.rows)
    assert details.coordinates is not None and details.edge_data and details.features
    names = list(range(count) if points.labels is None else points.labels)
    check_labels(names, points.place)
    xy = coordinates_of(points.rows, points.place or "row {}".format)[:, :2].copy()
    if xy.shape[1] < 2:
        raise GraphError("a point needs two coordinates, x and y")
    flat = Courses(details.courses or ())
    segments, twins, is_turned = _distinct_segments(flat)
    in_degrees = is_in_degrees(details.crs, np.vstack((details.coordinates, xy)))
    feet, foot_of = _feet(xy, segments, in_degrees)
    _check_same_map(details.crs, points.details.crs, flat.xy, xy, feet.xy[foot_of])
    corners, vertices = _vertices(graph, flat, feet)
    courses, rows, ends = _cut(graph, flat, twins, is_turned, feet, vertices)
    taps, houses = vertices[foot_of], len(corners) + np.arange(count)
    services = np.hstack((corners[taps], xy)).reshape(-1, 2, 2).tolist()

    def extended(by_link: Any, more: list[Any]) -> list[Any]:
        return [*map(by_link.__getitem__, rows.tolist()), *more]

    features, data = np.frombuffer(details.features, np.int32), points.details.vertex_data
    details = details._replace(
        coordinates=np.vstack((corners, xy)),
        vertex_data=data and [*[{}] * len(corners), *map(data.__getitem__, range(count))],
        edge_ids=details.edge_ids and extended(details.edge_ids, [None] * count),
        edge_data=extended(details.edge_data, [{"kind": SERVICE} for _ in names]),
        courses=courses + services,
        features=to_bytes(np.append(features[rows], [NO_FEATURE] * count)),
        terminals=to_bytes(houses),
    )
    pairs = to_bytes(np.vstack((ends, np.column_stack((taps, houses)))))
    return from_numbers(_labels(graph, corners, names), pairs, details)


def _distinct_segments(flat: Courses) -> tuple[Floats, Integers, Integers]:
    """Those, and for each drawn segment which of them it is and whether it runs the other way.

    A street that is drawn once in each direction must be cut twice, or a tree would pay for both.
    """
    u, v = flat.places[flat.segments], flat.places[flat.segments + 1]
    keys = np.minimum(u, v) * len(flat.xy) + np.maximum(u, v)
    firsts, twins = np.unique(keys, return_index=True, return_inverse=True)[1:]
    starts = flat.segments[firsts]
    return np.hstack((flat.xy[starts], flat.xy[starts + 1])), twins, u != u[firsts][twins]


def _feet(xy: Floats, segments: Floats, in_degrees: bool) -> tuple[Feet, Integers]:
    """With the foot of each point. Near a point, a degree east is shorter by its cosine."""
    scale = np.ones_like(xy)
    if in_degrees:
        scale[:, 0] = np.cos(np.radians(xy[:, 1]))
    chosen = nearest(xy, scale[:, 0].copy(), segments)
    start, end = segments[chosen, :2], segments[chosen, 2:]
    step, offset = (end - start) * scale, (xy - start) * scale
    squares = (step * step).sum(axis=1)
    along = (offset * step).sum(axis=1) / np.where(squares > 0, squares, 1)
    along = np.where(along < SAME_FOOT, 0, np.where(along > 1 - SAME_FOOT, 1, along))
    order = np.lexsort((along, chosen))
    is_new = np.diff(chosen[order], prepend=-1) > 0
    is_new |= np.diff(along[order], prepend=-1) > SAME_FOOT
    places = np.where(along[:, None] == 1, end, start + along[:, None] * (end - start))
    kept = order[is_new]
    return Feet(chosen[kept], along[kept], places[kept]), (np.cumsum(is_new) - 1)[np.argsort(order)]


def _vertices(graph: Graph, flat: Courses, feet: Feet) -> tuple[Floats, Integers]:
    """The places of all vertices on the lines, and the vertex of each foot. A foot at the end of
    a line takes that end's vertex, even where `snap` has moved it."""
    tips = flat.xy[np.column_stack((flat.first, flat.last)).ravel()]
    own = np.asarray(graph._details.coordinates)
    known, places = np.append(np.arange(graph.n), link_ends(graph)), np.vstack((own, tips, feet.xy))
    firsts, numbers = distinct(places)
    fresh = firsts[firsts >= len(known)]
    vertices = np.append(known[firsts[firsts < len(known)]], graph.n + np.arange(len(fresh)))
    return np.vstack((own, places[fresh])), vertices[numbers[len(known) :]]


def _cut(
    graph: Graph,
    flat: Courses,
    twins: Integers,
    is_turned: Integers,
    feet: Feet,
    vertices: Integers,
) -> tuple[list[Course], Integers, Integers]:
    """The parts of the links, with the row and the ends of each. `vertices` are the feet's."""
    lows, highs = (feet.segment.searchsorted(twins, side) for side in ("left", "right"))
    drawn = np.repeat(np.arange(len(twins)), highs - lows)
    foot = lows[drawn] + np.arange(len(drawn)) - drawn.searchsorted(drawn)
    along = np.where(is_turned[drawn], 1 - feet.along[foot], feet.along[foot])
    at, along = flat.segments[drawn] + (along == 1), along % 1
    old_ends, row = link_ends(graph), flat.line_of[at]
    order = np.lexsort((along, at))
    order = order[vertices[foot[order]] >= graph.n]  # the others are at a vertex already
    is_new = np.diff(vertices[foot[order]], prepend=-1) != 0
    order = order[is_new | (np.diff(row[order], prepend=-1) != 0)]
    at, along, foot, row = at[order], along[order], foot[order], row[order]
    rows = np.sort(np.append(np.arange(len(old_ends)), row))
    ends, before = old_ends[rows], row + np.arange(len(row))  # the part that ends at each cut
    ends[before, 1] = ends[before + 1, 0] = vertices[foot]
    courses = list(map((graph._details.courses or ()).__getitem__, rows.tolist()))
    positions, done, head, last_row = flat.positions, 0, list[Any](), -1
    cuts = at, along, feet.xy[foot], row, before
    for i, share, point, own, part in zip(*(each.tolist() for each in cuts), strict=True):
        if own != last_row:
            done, head, last_row = int(flat.first[own]), [], own
        here = position_between(positions[i], positions[i + 1], share, point)
        courses[part] = [*head, *positions[done : i + (share > 0)], here]
        done, head = i + 1, [here]
        courses[part + 1] = [here, *positions[done : flat.last[own] + 1]]
    return courses, rows, ends


def _labels(graph: Graph, corners: Floats, names: list[Any]) -> list[Any]:
    places = list(zip(*corners.T.tolist(), strict=True))
    taken = set(map(str, names))
    named = (label for label in graph._labels if not isinstance(label, tuple))
    for twin in (label for label in named if str(label) in taken):
        warn(
            f"attach: {twin!r} names both a point and the end of a line, so the lines' vertices "
            "go by their (x, y)"
        )
        return [*places, *names]
    labels = [*graph._labels, *places[graph.n :], *names]
    if any(isinstance(name, tuple) for name in names):
        check_labels(labels, lambda _: "a point and a vertex of the lines")
    return labels


def _check_same_map(crs: Any, other: Any, drawn: Floats, xy: Floats, feet: Floats) -> None:
    own, theirs = (EPSG_CODE.findall(json.dumps(each, default=str)) for each in (crs, other))
    remedy = "save both in one coordinate system"
    if own and theirs and own != theirs:
        raise GraphError(
            f"the lines are in EPSG:{own[0]}, but the points in EPSG:{theirs[0]}; {remedy}"
        )
    if np.hypot(*(xy - feet).T).min() > MOST_WIDTHS * np.hypot(*np.ptp(drawn, axis=0)):
        raise GraphError(
            f"all points are far from the lines: one is at {tuple(xy[0].tolist())}, and a line "
            f"starts at {tuple(drawn[0].tolist())}; {remedy}, with x or longitude first"
        )


def with_centres(source: Any) -> Any:
    """A GeoDataFrame or GeoJSON with the centroid in place of each polygon, such as a building."""
    if hasattr(source, "iloc") and hasattr(source, "geom_type"):
        is_area = source.geom_type.isin(("Polygon", "MultiPolygon")).to_numpy()
        shapes = source.geometry.values.copy()
        shapes[is_area] = sys.modules["shapely"].centroid(np.asarray(shapes[is_area]))
        if hasattr(source, "columns"):
            return source.assign(**{source.geometry.name: shapes})
        return type(source)(shapes, index=source.index)
    if isinstance(source, dict) and isinstance(source.get("features"), list | tuple):
        return source | {"features": list(map(_with_centre, source["features"]))}
    return _with_centre(source)


def _with_centre(feature: Any) -> Any:
    shape = feature.get("geometry") if isinstance(feature, dict) else None
    if not isinstance(shape, Mapping) or shape.get("type") not in ("Polygon", "MultiPolygon"):
        return feature
    try:
        polygons = shape["coordinates"] if shape["type"] != "Polygon" else [shape["coordinates"]]
        return feature | {"geometry": {"type": "Point", "coordinates": _centroid(polygons)}}
    except (TypeError, ValueError, LookupError, ArithmeticError):
        return feature  # the gate for points names it


def _centroid(polygons: Any) -> list[float]:
    """By the shoelace formula, from the first corner so that no digits cancel. Holes subtract."""
    x0, y0 = polygons[0][0][0][:2]
    total, moment = 0.0, 0j
    for polygon in polygons:
        for i, ring in enumerate(polygon):
            corners = [complex(x - x0, y - y0) for x, y, *_ in ring]
            sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
            areas = [(a.conjugate() * b).imag for a, b in sides]
            sign = 1 if (sum(areas) > 0) == (i == 0) else -1
            total += sign * sum(areas)
            moment += sign * sum(w * (a + b) for w, (a, b) in zip(areas, sides, strict=True))
    centre = moment / (3 * total) if total else 0j
    return [x0 + centre.real, y0 + centre.imag]
