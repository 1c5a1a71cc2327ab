"""The linear programme in HiGHS, and bounds from it that do not depend on its tolerances.

For any multipliers y on the rows, c x = y (A x) + (c - y A) x, and both terms have a least value
within the bounds of rows and columns (Neumaier and Shcherbina). So HiGHS only proposes y. Whatever
its status, the bound is computed here, less the most that rounding can have added. That covers all
columns, so HiGHS needs only those columns and rows that have mattered so far.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from mist._exact.branch_and_cut.formulation import Formulation
from mist._exact.branch_and_cut.highs import highspy
from mist._exact.branch_and_cut.proof_log import Combination
from mist._exact.branch_and_cut.rows import Array, Rows

SCALE = 1000.0  # in the LP, the cost of the dearest leaf, or of an objective step
LARGEST_COST = 1e6  # in the LP of a design
LOWEST = -(2**62)  # of all bounds
# The nudges on all edges sum to this share of the least difference in cost, which is
# the most that the bound can lose by them. A little noise on top breaks the remaining ties.
NUDGE = 0.04
NOISE = 0.05
GOLDEN_RATIO = (1 + 5**0.5) / 2  # whose multiples give that noise
SLACK = 1e-6
MEMORY = 0.7  # the weight of the past in the mean of the LP's points
PRICED_SHARE, LEAST_PRICED = 0.1, 50  # the columns that come in at once, beside those in HiGHS
HARMLESS_ERROR = 1e-3
# A proof has multipliers over one denominator, the first of these that loses nothing.
DENOMINATORS = 2**2, 2**8, 2**14, 2**20, 2**30, 2**44
LARGEST_MULTIPLIER = 1e25  # times a denominator, within the format's 40 digits

OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # it would drown the nudges
}
# Steepest edge needs fewer pivots. Its weights are free from a cold start, and dear after cuts.
PRICING, DEVEX, STEEPEST_EDGE = "simplex_dual_edge_weight_strategy", 1, 2
EPSILON = float(np.finfo(float).eps)
STATUS = highspy.HighsModelStatus


class DualBound(NamedTuple):
    """No tree within the current bounds costs less than `value`. Moving column or row i from its
    favoured bound to the other adds abs(reduced_costs[i]). A positive one favours the lower."""

    value: float
    reduced_costs: Array


class WarmStart(NamedTuple):
    """From this, any worker's LP can go on where one was."""

    cuts: Rows
    lp_columns: Array
    lp_rows: Array
    basis: Any = None


def whole_bound(value: float, most: int) -> int:
    return math.ceil(min(max(value, LOWEST), most))


