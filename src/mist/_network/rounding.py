"""From any costs to the integers that the solver takes, and from its bound back to a true one.

No cost is ever raised, so a bound on the rounded costs gives one on the true costs. The choice of
a scale only decides how tight that is. docs/proof-format/ has the same rules under `scale`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._network.decimals import (
    MOST_EXACT,
    Exact,
    decimals_of,
    floors,
    trailing_zeros,
)
from mist._network.graph import Floats

TOLERANCE = 1e-5  # "optimal" may be this far off where costs have more than six decimals
LOSS = 0.9 * TOLERANCE  # rounding aims to take at most this share of a tree's cost
EASY_SUM = 2**40  # the engines are most at ease with integers that sum to less
MOST_TIERS = 8
HEADROOM = 2  # a cost above this many times a tree's own stays above it, even when rounded down
FINEST = 300  # decimals; a float cannot hold a much larger power of ten


class Tier(NamedTuple):
    """A big number, each multiple of which counts as `weight`, just above all remainders together.

    Trees then compare as they did: first by their multiples, and then by their remainders.
    """

    size: int
    weight: int


class Scale(NamedTuple):
    """Costs are rounded down to `decimals`, lowered to `cap` unless that is 0, and then shrunk
    by each tier in turn."""

    decimals: int = 0
    cap: int = 0
    tiers: tuple[Tier, ...] = ()
    is_lossless: bool = True  # is every cost below the cap a multiple of the unit?

    @property
    def unit(self) -> Exact:
        return Fraction(1, 10**self.decimals) if self.decimals > 0 else 10**-self.decimals

    def restored(self, units: int) -> Exact:
        """No tree of this many units or more has a lower true cost."""
        for size, weight in reversed(self.tiers):
            units = units // weight * size + units % weight
        return Fraction(units, 10**self.decimals) if self.decimals > 0 else units * self.unit

    def within(self, cost: Exact) -> int:
        """The most units that a tree of this true cost can have."""
        units = int(cost // self.unit)
        for size, weight in self.tiers:
            units = units // size * weight + min(units % size, weight - 1)
        return units

    def step(self) -> bytes:
        """The line that states this scale in a proof."""
        sizes = b"".join(b" %d" % tier.size for tier in self.tiers)
        return b"scale %d %d%b\n" % (self.decimals, self.cap, sizes)


Rounding = tuple[Scale, NDArray[Any]]  # with the rounded costs


def without_loss(costs: Floats, is_whole: bool) -> Rounding | None:
    """The usual case, which needs no estimate of the optimum: few decimals, and no huge cost."""
    decimals = 0 if is_whole else decimals_of(costs)
    if decimals is None or costs.max() > MOST_EXACT:
        return None
    scaled = np.rint(costs * 10**decimals) if decimals else costs
    fits = scaled.sum() < (MOST_EXACT if is_whole else EASY_SUM)
    return (Scale(decimals), scaled.astype(np.int64)) if fits else None


def rounded(costs: Floats, positive: Floats, mean: float, ceiling: float) -> Rounding:
    """For an optimum of at most `ceiling`, whose costs have about this mean or a larger one.
    `positive` has the costs that are not 0, in rising order."""
    ceiling = HEADROOM * max(ceiling, float(positive[0]))
    live = positive[: positive.searchsorted(ceiling, "right")]
    enough = decimals_for(max(mean, live[0]))
    for decimals, room in _candidates(live, enough):
        if len(live) == len(positive):
            scale, units = _floored(costs, decimals)
        else:
            scale, units = _capped(costs, decimals, float(live[-1]), ceiling)
        while (total := units.sum()) > EASY_SUM and len(scale.tiers) < MOST_TIERS:
            if not (tier := _tier(units)):
                break
            units = units // tier.size * tier.weight + units % tier.size
            scale = scale._replace(tiers=(*scale.tiers, tier))
        if total <= (MOST_EXACT if scale.tiers else room):
            return scale, units.astype(np.int64)
    # The costs that may matter span too many digits, so the largest give way.
    cap = MOST_EXACT // len(costs)
    return Scale(enough, cap, (), False), np.minimum(floors(costs, enough)[0], cap).astype(np.int64)


def decimals_for(typical: float) -> int:
    return min(-math.floor(math.log10(typical) + math.log10(LOSS)), FINEST)


def _candidates(live: Floats, enough: int) -> Iterator[tuple[int, int]]:
    """Numbers of decimals, the most welcome first, each with its largest sum without tiers.

    Costs can fall into groups far apart, such as lengths and a big number for "no link". Each
    group should keep some digits, even where the dearest alone would be within the tolerance.
    """
    if (decimals := decimals_of(live)) is not None:
        yield decimals, MOST_EXACT
    ends = [i + 1 for i in (live[1:] / 100 > live[:-1]).nonzero()[0].tolist()] + [len(live)]
    for first, end in zip([0, *ends], ends[:MOST_TIERS], strict=False):
        finest = decimals_for(live[(first + end - 1) // 2])
        for decimals in range(finest, max(enough, finest - 5), -1):
            yield decimals, EASY_SUM
    yield enough, MOST_EXACT


def _floored(costs: Floats, decimals: int) -> Rounding:
    units, is_lossless = floors(costs, decimals)
    if is_lossless and decimals > 0 and (zeros := trailing_zeros(units, decimals)):
        units, decimals = units // 10**zeros, decimals - zeros
    return Scale(decimals, 0, (), is_lossless), units


def _capped(costs: Floats, decimals: int, dearest: float, ceiling: float) -> Rounding:
    """A cost above the ceiling is in no optimal tree, and stays so at any cap above the ceiling.
    A multiple of the dearest other cost fits into the same tiers."""
    is_live = costs <= ceiling
    scale, units = _floored(costs * is_live, decimals)
    top = max(int(units.max()), 1)
    cap = top * math.ceil(min(ceiling / dearest, MOST_EXACT))
    if cap * len(units) >= 2**62:
        units = units.astype(object)
    units[~is_live] = np.minimum(floors(costs[~is_live], scale.decimals)[0].astype(object), cap)
    return scale._replace(cap=cap), units


def _tier(units: NDArray[Any]) -> Tier | None:
    """The lowest that shrinks the sum much. It starts at a cost that dwarfs all cheaper ones."""
    ordered = np.sort(units)
    for i in np.flatnonzero(ordered // 16 > np.cumsum(ordered) - ordered).tolist():
        least = int(ordered[i])
        power = 10 ** (len(str(least)) - 1)
        for size in int(np.gcd.reduce(ordered[i:])), least // power * power, power, least:
            if size // 16 >= (weight := int((ordered % size).sum()) + 1):
                return Tier(size, weight)
    return None
