"""Bounds that hold for all pairs, and the pairs that they cannot rule out.

The Lagrangian bound is that of `_bounds/lagrangian.pyx`, with a spanning tree that is minimum among
all pairs. A tree with some pair costs at least the bound plus that pair's reduced cost.

Costs are rounded down to whole units, and weights are whole numbers that doubles hold exactly.
docs/proof-format/ has the same rules under `priced` and `traded`.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._complete.pairs import Pairs, united
from mist._complete.pricing import Pricer
from mist._complete.question import Complete, Floats
from mist._network.decimals import MOST_EXACT, Exact, decimals_of, floors
from mist._network.rounding import FINEST, decimals_for

SCALE = 256  # multipliers are finer than costs by this factor
CAP = 2**41  # units; so a weight, less a bottleneck, stays below 2^53
LARGEST_MULTIPLIER = 2**50
TREE_UNITS = 2**37  # a known tree costs at most so many
PRICED_IN = 3  # pairs for each vertex, in one pass


class Units(NamedTuple):
    decimals: int

    @property
    def unit(self) -> Fraction:
        return Fraction(10) ** -self.decimals

    @property
    def for_search(self) -> tuple[float, float, float]:
        return 10.0**self.decimals, CAP, SCALE

    def down(self, costs: Floats) -> NDArray[np.int64]:
        return np.minimum(self._floors(costs)[0], CAP).astype(np.int64)

    def up(self, costs: Floats) -> Floats:
        """In the scale of the multipliers. Infinite past the cap."""
        units, is_lossless = self._floors(costs)
        return np.where(units < CAP, SCALE * (units.astype(float) + (not is_lossless)), math.inf)

    def _floors(self, costs: Floats) -> tuple[NDArray[np.int64], bool]:
        return floors(np.minimum(costs, 2.0 * CAP * 10.0**-self.decimals), self.decimals)


def units_for(question: Complete, pairs: Pairs, total: float) -> Units:
    """For trees that cost about the total. Any unit gives true bounds."""
    costs = np.concatenate((question.leaf, question.branch, question.distances.between(pairs)))
    total = min(total or float(costs[costs > 0].min(initial=1)), 1e308)
    decimals = decimals_of(costs[costs <= 2 * total])
    if decimals is None:
        decimals = decimals_for(max(total / len(question.leaf), 1e-300)) + 1
    return Units(min(decimals, math.floor(math.log10(TREE_UNITS) - math.log10(total)), FINEST))


class Bound(NamedTuple):
    """The multipliers and the value are in units over SCALE. The forest is minimum under them."""

    units: Units
    multipliers: Floats
    forest: Pairs
    value: int

    def cost(self, reduced: float = 0) -> Exact:
        """No tree costs less, if it has a pair with this reduced cost."""
        return max(-(-(self.value + int(reduced)) // SCALE), 0) * self.units.unit

    def slack(self, cost: Exact | None) -> float:
        """A tree below this cost has only pairs whose reduced costs are less."""
        if cost is None:
            return math.inf
        slack = (math.ceil(cost / self.units.unit) - 1) * SCALE - self.value + 1
        return float(slack) if slack < MOST_EXACT else math.inf

    def given_multipliers(self) -> Floats:
        """In the numbers given."""
        return self.multipliers * float(self.units.unit / SCALE)

    def step(self, outside: Exact) -> bytes:
        """For a proof. `outside` bounds the trees with a pair that it does not list."""
        costs = (int(cost / self.units.unit) for cost in (self.cost(), outside))
        numbers = self.units.decimals, CAP, SCALE, *costs, *self.multipliers.astype(int).tolist()
        return b"priced %s\n" % " ".join(map(str, numbers)).encode()


def span(question: Complete, pricer: Pricer, pairs: Pairs, weights: Floats) -> Pairs:
    """A minimum spanning forest with the required pairs, in which no tree has two sources."""
    ties, order = question.ties, np.argsort(weights, kind="stable")
    fixed = np.concatenate((ties, question.required))
    ranked = np.concatenate((fixed, pairs[order]))
    flags = pricer.span(ranked, np.concatenate((np.full(len(fixed), -math.inf), weights[order])))
    return united(ranked[len(ties) :][flags[len(ties) :]])


def minimum_forest(question: Complete, pricer: Pricer, pairs: Pairs) -> Pairs:
    """Of all pairs, by their very distances. The given pairs must connect whatever all do."""
    zeros = np.zeros(pricer.n)
    while True:
        forest = span(question, pricer, pairs, question.distances.between(pairs))
        better = pricer.search(PRICED_IN, 0, zeros, question.forbidden)[0]
        if not len(better):
            return forest
        pairs = united(forest, better)


def priced(
    question: Complete, pricer: Pricer, pairs: Pairs, units: Units, multipliers: Floats
) -> tuple[Bound, Pairs]:
    """The bound of these multipliers, which are in the numbers given, and the pairs with those that
    were priced in. The given pairs must connect whatever all do."""
    scaled = np.clip(
        multipliers * 10.0**units.decimals * SCALE, *(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER)
    )
    scaled = np.rint(scaled)

    def weights(pairs: Pairs) -> Floats:
        costs = SCALE * units.down(question.distances.between(pairs))
        return np.asarray(costs - scaled[pairs[:, 0]] - scaled[pairs[:, 1]])

    while True:
        forest = span(question, pricer, pairs, weights(pairs))
        known = np.concatenate((pairs, question.forbidden))
        better = pricer.search(PRICED_IN, 0, scaled, known, units.for_search)[0]
        if not len(better):
            break
        pairs = united(pairs, better)
    value = sum(weights(forest).astype(np.int64).tolist()) + _least_terms(
        question, units, scaled, forest
    )
    return Bound(units, scaled, forest, value), pairs


def degree_ranges(question: Complete, forest: Pairs) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The fewest and the most edges of each vertex. Only a source may choose to have none."""
    n = len(question.limit)
    has_edge = np.bincount(forest.ravel(), minlength=n) > 0
    if question.sources is not None:
        has_edge[question.sources] = False
    fewest = np.maximum(np.bincount(question.required.ravel(), minlength=n), has_edge)
    return fewest, np.minimum(question.limit, n - 1).astype(np.int64)


