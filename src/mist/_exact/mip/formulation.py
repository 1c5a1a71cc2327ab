"""The integer programme and its cuts.

The tree is rooted. Column 2e is edge e directed from its first end, column 2e + 1 is its reverse,
and column 2m + v says that v is a leaf. The first n rows give each vertex but the root one parent,
the next m let an edge serve one direction, and then every vertex that costs something has a child
or is a leaf. All other rows are cuts, added on demand.

Where more than leaves cost something, column 2m + n + v says that v is a branch vertex, which then
has a second child. The rows of `stars.py` bound the degrees from above.

With directions the root is given, and the arcs that are not allowed stay at 0.
"""

from __future__ import annotations

import numpy as np

from mist._base.arcs import Way
from mist._exact.mip.connectivity import violated_cuts
from mist._exact.mip.kruskal import cuts_from_order
from mist._exact.mip.ledger import Ledger
from mist._exact.mip.objective import of_design, of_leaves
from mist._exact.mip.parity import odd_row_sets
from mist._exact.mip.rows import Array, Rows, Terms, collect, split_lists, whole
from mist._exact.mip.seeds import cuts_from_prices
from mist._exact.mip.stars import Stars
from mist._improve.handle import Handle

LEAST_VIOLATION = 0.01
# Parity cuts are long, and every entry slows each later pivot. So a round takes few, unlike ones.
MOST_CANDIDATES = 1500
ENTRIES_PER_EDGE = 0.25
MOST_COSINE = 0.2
SKETCH = 128  # dimensions in which angles are measured
LARGEST_COEFFICIENT = 16  # sums of sums of cuts grow dense and numerically poor


