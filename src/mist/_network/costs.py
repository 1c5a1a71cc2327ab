"""The costs and limits of a design, rounded once to whole multiples of one unit."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from mist._errors import GraphError, InvalidTreeError
from mist._network.amounts import MOST_EXACT
from mist._network.constraints import Terms
from mist._network.graph import Floats, Graph, Integers, ends_of
from mist._network.link import names_at
from mist._network.links import link_for_each_edge
from mist._network.selection import ANY_LINK, select
from mist._network.tariffs import by_link, by_vertex

# Fractions are kept whole where they have this many decimals, or else a typical cost keeps this
# many digits. Either way they sum to few enough units to leave the solver room.
MOST_DECIMALS = 6
DIGITS = 6
MOST_UNITS = 2.0**40


class Costs(NamedTuple):
    """Arrays of int64, in units of 10^-decimals."""

    leaf: bytes
    branch: bytes
    edge: bytes  # of each edge's cheapest allowed link
    limit: bytes  # int32; n where there is none
    link: bytes
    asked: bytes | None  # `Terms.links`
    decimals: int
    is_rounded: bool

    def amount(self, units: int) -> Any:
        """In the user's own unit: an int where all costs were whole, and otherwise a float."""
        return units / 10**self.decimals if self.decimals > 0 else units * 10**-self.decimals

    def tariffs(self) -> Integers:
        """For each vertex: its cost with fewer than two edges, two and more, and its limit."""
        leaf, branch = (np.frombuffer(each, np.int64) for each in (self.leaf, self.branch))
        return np.column_stack((leaf, 0 * leaf, branch, np.frombuffer(self.limit, np.int32)))

    @property
    def all_leaves(self) -> int:
        return int(np.frombuffer(self.leaf, np.int64).sum())

    @property
    def only_leaves(self) -> bool:
        """Is this the question of `solve`, with weights that leave room for required edges?"""
        leaf, edge = (np.frombuffer(each, np.int64) for each in (self.leaf, self.edge))
        return not (
            edge.any()
            or np.frombuffer(self.branch, np.int64).any()
            or (np.frombuffer(self.limit, np.int32) < len(leaf) - 1).any()
            or self.all_leaves + len(leaf) * (2 * int(leaf.max(initial=0)) + 1) > MOST_EXACT
        )

    def from_job(self, figure: int) -> int:
        """A job's value or bound as a cost. Rules move costs about, so it can start below 0."""
        return self.all_leaves - figure if self.only_leaves else max(figure, 0)

    def split(self, degrees: Integers, rows: Integers) -> tuple[int, int, int]:
        """The units that a tree spends on its links, its leaves and its branch vertices."""
        chosen = (self.link, rows), (self.leaf, degrees < 2), (self.branch, degrees > 2)
        links, leaves, branches = (int(np.frombuffer(c, np.int64)[at].sum()) for c, at in chosen)
        return links, leaves, branches


def costs_of(
    graph: Graph, terms: Terms, leaf_cost: Any, branch_cost: Any, edge_cost: Any, max_degree: Any
) -> Costs:
    given = {
        "leaf_cost": by_vertex(graph, 0 if leaf_cost is None else leaf_cost, "leaf_cost"),
        "branch_cost": by_vertex(graph, 0 if branch_cost is None else branch_cost, "branch_cost"),
        "edge_cost": by_link(graph, 0 if edge_cost is None else edge_cost, "edge_cost"),
    }
    for name, values in given.items():
        for i in np.flatnonzero(np.isinf(values))[:1].tolist():
            owner = names_at(graph, [i])[0] if name == "edge_cost" else graph._labels[i]
            raise GraphError(
                f"{name} of {owner!r} is infinite; use forbidden or max_degree for that"
            )
    decimals, is_rounded = _decimals([each[each > 0] for each in given.values()])
    leaf, branch, link = (
        np.rint(_scaled(each, decimals)).astype(np.int64) for each in given.values()
    )
    if sum(int(each.sum()) for each in (leaf, branch, link)) > MOST_EXACT:
        raise _too_large()
    edge = link[link_for_each_edge(graph, terms.links, link)]
    return Costs(
        leaf.tobytes(),
        branch.tobytes(),
        edge.tobytes(),
        _limits(graph, max_degree).tobytes(),
        link.tobytes(),
        terms.links,
        decimals,
        is_rounded,
    )


def checked_usage(graph: Graph, costs: Costs, tree: Any) -> tuple[Integers, Integers]:
    """The degrees and the links of a spanning tree, which must keep to the limits.

    A pair stands for its cheapest link.
    """
    edges, rows, _ = select(graph, tree, "edges", InvalidTreeError)
    cheapest = link_for_each_edge(graph, None, np.frombuffer(costs.link, np.int64))
    degrees = np.bincount(ends_of(graph)[edges].ravel(), minlength=graph.n)
    limits = np.frombuffer(costs.limit, np.int32)
    for v in np.flatnonzero(degrees > limits)[:1].tolist():
        raise InvalidTreeError(
            f"{graph._labels[v]!r} has degree {degrees[v]}, and its limit is {limits[v]}"
        )
    return degrees, np.where(rows == ANY_LINK, cheapest[edges], rows)


def _too_large() -> GraphError:
    return GraphError(
        "the costs are too large to be exact: they must sum to at most 2**53; "
        "divide them all by a common factor"
    )


def _scaled(values: Floats, decimals: int) -> Floats:
    return values * 10.0**decimals if decimals >= 0 else values / 10.0**-decimals


def _decimals(kinds: list[Floats]) -> tuple[int, bool]:
    """How many to keep, and whether that loses anything."""
    values = np.concatenate(kinds)
    if values.max(initial=0) > MOST_EXACT or (total := float(values.sum())) > 2.0 * MOST_EXACT:
        raise _too_large()
    if (values == np.rint(values)).all():
        return 0, False
    room = min(math.floor(math.log10(MOST_UNITS) - math.log10(total)), 300)
    typical = min(np.median(each) for each in kinds if len(each))
    wanted = DIGITS - 1 - math.floor(math.log10(typical))
    for decimals in range(1, min(max(wanted, MOST_DECIMALS), room) + 1):
        scaled = _scaled(values, decimals)
        if (np.abs(scaled - np.rint(scaled)) <= 1e-14 * scaled).all():
            return decimals, False
    return max(min(wanted, room), 0), True


def _limits(graph: Graph, max_degree: Any) -> Integers:
    if max_degree is None:
        return np.full(graph.n, graph.n, np.int32)
    limits = by_vertex(graph, max_degree, "max_degree", math.inf)
    for v in np.flatnonzero(limits != np.floor(limits))[:1].tolist():
        raise GraphError(f"max_degree of {graph._labels[v]!r} is {limits[v]:g}, and not whole")
    return np.minimum(limits, graph.n).astype(np.int32)
