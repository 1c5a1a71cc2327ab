"""The decimal numbers that costs stand for, although they come as binary floats."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._errors import GraphError
from mist._network.graph import Floats

Exact = int | Fraction

MOST_DECIMALS = 6
MOST_EXACT = 2**53  # a float holds every whole number below this
CACHED = 2**15  # so many floats, and their temporaries, stay in the processor's cache
NOISE = 1e-14  # `exact` moves a float by less than this share


def exact(cost: float) -> Fraction:
    """Small costs count with 15 digits, so that 0.1 + 0.2 is 0.3. Proofs rest on this rule."""
    if cost.is_integer() and cost <= 1e22:
        return Fraction(int(cost))
    return Fraction(Decimal(f"{cost:.15g}" if cost < 1e6 else repr(cost)))


def floors(costs: Floats, decimals: int) -> tuple[NDArray[Any], bool]:
    """Each cost in whole multiples of 10^-decimals, rounded down, and whether that lost nothing.

    The array has int64 where the sum allows that, and otherwise Python's integers.
    """
    factor = 10.0 ** abs(decimals)
    if decimals >= 0 and float(costs.max(initial=0)) * factor * len(costs) < 2.0**62:
        # Mostly no cost is near a multiple, so a little more or less rounds to the same one.
        below, above = np.empty((2, len(costs)), np.int64)
        np.multiply(costs, factor * (1 - NOISE), below, casting="unsafe")
        np.multiply(costs, factor * (1 + NOISE), above, casting="unsafe")
        if not np.count_nonzero(below != above):
            return below, not costs.any()
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = costs * factor if decimals >= 0 else costs / factor
        units, nearest = np.floor(scaled), np.rint(scaled)
        is_whole = (nearest / factor if decimals >= 0 else nearest * factor) == costs
        is_whole &= nearest < 1e15 if decimals > 0 else costs < MOST_EXACT
        is_whole &= decimals <= 22  # larger powers of ten are not exact
        # Floats cannot tell on which side of a multiple these costs lie.
        is_close = ~(is_whole | (np.abs(scaled - nearest) > NOISE * scaled) | (costs == 0))
        is_small = scaled.sum() < 2.0**62
    units[is_whole] = nearest[is_whole]
    units[is_close] = 0
    result = units.astype(np.int64) if is_small else units.astype(np.int64).astype(object)
    is_lossless = bool((is_whole | is_close | (costs == 0)).all())
    if is_close.any():
        distinct, places = np.unique(costs[is_close], return_inverse=True)
        multiples = [exact(cost) * Fraction(10) ** decimals for cost in distinct.tolist()]
        result[is_close] = np.array(list(map(math.floor, multiples)), result.dtype)[places]
        is_lossless &= all(each.denominator == 1 for each in multiples)
    return result, is_lossless


def decimals_of(costs: Floats) -> int | None:
    """The last decimal in use. None past six, or where a cost has more digits than floats hold."""
    if (
        len(costs)
        and (last := float(costs[-1]) * 10**MOST_DECIMALS) < MOST_EXACT
        and abs(last - round(last)) > NOISE * last
    ):
        return None  # one cost mostly tells
    if costs.max(initial=0) >= 1e9:
        large = costs[costs >= 1e9]
        long = large[(large >= MOST_EXACT) | (large != np.floor(large))]
        if any(float(f"{cost:.15g}") != cost for cost in np.unique(long).tolist()):
            return None
    fractions = costs[costs != np.floor(costs)]
    if not len(fractions):
        return 0
    units, is_lossless = floors(fractions, MOST_DECIMALS)
    return MOST_DECIMALS - trailing_zeros(units, MOST_DECIMALS) if is_lossless else None


def are_whole(costs: Floats) -> bool:
    """The last one mostly tells where they are not."""
    if len(costs) > CACHED:
        return all(are_whole(costs[i : i + CACHED]) for i in range(0, len(costs), CACHED))
    return float(costs[-1]).is_integer() and not np.count_nonzero(costs != np.floor(costs))


def trailing_zeros(units: NDArray[Any], most: int) -> int:
    """How many of them all these numbers have."""
    digits = str(np.gcd.reduce(units))
    return min(len(digits) - len(digits.rstrip("0")), most)


def total(costs: Floats) -> Exact:
    """The exact sum of costs with up to six decimals. Of others, the float nearest to their sum."""
    if (decimals := decimals_of(costs)) is not None:
        return Fraction(int(floors(costs, decimals)[0].sum()), 10**decimals)
    if are_whole(costs):
        return int(floors(costs, 0)[0].sum())
    try:
        return Fraction(math.fsum(costs[costs > 0].data))
    except OverflowError:
        raise too_large() from None


def too_large() -> GraphError:
    return GraphError("the tree's cost is too large for a float; divide all costs by one factor")
