"""The dynamic programme: vertices leave in elimination order, and their tables flow to the root.

It asks "is there a tree of cost at most t?" for rising t. Every tree's cost is the bound by prices
plus penalties that are never negative, so a low t rules out most edges and most entries.
"""
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.string cimport memset

from mist._base.arena cimport Arena, Mark, new_buffer, reserve, rewind, take, take_zeros
from mist._base.bits cimport bit, has
from mist._base.context cimport UNLIMITED, begin_turn, spend, steps_left
from mist._base.graph cimport Arc, Ends, Graph
from mist._base.piece cimport (
    BY_STEPS, DONE, LIMIT_TOO_HIGH, TABLES_TOO_LARGE, TOO_WIDE, ceiling, is_closed, is_plain, offer,
    raise_bound_on,
)
from mist._base.rates cimport charge
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._bound.priced_tree cimport edge_penalties
from mist._bound.prices cimport start_prices
from mist._bound.units cimport to_units
from mist._exact.treewidth.degrees cimport HIGHEST_COUNT, Meter, cap_of, least_penalty, set_meter
from mist._exact.treewidth.elimination cimport SLOTS, Decomposition, decompose
from mist._exact.treewidth.partition cimport ALL_APART, Partition
from mist._exact.treewidth.state cimport (
    OUT_OF_MEMORY, RUNNING, Entry, Programme, Table, Trace, Union,
)
from mist._exact.treewidth.tables cimport discard, join, new_table
from mist._proof.steps cimport put_prices, put_signed_prices
from mist._proof.text cimport Text, empty_text, end_step, put_number

cdef enum:
    STEPS_PER_DECOMPOSED_EDGE = 2000  # the share of a turn that may go into finding a better order
    STEPS_PER_BEAM_ENTRY = 100        # at each vertex
    # With rates the penalties seldom prune much, so the weight tells how long the work will be. A
    # turn is stretched where that is likely to finish it.
    STEPS_PER_WEIGHT = 200
    MOST_BORROWED = 100
    NARROWEST_BEAM = 8
    MOST_TARGETS = 16                 # steps across the gap, roughly
    # For a proof. The format allows several times these, since a checker may break ties otherwise,
    # and keeps a table between a join and a vertex's leaving.
    MOST_WRITTEN_PAIRS = 6_000_000
    MOST_WRITTEN_HELD = 100_000
    PAIRS_MARGIN = 3
    SPARE_PAIRS = 10_000


cdef struct Attempt:
    Piece* piece
    Programme programme
    Decomposition decomposition
    int64_t* penalty   # of each edge
    Table** waiting    # for each vertex, the join of its children's tables so far


cdef inline void add_edge_entry(
    Attempt* self, Table* table, Entry entry, int a, int b, Vertex count
) noexcept nogil:
    """With rates: count the edge at both slots, and keep the entry unless that is too dear."""
    cdef const Meter* meter
    cdef int[2] slots = [a, b]
    cdef int slot
    for slot in slots:
        meter = &self.programme.meter[table.vertex[slot]]
        if meter.cap:
            entry.degrees |= <uint64_t>count << 4 * slot
            entry.penalty += least_penalty(meter, count, meter.degree - 1)
        if entry.penalty > self.programme.most_penalty:
            return
    (<Entry*>table.entries.data)[table.size] = entry
    table.size += 1


cdef void load_edge(Attempt* self, Table* table, Vertex v, Arc arc) noexcept nogil:
    """An edge is a table of two entries: without it and with it."""
    cdef Entry* entries = <Entry*>table.entries.data
    cdef int a = self.decomposition.slot[v], b = self.decomposition.slot[arc.to]
    table.slots = bit(a) | bit(b)
    table.vertex[a], table.vertex[b] = v, arc.to
    table.edges_seen[a] = table.edges_seen[b] = 1
    cdef Entry without = Entry(ALL_APART, 0, 0, 0, 0, 0), with_edge = without
    with_edge.partition ^= <Partition>(a ^ b) << 4 * max(a, b)
    with_edge.penalty, with_edge.trace = self.penalty[arc.edge], ~arc.edge
    if is_plain(self.piece):
        with_edge.degrees = (self.piece.cost[v] > 0) << a | (self.piece.cost[arc.to] > 0) << b
        entries[0], entries[1], table.size = without, with_edge, 2
        return
    with_edge.cost, table.size = self.piece.rates.edge[arc.edge], 0
    if not self.piece.rates.required[arc.edge]:
        add_edge_entry(self, table, without, a, b, 0)
    add_edge_entry(self, table, with_edge, a, b, 1)


