"""The reductions. None raises a part's least cost. A vertex that costs 0 is called free.

Each argument exchanges edges in a cheapest tree. Adding an edge never makes a leaf, and dropping
one can only make leaves of its two ends.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable

from mist._check.forest import Forest, rank
from mist._check.steps import Pair, ordered, require


class Part:
    """A simple graph with costs. Vertices keep the numbers that they had in the whole graph."""

    def __init__(self, cost: dict[int, int], around: dict[int, set[int]]) -> None:
        self.cost, self.around = cost, around
        self.dearest = max(cost.values())  # no rule raises a cost

    @staticmethod
    def of(weights: list[int], edges: Iterable[Pair]) -> Part:
        around: dict[int, set[int]] = {v: set() for v in range(len(weights))}
        for u, v in edges:
            around[u].add(v)
            around[v].add(u)
        return Part(dict(enumerate(weights)), around)

    def edges(self) -> list[Pair]:
        return [(u, v) for u, others in self.around.items() for v in others if u < v]

    def subdivide(self, u: int, v: int, cost: int) -> None:
        """A tree with this edge passes through the new vertex, and so pays nothing for it."""
        require(v in self.around[u], "the edge has a middle vertex already")
        require(cost >= 0, "the cost is negative")
        middle = len(self.cost)
        self.cost[middle], self.around[middle] = cost, {u, v}
        self.around[u] ^= {v, middle}
        self.around[v] ^= {u, middle}

    def sides(self, x: int) -> set[int]:
        require(len(self.around.get(x, ())) == 2, "that is no vertex of degree 2 in this part")
        return self.around[x]

    def merge(self, kept: int, gone: int) -> None:
        del self.cost[gone]
        for v in self.around.pop(gone):
            self.around[v].remove(gone)
            if v != kept:
                self.around[v].add(kept)
                self.around[kept].add(v)

    def series(self, x: int, y: int) -> None:
        """On a path a-x-y-b, a tree without xy has the leaves x and y. Trading ax for xy saves y
        and at worst loses a. With xy in the tree, x and y act as one vertex."""
        require(y in self.sides(x), "the two are not adjacent")
        outer = (self.sides(x) | self.sides(y)) - {x, y}
        require(self.cost[x] == self.cost[y], "the two differ in cost")
        require(min(self.cost[v] for v in outer) <= self.cost[x], "both neighbours cost more")
        self.merge(x, y)

    def link(self, x: int, kept: int) -> None:
        """On a path a-x-b, make a free. Where x is a leaf, add its other edge and drop the new
        cycle's other edge at a. That saves x and loses at most one vertex, which is no dearer."""
        three = self.sides(x) | {x}
        require(self.cost[x] == self.dearest, "the vertex is not a dearest one")
        require(kept in three, "the vertex to keep is none of the three")
        for v in three - {kept}:
            self.merge(kept, v)
        self.cost[kept] = 0

    def spare(self, listed: list[Pair]) -> None:
        """A tree can trade an edge between free vertices for any edge that reconnects it."""
        free = {(u, v) for u, v in self.edges() if self.cost[u] == self.cost[v] == 0}
        kept = set(map(ordered, listed))
        require(kept <= free, "that is no edge between free vertices")
        for u, v in free - kept:
            self.around[u].remove(v)
            self.around[v].remove(u)
        require(rank(self.edges()) == len(self.cost) - 1, "the part falls apart")

    def ring(self) -> int:
        """A cycle loses one edge, whose ends are leaves."""
        return min(self.cost[u] + self.cost[v] for u in self.around for v in self.sides(u))

    def ends(self) -> int:
        """A tree has two leaves or more, and every vertex of degree 1 is among them."""
        pendants = [cost for v, cost in self.cost.items() if len(self.around[v]) == 1]
        others = [cost for v, cost in self.cost.items() if len(self.around[v]) != 1]
        return sum(pendants) + sum(heapq.nsmallest(max(0, 2 - len(pendants)), others))

    def split(self, groups: list[set[int]], waiting: dict[Pair, Part]) -> int:
        """A spanning forest is a spanning tree of each group. A vertex in two groups is internal,
        so it is free in both. Returns the cost of lone vertices, and of groups with one edge."""
        count = Counter(v for group in groups for v in group)
        settled = sum(cost for v, cost in self.cost.items() if not count[v])
        for group in groups:
            cost = {v: self.cost[v] if count[v] == 1 else 0 for v in group}
            if len(group) == 2:
                settled += sum(cost.values())
            else:
                first, second = heapq.nsmallest(2, group)
                waiting[first, second] = Part(cost, {v: self.around[v] & group for v in group})
        return settled

    def components(self) -> list[set[int]]:
        forest, edges = Forest(), self.edges()
        groups: dict[int, set[int]] = {}
        for edge in edges:
            forest.join(*edge)
        for edge in edges:
            groups.setdefault(forest.leader(edge[0]), set()).update(edge)
        return list(groups.values())

    def blocks(self) -> list[set[int]]:
        """Hopcroft and Tarjan's. `low` is the earliest arrival that a subtree has an edge to."""
        arrival: dict[int, int] = {}
        low: dict[int, int] = {}
        blocks, stack = [], []
        for root in self.around:
            if root in arrival:
                continue
            arrival[root] = low[root] = len(arrival)
            path = [(root, iter(self.around[root]), 0)]
            while path:
                v, others, height = path[-1]
                for w in others:
                    if w not in arrival:
                        arrival[w] = low[w] = len(arrival)
                        stack.append(w)
                        path.append((w, iter(self.around[w]), len(stack) - 1))
                        break
                    low[v] = min(low[v], arrival[w])
                else:
                    path.pop()
                    if path:
                        parent = path[-1][0]
                        low[parent] = min(low[parent], low[v])
                        if low[v] >= arrival[parent]:
                            blocks.append({parent, *stack[height:]})
                            del stack[height:]
        return blocks
