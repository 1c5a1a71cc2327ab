"""The dynamic programme: vertices leave in elimination order, and their tables flow to the root.

It asks "is there a tree of cost at most t?" for rising t. Every tree's cost is the Lagrangian bound
plus penalties that are never negative, so a low t rules out most edges and most entries. With
optional vertices, dual ascent gives the bound and the penalties, and the root leaves last.
"""
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.string cimport memset

from mist._base.arena cimport Arena, Mark, new_buffer, reserve, rewind, take, take_zeros
from mist._base.bits cimport bit, has
from mist._base.context cimport UNLIMITED, begin_turn, spend, steps_left
from mist._base.graph cimport Arc, Ends, Graph
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._bounds.dual_ascent cimport Dual, ascend, random_root
from mist._bounds.lagrangian cimport find_reduced_costs, to_units
from mist._bounds.subgradient cimport start_multipliers
from mist._exact.treewidth.degrees cimport (
    HIGHEST_COUNT, DegreeCounter, cap_of, least_penalty, set_counter, set_plain_counter,
)
from mist._exact.treewidth.directions cimport BLOCKED_BITS, BLOCKED_SHIFT, HIGHEST_DIRECTED_COUNT
from mist._exact.treewidth.elimination cimport SLOTS, Decomposition, decompose, decompose_within
from mist._exact.treewidth.partition cimport ALL_APART, Partition
from mist._exact.treewidth.state cimport (
    OUT_OF_MEMORY, RUNNING, Entry, Programme, Table, Trace, Union,
)
from mist._exact.treewidth.tables cimport discard, join, new_table
from mist._model.component cimport (
    BY_STEPS, DONE, LIMIT_TOO_HIGH, TABLES_TOO_LARGE, TOO_WIDE, ceiling, certify_bound, is_closed,
    offer,
)
from mist._model.instance cimport (
    BACKWARD, BOTH_WAYS, Instance, arc_cost, cost_at, has_costs, is_directed,
)
from mist._proof.steps cimport put_multipliers
from mist._proof.text cimport Text, empty_text, end_step, put_number

cdef enum:
    STEPS_PER_DECOMPOSED_EDGE = 2000  # the share of a turn that may go into finding a better order
    STEPS_PER_BEAM_ENTRY = 100        # at each vertex
    # With COSTS the penalties seldom prune much, so a decomposition tells how long the work will
    # be. A turn is stretched where that is likely to finish it, and given up where it is hopeless.
    MOST_BORROWED = 40                # turns
    MOST_BORROWED_PER_EDGE = 100_000  # steps, which is less than branch and cut is likely to need
    SMALL = 200                       # edges, below which that needs less for each
    MARGIN = 3
    HOPELESS = 300                    # turns
    NARROWEST_BEAM = 8
    MOST_TARGETS = 16                 # steps across the gap, roughly
    # For a proof. The format allows several times these, since a checker may break ties otherwise,
    # and keeps a table between a join and a vertex's leaving.
    MOST_WRITTEN_PAIRS = 6_000_000
    MOST_WRITTEN_HELD = 100_000
    PAIRS_MARGIN = 3
    SPARE_PAIRS = 10_000


# With COSTS, the factor by which a table grows with each slot. Denser graphs have more degrees.
cdef double GROWTH = 2, GROWTH_PER_DENSITY = 1.45, GROWTH_BY_DIRECTIONS = 1.1


cdef struct Attempt:
    Component* component
    Programme programme
    Decomposition decomposition
    int64_t* penalty   # of each edge
    Table** waiting    # for each vertex, the join of its children's tables so far


cdef inline void add_edge_entry(
    Attempt* self, Table* table, Entry entry, int a, int b, Vertex count
) noexcept nogil:
    """With COSTS: count the edge at both slots, and keep the entry unless that is too costly."""
    cdef const DegreeCounter* counter
    cdef int[2] slots = [a, b]
    cdef int slot
    for slot in slots:
        counter = &self.programme.counter[table.vertex[slot]]
        if counter.cap:
            entry.degrees |= <uint64_t>count << 4 * slot
            entry.penalty += least_penalty(counter, count, counter.degree - 1)
        if entry.penalty > self.programme.most_penalty:
            return
    (<Entry*>table.entries.data)[table.size] = entry
    table.size += 1