class Relaxation:
    """`lower`, `upper` and a bound number columns and rows as the formulation does. `lp_columns`
    and `lp_rows` list those that HiGHS has, in its order."""

    def __init__(self, formulation: Formulation, start: WarmStart | None = None) -> None:
        self.formulation = formulation
        self.columns, self.first_cut = len(formulation.objective.costs), formulation.rows.size
        self.scale_costs(formulation.objective.in_multiples(formulation.handle.ceiling))
        self.highs = highspy.Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.lower, self.upper = formulation.lower.copy(), formulation.upper.copy()
        self.x, self.pivots = np.zeros(self.columns), 0
        self.mean: Array | None = None  # of the latest points
        self.load(start or self.cold_start())

    def scale_costs(self, ceiling: int) -> None:
        self.costs = costs = self.formulation.objective.costs
        if not self.formulation.has_costs:
            self.resolution = int(np.diff(np.union1d(costs, 0)).min())
            self.unit = min(float(costs.max()) / SCALE, 10.0 * self.resolution)
            self.unit = max(self.unit, float(costs.max()) / LARGEST_COST)
        else:
            self.least = int(costs[costs < 0].sum())
            self.costs, self.resolution = np.minimum(costs, self.cap_for(ceiling)), 1
            self.unit = max(float(abs(self.costs).max()) / LARGEST_COST, 1 / SCALE)
        self.lp_costs = self.nudged(self.formulation.handle.tree())

    def cap_for(self, ceiling: int) -> int:
        """Lower costs give a true bound too, and this one still passes the ceiling by itself."""
        return max(1, 2 * (ceiling + 1 - self.least))

    def follow(self, ceiling: int) -> None:
        """Once the ceiling has fallen far, the costs that matter would vanish beside the others."""
        if self.formulation.has_costs and self.costs.max() > SCALE * self.cap_for(ceiling):
            self.scale_costs(ceiling)
            places = np.arange(len(self.lp_columns))
            self.highs.changeColsCost(len(places), places, self.lp_costs[self.lp_columns])

    def nudged(self, tree: Array) -> Array:
        """The LP's costs, which favour a known tree. Where the cost is indifferent the LP then
        stays connected, and does not drift from one violated cut to the next."""
        costs, nudges = self.costs / self.unit, self.formulation.columns_of(~tree)
        nudges = nudges + NOISE * (np.arange(len(nudges)) ** 2 * GOLDEN_RATIO % 1)
        costs[: len(nudges)] += nudges * NUDGE * (self.resolution / self.unit) / len(tree)
        return costs

    def cold_start(self) -> WarmStart:
        part, cuts = self.formulation.first_part(), self.formulation.first_cuts()
        columns = np.flatnonzero((part & (self.upper > 0))[: self.columns])
        rows = np.flatnonzero(np.append(part[self.columns :], np.ones(cuts.size, bool)))
        return WarmStart(self.formulation.completed(cuts, columns), columns, rows)

    def warm_start(self) -> WarmStart:
        cuts = self.rows.take(np.arange(self.first_cut, self.rows.size))
        return WarmStart(cuts, self.lp_columns, self.lp_rows, self.highs.getBasis())

    def load(self, start: WarmStart) -> None:
        size, columns = len(self.formulation.lower), start.lp_columns
        self.lower, self.upper = self.lower[:size], self.upper[:size]
        self.rows, self.idle = self.formulation.rows, np.zeros(self.first_cut, int)
        self.append(start.cuts)
        self.highs.clearModel()
        self.set_lp_columns(columns)
        self.lp_rows = start.lp_rows[:0]
        self.pass_columns(columns)
        self.pass_rows(start.lp_rows)
        self.pricing = STEEPEST_EDGE if start.basis is None else DEVEX
        self.highs.setOptionValue(PRICING, self.pricing)
        self.restore(start)

    def restore(self, start: WarmStart) -> None:
        """Go back to the basis of a start, unless columns or rows have come in since."""
        sizes = len(start.lp_columns) - len(self.lp_columns), len(start.lp_rows) - len(self.lp_rows)
        if start.basis is not None and start.basis.valid and not any(sizes):
            self.highs.setBasis(start.basis)

    def set_lp_columns(self, columns: Array) -> None:
        self.lp_columns, self.place = columns, np.full(self.columns, -1, np.int32)
        self.place[columns] = np.arange(len(columns))

    def pass_columns(self, columns: Array) -> None:
        place = np.full(self.columns, -1, np.int32)
        place[columns] = np.arange(len(columns))
        lists = self.rows.take(self.lp_rows).renumbered(place).transposed(len(columns))
        bounds = self.lower[columns], self.upper[columns]
        self.highs.addCols(len(columns), self.lp_costs[columns], *bounds, *_entries(lists))

    def pass_rows(self, rows: Array) -> None:
        bounds = self.lower[self.columns + rows], self.upper[self.columns + rows]
        entries = _entries(self.rows.take(rows).renumbered(self.place))
        self.highs.addRows(len(rows), *bounds, *entries)
        self.lp_rows = np.concatenate((self.lp_rows, rows))

    def append(self, cuts: Rows) -> None:
        self.rows = self.rows.then(cuts)
        self.lower = np.concatenate((self.lower, cuts.side))
        self.upper = np.concatenate((self.upper, np.full(cuts.size, math.inf)))
        self.idle = np.concatenate((self.idle, np.zeros(cuts.size, int)))

    def price_cheaply(self) -> None:
        """HiGHS keeps its pricing rule until it gets a new model."""
        if self.pricing != DEVEX:
            self.load(self.warm_start())

    def add(self, cuts: Rows) -> None:
        self.append(cuts)
        self.pass_rows(np.arange(self.rows.size - cuts.size, self.rows.size))

    def absent_rows(self) -> Array:
        is_absent = np.ones(self.rows.size, bool)
        is_absent[self.lp_rows] = False
        return is_absent

    def add_violated_rows(self) -> bool:
        """Of the formulation's own."""
        if len(self.lp_rows) == self.rows.size:
            return False
        is_violated = self.rows.times(self.x) < self.lower[self.columns :] - SLACK
        rows = np.flatnonzero(is_violated & self.absent_rows())
        if len(rows):
            self.pass_rows(rows)
        return len(rows) > 0

    def add_columns(self, columns: Array) -> None:
        self.set_lp_columns(np.concatenate((self.lp_columns, columns)))
        self.rows = self.formulation.completed(self.rows, self.lp_columns)
        self.pass_columns(columns)

    def price(self) -> bool:
        """Add the columns whose absence made the last bound weaker than the LP's value."""
        gains = -self.prices * (self.place < 0) * self.upper[: self.columns]
        columns = np.flatnonzero(gains > SLACK * self.unit)
        most = LEAST_PRICED + int(PRICED_SHARE * len(self.lp_columns))
        if len(columns):
            self.add_columns(columns[np.argsort(-gains[columns], kind="stable")[:most]])
        return len(columns) > 0

    def drop_columns(self, unwanted: Array) -> None:
        """Those with a positive reduced cost are outside the basis, which so stays valid."""
        unwanted = unwanted & (self.prices > SLACK * self.unit)
        dropped = np.flatnonzero(unwanted[self.lp_columns]).astype(np.int32)
        if len(dropped) > PRICED_SHARE * len(self.lp_columns):
            self.highs.deleteCols(len(dropped), dropped)
            self.set_lp_columns(np.delete(self.lp_columns, dropped))

    def drop_idle_cuts(self) -> None:
        """A row whose slack is in the basis does nothing for the bound, even where it is tight."""
        basic, is_idle = self.highs.getBasicVariables()[1], np.zeros(self.rows.size, bool)
        is_idle[self.lp_rows[-1 - basic[basic < 0]]] = True
        self.idle = (self.idle + 1) * is_idle
        keep = self.idle < self.formulation.idle_rounds
        keep[: self.first_cut] = True
        stays = keep[self.lp_rows]
        dropped = np.flatnonzero(~stays).astype(np.int32)
        if len(dropped):
            self.highs.deleteRows(len(dropped), dropped)
            self.lp_rows = np.cumsum(keep)[self.lp_rows[stays]] - 1
            self.rows, self.idle = self.rows.select(keep), self.idle[keep]
            keep = np.concatenate((np.ones(self.columns, bool), keep))
            self.lower, self.upper = self.lower[keep], self.upper[keep]

    def set_bounds(self, lower: Array, upper: Array) -> None:
        """Set the bounds of the items. One that a tree must now have comes into HiGHS."""
        size = len(lower)
        changed = np.flatnonzero((lower != self.lower[:size]) | (upper != self.upper[:size]))
        self.lower[:size], self.upper[:size] = lower, upper
        columns, rows = changed[changed < self.columns], changed[changed >= self.columns]
        columns = columns[self.place[columns] >= 0]
        if len(columns):
            bounds = lower[columns], upper[columns]
            self.highs.changeColsBounds(len(columns), self.place[columns], *bounds)
        if len(rows):
            places = np.flatnonzero(np.isin(self.lp_rows, rows - self.columns, kind="table"))
            rows = self.columns + self.lp_rows[places]
            self.highs.changeRowsBounds(len(rows), places, lower[rows], upper[rows])
        if len(columns := np.flatnonzero((lower[: self.columns] > 0) & (self.place < 0))):
            self.add_columns(columns)
        if len(self.lp_rows) < self.rows.size:
            is_bounded = (upper != self.formulation.upper[:size])[self.columns :]
            rows = np.flatnonzero(is_bounded & self.absent_rows()[: len(is_bounded)])
            if len(rows):
                self.pass_rows(rows)

    def pivot(self, most: int) -> bool:
        """Run the dual simplex method. False where it needs more pivots than this."""
        self.highs.setOptionValue("simplex_iteration_limit", most)
        self.highs.run()
        self.pivots += max(0, self.highs.getInfoValue("simplex_iteration_count")[1])
        return bool(self.highs.getModelStatus() != STATUS.kIterationLimit)

    @property
    def size(self) -> int:
        """What a pivot's time goes by."""
        return int(self.highs.getNumNz()) + len(self.lp_rows)

    @property
    def estimate(self) -> float:
        """The LP's value as HiGHS has it, which proves nothing."""
        if self.highs.getModelStatus() == STATUS.kInfeasible:
            return math.inf
        value = float(self.highs.getObjectiveValue())
        return value * self.unit if math.isfinite(value) else 0.0

    @property
    def is_solved(self) -> bool:
        return bool(self.highs.getModelStatus() == STATUS.kOptimal)

    def read_point(self) -> None:
        solution = self.highs.getSolution()
        if solution.value_valid:
            self.x = np.zeros(self.columns)
            self.x[self.lp_columns] = np.fmin(np.fmax(_floats(solution.col_value), 0), 1)
            self.mean = self.x if self.mean is None else self.x + MEMORY * (self.mean - self.x)

    def on_all_rows(self, multipliers: Array) -> Array:
        y = np.zeros(self.rows.size)
        if len(multipliers) == len(self.lp_rows) and np.isfinite(multipliers).all():
            y[self.lp_rows] = multipliers
        return y

    def multipliers(self) -> Array:
        """Of all rows, in the unit of `lp_costs`."""
        return self.on_all_rows(_floats(self.highs.getSolution().row_dual))

    def certify(self) -> DualBound:
        """Prove what the LP's multipliers prove, and note the columns' `prices` under them."""
        dual = priced = self.bound_from(self.multipliers() * self.unit, self.costs)
        if self.highs.getModelStatus() == STATUS.kInfeasible:
            ray = self.on_all_rows(_floats(self.highs.getDualRay()[2])) * self.unit
            # With all costs 0, a positive bound means that there is no point at all.
            priced = self.bound_from(ray, np.zeros(self.columns))
            if priced.value > 0:
                dual = priced._replace(value=math.inf)
        self.prices = priced.reduced_costs[: self.columns]
        return dual

    def in_integers(self, dual: DualBound, least: float) -> tuple[DualBound, Combination]:
        """Round a dual's multipliers, as coarsely as still gives a value above `least`."""
        y, costs = dual.reduced_costs[self.columns :], self.costs
        if refutes := dual.value == math.inf:
            y, costs = y / abs(y).max(), 0 * costs
        y = y.clip(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER)
        for denominator in DENOMINATORS:
            factors = (y * denominator).round()
            rounded = self.bound_from(factors / denominator, costs)
            if refutes:
                rounded = rounded._replace(value=math.inf if rounded.value > 0 else LOWEST)
            if rounded.value > least:
                break
        used = np.flatnonzero(factors)
        scale = 0 if refutes else denominator
        return rounded, Combination(scale, self.rows.name[used], factors[used])

    def bound_from(self, y: Array, costs: Array) -> DualBound:
        y = np.where((y < 0) & (self.upper[self.columns :] == math.inf), 0, y)
        sums, errors = self.formulation.combined(self.rows, y, self.upper[: self.columns])
        reduced_costs = np.concatenate((costs - sums, y))
        terms = reduced_costs * np.where(reduced_costs >= 0, self.lower, self.upper)
        error = float(errors.sum() + EPSILON * abs(reduced_costs[: self.columns]).sum())
        # A sum of k floats is off by less than k * epsilon times the sum of their sizes.
        size = EPSILON * float(abs(terms).sum())
        if len(terms) * size < HARMLESS_ERROR:
            return DualBound(float(terms.sum()) - error - (len(terms) + 2) * size, reduced_costs)
        # Costs are large, and `fsum` rounds only once.
        return DualBound(math.fsum(terms[terms != 0].tolist()) - error - 2 * size, reduced_costs)


def _entries(rows: Rows) -> tuple[int, Array, Array, Array]:
    return rows.entries, rows.start[:-1], rows.column, rows.coefficient.astype(float)


def _floats(values: Any) -> Array:
    return np.fromiter(values, float, len(values))
