"""The integer programme for a tree that may leave vertices out.

Its columns are those of a design's arborescences, and then 2m + 2n + v, which says that v is
omitted. That stands in for v's parent and its child, and lifts each cut around v. A vertex that is
useless as a leaf has that column fixed at 0, so its row for a child is the usual flow balance.

A proof numbers m edges, all columns, and then n rows of each kind: for a parent, for children, for
one kind of degree at most, and for the children of a vertex without a parent.
"""

from __future__ import annotations

import math

import numpy as np

from mist._exact.branch_and_cut.objective import Objective, of_costs
from mist._exact.branch_and_cut.proof_log import Listing, ProofLog
from mist._exact.branch_and_cut.rows import Array, Rows, at_least_one, collect, whole
from mist._exact.branch_and_cut.steiner.ascent import dual_ascent, possible_leaves
from mist._exact.branch_and_cut.steiner.stars import SteinerStars
from mist._exact.branch_and_cut.trees.formulation import MOST_EDGES_PER_VERTEX, Arborescences
from mist._handle import Handle
from mist._model.instance import TERMINAL

ROOTS_TRIED, STEPS_FOR_ROOTS = 8, 50_000_000
FIRST_ARCS_PER_VERTEX = 4  # in HiGHS; the others are priced in
FIRST_ENTRIES = 2_000_000  # in the cuts of dual ascent
FIRST_INNER_VALUE = 0.3
VERTEX_APPEAL = 4  # a split on a vertex decides far more than one on an edge

# A bound and its root, with reduced costs and cuts that tell what the LP needs first.
Dual = tuple[float, int, Array, Array]


