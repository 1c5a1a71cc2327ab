"""The search tree. It is a generator, so that other techniques can have turns in between."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np

from mist._base.context import Counter
from mist._exact.branch_and_cut.branching import Persistence
from mist._exact.branch_and_cut.formulation import Formulation
from mist._exact.branch_and_cut.proof_log import Case, Fixing
from mist._exact.branch_and_cut.relaxation import DualBound, Relaxation, WarmStart, whole_bound
from mist._exact.branch_and_cut.rows import NO_ROWS, Array, Rows
from mist._exact.branch_and_cut.search_tree import Node, SearchTree, Split
from mist._handle import Handle

# A pivot's time goes more by the fractional columns, which fill in the basis, than by the entries.
STEPS_PER_PIVOT, STEPS_PER_PIVOT_AND_FRACTION = 8_000, 70
STEPS_PER_RUN, STEPS_PER_RUN_AND_ENTRY = 400_000, 100
ENTRIES_BETWEEN_CHECKS = 30_000_000  # times the pivots
LEAST_PIVOTS = 100  # between checks, since each call to HiGHS factorises anew
LOCAL_SEARCH_SHARE = 0.03
RINS_SHARE, LEAST_RINS_SHARE, RINS_DECAY = 0.15, 0.02, 0.7  # it decays while RINS gains nothing
WAITING_SECONDS, WAITING_STEPS = 0.0005, 10_000_000  # where other workers have all open nodes
FRACTIONAL = 1e-4
LEAST_GAIN = 0.05  # of the least difference in cost, for cutting to go on
LEAST_FIXED = 0.02  # of the open items, for a round at the root to fix them
TRIAL_PIVOTS = 40
ROUNDING = 1e-9  # a generous bound on the relative error of one addition

# Offers the best tree that it finds with the first edges and among the second, within some effort.
Rins = Callable[[Array, Array], tuple[bool, int]]
# Finds cuts that the LP's point violates, given the formulation.
Separator = Callable[[Any, Relaxation], Rows]


class BranchAndCut:
    """One worker, with an LP of its own."""

    def __init__(
        self, handle: Handle, tree: SearchTree, separators: list[Separator], rins: Rins | None
    ) -> None:
        self.handle, self.tree, self.separators, self.rins = handle, tree, separators, rins
        tree.workers += 1
        self.formulation: Formulation = copy.copy(tree.formulation)
        self.formulation.handle = handle  # the separators take their memory from it
        self.objective, self.proof_log = self.formulation.objective, self.formulation.proof_log
        # Bounds and the ceiling are in multiples of the objective step.
        self.ceiling = self.objective.in_multiples(handle.ceiling)
        self.pseudo_costs, self.edges = tree.pseudo_costs, self.formulation.edges
        self.own_steps = self.improved_at = self.rins_steps = self.nodes = 0
        self.rins_share, self.persistence = RINS_SHARE, None
        if not self.formulation.has_costs:
            self.persistence = Persistence(handle.n, handle.instance().ends)

    @property
    def steps(self) -> int:
        """The separators and the local search count theirs in the handle."""
        return self.own_steps + self.handle.steps

    def run(self) -> Generator[int, None, None]:
        """Yields the steps done so far, often. Ends when no tree within the ceiling is left."""
        while not self.tree.is_finished:
            if node := self.tree.take(self):
                yield from self.process(node)
                self.report(None)
            else:
                time.sleep(WAITING_SECONDS)
                self.own_steps += WAITING_STEPS
                yield self.steps

    def report(self, bound: int | None) -> None:
        """`bound` holds for the node in hand."""
        self.ceiling = self.tree.report(self.handle, self, bound, self.ceiling)

    def process(self, node: Node) -> Iterator[int]:
        lower, upper = self.tree.bounds_at(node)
        # This sum is exact, so the search ends even where floats cannot tell two costs apart.
        paid, combination = self.formulation.paid(lower, upper)
        if paid > node.bound:
            node.case.closing = paid, combination
        if (bound := max(paid, node.bound)) > self.ceiling:
            return
        self.start_lp(node.start)
        self.relaxation.set_bounds(lower, upper)
        try:
            bound = yield from self.cut_and_price(node, bound, lower, upper)
            if bound > self.ceiling:
                return
            start, value = self.relaxation.warm_start(), self.relaxation.estimate
            item = yield from self.item_to_split(lower, upper, start)
        except GeneratorExit:
            if not self.tree.is_whole:  # the search goes on in another process
                self.tree.add_with(node._replace(bound=self.tree.in_hand[self]), lower, upper)
            raise
        self.branch(item, lower, upper, node._replace(bound=bound, start=start), value)

    def start_lp(self, start: WarmStart | None) -> None:
        self.handle.count(Counter.NODES, 1)
        self.nodes += 1
        if self.nodes == 1:
            self.relaxation = Relaxation(self.formulation, start)
        elif start:
            self.relaxation.load(start)

    def cut_and_price(
        self, node: Node, bound: int, lower: Array, upper: Array
    ) -> Generator[int, None, int]:
        """Returns the node's bound. Unless that prunes it, the LP is left solved."""
        relaxation, is_first = self.relaxation, self.nodes == 1 and node.start is None
        history: list[float] = []
        has_priced = False
        while True:
            yield from self.solve_lp()
            value = min(relaxation.estimate, self.ceiling + 1)
            if node.origin and not history:
                split, side, distance, before = node.origin
                self.pseudo_costs.note(split, side, distance, value - before)
            if has_priced:  # what new columns take away does not count against the cuts
                history = [each + value - history[-1] for each in history]
            else:
                history.append(value)
            may_cut = relaxation.is_solved and not self.has_stalled(history, is_first)
            is_due = has_priced or (len(history) - 1) % self.formulation.rounds_per_bound == 0
            if may_cut and not is_due and value <= self.ceiling:
                if self.add_cuts():
                    continue
                may_cut = False
            dual = relaxation.certify()
            bound = self.raised(bound, dual, node.case)
            self.report(bound)
            if bound <= self.ceiling:
                self.improve()
                self.report(bound)
            if bound > self.ceiling:
                return bound
            if is_first:
                self.fix_by_reduced_costs(dual, lower, upper, node.case, LEAST_FIXED)
            if (has_priced := relaxation.price()) or (may_cut and self.add_cuts()):
                if is_first:
                    relaxation.set_bounds(lower, upper)
                    relaxation.drop_columns(upper[: relaxation.columns] == 0)
            else:
                self.fix_by_reduced_costs(dual, lower, upper, node.case, 0)
                return bound

    def has_stalled(self, history: list[float], is_first: bool) -> bool:
        patience = self.formulation.patience[not is_first]
        patience //= self.formulation.haste if is_first and self.tree.workers > 1 else 1
        gap = min(self.ceiling - history[-1], history[-1] - history[0])
        least = max(LEAST_GAIN * self.relaxation.resolution, self.formulation.gap_share * gap)
        if len(history) <= patience or history[-1] - history[-1 - patience] >= least:
            return False
        return bool(self.fractionality(self.item_values()).max() > FRACTIONAL)

    def raised(self, bound: int, dual: DualBound, case: Case) -> int:
        """The node's bound after this dual. For a proof only its rounded form counts."""
        higher = whole_bound(dual.value, self.ceiling + 1)
        if self.proof_log and higher > bound:
            dual, combination = self.relaxation.in_integers(dual, higher - 1)
            if (higher := whole_bound(dual.value, higher)) > bound:
                case.closing = higher, combination
        return max(bound, higher)

    def solve_lp(self) -> Iterator[int]:
        relaxation, finished = self.relaxation, False
        relaxation.follow(self.ceiling)
        while not finished:
            yield self.steps
            finished = self.pivot(LEAST_PIVOTS + ENTRIES_BETWEEN_CHECKS // relaxation.size)
        relaxation.read_point()
        if self.persistence:
            values = self.formulation.edge_values(relaxation.x)
            self.persistence.note(abs(values - values.round()) > FRACTIONAL)

    def pivot(self, most: int) -> bool:
        relaxation, before = self.relaxation, self.relaxation.pivots
        finished = relaxation.pivot(most)
        size, fractions = relaxation.size, int(np.count_nonzero(relaxation.x.round(4) % 1))
        per_pivot = STEPS_PER_PIVOT + STEPS_PER_PIVOT_AND_FRACTION * fractions + size // 2
        self.own_steps += STEPS_PER_RUN + STEPS_PER_RUN_AND_ENTRY * size
        self.own_steps += per_pivot * (relaxation.pivots - before)
        return finished

    def improve(self) -> None:
        """Round the LP's point to a tree, and run local search from there."""
        steps = int(LOCAL_SEARCH_SHARE * (self.steps - self.improved_at))
        values = self.formulation.edge_values(self.relaxation.x)
        self.handle.suggest(values, steps)
        if self.rins and self.rins_steps <= self.rins_share * self.steps:
            tree, before = self.handle.tree(), self.handle.best
            _, spent = self.rins(tree & (values > 0.99), tree | (values > 0.01))
            self.own_steps, self.rins_steps = self.own_steps + spent, self.rins_steps + spent
            decayed = max(RINS_DECAY * self.rins_share, LEAST_RINS_SHARE)
            self.rins_share = RINS_SHARE if self.handle.best < before else decayed
        self.improved_at = self.steps

    def fix_by_reduced_costs(
        self, dual: DualBound, lower: Array, upper: Array, case: Case, least_share: float
    ) -> None:
        """Fix what cannot leave its favoured bound without passing the ceiling."""
        items = self.stuck_items(dual, lower, upper)
        if len(items) <= least_share * np.count_nonzero(lower < upper):
            return
        if self.proof_log:
            least = dual.value - LEAST_FIXED * (self.ceiling - dual.value)
            dual, combination = self.relaxation.in_integers(dual, least)
            items = self.stuck_items(dual, lower, upper)
            case.fixings.append(Fixing(self.formulation.item_names[items], combination))
        favoured = np.where(dual.reduced_costs[items] > 0, lower[items], upper[items])
        lower[items] = upper[items] = favoured

    def stuck_items(self, dual: DualBound, lower: Array, upper: Array) -> Array:
        rates, costs = dual.reduced_costs[: len(lower)], self.relaxation.costs
        is_stuck = dual.value + abs(rates) > self.ceiling + ROUNDING * (abs(self.ceiling) + 1)
        # A cost that the LP has lowered may favour the other bound in a proof.
        is_stuck[: len(costs)] &= (rates[: len(costs)] > 0) | (costs == self.objective.costs)
        return np.flatnonzero(is_stuck & (lower < upper))

    def add_cuts(self) -> bool:
        relaxation, cuts = self.relaxation, NO_ROWS
        for separate in self.separators:
            cuts = cuts.then(separate(self.formulation, relaxation))
        if self.formulation.uses_pool:
            cuts = self.tree.pool.exchange(cuts, relaxation.x)
        if cuts.size:
            relaxation.drop_idle_cuts()
            relaxation.price_cheaply()
            relaxation.add(cuts)
            self.handle.count(Counter.CUTS, cuts.size)
        return relaxation.add_violated_rows() or cuts.size > 0

    def item_values(self) -> Array:
        x = self.relaxation.x
        return np.concatenate((x, self.formulation.rows.times(x)))[: len(self.tree.lower)]

    def fractionality(self, values: Array) -> Array:
        """For each item that the search may split on, how far it is from an integer."""
        return np.where(self.formulation.appeal > 0, abs(values - values.round()), 0)

    def item_to_split(
        self, lower: Array, upper: Array, start: WarmStart
    ) -> Generator[int, None, int | None]:
        relaxation, values, appeal = self.relaxation, self.item_values(), self.formulation.appeal
        floors = np.floor(values)
        distance = self.fractionality(values) * (lower <= floors) * (floors < upper)
        items = np.flatnonzero(distance > FRACTIONAL)
        if self.persistence:  # trials pay only to tell whether a count matters
            distance[self.edges] *= 1 + self.persistence.of_edges()
            counts = items[appeal[items] == math.inf]
            items = np.union1d(counts, distance.argmax()) if len(counts) else counts
        if not relaxation.is_solved or len(items) == 0:
            return int(distance.argmax()) if distance.max() > FRACTIONAL else None
        before = relaxation.estimate
        relaxation.price_cheaply()

        def trial(item: int, side: int) -> Generator[int, None, float]:
            yield self.steps
            low, high = lower.copy(), upper.copy()
            (low if side else high)[item] = floors[item] + side
            relaxation.set_bounds(low, high)
            self.pivot(TRIAL_PIVOTS)
            gain = min(relaxation.estimate, self.ceiling + 1) - before
            relaxation.restore(start)
            return gain

        above, order = (values - floors)[items], distance[items] * appeal[items]
        return (yield from self.pseudo_costs.choose(items, above, order, trial))

    def branch(
        self, item: int | None, lower: Array, upper: Array, parent: Node, value: float
    ) -> None:
        case, columns = parent.case, len(self.objective.costs)
        open_items = (lower < upper) & (self.formulation.appeal > 0)
        if item is None:
            if not open_items[self.edges].any():
                # Every edge is decided, so there is at most one tree left.
                self.handle.suggest(abs(lower[self.edges]))
                case.closing = math.inf, None
                return
            # The LP failed, or floats cannot settle this node: split on the dearest open item.
            costs = np.zeros(len(lower))
            costs[:columns] = abs(self.objective.costs) * (1 + self.relaxation.x)
            costs[self.edges] = self.formulation.edge_values(abs(self.objective.costs))
            item = int(np.argmax((costs + 1) * open_items))
        now = self.item_values()[item]
        last = int(min(max(math.floor(now), lower[item]), upper[item] - 1))  # of the lower side
        cases, name = (Case(), Case()), int(self.formulation.item_names[item])
        if self.proof_log and name < self.proof_log.negated:
            case.split = name, -last - 1, cases[1], cases[0]
        else:
            case.split = name, last, *cases
        for side in sorted((0, 1), key=lambda side: -abs(last + side - now)):
            bounds = np.stack((lower, upper))
            bounds[1 - side, item] = last + side
            origin = Split(item, side, max(abs(last + side - now), FRACTIONAL), value)
            self.tree.add_with(parent._replace(case=cases[side], origin=origin), *bounds)
