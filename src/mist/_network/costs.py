"""The costs and limits of a design: in the numbers given, and rounded for the solver."""

from __future__ import annotations

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from mist._model.data import InstanceData
from mist._model.instance import TERMINAL, Way
from mist._network import rounding, signed
from mist._network.cost_model import cost_model, prize_model
from mist._network.decimals import MOST_EXACT, Exact, are_whole, decimals_of, too_large, total
from mist._network.directions import Directions, links_along, links_running, own_ways
from mist._network.graph import Floats, Graph, Integers, components, ends_of
from mist._network.links import FORBIDDEN, Flags, link_for_each_edge
from mist._network.rounding import HEADROOM, TOLERANCE, Rounding
from mist._network.terminals import omitted_by
from mist._network.terms import Terms, instance_of

# Where no tree within the limits is known, the optimum is guessed to be below this many times the
# cost of one that breaks them. A wrong guess costs a second solve.
LIMITS_MARGIN = 1000
WAYS = np.array([[Way.FORWARD], [Way.BACKWARD]], np.uint8)


class Prizes(NamedTuple):
    values: Floats  # what each vertex costs if it is left out
    terminals: bytes  # as in `Terms`


class Costs(NamedTuple):
    """In the numbers given. With directions, `link` and `rows` have a row for each of the WAYS
    along an edge, and a way that is not allowed costs 0."""

    leaf: Floats
    branch: Floats
    link: Floats  # by row of the input
    limit: bytes  # int32; n where there is none
    asked: bytes | None  # `Terms.links`
    rows: Integers  # for each edge, the link that a tree takes
    items: Floats  # all that a tree can pay: `leaf`, `branch`, `link` at `rows`, and any prizes
    is_whole: bool
    directions: Directions | None = None
    sources: Integers | None = None  # these have no leaf cost
    gains: float = 0  # minus the sum of the negative items, which only a `Model` takes
    prizes: Prizes | None = None

    @property
    def decimals(self) -> int | None:
        """The last decimal in use, or None past six."""
        return decimals_of(np.abs(self.items))

    def amount(self, cost: Exact) -> int | float:
        """An int where all costs are whole, and otherwise a float."""
        if self.is_whole:
            return math.ceil(cost)  # a bound may rise to the next whole number
        try:
            return float(cost)
        except OverflowError:
            raise too_large() from None

    def paid(self, degrees: Integers, rows: Integers, omitted: Flags) -> list[Floats]:
        """For links, leaves and branch vertices, and with prizes for the vertices left out."""
        parts = [self.link[rows], self.leaf[degrees < 2], self.branch[degrees > 2]]
        return [*parts, self.prizes.values[omitted]] if self.prizes else parts

    def total(self, paid: Floats) -> Exact:
        return signed.total(paid) if self.gains else total(paid)

    def paid_by(self, graph: Graph, tree: bytes, root: int) -> Floats:
        """What it pays. `tree` has the Way taken along each edge, or 0. A root counts a parent."""
        ways = np.frombuffer(tree, np.uint8)
        edges = (ways > 0).nonzero()[0]
        degrees = np.bincount(ends_of(graph).take(edges, axis=0).ravel(), minlength=graph.n)
        lost = self.items[:0]
        if self.prizes:
            omitted = omitted_by(graph, edges, root, self.prizes.terminals)
            degrees[omitted], lost = 2, self.prizes.values[omitted]
        if self.directions:
            degrees[root] += root >= 0
            edges += graph.m * (ways[edges] == Way.BACKWARD)
        links = self.items[2 * graph.n :][edges]
        return np.concatenate((self.branch[degrees > 2], self.leaf[degrees < 2], links, lost))

    def along(self, graph: Graph, tree: bytes) -> Costs:
        """Without directions: each link has the cost of the way that this tree takes."""
        if not self.directions:
            return self
        way = np.frombuffer(tree + b"\0", np.uint8)[self.directions.edges] & self.directions.by_link
        link = np.choose(way, (self.link.max(axis=0), *self.link))
        asked = links_along(self.asked, self.directions, tree)
        costs = costs_from(
            graph, self.leaf, self.branch, link, self.limit, asked, prizes=self.prizes
        )
        return costs._replace(is_whole=self.is_whole, gains=self.gains)

    def split(self, degrees: Integers, rows: Integers, omitted: Flags) -> list[int | float]:
        """The sums of what a tree has `paid`."""
        return [self.amount(self.total(each)) for each in self.paid(degrees, rows, omitted)]

    def is_optimal(self, graph: Graph, tree: bytes, root: int, cost: Exact, bound: Exact) -> bool:
        """The tolerance applies only where a cost that can matter has more than six decimals.
        Signed costs can cancel, so there it is a share of what the tree pays, signs aside."""
        if cost == bound:
            return True
        if self.gains:
            size = np.abs(self.paid_by(graph, tree, root)).sum()
            live = self.items[self.items <= HEADROOM * (size + self.gains)]
            return bool(float(cost - bound) <= TOLERANCE * size) and decimals_of(abs(live)) is None
        low, high = bound.numerator * cost.denominator, cost.numerator * bound.denominator
        if (high - low) * round(1 / TOLERANCE) > low:
            return False
        most, samples = HEADROOM * as_float(cost), (self.items[-8:], self.items)  # a few may tell
        return any(decimals_of(items[items <= most]) is None for items in samples)

    def instance(self, graph: Graph, terms: Terms, units: Integers) -> InstanceData:
        """`units` has a rounded cost for each of `items`."""
        data, n, m = instance_of(graph, terms), graph.n, graph.m
        data.degree_costs = vertices = np.zeros((n, 4), np.int64)
        vertices[:, 0], vertices[:, 2] = units[:n], units[n : 2 * n]
        vertices[:, 3] = np.frombuffer(self.limit, np.int32)
        data.edge_costs, data.offset = units[2 * n : 2 * n + m], 0
        if data.ways is not None:
            data.back_costs = units[2 * n + m : 2 * n + 2 * m]
        if self.prizes and terms.may_omit:
            is_terminal = np.frombuffer(self.prizes.terminals, np.bool_)
            data.prizes = np.where(is_terminal, TERMINAL, units[-n:])
        return data


