"""The linear programme in HiGHS, and bounds from it that do not depend on its tolerances.

For any multipliers y on the rows, c x = y (A x) + (c - y A) x, and both terms have a least value
within the limits of rows and columns (Neumaier and Shcherbina). So HiGHS only proposes y. Whatever
its status, the bound is computed here, less the most that rounding can have added.
"""

from __future__ import annotations

import math
import os
from typing import NamedTuple

import highspy
import numpy as np

from mist._exact.mip.formulation import Formulation
from mist._exact.mip.rows import Array, Rows

# The dearest leaf's cost in the LP, and the sum of the nudges on a tree's arcs as a share of that.
SCALE = 1000.0
NUDGE = float(os.environ.get("NUDGE", 0.005))
IDLE_ROUNDS = int(os.environ.get("IDLE", 5))  # a cut that has been slack for this long is dropped

OPTIONS = {
    "output_flag": False,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights are dear to redo after cuts
}
OPTIONS.update({k: eval(v) for k, v in (p.split(":") for p in os.environ.get("SET", "").split(",") if p)})
STATUS = highspy.HighsModelStatus


class Certificate(NamedTuple):
    """No tree within the current limits costs less than `value`. Moving column or row i from its
    favoured limit to the other adds abs(gains[i]); the lower limit is favoured where gains > 0."""

    value: float
    gains: Array


class Relaxation:
    """Columns and rows are numbered together, columns first, in `lower`, `upper` and `gains`."""

    def __init__(self, formulation: Formulation, tree: Array) -> None:
        self.formulation = formulation
        self.random = np.random.default_rng(0)
        self.columns = len(formulation.costs)
        self.unit = float(formulation.costs.max()) / SCALE
        self.highs = highspy.Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.lower, self.upper = np.zeros(self.columns), formulation.upper.copy()
        self.highs.addVars(self.columns, self.lower, self.upper)
        self.rows = formulation.rows.select(np.zeros(formulation.rows.size, bool))
        self.idle = np.zeros(0, int)
        self.rank = np.zeros(0, int)
        self.add(formulation.rows)
        n, m = formulation.n, formulation.m
        upper = self.upper.copy()
        upper[self.columns :][: n + m] = np.append(formulation.parents.side, np.zeros(m))
        self.set_limits(self.lower, upper)
        if not os.environ.get("NOSEED"):
            self.add(formulation.first_cuts())
        self.favour(tree)
        self.x = np.zeros(self.columns)
        self.pivots = 0

    def favour(self, tree: Array) -> None:
        """Nudge the LP toward a known tree. Where the cost is indifferent it then stays connected,
        and does not drift from one violated cut to the next."""
        costs = self.formulation.costs / self.unit
        noise = self.random.random(2 * len(tree))
        cheapest = costs[costs > 0].min()
        costs[: len(noise)] = (np.repeat(1 - tree, 2) + noise * float(os.environ.get("NOISE", .1))) * NUDGE * cheapest / len(tree)
        self.highs.changeColsCost(self.columns, np.arange(self.columns, dtype=np.int32), costs)

    def add(self, rows: Rows) -> None:
        lower, upper = rows.side.astype(float), np.full(rows.size, math.inf)
        values = rows.coefficient.astype(float)
        self.highs.addRows(
            rows.size, lower, upper, len(values), rows.starts()[:-1], rows.column, values
        )
        self.rows = self.rows.then(rows)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.rank = np.append(self.rank, np.zeros(rows.size, int))
        self.idle = np.append(self.idle, np.zeros(rows.size, int))

    def drop_idle_cuts(self) -> None:
        self.idle = (self.idle + 1) * (self.rows.times(self.x) > self.rows.side + 1e-6)
        keep = self.idle < IDLE_ROUNDS
        keep[: self.formulation.rows.size] = True
        dropped = np.flatnonzero(~keep).astype(np.int32)
        if len(dropped):
            self.highs.deleteRows(len(dropped), dropped)
            self.rank = self.rank[keep]
            self.rows, self.idle = self.rows.select(keep), self.idle[keep]
            keep = np.append(np.ones(self.columns, bool), keep)
            self.lower, self.upper = self.lower[keep], self.upper[keep]

    def set_limits(self, lower: Array, upper: Array) -> None:
        """Set the limits of the first len(lower) columns and rows."""
        size = len(lower)
        changed = np.flatnonzero((lower != self.lower[:size]) | (upper != self.upper[:size]))
        self.lower[:size], self.upper[:size] = lower, upper
        changed = changed.astype(np.int32)
        columns, rows = changed[changed < self.columns], changed[changed >= self.columns]
        self.highs.changeColsBounds(len(columns), columns, lower[columns], upper[columns])
        self.highs.changeRowsBounds(len(rows), rows - self.columns, lower[rows], upper[rows])

    def pivot(self, most: int) -> bool:
        """Run the dual simplex method. False where it needs more pivots than this."""
        self.highs.setOptionValue("simplex_iteration_limit", most)
        self.highs.run()
        self.pivots += max(0, self.highs.getInfo().simplex_iteration_count)
        return bool(self.highs.getModelStatus() != STATUS.kIterationLimit)

    @property
    def is_solved(self) -> bool:
        return bool(self.highs.getModelStatus() == STATUS.kOptimal)

    def certify(self) -> Certificate:
        """Read the LP's point into `x`, and prove what its multipliers prove."""
        if self.highs.getModelStatus() == STATUS.kInfeasible:
            ray = np.asarray(self.highs.getDualRay()[2], float)
            # With all costs 0, a positive bound means that there is no point at all.
            refutation = self.bound_from(ray, np.zeros(self.columns))
            if refutation.value > 0:
                return refutation._replace(value=math.inf)
        solution = self.highs.getSolution()
        if solution.value_valid:
            self.x = np.nan_to_num(np.array(solution.col_value)).clip(0, 1)
        return self.bound_from(np.array(solution.row_dual) * self.unit, self.formulation.costs)

    def bound_from(self, y: Array, costs: Array) -> Certificate:
        rows = self.rows
        if len(y) != rows.size or not np.isfinite(y).all():
            y = np.zeros(rows.size)
        y = np.where((y < 0) & np.isinf(self.upper[self.columns :]), 0, y)
        products = y[rows.row] * rows.coefficient
        gains = np.append(costs - np.bincount(rows.column, products, self.columns), y)
        terms = gains * np.where(gains >= 0, self.lower, self.upper)
        # A sum of k floats is off by less than k * epsilon times the sum of their sizes.
        size = abs(terms).sum() + abs(products).sum() + costs.sum()
        error = (len(terms) + rows.size) * np.finfo(float).eps * size
        return Certificate(float(terms.sum() - error), gains)
