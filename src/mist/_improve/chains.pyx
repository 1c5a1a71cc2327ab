"""The exchange walk for a piece with rates.

A chain adds an edge and drops the best one of its cycle, whatever that costs, and goes on from the
vertex that lost an edge. It ends as soon as it is no worse than at its start, and is otherwise
taken back. An edge past a limit is allowed on the way, at a fine.
"""
from libc.stdint cimport int64_t

from mist._base.arena cimport Arena, Mark, rewind, take, take_zeros
from mist._base.context cimport UNLIMITED, random_below
from mist._base.counters cimport MOVES
from mist._base.graph cimport Arc, Ends, degree
from mist._base.piece cimport DONE, must_return
from mist._base.rates cimport Bill, Tariff, charge, excess_of
from mist._base.types cimport NONE, Cost, Edge, Vertex
from mist._improve.rooted cimport Rooted, Swap, climb, climb_back, hang, rehang

cdef enum:
    STEPS_PER_MOVE = 60
    LONGEST_CHAIN = 12    # moves
    MOST_ARCS_TRIED = 16  # so that a move at a hub takes constant time
    SKIP_ODDS = 4         # one arc in this many is passed over, so that chains differ
    START_DRAWS = 16      # while a limit is broken, to find a leaf


cdef struct Chains:
    Rooted rooted
    const Piece* piece
    Bill bill
    Cost fine
    Vertex* degree
    Cost* loss          # what a vertex would pay more with one edge fewer
    Flag* held          # required edges, and those that the chain has added or dropped
    Vertex* ties


cdef inline Cost fined(const Chains* self, Vertex v, Vertex edges) noexcept nogil:
    """What the last of so many edges adds to the cost of v."""
    cdef const Tariff* tariff = &self.piece.rates.tariff[v]
    return charge(tariff, edges) - charge(tariff, edges - 1) + self.fine * (edges > tariff.limit)


cdef inline void set_degree(Chains* self, Vertex v, Vertex new) noexcept nogil:
    cdef const Tariff* tariff = &self.piece.rates.tariff[v]
    self.bill.cost += charge(tariff, new) - charge(tariff, self.degree[v])
    self.bill.excess += excess_of(tariff, new) - excess_of(tariff, self.degree[v])
    self.degree[v], self.loss[v] = new, -fined(self, v, new)


cdef inline void count_edge(Chains* self, Edge e, int sign) noexcept nogil:
    cdef Ends ends = self.piece.graph.ends[e]
    self.bill.cost += sign * self.piece.rates.edge[e]
    set_degree(self, ends.u, self.degree[ends.u] + sign)
    set_degree(self, ends.v, self.degree[ends.v] + sign)


cdef int set_up(Chains* self, const Piece* piece, Context* context, Flag* tree) except -1 nogil:
    cdef Arena* arena = &context.arena
    cdef Vertex n = piece.graph.n, v
    cdef Edge e
    cdef Cost cost
    self.piece, self.bill, self.fine = piece, Bill(0, 0), 0
    self.degree = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    self.loss = <Cost*>take(arena, n, sizeof(Cost))
    self.held = <Flag*>take(arena, piece.graph.m, sizeof(Flag))
    self.ties = <Vertex*>take(arena, n + 1, sizeof(Vertex))
    hang(&self.rooted, &piece.graph, 0, context, tree, self.ties, <Vertex*>self.loss)
    for v in range(n):
        self.bill.cost += piece.rates.tariff[v].at[0]
        for cost in piece.rates.tariff[v].at:
            self.fine = max(self.fine, cost)
    for cost in piece.rates.edge[:piece.graph.m]:
        self.fine = max(self.fine, cost, -cost)
    self.fine = 2 * self.fine + 1
    for e in range(piece.graph.m):
        self.held[e] = piece.rates.required[e]
        if tree[e]:
            count_edge(self, e, 1)
    return 0