cdef void load_edge(Attempt* self, Table* table, Vertex v, Arc arc) noexcept nogil:
    """An edge is a table of entries without it and with it. Where its ways differ it has one entry
    for the cheaper or only way, and one for both ways at the higher cost."""
    cdef const Instance* instance = &self.component.instance
    cdef Entry* entries = <Entry*>table.entries.data
    cdef int a = self.decomposition.slot[v], b = self.decomposition.slot[arc.to]
    cdef Edge e = arc.edge
    table.slots = bit(a) | bit(b)
    table.vertex[a], table.vertex[b] = v, arc.to
    table.edges_seen[a] = table.edges_seen[b] = 1
    cdef Entry without = Entry(ALL_APART, 0, 0, 0, 0, 0), with_edge = without, one_way
    with_edge.partition ^= <Partition>(a ^ b) << 4 * max(a, b)
    with_edge.penalty, with_edge.trace = self.penalty[e], ~e
    if not has_costs(instance):
        with_edge.degrees = (instance.leaf_cost[v] > 0) << a | (instance.leaf_cost[arc.to] > 0) << b
        entries[0], entries[1], table.size = without, with_edge, 2
        return
    cdef Cost forward = instance.edge_cost[e], backward = arc_cost(instance, e, BACKWARD)
    cdef bint is_two_way = not is_directed(instance) or instance.ways[e] == BOTH_WAYS
    cdef Vertex head = instance.graph.ends[e].u if backward < forward else instance.graph.ends[e].v
    table.size, one_way = 0, with_edge
    if not instance.fixing[e]:
        add_edge_entry(self, table, without, a, b, 0)
    if not is_two_way or forward != backward:
        one_way.cost = min(forward, backward)
        one_way.degrees = bit(4 * self.decomposition.slot[head] + BLOCKED_SHIFT)
        add_edge_entry(self, table, one_way, a, b, 1)
    if is_two_way:
        with_edge.cost = max(forward, backward)
        with_edge.penalty += to_units(self.component, with_edge.cost - min(forward, backward))
        add_edge_entry(self, table, with_edge, a, b, 1)


cdef Table* empty_forest(Programme* programme) except? NULL nogil:
    cdef Table* table = new_table(programme)
    if not reserve(&programme.context.arena, table.entries, 3 * sizeof(Entry)):
        programme.status = OUT_OF_MEMORY
        return NULL
    (<Entry*>table.entries.data)[0] = Entry(ALL_APART, 0, 0, 0, 0, 0)
    table.size = 1
    return table


cdef Table* sweep(Attempt* self) except? NULL nogil:
    """The last vertex's table, or NULL where some table is empty or the work is cut short."""
    cdef Programme* programme = &self.programme
    cdef const Graph* graph = &self.component.instance.graph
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
    cdef const Instance* instance = &self.component.instance
    cdef const Graph* graph = &instance.graph
    cdef uint64_t counts
    cdef Vertex last = self.decomposition.order[graph.n - 1]
    cdef Cost least = UNLIMITED, cost
    cdef Trace* stack = <Trace*>take(&context.arena, graph.n, sizeof(Trace))
    cdef Flag* tree = <Flag*>take_zeros(&context.arena, graph.m, sizeof(Flag))
    cdef Entry entry
    cdef Union pair
    cdef Vertex size = 1
    for entry in (<Entry*>root.entries.data)[:root.size]:
        if has_costs(instance):
            counts = entry.degrees & ~self.programme.blocked_bits
            counts >>= 4 * self.decomposition.slot[last]
            cost = cost_at(&instance.degree_costs[last], counts)
        else:
            cost = 0 if entry.degrees >> SLOTS else instance.leaf_cost[last]
        cost += entry.cost
        if cost < least:
            least, stack[0] = cost, entry.trace
    size = stack[0] != 0  # a root may stay alone
    while size:
        size -= 1
        if stack[size] < 0:
            tree[~stack[size]] = True
        else:
            pair = (<Union*>self.programme.unions.data)[stack[size]]
            stack[size], stack[size + 1] = pair.left, pair.right
            size += 2
    return offer(self.component, context, tree)


