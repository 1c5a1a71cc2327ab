"""The search tree. It is a generator, so that other engines can have turns in between."""

from __future__ import annotations

import heapq
import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from mist._base.counters import Counter, Stage
from mist._exact.mip.formulation import Formulation
from mist._exact.mip.ledger import Case, Combination
from mist._exact.mip.relaxation import Certificate, Relaxation, whole_bound
from mist._exact.mip.rows import Array
from mist._improve.handle import Handle

STEPS_PER_PIVOT_AND_ENTRY = 2
STEPS_PER_ROUND_AND_ROW = 600
STEPS_PER_ROUND = 1_000_000
STEPS_BETWEEN_CHECKS = 100_000_000
LEAST_PIVOTS = 100  # between checks, since each call to HiGHS factorises anew
WALK_SHARE = 0.05
FRACTIONAL = 1e-4
# Cutting ends at a node once this many rounds have together gained less than LEAST_GAIN of a leaf.
ROOT_PATIENCE, NODE_PATIENCE = 15, 2
LEAST_GAIN = 0.05
ROUNDING = 1e-9  # a generous bound on the relative error of one addition
NO_ROWS = Combination(1, np.zeros(0, int), np.zeros(0))  # proves the cost of the fixed leaves


class Node(NamedTuple):
    bound: int
    newness: int  # falls, so that among equal bounds the search dives
    items: Array  # columns and rows, and the values that they are fixed at
    values: Array
    case: Case  # what a proof will say of it