class SteinerTrees(Arborescences):
    patience, idle_rounds = (5, 1), 8

    def __init__(self, handle: Handle, root: int | None = None, dual: Dual | None = None) -> None:
        self.handle, self.data = handle, handle.instance()
        self.n, self.m = n, m = handle.n, handle.m
        data = self.data
        self.tails, self.heads = data.ends.ravel(), data.ends[:, ::-1].ravel()
        self.leaves, self.branches, self.omitted = 2 * m + np.arange(3 * n).reshape(3, n)
        self.is_terminal = data.prizes == TERMINAL
        _, self.root, self.reduced_costs, self.dual_cuts = dual or self.ascend(root)
        self.inner_point: Array = np.full(2 * m, FIRST_INNER_VALUE)  # see `cuts.py`
        self.is_root = np.arange(n) == self.root
        self.is_hub = self.is_root & data.has_hub
        # Without directions, a hub's child has no parent that counts toward its degree.
        self.has_open_root = data.has_hub and data.ways is None
        degrees = np.bincount(self.heads) - (self.has_open_root & ~self.is_root)
        top = np.minimum(degrees, data.degree_costs[:, 3])
        self.objective = self.with_prizes(of_costs(data, top), top)
        self.costs = self.objective.costs
        self.has_degree_costs = bool(self.costs[2 * m :][: 2 * n].any())
        if not self.has_degree_costs:
            # The LP is nearly always tight then, but may need rounds of cuts that gain nothing.
            self.patience, self.gap_share = (20, 3), 0.01
        self.column_names = np.arange(m, m + len(self.costs))
        opening = b"omit %d %d\n" % (self.root, self.objective.step)
        is_proving = handle.job.proving
        self.proof_log = ProofLog(opening, 3 * m + 7 * n, self.objective, m) if is_proving else None
        self.stars = stars = SteinerStars(self, top)
        may_be_leaf = possible_leaves(handle) & ~self.is_hub

        arcs = np.arange(2 * m)
        parents = self.vertex_rows(0, ~self.is_root, (self.heads, arcs, 1), (None, self.omitted, 1))
        self.start_rows(parents)
        self.appeal = np.zeros(len(self.item_names))
        self.appeal[2 * m : len(self.costs)] = 2 * (self.costs[2 * m :] != 0)
        self.appeal[self.omitted], self.appeal[self.edges] = VERTEX_APPEAL, 1
        self.appeal[self.edges.stop :] = math.inf
        self.add_degree_rows(may_be_leaf)
        self.set_bounds(stars.has_leaf & may_be_leaf, stars.has_branch, ~self.is_terminal)

    def ascend(self, root: int | None) -> Dual:
        """The best of some dual ascents."""
        duals: list[Dual] = []
        last_step = self.handle.steps + STEPS_FOR_ROOTS
        while not duals or (root is None and len(duals) < ROOTS_TRIED):
            duals.append(dual_ascent(self.handle, root, FIRST_ENTRIES))
            if self.handle.steps > last_step or self.data.ways is not None:
                break
        return max(duals, key=lambda dual: dual[0])

    def with_prizes(self, objective: Objective, top: Array) -> Objective:
        """The offset has every vertex at degree 2, which an omitted one gets back."""
        one, two = self.data.degree_costs[:, :2].T
        prizes = np.where(self.is_terminal, 0, self.data.prizes - np.where(top < 2, one, two))
        costs = np.concatenate((objective.costs * objective.step, prizes))
        step = int(np.gcd.reduce(costs)) or 1
        return Objective(costs // step, objective.offset, step)

    def vertex_rows(self, kind: int, side: Array, *terms: tuple[Array | None, Array, int]) -> Rows:
        """A term has the vertex of each column, or None for one each; the columns; a factor."""
        vertices = np.arange(self.n)
        rows = collect(
            np.concatenate([vertices if owners is None else owners for owners, _, _ in terms]),
            np.concatenate([columns for _, columns, _ in terms]),
            np.concatenate([np.full(len(columns), factor) for _, columns, factor in terms]),
            whole(side),
        )
        return rows.named(3 * self.m + (3 + kind) * self.n + vertices)

    def add_degree_rows(self, may_be_leaf: Array) -> None:
        stars, ones, arcs = self.stars, np.ones(self.n), np.arange(2 * self.m)
        common = (self.tails, arcs, 1), (None, self.branches, -1), (None, self.omitted, 1)
        children = self.vertex_rows(1, ones, *common, (None, self.leaves, 1))
        kinds = [(None, each, -1) for each in (self.leaves, self.branches, self.omitted)]
        one_kind = self.vertex_rows(2, -ones, *kinds)
        # A vertex without a parent needs one more child, and a leaf that may be alone two fewer.
        from_hub = arcs[self.is_hub[self.tails] & self.has_open_root]
        lack = (None, self.leaves, 2 if self.is_terminal.sum() == 1 else 1)
        side = ones + (self.is_root & ~self.is_hub)
        first = self.vertex_rows(3, side, *common, lack, (self.heads[from_hub], from_hub, -1))
        lacks_parent = (self.is_root | self.has_open_root) & ~self.is_hub
        self.rows = (
            self.rows.then(children.select(stars.has_leaf | ~may_be_leaf))
            .then(one_kind.select(stars.is_rewarded))
            .then(first.select(stars.has_leaf & lacks_parent))
            .then(stars.first_rows())
        )

    def first_part(self) -> Array:
        """An edge's own row seldom binds, unless the edge is required."""
        part, count = np.ones(len(self.lower), bool), FIRST_ARCS_PER_VERTEX * self.n
        if self.m > MOST_EDGES_PER_VERTEX * self.n:
            part[: 2 * self.m] = self.columns_of(self.handle.tree()) | (self.reduced_costs == 0)
            part[np.argsort(self.reduced_costs, kind="stable")[:count]] = True
        part[self.edges] = self.data.fixings > 0
        return part

    def first_cuts(self) -> Rows:
        lists = self.dual_cuts + 2 * self.n * (self.dual_cuts >= 2 * self.m)
        return self.entering(lists.astype(np.int32).tobytes(), np.zeros(len(self.costs)))

    def entering(self, lists: bytes, x: Array) -> Rows:
        """Each list ends in the column of the vertex that it surrounds."""
        cuts = at_least_one(lists).violated_once(x)
        if self.proof_log is None:
            return cuts
        columns = (cuts.column[at] for at in cuts.spans())
        steps = (np.append(each[-1] - self.omitted[0], each[:-1]) for each in columns)
        return self.proof_log.named(cuts, (Listing("reach", numbers) for numbers in steps))