cdef int set_counters(Programme* programme) except -1 nogil:
    """False where a count would not fit."""
    cdef Arena* arena = &programme.context.arena
    cdef const Component* component = programme.component
    cdef Vertex n = component.instance.graph.n, v, cap
    cdef DegreeCounter* counter = <DegreeCounter*>take(arena, n, sizeof(DegreeCounter))
    cdef int64_t* zeros = <int64_t*>take_zeros(arena, HIGHEST_COUNT + 1, sizeof(int64_t))
    for v in range(n):
        cap = cap_of(&component.instance.degree_costs[v], programme.degree[v])
        if cap > (<int>HIGHEST_DIRECTED_COUNT if programme.blocked_bits else <int>HIGHEST_COUNT):
            return False
        if component.instance.prize:
            if component.instance.degree_costs[v].limit < 1:
                return False
            set_plain_counter(&counter[v], component, v, programme.degree[v], zeros)
            continue
        set_counter(
            &counter[v], component, v, programme.degree[v],
            <int64_t*>take(arena, cap + 1, sizeof(int64_t)),
        )
    programme.counter = counter
    return True


cdef int decompose_for_turn(
    const Graph* usable, Context* context, bint has_ways, Vertex last, Decomposition* best
) except -1 nogil:
    """With COSTS. Returns an Outcome."""
    cdef double turn = steps_left(context), m = usable.m
    cdef double growth = GROWTH + GROWTH_PER_DENSITY * m / usable.n
    cdef double per_edge = MOST_BORROWED_PER_EDGE * min(m / SMALL, 1.0)
    cdef double budget = max(turn, min(MOST_BORROWED * turn, per_edge * m))
    growth *= GROWTH_BY_DIRECTIONS if has_ways else 1
    begin_turn(context, <int64_t>min(budget, <double>UNLIMITED))
    decompose_within(usable, context, growth, budget, last, best)
    if best.weight <= budget:
        turn = max(turn, MARGIN * best.weight)
    begin_turn(context, <int64_t>min(turn, <double>UNLIMITED))
    cdef bint is_hopeless = best.weight > HOPELESS * turn and turn < UNLIMITED // 2
    return TOO_WIDE if is_hopeless or best.weight == INFINITY else DONE


cdef int take_dual_penalties(Attempt* self, Context* context, Cost target) except -1 nogil:
    """An edge's penalty is its lesser reduced cost. None is ruled out by that alone, so that the
    graph stays connected."""
    cdef const Instance* instance = &self.component.instance
    cdef int64_t turn = steps_left(context)
    cdef Dual dual
    cdef Edge e
    ascend(instance, context, random_root(instance, context), 0, &dual, NULL)
    begin_turn(context, turn)  # with many prizes the ascent alone would use it up
    cdef Cost most = max(target - dual.bound, 0)
    for e in range(instance.graph.m):
        self.penalty[e] = min(dual.reduced[2 * e], dual.reduced[2 * e + 1], most)
    self.programme.most_penalty = most
    return 0


cdef int set_up(Attempt* self, Component* component, Context* context, Cost target) except -1 nogil:
    """Keep the edges that a tree within the target can have, and decompose what they form.
    Returns an Outcome."""
    cdef Arena* arena = &context.arena
    cdef const Graph* graph = &component.instance.graph
    cdef Programme* programme = <Programme*>memset(&self.programme, 0, sizeof(Programme))
    cdef Vertex* degree = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Graph usable = Graph(graph.n, 0, <Ends*>take(arena, graph.m, sizeof(Ends)), NULL, NULL)
    cdef int64_t value
    cdef Edge e
    self.component = component
    self.penalty = <int64_t*>take(arena, graph.m, sizeof(int64_t))
    self.waiting = <Table**>take_zeros(arena, graph.n, sizeof(Table*))
    programme.context, programme.component, programme.degree = context, component, degree
    # Edges can cost less than 0, so with COSTS a forest's cost so far rules nothing out.
    programme.most_cost = UNLIMITED if has_costs(&component.instance) else target
    programme.blocked_bits = BLOCKED_BITS if is_directed(&component.instance) else 0
    programme.output, programme.index = new_buffer(arena), new_buffer(arena)
    programme.unions, programme.union_count = new_buffer(arena), 1
    programme.exact, programme.prunes = True, component.certificate == NULL
    if component.instance.prize:
        take_dual_penalties(self, context, target)
    else:
        find_reduced_costs(component, context, component.multipliers.best, self.penalty, &value)
        programme.most_penalty = to_units(component, target) - value
    for e in range(graph.m):
        if self.penalty[e] <= programme.most_penalty:
            usable.ends[usable.m] = graph.ends[e]
            usable.m += 1
            degree[graph.ends[e].u] += 1
            degree[graph.ends[e].v] += 1
    if has_costs(&component.instance) and not set_counters(programme):
        return LIMIT_TOO_HIGH
    cdef int64_t attempts = 1 + steps_left(context) // STEPS_PER_DECOMPOSED_EDGE // graph.m
    if has_costs(&component.instance):
        return decompose_for_turn(
            &usable, context, is_directed(&component.instance),
            component.instance.root if component.instance.prize else NONE, &self.decomposition,
        )
    decompose(&usable, context, attempts, &self.decomposition)
    return TOO_WIDE if self.decomposition.weight == INFINITY else DONE


