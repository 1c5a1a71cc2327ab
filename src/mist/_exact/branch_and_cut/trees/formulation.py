"""The integer programme for any tree, as an arborescence.

The tree is rooted. Column 2e is edge e directed from its first end, column 2e + 1 is its reverse,
and column 2m + v says that v is a leaf. The first n rows give each vertex but the root one parent,
the next m let an edge serve one direction, up to two count the leaves and the branch vertices,
and then every vertex that costs something has a child or is a leaf. All other rows are cuts, added
on demand.

Where more than leaves cost something, column 2m + n + v says that v is a branch vertex, which then
has a second child. The rows of `star_cuts.py` bound the degrees from above.

With directions the root is given, and the arcs that are not allowed stay at 0.

A proof numbers m edges, the arcs and the leaves, n rows for parents and n for children, and for a
design n branch columns and n rows for second children. Only the LP has an edge's row negated.
"""

from __future__ import annotations

import math

import numpy as np

from mist._exact.branch_and_cut.formulation import Formulation
from mist._exact.branch_and_cut.objective import of_costs, of_leaves
from mist._exact.branch_and_cut.proof_log import Combination, ProofLog
from mist._exact.branch_and_cut.rows import Array, Rows, at_least_one, collect, whole
from mist._exact.branch_and_cut.trees.block_cuts import cuts_from_order
from mist._exact.branch_and_cut.trees.star_cuts import Stars
from mist._handle import Handle
from mist._model.instance import Way

FIRST_EDGES_PER_VERTEX = 2.5  # in HiGHS; the others are priced in
MOST_EDGES_PER_VERTEX = 3  # up to here, all start there


