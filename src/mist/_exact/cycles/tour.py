"""Hamiltonian paths, for a piece whose bound says that one may exist.

A path whose ends are the two cheapest vertices is a cycle through a vertex added beside them. Any
other tree costs more, so where there is no such cycle the bound rises.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from mist._base.counters import Stage
from mist._exact.cycles.search import TourSearch
from mist._improve.handle import Handle


def may_have_a_path(handle: Handle) -> bool:
    """Would a path between the two cheapest vertices meet the bound, and no other tree?"""
    if not handle.is_plain:
        return False
    cheapest = np.partition(handle.costs(), (0, 1, 2))[:3]
    return bool(cheapest[2] > 0 and handle.bound == cheapest[0] + cheapest[1])


def search_tour(handle: Handle, temper: int = 0) -> Iterator[int]:
    """Yields the steps done so far, often."""
    n, ends, costs = handle.n, handle.ends(), handle.costs()
    least, second = np.partition(costs, (0, 1))[:2].tolist()
    # Where any ends will do, a cycle is the narrower question, and often much the quicker.
    if costs.max() == least and not (yield from _refutes(handle, ends, temper)):
        return
    added = [(v, n) for v in np.flatnonzero(costs == least).tolist()]
    if second > least:
        added += [(v, n + 1) for v in (n, *np.flatnonzero(costs == second).tolist())]
    if (yield from _refutes(handle, np.vstack((ends, added)).astype(np.int32), temper)):
        handle.raise_bound(Stage.SAT, least + second + 1)


def _refutes(handle: Handle, ends: NDArray[np.int32], temper: int) -> Generator[int, None, bool]:
    """Offer a cycle on these edges, which begin with the piece's, or show that there is none."""
    search = TourSearch(handle, int(ends.max()) + 1, ends, temper)
    while may_have_a_path(handle) and search.take_turn():
        yield handle.steps
    if search.cycle is not None:
        handle.suggest(Stage.SAT, search.cycle[: handle.m].astype(float), 0)
    return search.is_refuted