cdef int claim(Attempt* self, Context* context, Cost bound) except -1 nogil:
    """A checker runs the programme again from the multipliers and the order, so in a proof a long
    one serves only to find trees. Returns an Outcome."""
    cdef Component* component = self.component
    cdef int64_t pairs = self.programme.pairs
    cdef int64_t held = self.programme.most_held + component.instance.graph.n
    cdef Text step = empty_text(&context.arena)
    cdef Vertex v
    if component.certificate:
        if pairs > MOST_WRITTEN_PAIRS or held > MOST_WRITTEN_HELD or component.instance.prize:
            return TABLES_TOO_LARGE
        put_multipliers(&step, "table", component, component.multipliers.best)
        for v in self.decomposition.order[:component.instance.graph.n]:
            put_number(&step, v)
        put_number(&step, PAIRS_MARGIN * pairs + SPARE_PAIRS)
        end_step(&step)
    certify_bound(component, context, bound, BY_STEPS, step.data, step.size)
    return DONE


cdef int try_target(Component* component, Context* context, Cost target, bint beam) except -1 nogil:
    cdef Attempt self
    if not component.instance.prize and to_units(component, target) < component.multipliers.value:
        return DONE  # the component, or the cutoff, has just been settled
    cdef int outcome = set_up(&self, component, context, target)
    if outcome != DONE:
        return DONE if spend(context, 0) else outcome
    cdef int64_t width = steps_left(context) // STEPS_PER_BEAM_ENTRY // component.instance.graph.n
    self.programme.beam = min(NARROWEST_BEAM + width, <int64_t>INT32_MAX) if beam else INT32_MAX
    cdef Table* root = sweep(&self)
    if root:
        offer_cheapest(&self, root)
    if self.programme.status == RUNNING and self.programme.exact:
        return claim(&self, context, target + 1)
    return TABLES_TOO_LARGE if self.programme.status == OUT_OF_MEMORY else DONE


cdef int search_by_beam(Component* component, Context* context) except -1 nogil:
    """Look for a tree that meets the bound, or with COSTS for any better one, with tables cut down
    to what the turn allows."""
    cdef Mark mark = context.arena.top
    start_multipliers(component, context)
    cdef int outcome = DONE
    cdef Cost target
    if not is_closed(component):
        target = ceiling(component) if has_costs(&component.instance) else component.bound
        outcome = try_target(component, context, target, True)
    rewind(&context.arena, mark)
    return outcome


cdef int solve_by_treewidth(Component* component, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Cost stride = UNLIMITED, target
    cdef Vertex v
    cdef int outcome = DONE
    if component.instance.prize == NULL:
        start_multipliers(component, context)
    for v in range(0 if has_costs(&component.instance) else component.instance.graph.n):
        if component.instance.leaf_cost[v]:
            stride = min(stride, component.instance.leaf_cost[v])
    while outcome == DONE and ceiling(component) >= component.bound and not spend(context, 0):
        # Small steps keep the tables small.
        target = max(stride, (component.best - component.bound) // MOST_TARGETS) - 1
        target += component.bound
        outcome = try_target(component, context, min(target, ceiling(component)), False)
        rewind(&context.arena, mark)
    return outcome
