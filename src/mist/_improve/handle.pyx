"""A piece as Python sees it, for engines that live in libraries."""
import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from mist._base.arcs cimport Directions
from mist._base.arena cimport Mark, destroy, rewind, take
from mist._base.context cimport UNLIMITED, begin_turn, check, now, random_below
from mist._base.counters cimport Stage
from mist._base.piece cimport (
    BY_WRITER, ceiling, copy_tree, is_closed, is_plain, offer, raise_bound, raise_bound_on,
    span_piece,
)
from mist._base.rates cimport Tariff
from mist._base.types cimport Cost, Edge, Flag
from mist._improve.walk cimport walk_from

cdef enum:
    SCORE_LEVELS = 1000


@cython.final
cdef class Handle:
    """One thread's hold on a piece. Several handles may work on one piece at once."""

    def __dealloc__(self):
        destroy(&self.context.arena)

    @property
    def n(self) -> int:
        return self.piece.graph.n

    @property
    def m(self) -> int:
        return self.piece.graph.m

    @property
    def best(self) -> int:
        return self.piece.best

    @property
    def bound(self) -> int:
        return self.piece.bound

    @property
    def ceiling(self) -> int:
        return ceiling(self.piece)

    @property
    def is_plain(self) -> bool:
        """Do only leaves cost anything? The rates below are for the other pieces."""
        return is_plain(self.piece)

    @property
    def has_tree(self) -> bool:
        """Within the limits. Until then `best` is more than any tree costs."""
        return self.piece.excess == 0

    @property
    def price_scale(self) -> int:
        return 1 << self.piece.prices.shift

    @property
    def proving(self) -> bool:
        return self.piece.grounds != NULL

    @property
    def steps(self) -> int:
        return self.context.steps

    @property
    def seconds_left(self) -> float:
        return self.context.stop.deadline - now()

    def is_over(self) -> bool:
        """The stop check, and true also once the piece is closed."""
        begin_turn(&self.context, self.context.stage, UNLIMITED)
        return check(&self.context) or is_closed(self.piece)

    def draw(self) -> int:
        """The next of this handle's random numbers, as a seed."""
        return random_below(&self.context, 1 << 30)

    def ends(self):
        cdef const char* data = <const char*>self.piece.graph.ends
        return np.frombuffer(data[:8 * <size_t>self.piece.graph.m], np.int32).reshape(-1, 2)

    def costs(self):
        cdef const char* data = <const char*>self.piece.cost
        return np.frombuffer(data[:sizeof(Cost) * self.piece.graph.n], np.int64)

    cdef bytes rates_at(self, const void* data, size_t size):
        if is_plain(self.piece):
            raise ValueError("a plain piece has no rates")
        return (<const char*>data)[:size]

    def tariffs(self):
        """For each vertex its three costs and its limit."""
        data = self.rates_at(self.piece.rates.tariff, sizeof(Tariff) * self.piece.graph.n)
        return np.frombuffer(data, np.int64).reshape(-1, 4)

    def degree_costs(self):
        return self.tariffs()[:, :3]

    def limits(self):
        return self.tariffs()[:, 3].astype(np.int32)

    def edge_costs(self):
        data = self.rates_at(self.piece.rates.edge, sizeof(Cost) * self.piece.graph.m)
        return np.frombuffer(data, np.int64)

    def required(self):
        return np.frombuffer(self.rates_at(self.piece.rates.required, self.piece.graph.m), np.uint8)

    def edge_bounds(self):
        """With rates: for each edge, a cost that no tree with it stays below."""
        result = np.empty(len(self.required()), np.int64)
        cdef int64_t[::1] bounds = result
        self.bound_edges(self.piece, &self.context, &bounds[0])
        return result

    def prices(self):
        """The best prices so far, in some unit. All 0 before the ascent has begun."""
        cdef const char* data = <const char*>self.piece.prices.best
        if not is_plain(self.piece):
            size = sizeof(int64_t) * self.piece.graph.n
            return np.frombuffer(self.rates_at(self.piece.prices.signed_best, size), np.int64)
        if self.piece.prices.rounds == 0:
            return np.zeros(self.piece.graph.n, np.int32)
        return np.frombuffer(data[:sizeof(int32_t) * self.piece.graph.n], np.int32)

    def directions(self):
        """None, or the Ways of each edge, the root, and whether that is a hub."""
        cdef const Directions* directions = &self.piece.directions
        if directions.ways == NULL:
            return None
        return (<char*>directions.ways)[:self.piece.graph.m], directions.root, directions.is_hub

    def tree(self):
        result = np.empty(self.piece.graph.m, np.uint8)
        cdef Flag[::1] flags = result
        copy_tree(self.piece, &flags[0])
        return result

    def count(self, int counter, int64_t amount) -> None:
        self.context.counts[counter] += amount

    def raise_bound(self, int stage, Cost bound, writer=None) -> None:
        """`writer(goal)` gives the steps that prove this bound or any lower one, as bytes."""
        self.context.stage = <Stage>stage
        if writer is None:
            raise_bound(self.piece, &self.context, bound)
        elif raise_bound_on(self.piece, &self.context, bound, BY_WRITER, NULL, 0):
            self.writers[self.index] = writer

    def suggest(self, int stage, const double[::1] scores, int64_t steps) -> None:
        """Offer the tree that prefers edges with high scores (0 to 1), and walk on from there."""
        cdef Context* context = &self.context
        cdef Mark mark = context.arena.top
        cdef Edge e, m = self.piece.graph.m
        if scores.shape[0] != m:
            raise ValueError(f"{scores.shape[0]} scores for {m} edges")
        cdef uint64_t* rank = <uint64_t*>take(&context.arena, m, sizeof(uint64_t))
        cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
        with nogil:
            for e in range(m):
                rank[e] = <uint64_t>(SCORE_LEVELS * max(0.0, 1 - scores[e]) + 0.5)
            span_piece(self.piece, &context.arena, rank, tree)
            begin_turn(context, <Stage>stage, steps)
            offer(self.piece, context, tree)
            if steps:
                walk_from(self.piece, context, tree)
        rewind(&context.arena, mark)
