"""Weights and fixed edges: from the caller's labels to arrays, and why they allow no tree."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from mist._errors import GraphError, InfeasibleError, MistError
from mist._network.checks import disconnection, edge_numbers, some_of, tree_edges
from mist._network.graph import (
    Graph,
    Integers,
    Label,
    components,
    ends_of,
    forest_path,
    label_pairs,
    labels_at,
    numbers_of,
)
from mist._reduce.model import Fixing, Verdict

MOST_WEIGHT = 2**53
TOO_HEAVY = (
    "the weights are too large to be exact: they must sum to at most 2**53, where each required "
    "edge counts as twice the largest weight; divide them all by a common factor and round"
)


class Terms(NamedTuple):
    """What the caller asks besides the graph, in numbers. None is the default throughout."""

    weights: bytes | None = None  # an int64 for each vertex
    fixings: bytes | None = None  # a Fixing for each edge
    links: bytes | None = None  # what was asked of each link, for mapping the tree back


NO_TERMS = Terms()


def terms_of(graph: Graph, weights: Any, required: Any, forbidden: Any) -> Terms:
    fixings = fixing_array(graph, required, forbidden)
    return Terms(None if weights is None else weight_array(graph, weights), fixings)


def weight_array(graph: Graph, weights: Any) -> bytes:
    """int64 weights from a mapping, a function, or a sequence that the labels index."""
    items: Iterable[tuple[Label, Any]]
    if hasattr(weights, "items"):
        items = weights.items()
    elif callable(weights):
        items = ((label, weights(label)) for label in graph._labels)
    elif isinstance(weights, list | tuple | range) or np.ndim(weights) == 1:
        if len(weights) != graph.n or set(graph._labels) != set(range(graph.n)):
            raise GraphError(
                "a sequence of weights needs one for each of the vertices 0 to n - 1; "
                "otherwise pass a mapping from vertex to weight"
            )
        items = enumerate(weights)
    else:
        raise GraphError(f"weights must map vertices to integers, not be {reprlib.repr(weights)}")
    numbers = numbers_of(graph)
    array = np.ones(graph.n, np.int64)
    for label, weight in items:
        if label not in numbers:
            raise GraphError(f"weights: {label!r} is not a vertex of the graph")
        array[numbers[label]] = _whole_weight(label, weight)
    return array.tobytes()


def _whole_weight(label: Label, weight: Any) -> int:
    number: Any = weight
    if not isinstance(weight, Number | np.bool_) or isinstance(weight, complex) or weight != weight:
        remedy = "weights are non-negative integers"
    elif number < 0:
        remedy = "weights cannot be negative; give 0 to a vertex that may as well be a leaf"
    elif number > MOST_WEIGHT:
        remedy = TOO_HEAVY
    elif number != int(number):
        remedy = "weights must be integers; multiply them all by a common factor and round"
    else:
        return int(number)
    raise GraphError(f"the weight of {label!r} is {reprlib.repr(weight)}: {remedy}")


def fixing_array(graph: Graph, required: Any, forbidden: Any) -> bytes | None:
    """A Fixing for each edge, or None where all are optional."""
    musts, bans = (
        edge_numbers(graph, () if edges is None else edges, name, GraphError)
        for name, edges in (("required", required), ("forbidden", forbidden))
    )
    for edge in label_pairs(graph, ends_of(graph)[np.intersect1d(musts, bans)[:1]]):
        raise InfeasibleError(f"the edge {edge!r} is both required and forbidden")
    fixings = np.zeros(graph.m, np.uint8)
    fixings[musts], fixings[bans] = Fixing.REQUIRED, Fixing.FORBIDDEN
    return fixings.tobytes() if fixings.any() else None


def start_array(graph: Graph, start: Any) -> bytes:
    flags = np.zeros(graph.m, np.uint8)
    flags[tree_edges(graph, start, "start")] = 1
    return flags.tobytes()


def explain(verdict: int, graph: Graph, fixings: bytes | None) -> MistError:
    """The error for a verdict other than FEASIBLE."""
    if verdict == Verdict.DISCONNECTED and (error := disconnection(graph)):
        return error
    if fixings is None or verdict == Verdict.TOO_HEAVY:
        return GraphError(TOO_HEAVY)
    kinds, ends = np.frombuffer(fixings, np.uint8), ends_of(graph)
    if verdict == Verdict.REQUIRED_CYCLE:
        cycle = labels_at(graph, _first_cycle(graph.n, ends[kinds == Fixing.REQUIRED]))
        return InfeasibleError(
            f"the required edges form a cycle through {some_of(cycle, len(cycle))}"
        )
    leaders = components(graph.n, ends[kinds != Fixing.FORBIDDEN])[0]
    sides = leaders[ends]
    parted = np.unique(sides[sides[:, 0] != sides[:, 1]])
    smallest = parted[np.bincount(leaders)[parted].argmin()]
    inside = labels_at(graph, np.flatnonzero(leaders == smallest))
    cut = label_pairs(graph, ends[(sides == smallest).sum(axis=1) == 1])
    return InfeasibleError(
        f"the forbidden edges {some_of(cut, len(cut))} form a cut: "
        f"they part {some_of(inside, len(inside))} from the rest"
    )


def _first_cycle(n: int, ends: Integers) -> Integers:
    closing = int(components(n, ends)[1].argmin())
    source, target = ends[closing].tolist()
    return np.array(forest_path(ends[:closing], source, target))
