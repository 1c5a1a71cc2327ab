"""Disjoint sets, and Kruskal's algorithm."""

from collections.abc import Iterable

from mist._check.steps import Pair


class Forest:
    """The smaller set hangs under the larger, and keeps the turn of the edge that joined them."""

    def __init__(self) -> None:
        self.above: dict[int, int] = {}
        self.turn: dict[int, int] = {}
        self.size: dict[int, int] = {}

    def leader(self, v: int) -> int:
        while v in self.above:
            v = self.above[v]
        return v

    def by_size(self, u: int, v: int) -> Pair:
        return (u, v) if self.size.get(u, 1) <= self.size.get(v, 1) else (v, u)

    def join(self, u: int, v: int, turn: int = 0) -> bool:
        """Add an edge. False where it would close a cycle."""
        u, v = self.by_size(self.leader(u), self.leader(v))
        if u != v:
            self.above[u], self.turn[u] = v, turn
            self.size[v] = self.size.get(u, 1) + self.size.get(v, 1)
        return u != v

    def joined_at(self, u: int, v: int) -> int:
        """The turn of the edge that connected u and v, where turns came in rising order."""
        turns = []
        while u != v:
            u, v = self.by_size(u, v)
            turns.append(self.turn[u])
            u = self.above[u]
        return max(turns)


def kruskal(edges: Iterable[Pair]) -> list[Pair]:
    """The edges that close no cycle with earlier ones."""
    forest = Forest()
    return [edge for edge in edges if forest.join(*edge)]


def rank(edges: Iterable[Pair]) -> int:
    """The number of edges in a spanning forest of these. It is all of them if they are acyclic."""
    return len(kruskal(edges))
