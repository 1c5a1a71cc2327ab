"""A proof from its first step to its last.

A tree's value is the total weight less the cost of its leaves, where a vertex costs its weight. The
proof cuts the graph into parts, and the least cost of the whole is never below what has been
settled plus the least costs of the parts that are left. Costs are never negative.
"""

import io
from typing import NamedTuple

from mist._check.forest import leaf_cost, rank
from mist._check.parts import Part
from mist._check.piece import Piece
from mist._check.search import reach_goal
from mist._check.steps import Fault, Pair, Step, Steps, exactly, ordered, pairs, require
from mist._errors import InvalidProofError

VERSION = 1
SPLITS = "blocks", "components"
LINE_BYTES, LINE_BYTES_PER_ITEM = 1 << 16, 100  # the items are the vertices and the edges


class Question(NamedTuple):
    """From the caller. Vertices are 0 to n - 1, and an edge has its smaller end first."""

    weights: list[int]
    edges: set[Pair]
    required: set[Pair]
    forbidden: set[Pair]


def confirm(question: Question, file: io.BufferedReader) -> Pair:
    """The value of the proof's tree, and a value that no tree exceeds."""
    items = len(question.weights) + len(question.edges)
    steps = Steps(file, LINE_BYTES + LINE_BYTES_PER_ITEM * items)
    try:
        return follow(question, steps)
    except Fault as fault:
        raise InvalidProofError(f"{steps.place}: {fault}") from None


def follow(question: Question, steps: Steps) -> Pair:
    require(steps.take("mist-proof").numbers == [VERSION], "this version of the format is unknown")
    require(
        steps.take("leaves").numbers == fingerprint(question),
        "the proof is for another graph, other weights or other fixed edges",
    )
    total = sum(question.weights)
    value = total - tree_cost(question, pairs(steps.take("tree").numbers))

    model = Part.of(question.weights, question.edges - question.forbidden)
    while (step := steps.take("middle", *SPLITS)).word == "middle":
        u, v, cost = exactly(3, step.numbers)
        require(ordered((u, v)) in question.required, "the edge is not required")
        model.subdivide(u, v, cost)
    waiting: dict[Pair, Part] = {}
    settled = end_part(model, step, waiting)
    while (step := steps.take("part", "end")).word == "part":
        u, v = exactly(2, step.numbers)
        require((u, v) in waiting, "no such part is waiting")
        settled += settle(waiting.pop((u, v)), steps, waiting)

    require(step.numbers == [value, total - settled], "the steps give another value or bound")
    require(not steps.line(), "the proof goes on past its end")
    return value, total - settled


def fingerprint(question: Question) -> list[int]:
    """Only to name a mix-up early: nothing that is confirmed rests on it."""

    def mix(x: int) -> int:
        x = (x + 1) * 0x9E3779B97F4A7C15 % 2**64
        return x ^ x >> 32

    weights, edges, required, forbidden = question
    total = sum(mix(mix(v) + weight) for v, weight in enumerate(weights))
    for u, v in edges:
        total += mix(mix(v << 32 | u) + ((u, v) in required) + 2 * ((u, v) in forbidden))
    return [len(weights), len(edges), total % 2**63]


def tree_cost(question: Question, listed: list[Pair]) -> int:
    tree = list(map(ordered, listed))
    require(question.edges.issuperset(tree), "the tree has an edge that the graph lacks")
    require(question.forbidden.isdisjoint(tree), "the tree has a forbidden edge")
    require(question.required.issubset(tree), "the tree lacks a required edge")
    require(rank(tree) == len(tree), "the tree has a cycle")
    require(rank(tree) == rank(question.edges), "the tree does not span the graph")
    return leaf_cost(question.weights, tree)


def settle(part: Part, steps: Steps, waiting: dict[Pair, Part]) -> int:
    """Follow the steps on one part, which is connected throughout. Returns what they settle."""
    while True:
        step = steps.take("series", "link", "spare", "piece", "ring", "ends", *SPLITS)
        if step.word == "series":
            part.series(*exactly(2, step.numbers))
        elif step.word == "link":
            part.link(*exactly(2, step.numbers))
        elif step.word == "spare":
            part.spare(pairs(step.numbers))
        elif step.word == "piece":
            return reach_goal(Piece(part, step.numbers), steps)
        else:
            return end_part(part, step, waiting)


def end_part(part: Part, step: Step, waiting: dict[Pair, Part]) -> int:
    exactly(0, step.numbers)
    if step.word in SPLITS:
        return part.split(part.blocks() if step.word == "blocks" else part.components(), waiting)
    return part.ring() if step.word == "ring" else part.ends()
