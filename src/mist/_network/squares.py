"""Square tables of numbers: whether one is an adjacency matrix, and its graph if so."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from mist._network.graph import Details, Floats, Graph, Label, from_numbers, to_bytes
from mist._network.records import Columns, Lazy


class Shape(Enum):
    MATRIX = auto()
    MORE_LIKE_A_MATRIX = auto()
    EITHER = auto()
    EDGES = auto()  # with weights or times in the other columns


def shape_of(entries: Floats) -> Shape:
    """An edge list has whole ids in its first two columns, and seldom loops or repeats."""
    n, ends = len(entries), np.sort(entries[:, :2], axis=1)
    is_symmetric, is_hollow = np.array_equal(entries, entries.T), not entries.diagonal().any()
    if n == 1 or (is_symmetric and is_hollow):
        return Shape.MATRIX
    if n > 2 and np.isin(entries, (0, 1)).all():
        may_be_incidences = not is_symmetric and (entries.sum(axis=0) == 2).all()
        return Shape.EITHER if may_be_incidences else Shape.MATRIX
    are_ids = (ends == np.floor(ends)).all() and ends.min() >= 0
    if are_ids and (ends[:, 0] < ends[:, 1]).all() and len(np.unique(ends, axis=0)) == n:
        return Shape.EITHER if (is_symmetric and n > 4) or (is_hollow and n > 3) else Shape.EDGES
    if n == 3 and are_ids and (ends[:, 0] < ends[:, 1]).all() and entries[:, 2].all():
        return Shape.EDGES
    if n > 2 and (is_symmetric or (is_hollow and (n > 3 or not np.tril(entries).any()))):
        return Shape.MORE_LIKE_A_MATRIX
    return Shape.EITHER if n > 2 and (is_hollow or n > 5) else Shape.EDGES


def from_square(labels: Sequence[Label], entries: Floats) -> Graph:
    """An entry other than 0 is a link, unless it only mirrors an equal one above the diagonal."""
    rows, columns = np.nonzero(entries)
    values = entries[rows, columns]
    is_mirrored = values == entries[columns, rows]
    kept = (rows <= columns) | ~is_mirrored
    data = None if (values == 1).all() else Columns({"weight": Lazy(values[kept].tolist)})
    return from_numbers(
        labels,
        to_bytes(np.column_stack((rows, columns))[kept]),
        Details(edge_data=data, two_way=is_mirrored[kept].tobytes()),
    )