class Formulation:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.n, self.m = n, m = handle.n, handle.m
        ends = handle.ends()
        self.tails, self.heads = ends.ravel(), ends[:, ::-1].ravel()
        self.degrees = np.bincount(self.heads)
        self.is_plain = handle.is_plain
        top = self.degrees if self.is_plain else np.minimum(self.degrees, handle.limits())
        self.objective = of_leaves(handle) if self.is_plain else of_design(handle, top)
        self.costs = self.objective.costs
        columns, has_leaf = len(self.costs), self.costs[2 * m :][:n] != 0
        ways, root, is_hub = handle.directions() or (None, None, False)
        self.root = self.best_root(has_leaf) if root is None else root
        self.ledger = Ledger(n, m, self.root, self.objective) if handle.proving else None
        self.column_names = np.arange(m, m + columns)
        self.column_names[2 * m + n :] += 2 * n

        random = np.random.default_rng(0)
        self.sketch_place = random.integers(SKETCH, size=columns)
        self.sketch_sign = random.choice([-1, 1], columns)

        arcs, vertices = np.arange(2 * m), np.arange(n)
        is_root = (vertices == self.root).astype(np.int64)
        self.parents = collect(self.heads, arcs, 1, 1 - is_root)._replace(name=3 * m + n + vertices)
        directions = collect(arcs // 2, arcs, -1, np.full(m, -1))
        self.rows = self.parents.then(directions)
        required = np.zeros(m) if self.is_plain else whole(handle.required())
        self.row_upper = np.append(self.parents.side, -required)  # of the first rows
        self.stars: Stars | None = None
        if self.is_plain:
            self.upper = np.concatenate((self.heads != self.root, has_leaf)).astype(float)
            if ways is not None:
                self.add_directions(np.frombuffer(ways, np.uint8), is_hub)
            self.rows = self.rows.then(self.children(has_leaf))
        else:
            self.add_degrees(Stars(self.tails, self.root, top, self.costs, self.ledger))

    def best_root(self, has_leaf: Array) -> int:
        """No cut has to surround the root, so it belongs where the prices draw most edges. A free
        one needs no child either."""
        if self.is_plain:
            appeal = np.bincount(self.heads, 1 + self.handle.prices()[self.tails].astype(float))
            return int(np.argmax(appeal + appeal.max() * ~has_leaf))
        lightness = np.empty(self.m)
        lightness[self.priced_order()] = np.linspace(1, 0, self.m)
        appeal = np.bincount(self.heads, np.repeat(lightness, 2))
        return int(np.argmax(appeal + np.bincount(self.heads, appeal[self.tails])))

    def priced_order(self) -> Array:
        """A design's edges as Kruskal's algorithm takes them under the prices."""
        handle = self.handle
        prices = handle.prices()[handle.ends()].sum(axis=1) / handle.price_scale
        return np.lexsort((handle.edge_costs() + prices, handle.required() == 0)).astype(np.int32)

    def children(self, wanted: Array, less_branch: bool = False) -> Rows:
        """Children + leaf is at least 1, or 2 at the root. That stays true less branch."""
        n, vertices = self.n, np.arange(self.n)
        owners = np.concatenate((self.tails, *[vertices] * (1 + less_branch)))
        columns = np.arange(len(owners))
        signs = np.where(columns < 2 * self.m + n, 1, -1)
        rows = collect(owners, columns, signs, 2 - self.parents.side)
        return rows._replace(name=self.parents.name + (3 if less_branch else 1) * n).select(wanted)

    def add_directions(self, ways: Array, is_hub: bool) -> None:
        self.upper[: 2 * self.m] = (
            np.column_stack((ways & Way.FORWARD, ways & Way.BACKWARD)).ravel() > 0
        )
        if is_hub:  # it has one child
            arcs = np.flatnonzero(self.tails == self.root)
            one_child = collect(0 * arcs, arcs, 1, np.ones(1, np.int64))
            name = self.parents.name[[self.root]] + self.n
            self.rows = self.rows.then(one_child._replace(name=name))
            self.row_upper = np.append(self.row_upper, 1)

    def add_degrees(self, stars: Stars) -> None:
        self.stars = stars
        is_open = self.heads != self.root, stars.has_leaf, stars.has_branch
        self.upper = np.concatenate(is_open).astype(float)
        equations = self.children(stars.is_equation, less_branch=True)
        self.row_upper = np.append(self.row_upper, equations.side)
        # Below degree 3 the branch column is 0 in every tree, so an equation may hold it anyway.
        others = stars.has_leaf & ~stars.is_equation
        self.rows = (
            self.rows.then(equations)
            .then(self.children(others & stars.has_branch, less_branch=True))
            .then(self.children(others & ~stars.has_branch))
            .then(stars.first_rows())
        )

    def edge_values(self, x: Array) -> Array:
        return x[: 2 * self.m].reshape(-1, 2).sum(axis=1)  # type: ignore[no-any-return]

    def connectivity_cuts(self, x: Array) -> Rows:
        """Some arc enters every vertex set that lacks the root."""
        return self.entering(violated_cuts(self.handle, self.root, x[: 2 * self.m]), x)

    def cuts(self, x: Array) -> Rows:
        """Those of the programme itself. An integer point that violates none is a tree, and its
        columns pay for it."""
        cuts = self.connectivity_cuts(x)
        if self.stars is None:
            return cuts
        if cuts.size:
            order = np.argsort(-self.edge_values(x).round(3), kind="stable").astype(np.int32)
            blocks = self.entering(cuts_from_order(self.handle, self.root, order), x)
            cuts = self.distinct(cuts.then(blocks), x)
        return cuts.then(self.stars.violated(x))

    def first_cuts(self) -> Rows:
        """Those that the bound by prices rests on, so that the LP starts from that bound."""
        if self.is_plain:
            lists = cuts_from_prices(self.handle, self.root)
        else:
            lists = cuts_from_order(self.handle, self.root, self.priced_order())
        return self.entering(lists, 0 * self.upper)

    def entering(self, lists: bytes, x: Array) -> Rows:
        row, arcs, size = split_lists(lists)
        cuts = self.distinct(collect(row, arcs, 1, np.ones(size, np.int64)), x)
        return self.ledger.entering(cuts) if self.ledger else cuts

    def parity_cuts(self, rows: Rows, x: Array) -> Rows:
        """Halved sums of rows; see `parity.pyx`."""
        slack = rows.times(x) - rows.side
        system = self.handle, rows.starts(), rows.column, rows.coefficient, rows.side, slack, x
        target, source, size = split_lists(odd_row_sets(*system, near_first=not self.is_plain))
        names, ones = rows.name[source], np.ones_like(source)
        cuts, limits = self.halved(rows.sums(target, source, ones, size), x)
        cuts, equations = self.thinned(cuts)
        cuts = self.distinct(cuts, x)
        cuts = cuts.select(
            np.bincount(cuts.row, abs(cuts.coefficient) > LARGEST_COEFFICIENT, cuts.size) == 0
        )
        cuts = self.diverse(cuts, x)
        if self.ledger is None:
            return cuts
        sources = Terms(target, names, self.ledger.signed(names, ones))
        return self.ledger.halved(cuts, sources, limits, equations)

    def halved(self, sums: Rows, x: Array) -> tuple[Rows, Terms]:
        """Make every coefficient even, halve, and round the right side up. Also the limits used.

        An odd coefficient takes -x >= -1 where x is high, and x >= 0 where it is low. Where both
        arcs of a used edge are odd, the edge's own row serves for both. That is stronger, and the
        LP cannot then escape the cut by turning the edge round.
        """
        odd, value = sums.coefficient & 1, x[sums.column]
        first = np.flatnonzero(
            (odd[:-1] & odd[1:] == 1)
            & (sums.column[:-1] ^ 1 == sums.column[1:])
            & (sums.column[:-1] < 2 * self.m)
            & (sums.row[:-1] == sums.row[1:])
        )
        value[first] = value[first + 1] = value[first] + value[first + 1]
        lowered = odd * (value > 0.5)
        halves = (sums.coefficient + odd) // 2 - lowered
        lowered[first] = 0
        side = sums.side - whole(np.bincount(sums.row, lowered, sums.size))
        names = self.column_names[sums.column]
        names[first + 1] = sums.column[first] // 2
        used = np.flatnonzero(lowered)
        limits = Terms(sums.row[used], names[used], -lowered[used])
        return sums._replace(coefficient=halves, side=-(-side // 2)), limits

    def diverse(self, cuts: Rows, x: Array) -> Rows:
        """The deepest cuts that are not nearly parallel. Angles are measured on a sketch."""
        norms = np.sqrt(np.bincount(cuts.row, cuts.coefficient**2, cuts.size) + 1)
        places = cuts.row * SKETCH + self.sketch_place[cuts.column]
        values = cuts.coefficient * self.sketch_sign[cuts.column] / norms[cuts.row]
        sketch = np.bincount(places, values, cuts.size * SKETCH).reshape(-1, SKETCH)
        waiting = np.argsort((cuts.times(x) - cuts.side) / norms, kind="stable")[:MOST_CANDIDATES]
        keep, lengths = np.zeros(cuts.size, bool), cuts.lengths()
        room = ENTRIES_PER_EDGE * self.m + SKETCH
        while len(waiting) and room > 0:
            keep[waiting[0]] = True
            room -= lengths[waiting[0]]
            cosines = np.einsum("ij,j", sketch[waiting[1:]], sketch[waiting[0]])
            waiting = waiting[1:][cosines < MOST_COSINE]
        return cuts.select(keep)

    def thinned(self, cuts: Rows) -> tuple[Rows, Terms]:
        """The same cuts with fewer entries: where most arcs into a vertex share a coefficient,
        subtract that multiple of the vertex's equation. Also those multiples, before halving."""
        arcs = (cuts.column < 2 * self.m) & (abs(cuts.coefficient) <= LARGEST_COEFFICIENT)
        span = 2 * LARGEST_COEFFICIENT + 1
        group = cuts.row[arcs] * self.n + self.heads[cuts.column[arcs]]
        keys, counts = np.unique(
            group * span + cuts.coefficient[arcs] + LARGEST_COEFFICIENT, return_counts=True
        )
        keys = keys[2 * counts > self.degrees[keys // span % self.n]]
        row, vertex = np.divmod(keys // span, self.n)
        own, factor = np.arange(cuts.size), LARGEST_COEFFICIENT - keys % span
        thin = cuts.then(self.parents).sums(
            np.append(own, row),
            np.append(own, cuts.size + vertex),
            np.append(np.ones_like(own), factor),
            cuts.size,
        )
        return thin, Terms(row, self.parents.name[vertex], 2 * factor)

    def distinct(self, cuts: Rows, x: Array) -> Rows:
        """The cuts that x violates, once each."""
        fingerprints = cuts.times(np.sqrt(np.arange(2, len(x) + 2)))
        keep = np.zeros(cuts.size, bool)
        keep[np.unique(fingerprints, return_index=True)[1]] = True
        return cuts.select(keep & (cuts.times(x) < cuts.side - LEAST_VIOLATION))