cdef Table* empty_forest(Programme* programme) except? NULL nogil:
    cdef Table* table = new_table(programme)
    if not reserve(&programme.context.arena, table.entries, 2 * sizeof(Entry)):
        programme.status = OUT_OF_MEMORY
        return NULL
    (<Entry*>table.entries.data)[0] = Entry(ALL_APART, 0, 0, 0, 0, 0)
    table.size = 1
    return table


cdef Table* sweep(Attempt* self) except? NULL nogil:
    """The last vertex's table, or NULL where some table is empty or the work is cut short."""
    cdef Programme* programme = &self.programme
    cdef const Graph* graph = &self.piece.graph
    cdef Flag* gone = <Flag*>take_zeros(&programme.context.arena, graph.n, sizeof(Flag))
    cdef Table* nothing = empty_forest(programme)
    cdef Table* edge = empty_forest(programme)
    cdef Table* table
    cdef Vertex v, parent, edges_left, slot
    cdef Arc arc
    for v in self.decomposition.order[:graph.n - 1]:
        table = self.waiting[v] if self.waiting[v] else empty_forest(programme)
        if programme.status != RUNNING:
            return NULL
        gone[v] = True
        slot = self.decomposition.slot[v]
        edges_left = programme.degree[v] - (table.edges_seen[slot] if has(table.slots, slot) else 0)
        if edges_left == 0:
            join(programme, table, nothing, slot)
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if not gone[arc.to] and self.penalty[arc.edge] <= programme.most_penalty:
                load_edge(self, edge, v, arc)
                edges_left -= 1
                join(programme, table, edge, NONE if edges_left else slot)
        parent = self.decomposition.parent[v]
        if self.waiting[parent]:
            join(programme, self.waiting[parent], table, NONE)
            discard(programme, table)
        else:
            self.waiting[parent] = table
        if programme.status != RUNNING or self.waiting[parent].size == 0:
            return NULL
    return self.waiting[self.decomposition.order[graph.n - 1]]


cdef int offer_cheapest(Attempt* self, const Table* root) except -1 nogil:
    """Every entry at the last vertex is a spanning tree, with that vertex still to be paid."""
    cdef Context* context = self.programme.context
    cdef const Graph* graph = &self.piece.graph
    cdef Vertex last = self.decomposition.order[graph.n - 1]
    cdef Cost least = UNLIMITED, cost
    cdef Trace* stack = <Trace*>take(&context.arena, graph.n, sizeof(Trace))
    cdef Flag* tree = <Flag*>take_zeros(&context.arena, graph.m, sizeof(Flag))
    cdef Entry entry
    cdef Union pair
    cdef Vertex size = 1
    for entry in (<Entry*>root.entries.data)[:root.size]:
        if is_plain(self.piece):
            cost = entry.cost + (0 if entry.degrees >> SLOTS else self.piece.cost[last])
        else:
            cost = entry.cost + charge(
                &self.piece.rates.tariff[last], entry.degrees >> 4 * self.decomposition.slot[last]
            )
        if cost < least:
            least, stack[0] = cost, entry.trace
    while size:
        size -= 1
        if stack[size] < 0:
            tree[~stack[size]] = True
        else:
            pair = (<Union*>self.programme.unions.data)[stack[size]]
            stack[size], stack[size + 1] = pair.left, pair.right
            size += 2
    return offer(self.piece, context, tree)


cdef int set_meters(Programme* programme) except -1 nogil:
    """False where a count would not fit."""
    cdef Arena* arena = &programme.context.arena
    cdef const Piece* piece = programme.piece
    cdef Meter* meter = <Meter*>take(arena, piece.graph.n, sizeof(Meter))
    cdef Vertex v, cap
    for v in range(piece.graph.n):
        cap = cap_of(&piece.rates.tariff[v], programme.degree[v])
        if cap > HIGHEST_COUNT:
            return False
        set_meter(
            &meter[v], piece, v, programme.degree[v],
            <int64_t*>take(arena, cap + 1, sizeof(int64_t)),
        )
    programme.meter = meter
    return True


