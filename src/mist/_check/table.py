"""A dynamic programme along a given order of the vertices: no tree costs less than the goal.

A table stands for the forests on some of the edges. Its bag holds the vertices of those edges that
have not left yet. A state says which of them a forest connects, and counts each one's edges up to a
cap. Forests with one state have the same completions, so only a cheapest one is kept.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from mist._check.costs import telling
from mist._check.prices import Prices
from mist._check.steps import require

# For one step, so that a false one ends soon.
WIDEST_BAG, MOST_ENTRIES, MOST_WORK = 16, 500_000, 20_000_000

State = tuple[bytes, tuple[int, ...]]  # for each place in the bag: its component's first, its count
Paid = tuple[
    int, int
]  # the cost and the penalties of the edges, and of the vertices that have left


class Table(NamedTuple):
    bag: Counter[int]  # how many of each vertex's edges the table has decided
    entries: dict[State, Paid]


NO_EDGES = Table(Counter(), {(b"", ()): (0, 0)})


class Programme:
    def __init__(self, prices: Prices, work: int) -> None:
        require(work <= MOST_WORK, "the step asks for too much work")
        self.prices, self.piece = prices, prices.piece
        self.work_left, self.held = work, 0  # pairs to try, and entries in the waiting tables
        self.penalty = [prices.edge_penalty(e) for e in range(self.piece.m)]
        usable = {e for e, penalty in enumerate(self.penalty) if penalty <= prices.slack}
        self.usable = [[e for e in edges if e in usable] for edges in self.piece.edges_at]
        # An edge of negative cost is credited now, and paid for where it is left out.
        self.goal = self.piece.goal - sum(min(self.piece.edge_cost[e], 0) for e in usable)
        self.outlook = cache(self.look_ahead)

    def look_ahead(self, v: int, edges: int, more: int) -> tuple[int, int, int, int]:
        """With these edges counted and `more` undecided: the new count, the penalty for those past
        the cap, and the least cost and penalty that the count leaves v to pay."""
        tariff, degree = self.piece.tariff[v], len(self.usable[v])
        if degree > tariff.limit:
            cap = tariff.limit + 1
        else:  # from here on the degree changes no cost
            cap = max(d * (tariff.at(d) != tariff.at(d - 1)) for d in telling(1, min(degree, 3)))
        count = min(edges, cap)
        most = degree if count == cap else count + more
        overrun = max(self.prices.price[v], 0) * (edges - count) * (cap >= self.piece.fewest[v])
        cost = min(map(tariff.at, telling(count, most)))
        return count, overrun, cost, self.prices.penalty(v, count, most)

    def choice(self, e: int) -> Table:
        cost, table = self.piece.edge_cost[e], Table(Counter(self.piece.ends[e]), {})
        for taken in range(self.piece.low[e], 2):
            paid = (max(cost, 0), self.penalty[e]) if taken else (max(-cost, 0), 0)
            table.entries[bytes([0, 1 - taken]), (taken, taken)] = paid
        return table

    def run(self, order: list[int]) -> None:
        """Each vertex takes in its edges and leaves. Its table waits at the next of its bag."""
        require(sorted(order) == list(range(self.piece.n)), "the order needs each vertex once")
        if self.prices.slack < 0:
            return
        turn = {v: i for i, v in enumerate(order)}
        waiting: dict[int, Table] = {}
        for v in order[:-1]:
            table = self.fetch(waiting, v) or NO_EDGES
            for e in self.usable[v]:
                if min(turn[end] for end in self.piece.ends[e]) == turn[v]:
                    table = self.join(table, self.choice(e))
            table = self.leave(table, v)
            if not table.entries:
                return
            heir = min(table.bag, key=turn.__getitem__)
            earlier = self.fetch(waiting, heir)
            waiting[heir] = self.join(earlier, table) if earlier else table
            self.held += len(waiting[heir].entries)
        require(not waiting[order[-1]].entries, "a tree costs less than the goal")

    def fetch(self, waiting: dict[int, Table], v: int) -> Table | None:
        if table := waiting.pop(v, None):
            self.held -= len(table.entries)
        return table

    def keep(self, table: Table, state: State, paid: Paid) -> None:
        if state not in table.entries or paid[0] < table.entries[state][0]:
            table.entries[state] = paid
            require(self.held + len(table.entries) <= MOST_ENTRIES, "the tables are too large")

    def join(self, left: Table, right: Table) -> Table:
        """The acyclic unions of two tables' forests that can still be part of a cheap tree."""
        joined = Table(left.bag + right.bag, {})
        self.work_left -= len(left.entries) * len(right.entries)
        require(len(joined.bag) <= WIDEST_BAG, "a bag is too wide")
        require(self.work_left >= 0, "the programme needs more work than the step says")
        undecided = [len(self.usable[v]) - decided for v, decided in joined.bag.items()]
        for a, b in product(widened(left, joined.bag), widened(right, joined.bag)):
            paid, penalty = a.cost + b.cost, a.penalty + b.penalty
            counts, cost_ahead, penalty_ahead = [], 0, 0
            for v, x, y, more in zip(joined.bag, a.counts, b.counts, undecided, strict=True):
                count, overrun, least_cost, least_penalty = self.outlook(v, x + y, more)
                counts.append(count)
                penalty += overrun
                cost_ahead += least_cost
                penalty_ahead += least_penalty
            if (
                paid + cost_ahead < self.goal
                and penalty + penalty_ahead <= self.prices.slack
                and (components := overlay(a.components, b.components))
            ):
                self.keep(joined, (components, tuple(counts)), (paid, penalty))
        return joined

    def leave(self, table: Table, v: int) -> Table:
        """All edges of v are decided. If it is alone in its component, that is cut off."""
        i, rest = list(table.bag).index(v), Table(table.bag.copy(), {})
        del rest.bag[v]
        for (components, counts), (paid, penalty) in table.entries.items():
            if components.count(components[i]) > 1:
                *_, cost, own = self.outlook(v, counts[i], 0)
                others = first_places(components[:i] + components[i + 1 :])
                self.keep(
                    rest, (others, counts[:i] + counts[i + 1 :]), (paid + cost, penalty + own)
                )
        return rest


class Entry(NamedTuple):
    components: bytes
    counts: tuple[int, ...]
    cost: int
    penalty: int


def first_places(labels: Sequence[int]) -> bytes:
    return bytes(map(labels.index, labels))


def widened(table: Table, bag: Counter[int]) -> list[Entry]:
    """The entries over a larger bag, whose other vertices are alone and have no edge."""
    place = {v: i for i, v in enumerate(table.bag)}
    return [
        Entry(
            first_places([components[place[v]] if v in place else ~v for v in bag]),
            tuple(counts[place[v]] if v in place else 0 for v in bag),
            *paid,
        )
        for (components, counts), paid in table.entries.items()
    ]


def overlay(components: bytes, other: bytes) -> bytes | None:
    """Connect what `other` connects. None where that closes a cycle."""
    for i, first in enumerate(other):
        if i != first:
            a, b = sorted((components[i], components[first]))
            if a == b:
                return None
            components = components.replace(bytes([b]), bytes([a]))
    return components
