"""Rows on the arcs at one vertex, which tie its degree to its leaf and branch columns.

Let a tree use at most p of some arcs at v if v is a leaf, q if it has degree 2, and r if it is a
branch vertex. Then it uses at most q + (p - q) leaf(v) + (r - q) branch(v). Two kinds of set give
strong rows: arcs out of v, where (p, q, r) is (0, 1, their number), and both arcs of some edges,
where it is (1, 2, their number). The root has no parent, so its arcs count as edges. A limit on the
degree caps all three.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from mist._exact.branch_and_cut.proof_log import Listing, ProofLog
from mist._exact.branch_and_cut.relaxation import Relaxation
from mist._exact.branch_and_cut.rows import LEAST_VIOLATION, NO_ROWS, Array, Rows, collect, whole

TINY = 1e-6


class Stars:
    def __init__(
        self, tails: Array, root: int, top: Array, costs: Array, proof_log: ProofLog | None
    ) -> None:
        self.tails, self.top, self.proof_log = tails, top, proof_log
        self.n = n = len(top)
        self.is_root = np.arange(n) == root
        self.is_own = np.ones(len(tails), bool)  # the arcs that a row may have, with their edges
        self.leaves = len(tails) + np.arange(n)
        self.branches = self.leaves + n
        # A column that costs nothing stays out of all rows, unless it makes them shorter: up to
        # degree 3, the degree is exactly 2 - leaf + branch.
        leaf, branch = costs[self.leaves], costs[self.branches]
        self.has_leaf = (leaf != 0) | (branch < 0) | (branch != 0) & (top == 3)
        self.has_branch = (branch != 0) | (leaf != 0) & (top == 3)
        self.is_equation = self.has_leaf & (top <= 3) & (top >= 2)
        self.is_rewarded = (leaf < 0) | (branch < 0)

    def first_rows(self) -> Rows:
        """Those on all arcs out of a vertex. They hold the limits that no equation holds."""
        is_limited = self.top < np.bincount(self.tails)
        wanted = (is_limited | self.has_branch | self.is_rewarded) & ~self.is_equation
        return self.rows(wanted, self.is_own, whole_edges=False)

    def hub_rows(self, limits: Array) -> Rows:
        """The hub's edge counts against a limit even when unused, so the others get one fewer."""
        heads = self.tails.reshape(-1, 2)[:, ::-1].ravel()
        at_hub = self.is_root[heads]
        wanted = np.bincount(self.tails, at_hub).astype(bool) & (limits < np.bincount(self.tails))
        return self.rows(wanted, ~at_hub, True, np.minimum(self.top, limits - 1))

    def inside(self, x: Array) -> Array:
        """How far each vertex is in the tree."""
        return np.ones(self.n)

    def violated(self, x: Array) -> Rows:
        """For each vertex, the row of either kind that x violates most. Each member of a set adds
        branch(v) to what is allowed, so the best set has the members that are used more."""
        inside, leaf = self.inside(x), x[self.leaves] * self.has_leaf
        branch = np.where(self.has_branch, x[self.branches], inside - leaf)
        arcs = x[: len(self.tails)]
        edges = np.repeat(arcs[::2] + arcs[1::2], 2)
        arc_excess, edge_excess = (np.stack((arcs, edges)) - branch[self.tails]) * self.is_own
        by_arcs = np.bincount(self.tails, arc_excess.clip(0)) - (inside - leaf - branch)
        by_edges = np.bincount(self.tails, edge_excess.clip(0)) - (2 * (inside - branch) - leaf)
        by_arcs[self.is_root] = 0
        wanted = np.maximum(by_arcs, by_edges) > LEAST_VIOLATION
        wanted &= self.has_leaf | self.has_branch
        return self.rows(wanted & (by_arcs > by_edges), arc_excess > TINY, False).then(
            self.rows(wanted & (by_arcs <= by_edges), edge_excess > TINY, True)
        )

    def rows(
        self, wanted: Array, members: Array, whole_edges: bool, top: Array | None = None
    ) -> Rows:
        """A row for each wanted vertex, on those members that leave it, or on their edges."""
        if not wanted.any():
            return NO_ROWS
        centres, arcs = np.flatnonzero(wanted), np.flatnonzero(members & wanted[self.tails])
        row = (np.cumsum(wanted) - 1)[self.tails[arcs]]
        parent = whole(~self.is_root[centres] & (not whole_edges))
        top = (self.top if top is None else top)[centres]
        r = np.minimum(np.bincount(row, minlength=len(centres)), top - parent)
        q = np.where(self.has_branch[centres], np.minimum(2, top) - parent, r)
        p = np.where(self.has_leaf[centres], np.minimum(1, top) - parent, q)
        if whole_edges:
            row, arcs = np.repeat(row, 2), np.column_stack((arcs, arcs ^ 1)).ravel()
        own = np.arange(len(centres))
        stars = collect(
            np.concatenate((row, own, own)),
            np.concatenate((arcs, self.leaves[centres], self.branches[centres])),
            np.concatenate((np.full(len(arcs), -1), p - q, r - q)),
            -q,
        )
        if self.proof_log is None:
            return stars
        heads = np.column_stack((centres, p, q, r))
        columns = (stars.column[at] for at in stars.spans())
        lists = (np.append(h, c[c < len(self.tails)]) for h, c in zip(heads, columns, strict=True))
        return self.proof_log.named(stars, (Listing("star", numbers) for numbers in lists))


def separate(formulation: Any, lp: Relaxation) -> Rows:
    return formulation.stars.violated(lp.x)  # type: ignore[no-any-return]
