"""Relax and cut: a bound for optional vertices that goes on where dual ascent ends.

Each vertex but the root has one arc into it, or is omitted. So for any multipliers on cuts, a tree
costs at least their sum, plus each vertex's least reduced cost. `row_action.pyx` moves the
multipliers, and maximum flows find more cuts. The bound tends to that of the LP.
"""
cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Arena, Mark, rewind, take, take_copy
from mist._base.context cimport UNLIMITED, Context, begin_turn, random_below, spend
from mist._base.graph cimport Arc, Graph, arc_into, sort_by_key
from mist._base.types cimport NONE, Cost, Edge, Vertex
from mist._bounds.dual_ascent cimport Dual, ascend, random_root, start_from_costs
from mist._exact.branch_and_cut.flow cimport (
    Flow, augment, cross, nearest_source, prepare, search_on,
)
from mist._exact.branch_and_cut.steiner.row_action cimport (
    Cut, Cuts, columns_of, cut_at, drop_idle_cuts, find_or_add, find_reduced_costs, open_cuts,
    project, take_step,
)
from mist._handle cimport Handle
from mist._model.component cimport Component, raise_bound
from mist._model.data cimport as_array
from mist._model.instance cimport Instance, is_terminal, magnitude
from mist._model.optional_vertices cimport tail_of

cdef double STIFFNESS = 0.3    # times the median cost of an arc
cdef double TINY_SHARE = 0.2   # of the tolerance: a capacity that counts as none
cdef double ROOM = 2.0**60     # for the sum of all costs and multipliers, as integers
cdef double FINEST = 2.0**20   # of those to a cost of 1

cdef enum:
    SWEEPS_PER_ROUND = 25
    MOST_NESTED = 60  # cuts around one vertex in one round
    FIRST_ENTRIES_PER_EDGE = 200
    LEVELS = 1024     # of how far a vertex is omitted, and of chance
    STEPS_PER_LISTED_VERTEX = 15


cdef struct Relaxation:
    const Instance* instance
    Context* context
    Cuts cuts
    Flow flow
    Edge* boundary    # the columns of the cut around what the flow's last search has reached
    Cost least_cost   # what every tree pays beside the columns' costs
    Cost magnitude
    # The last bound, in units of 1 / scale.
    Dual dual
    Cost scale