class BranchAndCut:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.formulation = Formulation(handle)
        self.relaxation = Relaxation(self.formulation, handle.tree())
        # Leaves and edges are the items to branch on. An edge's row holds minus its value.
        self.first_edge = self.relaxation.columns + handle.n
        size = self.first_edge + handle.m
        self.lower = self.relaxation.lower[:size].copy()
        self.upper = self.relaxation.upper[:size].copy()
        self.cheapest = int(self.formulation.costs[self.formulation.costs > 0].min())
        self.ceiling = handle.ceiling
        self.ledger = self.formulation.ledger
        top = self.ledger.top if self.ledger else Case()
        self.nodes = [Node(handle.bound, 0, np.zeros(0, np.int32), np.zeros(0, np.int8), top)]
        self.newness = 0
        self.steps = self.walked_at = 0

    def run(self) -> Iterator[int]:
        """Yields the steps done so far, often. Ends when no tree within the ceiling is left."""
        while self.nodes:
            yield from self.process(heapq.heappop(self.nodes))
            self.report(self.ceiling + 1)

    def report(self, bound: int) -> None:
        """`bound` holds for the node in hand. Whatever was pruned costs more than the ceiling."""
        self.ceiling = min(self.ceiling, self.handle.ceiling)
        waiting = self.nodes[0].bound if self.nodes else bound
        writer = self.ledger.write if self.ledger else None
        self.handle.raise_bound(Stage.MIP, min(bound, waiting, self.ceiling + 1), writer)

    def process(self, node: Node) -> Iterator[int]:
        self.handle.count(Counter.NODES, 1)
        relaxation, is_root = self.relaxation, len(node.items) == 0
        lower, upper = (self.lower, self.upper) if is_root else self.limits_at(node)
        # This sum is exact, so the search ends even where floats cannot tell two costs apart.
        paid = int(self.formulation.costs[lower[: relaxation.columns] > 0].sum())
        bound = max(node.bound, paid)
        node.case.closing = paid, NO_ROWS
        history: list[float] = []
        patience = ROOT_PATIENCE if is_root else NODE_PATIENCE
        while bound <= self.ceiling:
            relaxation.set_limits(lower, upper)
            certificate = yield from self.solve_lp()
            bound = self.raised(bound, certificate, node.case)
            self.report(bound)
            if bound <= self.ceiling:
                self.improve()
                self.report(bound)
            if bound > self.ceiling:
                return
            if self.ledger is None:  # a proof would need a whole sum for each fixing
                self.fix_by_gains(certificate, lower, upper)
            history.append(certificate.value)
            gain = history[-1] - history[-1 - patience] if len(history) > patience else math.inf
            stalled = gain < LEAST_GAIN * self.cheapest and self.fractional_item() is not None
            if not relaxation.is_solved or stalled or not self.add_cuts():
                self.branch(bound, lower, upper, node.case)
                return

    def raised(self, bound: int, certificate: Certificate, case: Case) -> int:
        """The node's bound after this certificate. For a proof only its rounded form counts."""
        higher = whole_bound(certificate.value, self.ceiling + 1)
        if self.ledger and higher > bound:
            higher, (scale, names, factors) = self.relaxation.in_integers(certificate, higher)
            if higher > bound:
                case.closing = higher, Combination(scale, names, self.ledger.signed(names, factors))
        return max(bound, higher)

    def limits_at(self, node: Node) -> tuple[Array, Array]:
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[node.items] = upper[node.items] = node.values
        return lower, upper

    def solve_lp(self) -> Generator[int, None, Certificate]:
        relaxation, finished = self.relaxation, False
        per_pivot = STEPS_PER_PIVOT_AND_ENTRY * len(relaxation.rows.row)
        while not finished:
            yield self.steps
            before = relaxation.pivots
            finished = relaxation.pivot(LEAST_PIVOTS + STEPS_BETWEEN_CHECKS // per_pivot)
            self.steps += per_pivot * (relaxation.pivots - before)
        self.steps += STEPS_PER_ROUND + STEPS_PER_ROUND_AND_ROW * relaxation.rows.size
        yield self.steps
        return relaxation.certify()

    def improve(self) -> None:
        """Round the LP's point to a tree, and walk on from there."""
        steps = int(WALK_SHARE * (self.steps - self.walked_at))
        self.handle.suggest(Stage.MIP, self.formulation.edge_values(self.relaxation.x), steps)
        self.walked_at = self.steps = self.steps + steps

    def fix_by_gains(self, certificate: Certificate, lower: Array, upper: Array) -> None:
        """Fix what cannot leave its favoured limit without passing the ceiling."""
        gains = certificate.gains[: len(lower)]
        stuck = certificate.value + abs(gains) > self.ceiling + ROUNDING * (self.ceiling + 1)
        upper[stuck & (gains > 0)] = lower[stuck & (gains > 0)]
        lower[stuck & (gains < 0)] = upper[stuck & (gains < 0)]

    def add_cuts(self) -> bool:
        relaxation = self.relaxation
        cuts = self.formulation.connectivity_cuts(relaxation.x)
        cuts = cuts.then(self.formulation.parity_cuts(relaxation.rows, relaxation.x))
        if cuts.size:
            relaxation.drop_idle_cuts()
            relaxation.add(cuts)
            self.handle.count(Counter.CUTS, cuts.size)
        return cuts.size > 0

    def item_values(self) -> Array:
        """The LP's value for each leaf and each edge, and 0 for all else."""
        x, m = self.relaxation.x, self.handle.m
        values = np.zeros(len(self.lower))
        values[2 * m : len(x)] = x[2 * m :]
        values[self.first_edge :] = -self.formulation.edge_values(x)
        return values

    def fractional_item(self) -> int | None:
        values = self.item_values()
        distance = abs(values - values.round())
        return int(distance.argmax()) if distance.max() > FRACTIONAL else None

    def branch(self, bound: int, lower: Array, upper: Array, case: Case) -> None:
        open_items = lower < upper
        open_items[: 2 * self.handle.m] = False
        item = self.fractional_item()
        if item is None or not open_items[item]:
            if not open_items[self.first_edge :].any():
                # Every edge is decided, so there is at most one tree left.
                self.handle.suggest(Stage.MIP, -lower[self.first_edge :], 0)
                case.closing = math.inf, None
                return
            # The LP failed, or floats cannot settle this node: split on the dearest open item.
            costs = np.zeros(len(lower))
            costs[: self.relaxation.columns] = self.formulation.costs * (1 + self.relaxation.x)
            item = int(np.argmax((costs + 1) * open_items))
        fixed = np.flatnonzero((lower == upper) & (self.lower < self.upper))
        value = self.item_values()[item]
        cases = Case(), Case()
        is_edge = item >= self.first_edge
        case.split = (item - self.first_edge if is_edge else item + self.handle.m, *cases)
        for side in sorted((lower[item], upper[item]), key=lambda side: -abs(side - value)):
            self.newness -= 1
            items, values = np.append(fixed, item), np.append(lower[fixed], side)
            fixings = items.astype(np.int32), values.astype(np.int8)
            heapq.heappush(self.nodes, Node(bound, self.newness, *fixings, cases[int(abs(side))]))
