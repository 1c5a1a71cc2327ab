"""The gate for tables of distances: square or condensed, with or without labels."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._errors import GraphError
from mist._network.complete import CompleteGraph, complete_graph, pair_count, pairs_at_rows
from mist._network.decimals import MOST_EXACT
from mist._network.graph import NO_DETAILS, Details, Floats, Label
from mist._network.points import check_labels

# Distances that were computed in each direction may differ by this many times a float's precision.
NOISE = 4096


def from_table_object(table: Any) -> CompleteGraph:
    labels: Sequence[Label] | None = None
    if hasattr(table, "tocoo"):
        raise GraphError(
            "a sparse matrix does not tell a distance of 0 from no link; pass it as the graph "
            "itself, or pass an array with inf for no link"
        )
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        labels, table = _of_frame(table)
    elif isinstance(table, Mapping):
        labels, table = _of_mapping(table)
    entries = _numbers(table)
    if entries.ndim == 1:
        n = (1 + math.isqrt(1 + 8 * len(entries))) // 2
        if pair_count(n) != len(entries):
            raise GraphError(
                f"a condensed table has n(n - 1)/2 distances, as {pair_count(n):,} or "
                f"{pair_count(n + 1):,}, and this has {len(entries):,}"
            )
        return from_condensed(range(n), entries.astype(float))
    if entries.ndim != 2 or len(entries) != entries.shape[1] or not len(entries):
        hint = "; for coordinates use mist.from_points" * (entries.shape[1:] in ((2,), (3,)))
        raise GraphError(
            f"a table of distances must be square or condensed, and not {entries.shape}{hint}"
        )
    labels = range(len(entries)) if labels is None else labels
    return from_condensed(labels, condensed(labels, entries))


def _of_frame(frame: Any) -> tuple[list[Label], Any]:
    """The columns are matched to the rows by label. A side that is only numbered has none."""
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    if len(rows) != len(columns):
        raise GraphError(
            f"a table of distances must be square, and this has {len(rows):,} rows and "
            f"{len(columns):,} columns; a column of labels must be the frame's index"
        )
    check_labels(rows)
    places = {str(name): i for i, name in enumerate(columns)}  # `read_csv` gives these as text
    if len(places) == len(rows) and set(map(str, rows)) == set(places):
        return rows, frame.to_numpy()[:, [places[str(label)] for label in rows]]
    if list(range(len(rows))) not in (rows, columns):
        odd = next((label for label in rows if str(label) not in places), rows[0])
        raise GraphError(f"the rows and the columns have different labels, such as {odd!r}")
    labels = rows if columns == list(range(len(rows))) else columns
    check_labels(labels)
    return labels, frame.to_numpy()


def _of_mapping(table: Mapping[Label, Any]) -> tuple[list[Label], Any]:
    """From each vertex to a mapping of distances. Each pair must be there one way at least."""
    if not all(isinstance(row, Mapping) for row in table.values()):
        raise GraphError("a mapping of distances must map each vertex to a mapping from the others")
    labels = list(dict.fromkeys([*table, *(v for row in table.values() for v in row)]))
    check_labels(labels)
    rows = [table.get(label, {}) for label in labels]
    ends = list(zip(labels, rows, strict=True))
    return labels, [[row.get(v, back.get(u, np.nan)) for v, back in ends] for u, row in ends]


def _numbers(table: Any) -> NDArray[Any]:
    try:
        entries = np.asarray(table)
        if np.ma.is_masked(table):
            entries = np.where(np.ma.getmask(table), np.nan, entries)
        if entries.dtype == object and entries.ndim:
            entries = entries.astype(float)
    except (TypeError, ValueError, OverflowError):
        entries = np.array(None)
    if entries.dtype.kind not in "iuf":
        raise GraphError(
            f"a table of distances must be rows of numbers, all as long, not {reprlib.repr(table)}"
        )
    if entries.dtype.kind != "f" and entries.ndim == 2 and len(entries) == entries.shape[1]:
        entries = entries if entries.diagonal().max(initial=0) <= MOST_EXACT else _hollow(entries)
    if entries.dtype.kind != "f" and entries.max(initial=0) > MOST_EXACT:
        raise GraphError(
            "a distance is past 2**53, which a float does not hold exactly; use inf for no link"
        )
    return entries


def _hollow(entries: NDArray[Any]) -> NDArray[Any]:
    entries = entries.copy()
    np.fill_diagonal(entries, 0)
    return entries


def condensed(labels: Sequence[Label], entries: NDArray[Any]) -> Floats:
    """The diagonal is ignored, since tables hold 0, inf or any large number there."""
    n, kind = len(entries), entries.dtype
    noise = min(NOISE * float(np.finfo(kind).eps), 1e-6) if kind.kind == "f" else 0
    distances, row = np.empty(pair_count(n)), 0
    for u in range(n - 1):
        there, back = entries[u, u + 1 :], entries[u + 1 :, u]
        least = distances[row : (row := row + n - 1 - u)] = np.minimum(there, back)
        if (there == back).all():
            continue
        most = np.maximum(there, back)
        are_whole = (least == np.floor(least)) & (most == np.floor(most))
        is_noise = (most <= least * (1 + noise)) & ~are_whole
        for i in np.flatnonzero((least < most) & ~is_noise)[:1].tolist():
            one, other = labels[u], labels[u + 1 + i]
            raise GraphError(
                f"the table is not symmetric: {one!r} to {other!r} is {there[i]:.15g}, and "
                f"{other!r} to {one!r} is {back[i]:.15g}; give both directions the same distance"
            )
    return distances


def from_condensed(
    labels: Sequence[Label], distances: Floats, details: Details = NO_DETAILS
) -> CompleteGraph:
    for row in np.flatnonzero(~(distances >= 0))[:1].tolist():
        u, v = (labels[end] for end in pairs_at_rows(len(labels), np.array([row]))[0].tolist())
        fault = f"{distances[row]:g}, which is negative" if distances[row] < 0 else "missing"
        raise GraphError(f"the distance between {u!r} and {v!r} is {fault}; use inf for no link")
    return complete_graph(labels, "table", distances, details)