cdef double median_cost(const Cost* cost, Edge count, Arena* arena) except -1 nogil:
    """Of those that are positive and finite."""
    cdef Mark mark = arena.top
    cdef uint64_t* keys = <uint64_t*>take(arena, count, sizeof(uint64_t))
    cdef Edge* order = <Edge*>take(arena, count, sizeof(Edge))
    cdef Edge size = 0
    cdef Cost each
    for each in cost[:count]:
        keys[size], size = each, size + (0 < each < UNLIMITED)
    sort_by_key(arena, keys, size, order)
    each = keys[order[size // 2]] if size else 1
    rewind(arena, mark)
    return each


cdef int follow_ascent(Relaxation* self) except -1 nogil:
    """Start from the cuts of dual ascent. In their order, each takes all that its columns have."""
    cdef Context* context = self.context
    cdef Arena* arena = &context.arena
    cdef Mark mark = arena.top
    cdef int64_t room = FIRST_ENTRIES_PER_EDGE * <int64_t>self.instance.graph.m, start = 0, end
    cdef Cost* left = <Cost*>take_copy(arena, self.cuts.cost, self.cuts.columns * sizeof(Cost))
    cdef Cost amount
    cdef Dual dual
    cdef Cut* cut
    cdef Edge column
    room = min(room, <int64_t>(arena.table_limit // (4 * sizeof(Edge))))
    ascend(self.instance, context, self.dual.root, room, &dual, NULL)
    for end in range(dual.size):
        if dual.cuts[end] != NONE:
            continue
        cut, amount = find_or_add(&self.cuts, dual.cuts + start, end - start), UNLIMITED
        if cut == NULL or spend(context, 0):
            break
        for column in dual.cuts[start:end]:
            amount = min(amount, left[column])
        for column in dual.cuts[start:end]:
            left[column] -= amount
        cut.multiplier += amount
        start = end + 1
    rewind(arena, mark)
    return 0


cdef int begin(Relaxation* self, const Instance* instance, Context* context) except -1 nogil:
    cdef Arena* arena = &context.arena
    cdef Edge arcs = 2 * instance.graph.m, columns = arcs + instance.graph.n
    cdef Cost* cost = <Cost*>take(arena, columns, sizeof(Cost))
    cdef Vertex v
    self.instance, self.context, self.magnitude = instance, context, magnitude(instance)
    self.dual.root, self.dual.reduced = random_root(instance, context), cost
    start_from_costs(instance, &self.dual)
    self.least_cost, self.dual.reduced = self.dual.bound, <Cost*>take(arena, columns, sizeof(Cost))
    for v in range(instance.graph.n):
        cost[arcs + v] = UNLIMITED if is_terminal(instance, v) else instance.prize[v]
    open_cuts(&self.cuts, context, columns, cost, STIFFNESS * median_cost(cost, arcs, arena))
    prepare(&self.flow, &instance.graph, context)
    self.boundary = <Edge*>take(arena, arcs + 1, sizeof(Edge))
    return follow_ascent(self)


cdef void find_bound(Relaxation* self) noexcept nogil:
    """In integers. It also rids the trial point of the rounding errors that it has gathered."""
    cdef const Graph* graph = &self.instance.graph
    cdef Cuts* cuts = &self.cuts
    cdef Cost* reduced = self.dual.reduced
    cdef double size = self.magnitude
    cdef Cost total, least
    cdef int32_t i
    cdef Vertex v
    cdef Arc arc
    for i in range(cuts.count):
        size += cut_at(cuts, i).multiplier
    self.scale = <Cost>min(ROOM / size, FINEST) if size < ROOM else 0
    if self.scale == 0:
        return
    find_reduced_costs(cuts, self.scale, reduced, &total)
    for i in range(cuts.columns):
        cuts.trial[i] = cuts.anchor[i] - reduced[i] / (self.scale * cuts.stiffness)
    for v in range(graph.n):
        least = 0 if v == self.dual.root else reduced[2 * graph.m + v]
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            least = min(least, reduced[arc_into(graph, v, arc)])
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if reduced[arc_into(graph, v, arc)] < UNLIMITED:
                reduced[arc_into(graph, v, arc)] -= least
        total += least
        if total < -ROOM:  # the multipliers are far off, and the sum must not overflow
            self.scale = 0
            return
    self.dual.bound = total + self.scale * self.least_cost


cdef Edge widen_boundary(Relaxation* self, Edge size, Vertex done) noexcept nogil:
    """It has `size` arcs, and is that of the first `done` vertices that the search has reached."""
    cdef const Graph* graph = &self.instance.graph
    cdef const Flow* flow = &self.flow
    cdef Edge kept = 0, a
    cdef Vertex v
    cdef Arc arc
    for a in self.boundary[:size]:
        self.boundary[kept], kept = a, kept + (flow.seen[tail_of(graph, a)] != flow.search)
    for v in flow.queue[done:flow.reached]:
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if flow.seen[arc.to] != flow.search:
                a = arc_into(graph, v, arc)
                self.boundary[kept], kept = a, kept + (self.cuts.cost[a] < UNLIMITED)
    self.context.steps += STEPS_PER_LISTED_VERTEX * (flow.reached - done) + 2 * size
    return kept


cdef Vertex cut_through(Relaxation* self, Vertex sink, int* cuts_left) noexcept nogil:
    """The flow is stuck. Add the cut that holds it and act on that at once, which opens some arcs,
    and so on as in dual ascent. Returns the source that this reaches, or NONE."""
    cdef const Graph* graph = &self.instance.graph
    cdef Flow* flow = &self.flow
    cdef Vertex done = 0, source = NONE
    cdef Edge size = 0, a
    cdef Cut* cut
    while source == NONE and done < flow.reached and cuts_left[0]:
        size, done = widen_boundary(self, size, done), flow.reached
        self.boundary[size] = 2 * graph.m + sink
        cut = find_or_add(&self.cuts, self.boundary, size + 1)
        if cut == NULL:
            break
        project(&self.cuts, cut, flow.residual)
        cuts_left[0] -= 1
        for a in self.boundary[:size]:
            if cross(flow, a, tail_of(graph, a)):
                return tail_of(graph, a)
        source = search_on(flow, done)
    return source


cdef int separate(Relaxation* self, double tolerance) except -1 nogil:
    """As `max_flow.pyx` does: each sink becomes a source, and the least omitted go first."""
    cdef const Graph* graph = &self.instance.graph
    cdef Arena* arena = &self.context.arena
    cdef Mark mark = arena.top
    cdef Flow* flow = &self.flow
    cdef const float* omitted = self.cuts.trial + 2 * graph.m
    cdef uint64_t* keys = <uint64_t*>take(arena, graph.n, sizeof(uint64_t))
    cdef Vertex* order = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex sink, source
    cdef double sent
    cdef int cuts_left
    cdef Edge a
    flow.tiny = TINY_SHARE * tolerance
    for a in range(2 * graph.m):
        flow.residual[a] = max(self.cuts.trial[a], 0)
    for sink in range(graph.n):
        flow.is_source[sink] = sink == self.dual.root
        keys[sink] = <uint64_t>(LEVELS * min(max(omitted[sink], 0), 1)) * LEVELS * LEVELS
        keys[sink] += random_below(self.context, LEVELS * LEVELS)
    sort_by_key(arena, keys, graph.n, order)
    for sink in order[:graph.n]:
        if self.instance.prize[sink] == 0 or flow.is_source[sink]:
            continue
        sent, cuts_left = 0, MOST_NESTED
        while sent + max(omitted[sink], 0) < 1 - tolerance and not spend(self.context, 0):
            source = nearest_source(flow, sink)
            if source == NONE:
                source = cut_through(self, sink, &cuts_left)
            if source == NONE:
                break
            sent += augment(flow, source, sink)
        flow.is_source[sink] = True
    rewind(arena, mark)
    return 0


cdef int play_round(Relaxation* self, Component* component, double tolerance) except -1 nogil:
    cdef int _sweep
    for _sweep in range(SWEEPS_PER_ROUND):
        if spend(self.context, 0):
            return 0
        take_step(&self.cuts)
    find_bound(self)
    if self.scale:
        raise_bound(component, self.context, ceiling_of(self.dual.bound, self.scale))
    drop_idle_cuts(&self.cuts)
    return separate(self, tolerance)


cdef inline Cost ceiling_of(Cost units, Cost scale) noexcept nogil:
    return units // scale + (units % scale > 0)


@cython.final
cdef class RelaxAndCut:
    """It keeps its cuts between rounds, in the memory of its handle."""

    cdef Handle handle
    cdef Relaxation relaxation

    def __init__(self, Handle handle not None):
        self.handle = handle
        with nogil:
            begin_turn(&handle.context, UNLIMITED)
            begin(&self.relaxation, &handle.component.instance, &handle.context)
            find_bound(&self.relaxation)

    @property
    def root(self) -> int:
        return self.relaxation.dual.root

    @property
    def value(self) -> float:
        """The last round's bound, which need not be the best so far."""
        cdef Cost scale = self.relaxation.scale
        return self.relaxation.dual.bound / <double>scale if scale else float("-inf")

    def play_round(self, double tolerance) -> None:
        """Cuts that are violated by less are not sought."""
        with nogil:
            begin_turn(&self.handle.context, UNLIMITED)
            play_round(&self.relaxation, self.handle.component, tolerance)

    def arc_values(self):
        return as_array(self.relaxation.cuts.anchor, 2 * self.handle.m, sizeof(float), "float32")

    def reduced_costs(self):
        """Of the arcs, in no fixed unit."""
        return as_array(self.relaxation.dual.reduced, 2 * self.handle.m, sizeof(Cost), "int64")

    def cuts(self):
        """Those with a multiplier, as a `Dual` lists them."""
        cdef const Cuts* cuts = &self.relaxation.cuts
        cdef Arena* arena = &self.handle.context.arena
        cdef Mark mark = arena.top
        cdef Edge* lists = <Edge*>take(arena, cuts.size + cuts.count, sizeof(Edge))
        cdef const Cut* cut
        cdef int64_t size = 0
        cdef int32_t i
        for i in range(cuts.count):
            cut = cut_at(cuts, i)
            if cut.multiplier > 0:
                memcpy(lists + size, columns_of(cuts, cut), cut.size * sizeof(Edge))
                lists[size + cut.size], size = NONE, size + cut.size + 1
        result = as_array(lists, size, sizeof(Edge), "int32")
        rewind(arena, mark)
        return result