cdef inline bint exchange(Chains* self, Vertex u, Arc arc) noexcept nogil:
    """False where the whole cycle is held."""
    cdef Rooted* rooted = &self.rooted
    cdef const Cost* cost = self.piece.rates.edge
    cdef const Vertex* path
    cdef Cost least = UNLIMITED, loss
    cdef Vertex side, i, tie_count = 0
    cdef Edge e
    climb(rooted, u, arc.to)
    count_edge(self, arc.edge, 1)
    for side in range(2):
        path = rooted.climbed[side]
        for i in range(rooted.length[side]):
            e = rooted.parent_edge[path[i]]
            loss = self.loss[path[i]] + self.loss[path[i + 1]] - cost[e]
            if loss <= least and not self.held[e]:
                tie_count = tie_count + 1 if loss == least else 1
                least, self.ties[tie_count - 1] = loss, 2 * i + side
    if tie_count:
        rehang(rooted, arc.edge, self.ties[random_below(rooted.context, tie_count)])
    count_edge(self, rooted.dropped if tie_count else arc.edge, -1)
    return tie_count > 0


cdef inline Arc choose_arc(Chains* self, Vertex v) noexcept nogil:
    """One of the edges at v that look the cheapest to add. Prices say what an edge will cost its
    other end in the long run."""
    cdef const Piece* piece = self.piece
    cdef Context* context = self.rooted.context
    cdef const Arc* arcs = piece.graph.arcs + piece.graph.first[v]
    cdef Vertex choices = degree(&piece.graph, v), i = random_below(context, choices), _
    cdef Arc result = Arc(NONE, NONE), arc
    cdef Cost least = UNLIMITED, cost
    for _ in range(min(choices, <Vertex>MOST_ARCS_TRIED)):
        arc, i = arcs[i], i + 1 if i + 1 < choices else 0
        if not self.rooted.tree[arc.edge] and not self.held[arc.edge]:
            cost = piece.rates.edge[arc.edge] + (
                piece.prices.signed_best[arc.to] >> piece.prices.shift
            )
            if result.to == NONE or (cost < least and random_below(context, SKIP_ODDS)):
                result, least = arc, cost
    return result


cdef inline Vertex needier_end(Chains* self, Edge e) noexcept nogil:
    """The end of a dropped edge that gains more by another."""
    cdef Ends ends = self.piece.graph.ends[e]
    cdef Cost at_u = fined(self, ends.u, self.degree[ends.u] + 1)
    cdef Cost at_v = fined(self, ends.v, self.degree[ends.v] + 1)
    if at_u == at_v:
        return ends.u if random_below(self.rooted.context, 2) else ends.v
    return ends.u if at_u < at_v else ends.v


cdef inline bint is_no_worse(Bill now, Bill before) noexcept nogil:
    """Cost counts only once the limits are kept, so that it never stands in their way."""
    return now.excess <= before.excess and (before.excess > 0 or now.cost <= before.cost)


cdef int run_chain(Chains* self, Vertex v) noexcept nogil:
    """Returns the number of moves."""
    cdef Swap[LONGEST_CHAIN] log
    cdef Bill before = self.bill
    cdef int logged = 0, most = 1 + random_below(self.rooted.context, LONGEST_CHAIN), i
    cdef bint kept = False
    cdef Arc arc
    while logged < most and not kept:
        arc = choose_arc(self, v)
        if arc.to == NONE or not exchange(self, v, arc):
            break
        log[logged] = Swap(arc.edge, self.rooted.dropped)
        self.held[arc.edge] = self.held[self.rooted.dropped] = True
        logged += 1
        kept, v = is_no_worse(self.bill, before), needier_end(self, self.rooted.dropped)
    for i in range(logged - 1, -1, -1):
        self.held[log[i].added] = self.held[log[i].dropped] = False
        if not kept:
            rehang(&self.rooted, log[i].dropped, climb_back(&self.rooted, log[i]))
            count_edge(self, log[i].dropped, 1)
            count_edge(self, log[i].added, -1)
    return logged


cdef inline Vertex random_start(Chains* self) noexcept nogil:
    cdef Vertex v = 0, _
    for _ in range(START_DRAWS if self.bill.excess else 1):
        v = random_below(self.rooted.context, self.piece.graph.n)
        if self.degree[v] == 1:
            break
    return v


cdef int walk_in_chains(const Piece* piece, Context* context, Flag* tree) except -1 nogil:
    """Improve `tree` in place, until the turn ends or it meets the bound."""
    cdef Mark mark = context.arena.top
    cdef Chains self
    cdef int64_t moves = 0
    set_up(&self, piece, context, tree)
    while self.bill.excess or self.bill.cost > piece.bound:
        if must_return(piece, context, STEPS_PER_MOVE * moves + STEPS_PER_MOVE // 4):
            break
        moves = run_chain(&self, random_start(&self))
        context.counts[<int>MOVES] += moves
    rewind(&context.arena, mark)
    return DONE