cdef int set_up(Attempt* self, Piece* piece, Context* context, Cost target) except -1 nogil:
    """Keep the edges that a tree within the target can have, and decompose what they form.
    Returns an Outcome."""
    cdef Arena* arena = &context.arena
    cdef const Graph* graph = &piece.graph
    cdef Programme* programme = <Programme*>memset(&self.programme, 0, sizeof(Programme))
    cdef Vertex* degree = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Graph usable = Graph(graph.n, 0, <Ends*>take(arena, graph.m, sizeof(Ends)), NULL, NULL)
    cdef Edge e
    self.piece = piece
    self.penalty = <int64_t*>take(arena, graph.m, sizeof(int64_t))
    self.waiting = <Table**>take_zeros(arena, graph.n, sizeof(Table*))
    programme.context, programme.piece, programme.degree = context, piece, degree
    programme.most_cost = target if is_plain(piece) else UNLIMITED  # edges can cost less than 0
    programme.most_penalty = to_units(&piece.prices, target) - piece.prices.value
    programme.output, programme.index = new_buffer(arena), new_buffer(arena)
    programme.unions, programme.union_count = new_buffer(arena), 1
    programme.exact, programme.prunes = True, piece.grounds == NULL
    edge_penalties(piece, context, self.penalty)
    for e in range(graph.m):
        if self.penalty[e] <= programme.most_penalty:
            usable.ends[usable.m] = graph.ends[e]
            usable.m += 1
            degree[graph.ends[e].u] += 1
            degree[graph.ends[e].v] += 1
    if not is_plain(piece) and not set_meters(programme):
        return LIMIT_TOO_HIGH
    cdef int64_t attempts = 1 + steps_left(context) // STEPS_PER_DECOMPOSED_EDGE // graph.m
    decompose(&usable, context, attempts, &self.decomposition)
    return TOO_WIDE if self.decomposition.weight == INFINITY else DONE


cdef int claim(Attempt* self, Context* context, Cost bound) except -1 nogil:
    """A checker runs the programme again from the prices and the order, so in a proof a long one
    serves only to find trees. Returns an Outcome."""
    cdef Piece* piece = self.piece
    cdef int64_t pairs = self.programme.pairs, held = self.programme.most_held + piece.graph.n
    cdef Text step = empty_text(&context.arena)
    cdef Vertex v
    if piece.grounds:
        if pairs > MOST_WRITTEN_PAIRS or held > MOST_WRITTEN_HELD:
            return TABLES_TOO_LARGE
        if is_plain(piece):
            put_prices(&step, "table", piece, piece.prices.best)
        else:
            put_signed_prices(&step, "table", piece, piece.prices.signed_best)
        for v in self.decomposition.order[:piece.graph.n]:
            put_number(&step, v)
        put_number(&step, PAIRS_MARGIN * pairs + SPARE_PAIRS)
        end_step(&step)
    raise_bound_on(piece, context, bound, BY_STEPS, step.data, step.size)
    return DONE


cdef int try_target(Piece* piece, Context* context, Cost target, bint beam) except -1 nogil:
    cdef Attempt self
    if to_units(&piece.prices, target) < piece.prices.value:
        return DONE  # the piece, or the cutoff, has just been settled
    cdef int outcome = set_up(&self, piece, context, target)
    if outcome != DONE:
        return DONE if spend(context, 0) else outcome
    cdef double guess = STEPS_PER_WEIGHT * self.decomposition.weight
    if not is_plain(piece) and steps_left(context) < guess < MOST_BORROWED * steps_left(context):
        begin_turn(context, context.stage, <int64_t>guess)
    cdef int64_t width = steps_left(context) // STEPS_PER_BEAM_ENTRY // piece.graph.n
    self.programme.beam = min(NARROWEST_BEAM + width, <int64_t>INT32_MAX) if beam else INT32_MAX
    cdef Table* root = sweep(&self)
    if root:
        offer_cheapest(&self, root)
    if self.programme.status == RUNNING and self.programme.exact:
        return claim(&self, context, target + 1)
    return TABLES_TOO_LARGE if self.programme.status == OUT_OF_MEMORY else DONE


cdef int search_by_beam(Piece* piece, Context* context) except -1 nogil:
    """Look for a tree that meets the bound, or with rates for any better one, with tables cut down
    to what the turn allows."""
    cdef Mark mark = context.arena.top
    start_prices(piece, context)
    cdef int outcome = DONE
    cdef Cost target
    if not is_closed(piece):
        target = piece.bound if is_plain(piece) else ceiling(piece)
        outcome = try_target(piece, context, target, True)
    rewind(&context.arena, mark)
    return outcome


cdef int solve_by_treewidth(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Cost stride = UNLIMITED, target
    cdef Vertex v
    cdef int outcome = DONE
    start_prices(piece, context)
    for v in range(piece.graph.n if is_plain(piece) else 0):
        if piece.cost[v]:
            stride = min(stride, piece.cost[v])
    while outcome == DONE and ceiling(piece) >= piece.bound and not spend(context, 0):
        # Small steps keep the tables small.
        target = piece.bound + max(stride, (piece.best - piece.bound) // MOST_TARGETS) - 1
        outcome = try_target(piece, context, min(target, ceiling(piece)), False)
        rewind(&context.arena, mark)
    return outcome