def as_float(cost: Exact) -> float:
    try:
        return float(cost)
    except OverflowError:
        return sys.float_info.max


def costs_of(
    graph: Graph,
    terms: Terms,
    leaf_cost: Any,
    branch_cost: Any,
    edge_cost: Any,
    max_degree: Any,
    prize: Any = None,
) -> Costs:
    arguments = leaf_cost, branch_cost, edge_cost, max_degree
    directions, sources = terms.directions, terms.supply.sources if terms.supply else None
    if directions and terms.is_directed:
        own = own_ways(graph, directions)
        banned = directions.by_link & np.array((own, own ^ 3)) == 0
        leaf, branch, link, limit = cost_model(graph, banned, *arguments)
        link = np.where(own == WAYS, link[0], link[1])
    else:
        banned = None if terms.links is None else np.frombuffer(terms.links, np.uint8) == FORBIDDEN
        leaf, branch, link, limit = cost_model(graph, banned, *arguments)
        if directions:
            link = np.where(directions.by_link & WAYS, link, 0)
    if sources is not None:
        leaf[sources] = 0
    flags = terms.terminals
    prizes = None if flags is None else Prizes(prize_model(graph, prize, flags), flags)
    return costs_from(
        graph, leaf, branch, link, limit.tobytes(), terms.links, directions, sources, prizes
    )


