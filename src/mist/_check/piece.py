"""A part with a goal: to show that no spanning tree of it costs less."""

from mist._check.forest import Forest, leaf_cost, rank
from mist._check.parts import Part
from mist._check.steps import below, exactly, first_and_rest, ordered, pairs, require


class Piece:
    """Edges are numbered as the step lists them, and vertices as they first appear there.

    A row is an integer that each tree has. In the case in hand, row i lies between low[i] and
    high[i]. Row e is 1 where the tree has edge e, and else 0; `rows.py` adds more.
    """

    def __init__(self, part: Part, numbers: list[int]) -> None:
        self.goal, rest = first_and_rest(numbers)
        listed = pairs(rest)
        require(listed, "a piece needs an edge")
        require(sorted(map(ordered, listed)) == sorted(part.edges()), "not the edges of the part")
        number = {v: i for i, v in enumerate(dict.fromkeys(rest))}
        self.n, self.m = len(number), len(listed)
        self.cost = [part.cost[v] for v in number]
        self.ends = [(number[u], number[v]) for u, v in listed]
        self.edges_at: list[list[int]] = [[] for _ in number]
        for e, (u, v) in enumerate(self.ends):
            self.edges_at[u].append(e)
            self.edges_at[v].append(e)
        self.low, self.high = [0] * self.m, [1] * self.m

    def slack(self, scale: int, bound: int) -> int:
        """Where scale * cost >= bound, the most by which a tree below the goal can pass that."""
        require(scale >= 0, "the scale is negative")
        return scale * (self.goal - 1) - bound

    def decided(self, numbers: list[int]) -> None:
        exactly(0, numbers)
        require(self.low[: self.m] == self.high[: self.m], "an edge is still open")
        edges = [ends for e, ends in enumerate(self.ends) if self.low[e]]
        if len(edges) == rank(edges) == self.n - 1:
            require(leaf_cost(self.cost, edges) >= self.goal, "this tree costs less than the goal")

    def cycle(self, edges: list[int]) -> None:
        below(self.m, edges)
        require(all(self.low[e] for e in edges), "an edge is not known to be in the tree")
        distinct = {self.ends[e] for e in edges}
        require(rank(distinct) < len(distinct), "the edges hold no cycle")

    def degree(self, cluster: set[int], numbers: list[int]) -> None:
        (v,) = exactly(1, numbers)
        require(v in cluster, "the vertex is not in the cluster")
        least, most = (sum(limit[e] for e in self.edges_at[v]) for limit in (self.low, self.high))
        require(not least <= 2 <= most, "the vertex can still have degree 2")


class Prices:
    """For a price p(v) between 0 and scale * cost(v), and any spanning tree,

        scale * its cost = 2 * (all prices) - (its edges' weights) + (its vertices' penalties),

    where edge uv weighs p(u) + p(v), a leaf's penalty is scale * cost(v) - p(v), and each edge past
    a vertex's second adds p(v). Kruskal's algorithm gives the most that the edges can weigh.
    """

    def __init__(self, piece: Piece, numbers: list[int]) -> None:
        scale, *price = exactly(1 + piece.n, numbers)
        self.piece, self.price, self.forest = piece, price, Forest()
        self.leaf_penalty = [scale * cost - p for cost, p in zip(piece.cost, price, strict=True)]
        require(min(price) >= 0, "a price is negative")
        require(min(self.leaf_penalty) >= 0, "a price is above its vertex's cost")
        weighed = sorted(((price[u] + price[v], u, v) for u, v in piece.ends), reverse=True)
        heaviest = sum(weight for weight, u, v in weighed if self.forest.join(u, v, weight))
        self.slack = piece.slack(scale, 2 * sum(price) - heaviest)

    def cluster_penalty(self, cluster: set[int]) -> int:
        """Some vertex of a cluster is a leaf or has a third edge."""
        return min(min(self.price[v], self.leaf_penalty[v]) for v in cluster)

    def edge_penalty(self, e: int) -> int:
        """A tree's edges pair off with those of the heaviest tree, each with one on the path
        between its ends. So the tree is lighter by at least the sum of these."""
        u, v = self.piece.ends[e]
        return self.forest.joined_at(u, v) - self.price[u] - self.price[v]
