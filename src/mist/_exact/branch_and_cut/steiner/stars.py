"""The rows of `star_cuts.py`, where an omitted vertex has none of its arcs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mist._exact.branch_and_cut.rows import Array, Rows, collect
from mist._exact.branch_and_cut.trees.star_cuts import Stars

if TYPE_CHECKING:
    from mist._exact.branch_and_cut.steiner.formulation import SteinerTrees


class SteinerStars(Stars):
    def __init__(self, trees: SteinerTrees, top: Array) -> None:
        super().__init__(trees.tails, trees.root, top, trees.costs, trees.proof_log)
        self.omitted, self.is_hub = trees.omitted, trees.is_hub
        self.is_root |= trees.has_open_root
        self.is_own = ~trees.is_hub[trees.heads]
        # With directions a hub's edge takes up one of the limit, even when unused.
        is_taken = (trees.data.has_hub and not trees.has_open_root) & ~trees.is_hub
        self.own_limits = trees.data.degree_costs[:, 3] - is_taken

    def first_rows(self) -> Rows:
        is_limited = self.own_limits < np.bincount(self.tails, self.is_own)
        wanted = (is_limited | self.has_branch | self.is_rewarded) & ~self.is_root
        by_edges = (is_limited | self.has_branch | self.is_rewarded) & self.is_root
        by_edges |= is_limited & self.is_hub.any()
        top = np.minimum(self.top, self.own_limits)
        return self.rows(wanted, self.is_own, False).then(
            self.rows(by_edges, self.is_own, True, top)
        )

    def inside(self, x: Array) -> Array:
        return np.subtract(1, x[self.omitted])

    def rows(
        self, wanted: Array, members: Array, whole_edges: bool, top: Array | None = None
    ) -> Rows:
        stars = super().rows(wanted, members, whole_edges, top)
        own = np.arange(stars.size)
        return collect(
            np.concatenate((np.repeat(own, np.diff(stars.start)), own)),
            np.concatenate((stars.column, self.omitted[wanted])),
            np.concatenate((stars.coefficient, stars.side)),
            stars.side,
        ).named(stars.name)