def costs_from(
    graph: Graph,
    leaf: Floats,
    branch: Floats,
    link: Floats,
    limit: bytes,
    asked: bytes | None,
    directions: Directions | None = None,
    sources: Integers | None = None,
    prizes: Prizes | None = None,
) -> Costs:
    if directions:
        wishes = (links_running(asked, directions, way) for way in WAYS)
        rows = np.array(
            [link_for_each_edge(graph, *each) for each in zip(wishes, link, strict=True)]
        )
        edge = np.take_along_axis(link, rows, axis=1).ravel()
    else:
        rows = link_for_each_edge(graph, asked, link)
        edge = link if graph._positions is None else link[rows]
    items = np.concatenate((leaf, branch, edge, prizes.values) if prizes else (leaf, branch, edge))
    return Costs(
        leaf,
        branch,
        link,
        limit,
        asked,
        rows,
        items,
        are_whole(items),
        directions,
        sources,
        0,
        prizes,
    )


def with_gains(costs: Costs) -> Costs:
    return costs._replace(gains=-float(np.minimum(costs.items, 0).sum()))


def for_solver(graph: Graph, costs: Costs, paid: Floats | None = None) -> Rounding:
    """`paid` is by a tree that an earlier rounding has led to."""
    if costs.gains:
        return signed.for_solver(costs.items, costs.is_whole, graph.n, costs.gains, paid)
    if found := rounding.without_loss(costs.items, costs.is_whole):
        return found
    positive = costs.items[costs.items > 0]
    positive.sort()
    known = None if paid is None else total(paid)
    return rounding.rounded(costs.items, positive, *_estimate(graph, costs, positive, known))


def _estimate(
    graph: Graph, costs: Costs, positive: Floats, known: Exact | None
) -> tuple[float, float]:
    """A low guess at the mean of what an optimal tree pays, and a high one at its sum."""
    n, edge = graph.n, costs.items[2 * graph.n :]
    sources = np.zeros(1, np.int32) if costs.sources is None else costs.sources
    paying = int(np.count_nonzero(edge > 0))
    count = n * ((paying > 0) + (paying < len(positive)))
    if known is not None:
        return as_float(known) / count / 4, as_float(known)
    if costs.prizes:  # a tree that may leave vertices out prefers the cheap links
        typical = float(positive[len(positive) // 2])
        return typical / 8, min(LIMITS_MARGIN * typical * len(positive), sys.float_info.max)
    # Mostly no cost is above the sum of the cheapest edges, and then none needs a cap.
    if (dearest := float(positive[-1])) < MOST_EXACT:
        least = float(positive[: max(n - len(sources) - (len(edge) - paying), 0)].sum())
        if dearest <= least:
            return least / count, least
    if costs.directions:  # every vertex but the root pays for an arc in
        is_open = (np.frombuffer(costs.directions.by_edge, np.uint8) & WAYS).ravel() > 0
        cheapest = np.full(n, dearest)
        np.minimum.at(cheapest, ends_of(graph).T[::-1].ravel()[is_open], edge[is_open])
        cheapest[sources[1:]] = 0
        with np.errstate(over="ignore"):
            least = float(np.sort(cheapest)[:-1].sum() + costs.leaf.min())
            cost = LIMITS_MARGIN * least + float(costs.items[: 2 * n].sum())
        return min(least, sys.float_info.max) / count, cost
    # A minimum spanning tree and the two cheapest leaves cost no more than any tree.
    if costs.asked is None:
        order = np.argsort(edge)
    else:
        wishes = np.frombuffer(costs.asked, np.uint8)[costs.rows]
        order = np.lexsort((edge, wishes))[: np.count_nonzero(wishes != FORBIDDEN)]
    ends = ends_of(graph)[order]
    ties = np.column_stack((sources[1:], sources[:-1]))  # all sources count as one vertex
    joins = components(n, np.concatenate((ties, ends)))[1][len(ties) :]
    degrees = np.bincount(ends[joins].ravel(), minlength=n)
    with np.errstate(over="ignore"):
        length = float(edge[order[joins]].sum())
        least = length + float(np.sort(costs.leaf)[:2].sum())
        cost = length + float(costs.leaf[degrees < 2].sum() + costs.branch[degrees > 2].sum())
    if (degrees > np.frombuffer(costs.limit, np.int32)).any():
        cost = LIMITS_MARGIN * (cost or float(positive[0]))
    return min(least, sys.float_info.max) / count, cost
