"""A dynamic programme along a given order of the vertices: no tree costs less than the goal.

A table stands for the forests on some of the edges. Its bag holds the vertices of those edges that
have not left yet. A state says which of them a forest connects, and whether each has 0, 1 or more
edges. Forests with one state have the same completions, so only a cheapest one is kept.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from mist._check.piece import Prices
from mist._check.steps import require

# For one step, so that a false one ends soon.
WIDEST_BAG, MOST_ENTRIES, MOST_WORK = 16, 500_000, 20_000_000

State = tuple[bytes, bytes]  # for each place in the bag: its component's first place, its degree
Paid = tuple[int, int]  # the cost of the leaves that have left, and the penalties so far


class Table(NamedTuple):
    bag: Counter[int]  # how many of each vertex's edges the table has decided
    entries: dict[State, Paid]


NO_EDGES = Table(Counter(), {(b"", b""): (0, 0)})


class Programme:
    def __init__(self, prices: Prices, work: int) -> None:
        require(work <= MOST_WORK, "the step asks for too much work")
        self.prices, self.piece = prices, prices.piece
        self.work_left, self.held = work, 0  # pairs to try, and entries in the waiting tables
        self.penalty = [prices.edge_penalty(e) for e in range(self.piece.m)]
        self.usable = [
            [e for e in edges if self.penalty[e] <= prices.slack] for edges in self.piece.edges_at
        ]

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
                    entries = {(b"\0\1", b"\0\0"): (0, 0), (b"\0\0", b"\1\1"): (0, self.penalty[e])}
                    table = self.join(table, Table(Counter(self.piece.ends[e]), entries))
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
        cost, prices, joined = self.piece.cost, self.prices, Table(left.bag + right.bag, {})
        self.work_left -= len(left.entries) * len(right.entries)
        require(len(joined.bag) <= WIDEST_BAG, "a bag is too wide")
        require(self.work_left >= 0, "the programme needs more work than the step says")
        undecided = [len(self.usable[v]) - decided for v, decided in joined.bag.items()]
        for a, b in product(widened(left, joined.bag), widened(right, joined.bag)):
            paid, penalty = a.cost + b.cost, a.penalty + b.penalty
            degrees, leaves, stranded = bytearray(), [], False
            for v, x, y, more in zip(joined.bag, a.degrees, b.degrees, undecided, strict=True):
                degrees.append(min(x + y, 2) if cost[v] else 0)  # a free vertex pays at no degree
                if x + y > 2:
                    penalty += prices.price[v] * (x + y - 2)
                elif x + y + more < 2 and cost[v]:
                    leaves.append(v)
                    stranded |= x + y + more == 0
            if (
                not stranded
                and paid + sum(cost[v] for v in leaves) < self.piece.goal
                and penalty + sum(prices.leaf_penalty[v] for v in leaves) <= prices.slack
                and (components := overlay(a.components, b.components))
            ):
                self.keep(joined, (components, bytes(degrees)), (paid, penalty))
        return joined

    def leave(self, table: Table, v: int) -> Table:
        """All edges of v are decided. If it is alone in its component, that is cut off."""
        i, rest = list(table.bag).index(v), Table(table.bag.copy(), {})
        del rest.bag[v]
        for (components, degrees), (paid, penalty) in table.entries.items():
            if components.count(components[i]) > 1:
                if degrees[i] < 2:
                    paid, penalty = paid + self.piece.cost[v], penalty + self.prices.leaf_penalty[v]
                others = first_places(components[:i] + components[i + 1 :])
                self.keep(rest, (others, degrees[:i] + degrees[i + 1 :]), (paid, penalty))
        return rest


class Entry(NamedTuple):
    components: bytes
    degrees: bytes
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
            bytes(degrees[place[v]] if v in place else 0 for v in bag),
            *paid,
        )
        for (components, degrees), paid in table.entries.items()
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
