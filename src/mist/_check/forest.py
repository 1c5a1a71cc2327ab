"""Disjoint sets, and what a forest's leaves cost."""

from collections import Counter
from collections.abc import Iterable, Sequence

from mist._check.steps import Pair


class Forest:
    """The smaller set hangs under the larger, and keeps the weight of the edge that joined them."""

    def __init__(self) -> None:
        self.above: dict[int, int] = {}
        self.weight: dict[int, int] = {}
        self.size: dict[int, int] = {}

    def leader(self, v: int) -> int:
        while v in self.above:
            v = self.above[v]
        return v

    def by_size(self, u: int, v: int) -> Pair:
        return (u, v) if self.size.get(u, 1) <= self.size.get(v, 1) else (v, u)

    def join(self, u: int, v: int, weight: int = 0) -> bool:
        """Add an edge. False where it would close a cycle."""
        u, v = self.by_size(self.leader(u), self.leader(v))
        if u != v:
            self.above[u], self.weight[u] = v, weight
            self.size[v] = self.size.get(u, 1) + self.size.get(v, 1)
        return u != v

    def joined_at(self, u: int, v: int) -> int:
        """The weight of the edge that connected u and v, where weights came in falling order."""
        weights = []
        while u != v:
            u, v = self.by_size(u, v)
            weights.append(self.weight[u])
            u = self.above[u]
        return min(weights)


def rank(edges: Iterable[Pair]) -> int:
    """The number of edges in a spanning forest of these. It is all of them if they are acyclic."""
    forest = Forest()
    return sum(forest.join(u, v) for u, v in edges)


def leaf_cost(cost: Sequence[int], edges: Iterable[Pair]) -> int:
    degree = Counter(v for edge in edges for v in edge)
    return sum(each for v, each in enumerate(cost) if degree[v] < 2)