class Arborescences(Formulation):
    def __init__(self, handle: Handle, root: int | None = None) -> None:
        self.handle, self.data = handle, handle.instance()
        self.n, self.m = n, m = handle.n, handle.m
        data = self.data
        self.tails, self.heads = data.ends.ravel(), data.ends[:, ::-1].ravel()
        self.degrees = np.bincount(self.heads)
        self.has_costs = data.degree_costs is not None
        top = np.minimum(self.degrees, data.degree_costs[:, 3]) if self.has_costs else self.degrees
        self.objective = of_costs(data, top) if self.has_costs else of_leaves(data)
        self.costs = self.objective.costs
        has_leaf = self.costs[2 * m :][:n] != 0
        if root is None:
            root = self.best_root(has_leaf) if data.ways is None else data.root
        self.root = root
        self.proof_log = self.new_log() if handle.job.proving else None
        self.column_names = np.arange(m, m + len(self.costs))
        self.column_names[2 * m + n :] += 2 * n

        arcs, vertices = np.arange(2 * m), np.arange(n)
        is_root = (vertices == self.root).astype(np.int64)
        self.parents = collect(self.heads, arcs, 1, 1 - is_root).named(3 * m + n + vertices)
        self.start_rows(self.parents)
        self.appeal = np.ones(len(self.item_names))
        self.appeal[: len(self.costs)] += self.costs != 0
        self.appeal[: 2 * m] = 0  # a split on an arc would only turn its edge round
        self.appeal[self.edges.stop :] = math.inf
        if self.has_costs:
            self.stars = Stars(self.tails, self.root, top, self.costs, self.proof_log)
            self.add_degrees()
            has_columns, self.haste = [self.stars.has_leaf, self.stars.has_branch], 2
        else:
            self.add_children(has_leaf)
            has_columns = [has_leaf]
            self.patience, self.gap_share, self.uses_pool = (15, 2), 0, False
        self.set_bounds(*has_columns)

    def start_rows(self, parents: Rows) -> None:
        """Those that are items: for the parents, the edges and the counts."""
        arcs, first_edge = np.arange(2 * self.m), len(self.costs) + self.n
        self.rows = parents.then(collect(arcs // 2, arcs, -1, np.full(self.m, -1)))
        required = whole(self.data.fixings) if self.has_costs else np.zeros(self.m)
        self.row_upper = np.append(parents.side, -required)  # of the first rows
        self.add_counts()
        self.item_names = np.concatenate((self.column_names, self.rows.name))
        self.edges = slice(first_edge, first_edge + self.m)

    def set_bounds(self, *vertex_columns: Array) -> None:
        """Once all rows are there. Each argument says which columns of its kind can be 1."""
        is_open, ways = self.heads != self.root, self.data.ways
        if ways is not None:
            is_open &= np.column_stack((ways & Way.FORWARD, ways & Way.BACKWARD)).ravel() > 0
        unlimited = np.full(self.rows.size - len(self.row_upper), math.inf)
        self.lower = np.append(np.zeros(len(self.costs)), self.rows.side)
        self.upper = np.concatenate((is_open, *vertex_columns, self.row_upper, unlimited))

    def new_log(self) -> ProofLog:
        n, m, objective = self.n, self.m, self.objective
        if self.has_costs:
            opening = b"arcs %d %d\n" % (self.root, objective.step)
            return ProofLog(opening, 3 * m + 5 * n, objective, m)
        return ProofLog(b"root %d\n" % self.root, 3 * m + 3 * n, objective, m)

    def best_root(self, has_leaf: Array) -> int:
        """No cut has to surround the root, so it belongs where the multipliers draw most edges. A
        free one needs no child either."""
        if not self.has_costs:
            appeal = np.bincount(self.heads, 1e-3 + self.handle.multipliers()[self.tails])
            return int(np.argmax(appeal + appeal.max() * ~has_leaf))
        lightness = np.empty(self.m)
        lightness[self.lagrangian_order()] = np.linspace(1, 0, self.m)
        appeal = np.bincount(self.heads, np.repeat(lightness, 2))
        return int(np.argmax(appeal + np.bincount(self.heads, appeal[self.tails])))

    def lagrangian_order(self) -> Array:
        """The edges as Kruskal's algorithm takes them under the multipliers."""
        weights = -self.handle.multipliers()[self.data.ends].sum(axis=1)
        if not self.has_costs:
            return np.argsort(weights, kind="stable").astype(np.int32)
        weights += self.data.edge_costs
        return np.lexsort((weights, self.data.fixings == 0)).astype(np.int32)

    def children(self, wanted: Array, less_branch: bool = False) -> Rows:
        """Children + leaf is at least 1, or 2 at the root. That stays true less branch."""
        n, vertices = self.n, np.arange(self.n)
        owners = np.concatenate((self.tails, *[vertices] * (1 + less_branch)))
        columns = np.arange(len(owners))
        signs = np.where(columns < 2 * self.m + n, 1, -1)
        rows = collect(owners, columns, signs, 2 - self.parents.side)
        return rows.named(self.parents.name + (3 if less_branch else 1) * n).select(wanted)

    def add_counts(self) -> None:
        """Rows that count the leaves, and the branch vertices, that cost something. Where those
        costs dwarf the rest the LP pays for a fraction of one more, and only a split on the count
        ends that. With equal leaf costs alone, rounding the bound up does as much.

        A vertex that gains as a leaf has a bridge outside this component. It is a branch vertex
        unless it is a leaf here."""
        costs = self.costs[2 * self.m :][: 2 * self.n]
        is_uniform = not self.has_costs and len(np.unique(costs[costs > 0])) < 2
        columns = np.flatnonzero((costs != 0) & (not is_uniform))
        gains = costs[columns] < 0
        _, row = np.unique((columns >= self.n) | gains, return_inverse=True)
        least, most = (whole(np.bincount(row, each)) for each in (gains, ~gains))
        counts = collect(row, 2 * self.m + columns, np.where(gains, -1, 1), -least)
        if self.proof_log:
            counts = self.proof_log.derived(counts, 1, counts, self.column_names)
        self.rows, self.row_upper = self.rows.then(counts), np.append(self.row_upper, most)

    def add_children(self, has_leaf: Array) -> None:
        if self.data.has_hub:  # it has one child
            arcs = np.flatnonzero(self.tails == self.root)
            one_child = collect(0 * arcs, arcs, 1, np.ones(1, np.int64))
            name = self.parents.name[[self.root]] + self.n
            self.rows = self.rows.then(one_child.named(name))
            self.row_upper = np.append(self.row_upper, 1)
        self.rows = self.rows.then(self.children(has_leaf))

    def add_degrees(self) -> None:
        stars = self.stars
        equations = self.children(stars.is_equation, less_branch=True)
        self.row_upper = np.append(self.row_upper, equations.side)
        # Below degree 3 the branch column is 0 in every tree, so an equation may hold it anyway.
        others = stars.has_leaf & ~stars.is_equation
        self.rows = (
            self.rows.then(equations)
            .then(self.children(others & stars.has_branch, less_branch=True))
            .then(self.children(others & ~stars.has_branch))
            .then(stars.first_rows())
        )
        if self.data.has_hub:
            self.rows = self.rows.then(stars.hub_rows(self.data.degree_costs[:, 3]))

    def edge_values(self, x: Array) -> Array:
        return np.add(x[: 2 * self.m : 2], x[1 : 2 * self.m : 2])

    def columns_of(self, edges: Array) -> Array:
        return np.repeat(edges, 2)

    def paid(self, lower: Array, upper: Array) -> tuple[int, Combination]:
        """An edge costs at least its cheaper arc, whichever of the two a tree takes."""
        costs, arcs = self.costs, 2 * self.m
        edges, vertices = np.minimum(costs[:arcs:2], costs[1:arcs:2]), costs[arcs:]
        has_edge = np.where(edges < 0, lower[self.edges], upper[self.edges]) < 0
        taken = np.where(vertices < 0, upper[arcs : len(costs)], lower[arcs : len(costs)]) > 0
        paid = int(edges[has_edge].sum() + vertices[taken].sum())
        return paid, Combination(1, np.flatnonzero(edges), -edges[edges != 0])

    def first_part(self) -> Array:
        """In a dense design, the tree's edges and those with the least reduced costs."""
        part = super().first_part()
        if self.has_costs and self.m > MOST_EDGES_PER_VERTEX * self.n:
            order = np.argsort(self.handle.edge_bounds(), kind="stable")
            edges = self.handle.tree().copy()
            edges[order[: int(FIRST_EDGES_PER_VERTEX * self.n)]] = True
            part[: 2 * self.m], part[self.edges] = self.columns_of(edges), edges
        return part

    def first_cuts(self) -> Rows:
        """Those that the Lagrangian bound rests on, so that the LP starts from that bound."""
        lists = cuts_from_order(self.handle, self.root, self.lagrangian_order())
        return self.entering(lists, np.zeros(len(self.costs)))

    def entering(self, lists: bytes, x: Array) -> Rows:
        cuts = at_least_one(lists).violated_once(x)
        return self.proof_log.entering(cuts) if self.proof_log else cuts
