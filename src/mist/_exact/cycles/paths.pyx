"""Hamiltonian paths, for a plain piece whose bound says that one may exist.

A path between two cheapest vertices is a cycle through vertices added beside them. Any other tree
costs more, so where there is no such cycle the bound rises.
"""
cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport UNLIMITED, begin_turn
from mist._base.counters cimport SAT
from mist._base.graph cimport Ends, Graph
from mist._base.piece cimport (
    DONE, dearest, is_closed, is_directed, is_plain, offer, raise_bound, span_piece,
)
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._exact.cycles.finding cimport HAS_CYCLE, NO_CYCLE, UNSETTLED
from mist._exact.cycles.search cimport LEARNING, TABLES, Tour, advance, begin_tour
from mist._improve.handle cimport Handle


cdef struct Cheapest:
    Cost first
    Cost second
    Cost third


cdef struct Seeking:
    Piece* piece
    Tour tour
    Mark mark
    Graph graph  # the piece's edges come first
    int finding


cdef Cheapest cheapest_of(const Piece* piece) noexcept nogil:
    cdef Cheapest least = Cheapest(UNLIMITED, UNLIMITED, UNLIMITED)
    cdef Cost cost
    for cost in piece.cost[:piece.graph.n]:
        if cost < least.third:
            least.third = max(least.second, cost)
            least.second = max(least.first, min(least.second, cost))
            least.first = min(least.first, cost)
    return least


cdef bint allows_a_path(const Piece* piece) noexcept nogil:
    """Would a path between two cheapest vertices meet the bound, and no other tree?"""
    if not is_plain(piece) or is_directed(piece) or is_closed(piece):
        return False
    cdef Cheapest least = cheapest_of(piece)
    return least.third > 0 and piece.bound == least.first + least.second


cdef bint has_given_ends(const Piece* piece) noexcept nogil:
    return cheapest_of(piece).first < dearest(piece)


cdef inline void add_edge(Graph* graph, Vertex u, Vertex v) noexcept nogil:
    graph.ends[graph.m] = Ends(u, v)
    graph.m += 1


cdef int pose(Seeking* self, bint with_ends) except -1 nogil:
    """Start on the piece itself, or with a vertex beside the cheapest ones. Where only one is the
    cheapest, that vertex leads on to another, beside those that come second."""
    cdef const Piece* piece = self.piece
    cdef Graph* graph = &self.graph
    cdef Cheapest least = cheapest_of(piece)
    cdef Vertex n = piece.graph.n, v
    rewind(&self.tour.context.arena, self.mark)
    graph[0] = piece.graph
    if with_ends:
        graph.ends = <Ends*>take(&self.tour.context.arena, graph.m + n + 1, sizeof(Ends))
        memcpy(graph.ends, piece.graph.ends, graph.m * sizeof(Ends))
        graph.n += 1 + (least.first < least.second)
        for v in range(n):
            if piece.cost[v] <= least.second:
                add_edge(graph, v, n + (piece.cost[v] > least.first))
        if least.first < least.second:
            add_edge(graph, n, n + 1)
    self.finding = begin_tour(&self.tour, graph)
    return 0


cdef int begin(
    Seeking* self, Piece* piece, Context* context, int temper, int64_t last_step
) except -1 nogil:
    """Where any ends will do, a cycle is the narrower question, and often much the quicker."""
    self.piece, self.mark = piece, context.arena.top
    self.tour.context, self.tour.means = context, LEARNING | TABLES
    self.tour.temper, self.tour.last_step = temper, last_step
    return pose(self, has_given_ends(piece))


cdef int offer_cycle(Seeking* self) except -1 nogil:
    cdef Context* context = self.tour.context
    cdef Edge m = self.piece.graph.m, e
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
    for e in range(m):
        rank[e] = not self.tour.parts.in_cut[e]
    span_piece(self.piece, &context.arena, rank, tree)
    return offer(self.piece, context, tree)


cdef int pursue(Seeking* self) except -1 nogil:
    """Work for a while. False once there is nothing more to do."""
    cdef Cheapest least = cheapest_of(self.piece)
    if not allows_a_path(self.piece) or self.tour.context.stop.requested:
        return False
    if self.finding == UNSETTLED:
        self.finding = advance(&self.tour)
    if self.finding == HAS_CYCLE:
        offer_cycle(self)
    elif self.finding == NO_CYCLE and self.graph.n == self.piece.graph.n:
        pose(self, True)
        return True
    elif self.finding == NO_CYCLE:
        raise_bound(self.piece, self.tour.context, least.first + least.second + 1)
    return self.finding == UNSETTLED


cdef int search_path(Piece* piece, Context* context) except -1 nogil:
    """One turn, from a fresh start."""
    cdef Seeking self
    cdef int64_t turn_end = context.turn_end
    if allows_a_path(piece):
        begin(&self, piece, context, piece.round, turn_end)
        while context.steps < turn_end and pursue(&self):
            pass
        rewind(&context.arena, self.mark)
        begin_turn(context, SAT, turn_end - context.steps)
    return DONE


def may_have_a_path(Handle handle not None) -> bool:
    return allows_a_path(handle.piece)


@cython.final
cdef class PathSeeker:
    """A search that keeps what it has learned between turns. It needs the handle to itself."""

    cdef Handle handle
    cdef Seeking seeking

    def __init__(self, Handle handle not None, int temper):
        self.handle = handle
        with nogil:
            begin(&self.seeking, handle.piece, &handle.context, temper, UNLIMITED)

    def take_turn(self) -> bool:
        """False once it has nothing more to do."""
        cdef bint goes_on
        with nogil:
            goes_on = pursue(&self.seeking)
        return goes_on