def _least_terms(question: Complete, units: Units, multipliers: Floats, forest: Pairs) -> int:
    """Past degree 3 a term is linear, so it is least at one of few degrees."""
    fewest, most = degree_ranges(question, forest)
    degrees = np.clip(np.array([0, 1, 2, 3, len(most)])[:, None], fewest, most)
    costs = units.down(question.leaf) * (degrees < 2) + units.down(question.branch) * (degrees > 2)
    factors = multipliers.astype(np.int64)
    if float(np.abs(multipliers * most).max()) > 2.0**62:
        factors = factors.astype(object)
    return sum((SCALE * costs + factors * degrees).min(axis=0).tolist())


def least_reduced(
    question: Complete, pricer: Pricer, bound: Bound, count: int, below: float = math.inf
) -> tuple[Pairs, Floats, float]:
    """`Pricer.search` under the bound's multipliers, and without the pairs of its forest."""
    forest, multipliers = bound.forest, bound.multipliers
    costs = SCALE * bound.units.down(question.distances.between(forest))
    span(question, pricer, forest, costs - multipliers[forest].sum(axis=1))
    known = np.concatenate((forest, question.forbidden))
    return pricer.search(count, below, multipliers, known, bound.units.for_search)


def not_traded(
    question: Complete, pricer: Pricer, forest: Pairs, units: Units, count: int
) -> Pairs | None:
    """Where no limit binds: pairs among which some cheapest tree lies, if no vertex has `count`.

    A tree with another pair can trade it for an edge on the forest's path between its ends. That
    makes at most two leaves and two branch vertices, and the pair's length pays for them.
    """
    rise, fall = units.up(question.branch), units.up(question.leaf)
    weights = units.up(question.distances.between(forest)) + rise[forest].sum(axis=1)
    if not np.isfinite(np.concatenate((weights, fall))).all():
        return None
    span(question, pricer, forest, weights)
    known = np.concatenate((forest, question.forbidden))
    pairs, _, least = pricer.search(count, 0, fall, known, units.for_search)
    return united(forest, pairs) if least >= 0 else None
