"""A proof from its first step to its last.

The proof cuts the graph into parts, and the least cost of the whole is never below what has been
settled plus the least costs of the parts that are left. Without a design's rates, a leaf costs its
weight, and a tree's value is the total weight less its cost.
"""

import io
from typing import NamedTuple

from mist._check.argument import SPLITS, Argument
from mist._check.costs import Rates, leaf_rates
from mist._check.forest import rank
from mist._check.parts import Part
from mist._check.shape import neighbours
from mist._check.steps import Fault, Pair, Step, Steps, exactly, ordered, pairs, require
from mist._check.trades import DesignPart
from mist._errors import InvalidProofError

VERSION = 1
LINE_BYTES, LINE_BYTES_PER_ITEM = 1 << 16, 100  # the items are the vertices and the edges


class Question(NamedTuple):
    """From the caller. Vertices are 0 to n - 1, and an edge has its smaller end first."""

    weights: list[int]
    edges: set[Pair]
    required: set[Pair]
    forbidden: set[Pair]


def confirm(question: Question, file: io.BufferedReader, rates: Rates | None = None) -> Pair:
    """The value of the proof's tree, and a value that no tree exceeds. With rates: its cost, and a
    cost that no tree is below."""
    items = len(question.weights) + len(question.edges)
    steps = Steps(file, LINE_BYTES + LINE_BYTES_PER_ITEM * items)
    try:
        return follow(question, rates, steps)
    except Fault as fault:
        raise InvalidProofError(f"{steps.place}: {fault}") from None


def follow(question: Question, rates: Rates | None, steps: Steps) -> Pair:
    require(steps.take("mist-proof").numbers == [VERSION], "this version of the format is unknown")
    require(
        steps.take("leaves", "design") == opening(question, rates),
        "the proof is for another graph, other costs or other fixed edges",
    )
    weights, total = dict(enumerate(question.weights)), sum(question.weights)
    cost = tree_cost(question, rates or leaf_rates(weights), pairs(steps.take("tree").numbers))
    around = neighbours(len(weights), question.edges - question.forbidden)
    model: Part | DesignPart
    unit = 1
    if rates:
        model, step = DesignPart(rates, around), steps.take("span", *SPLITS)
    else:
        if (step := steps.take("unit", "middle", *SPLITS)).word == "unit":
            (unit,) = exactly(1, step.numbers)
            require(unit > 0, "the unit is not positive")
            step = steps.take("middle", *SPLITS)
        model = Part({v: weight // unit for v, weight in weights.items()}, around)
        while step.word == "middle":
            u, v, dear = exactly(3, step.numbers)
            require(ordered((u, v)) in question.required, "the edge is not required")
            model.subdivide(u, v, dear)
            step = steps.take("middle", *SPLITS)
    settled, step = Argument(steps, "end").settle(model, step)
    claim = (cost, settled) if rates else (total - cost, total - unit * settled)
    require(step.numbers == list(claim), "the steps give another value or bound")
    require(not steps.line(), "the proof goes on past its end")
    return claim


def opening(question: Question, rates: Rates | None = None) -> Step:
    """Only to name a mix-up early: nothing that is confirmed rests on its digest."""

    def mix(*numbers: int) -> int:
        x = 0
        for number in numbers:
            x = (x + number + 1) * 0x9E3779B97F4A7C15 % 2**64
            x ^= x >> 32
        return x

    weights, edges, required, forbidden = question
    total = sum(mix(v, weight) for v, weight in enumerate(weights))
    for u, v in edges:
        total += mix(v << 32 | u, ((u, v) in required) + 2 * ((u, v) in forbidden))
    if rates:
        total += sum(mix(v, *tariff) for v, tariff in rates.tariff.items())
        total += sum(mix(v << 32 | u, cost) for (u, v), cost in rates.edge.items())
    return Step("design" if rates else "leaves", [len(weights), len(edges), total % 2**63])


def tree_cost(question: Question, rates: Rates, listed: list[Pair]) -> int:
    tree = list(map(ordered, listed))
    require(question.edges.issuperset(tree), "the tree has an edge that the graph lacks")
    require(question.forbidden.isdisjoint(tree), "the tree has a forbidden edge")
    require(question.required.issubset(tree), "the tree lacks a required edge")
    require(rank(tree) == len(tree), "the tree has a cycle")
    require(rank(tree) == rank(question.edges), "the tree does not span the graph")
    require(rates.keeps_limits(tree), "the tree breaks a limit")
    return rates.cost(tree)
