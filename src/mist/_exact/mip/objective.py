"""What a tree costs, as a sum over the columns: arcs, then leaves, then any branch vertices."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mist._exact.mip.rows import Array
from mist._improve.handle import Handle


class Objective(NamedTuple):
    """A tree within the limits costs offset + grain * (costs x). The search counts in grains, so
    that rounding a bound up gains all that it can."""

    costs: Array
    offset: int = 0
    grain: int = 1

    def in_cost(self, grains: int) -> int:
        return self.offset + self.grain * grains

    def in_grains(self, cost: int) -> int:
        """The most grains that cost no more."""
        return (cost - self.offset) // self.grain


def of_leaves(handle: Handle) -> Objective:
    return Objective(np.concatenate((np.zeros(2 * handle.m, np.int64), handle.costs())))


def of_design(handle: Handle, top: Array) -> Objective:
    """Every vertex pays for degree 2, and a leaf or a branch vertex the difference, which may be
    negative. `top` is the highest degree that each can have. Every tree pays for required edges."""
    one, two, more = handle.degree_costs().T
    two = np.where(top < 2, one, two)
    more = np.where(top < 3, two, more)
    edges, is_open = handle.edge_costs(), handle.required() == 0
    costs = np.concatenate((np.repeat(edges * is_open, 2), one - two, more - two))
    grain = int(np.gcd.reduce(costs)) or 1
    return Objective(costs // grain, int(two.sum() + edges[~is_open].sum()), grain)
