"""The steps that cover the pairs which a proof does not list. No pair outside is ever stored.

Kruskal's algorithm runs on the listed pairs. When an edge joins two components, it is the heaviest
on the path between any vertex of one and any of the other. So all those pairs are compared with it.
"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from mist._check.costs import key_degrees
from mist._check.pairs import PairDesign
from mist._check.rounding import Exact, exact
from mist._check.steps import Pair, Step, Steps, below, exactly, first_and_rest, ordered, require

MOST_VERTICES, MOST_DECIMALS = 10_001, 300
WORDS = "pairs", "priced", "traded"
# A product of floats and a cost's decimal number are both far closer to the truth than this.
MARGIN = 1 - Fraction(1, 10**13)


class Outside(NamedTuple):
    """No tree costs less than `least`. Some cheapest tree has only listed pairs, or else costs at
    least `unlisted`."""

    least: Exact
    unlisted: Exact | None

    def bound(self, listed: Exact) -> Exact:
        return max(self.least, listed if self.unlisted is None else min(listed, self.unlisted))


class Grid:
    """Costs in whole units of 10^-decimals, and at most `cap` of them unless that is 0."""

    def __init__(self, decimals: int, cap: int) -> None:
        require(abs(decimals) <= MOST_DECIMALS and cap >= 0, "the unit or the cap is out of range")
        self.unit, self.cap = Fraction(10) ** -decimals if decimals else 1, cap or math.inf
        self.factor = float(Fraction(10) ** decimals * MARGIN)

    def down(self, cost: float) -> int:
        return int(min(exact(cost) // self.unit, self.cap))

    def up(self, cost: float) -> int:
        return -(-exact(cost) // self.unit)


def listed_pairs(
    design: PairDesign, step: Step, steps: Steps, *words: str
) -> tuple[set[Pair], Step]:
    """The pairs that the `pairs` steps list, and the step after those."""
    n, listed = len(design.labels), set[Pair]()
    require(n <= MOST_VERTICES, "there are too many pairs to look at")
    while step.word == "pairs":
        u, others = first_and_rest(step.numbers)
        below(n, step.numbers)
        require(all(u < v and design.is_usable(u, v) for v in others), "a pair is no usable link")
        listed.update((u, v) for v in others)
        step = steps.take(*WORDS, *words)
    design.require_spanning(listed)
    return listed, step


def joins(
    design: PairDesign, weight: dict[Pair, int]
) -> Iterator[tuple[Pair | None, list[int], list[int]]]:
    """Kruskal's algorithm, after the sources are joined and the required edges taken. Gives each
    other edge that it takes, with the two components. Then it joins the rest by None."""
    members = [[v] for v in range(len(design.labels))]
    fixed = [*zip(design.sources, design.sources[1:], strict=False), *design.required]
    rest = [(0, v) for v in range(len(members))]
    for i, (u, v) in enumerate([*fixed, *sorted(weight, key=weight.__getitem__), *rest]):
        if members[u] is not members[v]:
            small, large = sorted((members[u], members[v]), key=len)
            if i >= len(fixed):
                yield (u, v) if i < len(fixed) + len(weight) else None, small, large
            large += small
            for w in small:
                members[w] = large


def require_dearer(
    design: PairDesign,
    listed: set[Pair],
    weight: dict[Pair, int],
    grid: Grid,
    scale: int,
    multiplier: list[int],
    least: int,
) -> None:
    """For each pair outside: the scale times its cost, less the multipliers of its ends, is at
    least `least` above the bottleneck. The product of floats only tells where that is plain."""
    # A product that overflows is infinite, and would pass for more than any number.
    cost, factor, cap = design.cost, grid.factor, min(grid.cap, 10**308)
    for edge, small, large in joins(design, weight):
        for u in small:
            base = weight[edge] + least + multiplier[u] + scale - 1 if edge else 0
            for v in large:
                needed = (base + multiplier[v]) // scale
                if edge and needed <= cap and cost(u, v) * factor >= needed:
                    continue
                if ordered((u, v)) not in listed and design.is_usable(u, v):
                    require(edge and grid.down(cost(u, v)) >= needed, "a pair outside is too cheap")


def priced(design: PairDesign, listed: set[Pair], numbers: list[int]) -> Outside:
    """The Lagrangian bound, as in `prices`. A tree's edges pair off with edges on their paths in
    the lightest tree, so it costs at least the bound plus the reduced costs of its pairs."""
    n = len(design.labels)
    decimals, cap, scale, least, unlisted, *multiplier = exactly(5 + n, numbers)
    require(scale > 0, "the scale is not positive")
    grid = Grid(decimals, cap)
    weight = {
        (u, v): scale * grid.down(design.cost(u, v)) - multiplier[u] - multiplier[v]
        for u, v in listed
    }
    tree = [*design.required, *(edge for edge, _, _ in joins(design, weight) if edge)]
    required = Counter(v for edge in design.required for v in edge)
    needs_edge = {v for edge in tree for v in edge} - set(design.sources)
    value = sum(weight[edge] for edge in tree)
    for v in range(n):
        costs = grid.down(design.leaf[v]), 0, grid.down(design.branch[v])
        fewest, most = max(required[v], v in needs_edge), min(design.limit[v], n - 1)
        degrees = key_degrees(fewest, most) + key_degrees(max(fewest, 1), most)
        value += min(scale * costs[(d > 1) + (d > 2)] + multiplier[v] * d for d in degrees)
    require(least <= 0 or value > scale * (least - 1), "the multipliers do not give this bound")
    slack = max(scale * (unlisted - 1) - value + 1, 0) if unlisted > 0 else 0
    require_dearer(design, listed, weight, grid, scale, multiplier, slack)
    return Outside(least * grid.unit, unlisted * grid.unit)


def traded(design: PairDesign, listed: set[Pair], numbers: list[int]) -> Outside:
    """A tree with a pair outside can trade it for an edge on the path between its ends. Dropping
    the pair makes at most two leaves, and adding the edge two branch vertices."""
    grid, n = Grid(exactly(1, numbers)[0], 0), len(design.labels)
    rise, fall = ([grid.up(cost) for cost in costs] for costs in (design.branch, design.leaf))
    weight = {
        (u, v): grid.up(design.cost(u, v)) + rise[u] + rise[v]
        for u, v in listed
        if min(design.limit[u], design.limit[v]) >= n - 1
    }
    require_dearer(design, listed, weight, grid, 1, fall, 0)
    return Outside(0, None)


def outside(design: PairDesign, listed: set[Pair], step: Step | None) -> Outside:
    """To be called once the proof has shown a tree. Without a step, 0 bounds the others."""
    if step is None:
        return Outside(0, 0)
    return (priced if step.word == "priced" else traded)(design, listed, step.numbers)
