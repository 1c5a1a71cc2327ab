"""Wong's dual ascent, a bound for optional vertices.

A tree enters each vertex set that has v and lacks the root, or else pays v's prize. So the least of
that prize and the costs of those arcs can be taken off them all, and added to the bound. The set
is always what reaches v by arcs that cost nothing any more, and the smallest cut goes first.
"""
from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.context cimport UNLIMITED, random_below, spend
from mist._base.graph cimport Arc, Graph, arc_into
from mist._base.heap cimport Heap, allocate_heap, pop, push
from mist._base.types cimport NONE, Flag
from mist._model.instance cimport is_directed, is_terminal, magnitude
from mist._model.optional_vertices cimport cost_of_arc, is_allowed, least_at, sure_cost, tail_of

cdef enum:
    STEPS_PER_ARC = 3
    STEPS_PER_EDGE = 10


cdef struct Ascent:
    const Instance* instance
    Context* context
    Dual* dual
    Heap waiting      # the vertices whose sets can still grow, by the sizes of their cuts
    Cost* unpaid      # what is left of each prize
    Flag* is_end      # the root and the waiting terminals, which see to any set that reaches them
    int64_t* seen
    int64_t search
    Vertex* queue
    Vertex done
    Vertex size
    Edge* cut
    Edge cut_size
    Cost* shares      # until the end, what was unpaid when a vertex joined a set
    Vertex* column    # of each vertex in `shares`
    Vertex columns


cdef inline bint add_to_set(Ascent* self, Vertex v) noexcept nogil:
    """False where that ends the set's growth."""
    cdef Cost* share
    if self.seen[v] != self.search:
        self.seen[v], self.queue[self.size] = self.search, v
        self.size += 1
        if self.shares:
            share = &self.shares[<size_t>v * self.columns + self.column[self.queue[0]]]
            share[0] = max(share[0], self.unpaid[self.queue[0]])
    return not self.is_end[v]


cdef Cost close_set(Ascent* self) noexcept nogil:
    """Add all that reaches the set for free, and return the least cost of an arc into it. That is 0
    where it cannot grow."""
    cdef const Graph* graph = &self.instance.graph
    cdef const Cost* reduced = self.dual.reduced
    cdef Cost least = UNLIMITED
    cdef Edge kept = 0, a
    cdef Vertex v
    cdef Arc arc
    while self.done < self.size:
        v, self.done = self.queue[self.done], self.done + 1
        self.context.steps += STEPS_PER_ARC * (graph.first[v + 1] - graph.first[v])
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if self.seen[arc.to] != self.search:
                a = arc_into(graph, v, arc)
                if reduced[a] == 0 and not add_to_set(self, arc.to):
                    return 0
                if 0 < reduced[a] < UNLIMITED:
                    self.cut[self.cut_size], self.cut_size = a, self.cut_size + 1
    for a in self.cut[:self.cut_size]:
        if self.seen[tail_of(graph, a)] != self.search:
            self.cut[kept], kept, least = a, kept + 1, min(least, reduced[a])
    self.cut_size = kept
    return least


cdef void record(Ascent* self, Vertex v) noexcept nogil:
    cdef Dual* dual = self.dual
    cdef Edge a
    if dual.size + self.cut_size + 2 <= dual.room:
        for a in self.cut[:self.cut_size]:
            dual.cuts[dual.size], dual.size = a, dual.size + 1
        dual.cuts[dual.size], dual.cuts[dual.size + 1] = 2 * self.instance.graph.m + v, NONE
        dual.size += 2


cdef void grow(Ascent* self, Vertex v) noexcept nogil:
    """Raise the sets around v for as long as their cuts are about the smallest."""
    cdef Dual* dual = self.dual
    cdef bint goes_on = True
    cdef Cost amount
    cdef Edge a
    self.search += 1
    self.done = self.size = self.cut_size = 0
    self.is_end[v] = False
    add_to_set(self, v)
    while goes_on and not (spend(self.context, self.cut_size) and self.context.stop.requested):
        amount = min(close_set(self), self.unpaid[v])
        if amount == 0:
            return
        if self.waiting.size and 4 * <Cost>self.cut_size > 5 * self.waiting.entries[0].key:
            self.is_end[v] = is_terminal(self.instance, v)
            push(&self.waiting, v, self.cut_size)
            return
        record(self, v)
        dual.bound += amount
        self.unpaid[v] -= amount
        for a in self.cut[:self.cut_size]:
            dual.reduced[a] -= amount
            if dual.reduced[a] == 0:
                goes_on &= add_to_set(self, tail_of(&self.instance.graph, a))


cdef void start_from_costs(const Instance* instance, Dual* dual) noexcept nogil:
    """An arc also pays the least that its head can cost."""
    cdef const Graph* graph = &instance.graph
    cdef Edge a
    dual.bound = least_at(&instance.degree_costs[dual.root])
    for a in range(2 * graph.m):
        dual.bound += sure_cost(instance, a >> 1) if a & 1 else 0
        dual.reduced[a] = UNLIMITED
        if is_allowed(instance, a) and tail_of(graph, a ^ 1) != dual.root:
            dual.reduced[a] = cost_of_arc(instance, a) - sure_cost(instance, a >> 1)
            dual.reduced[a] += least_at(&instance.degree_costs[tail_of(graph, a ^ 1)])


cdef void charge_hub(const Instance* instance, Dual* dual, Cost toll) noexcept nogil:
    """A tree has just one arc out of a hub, so the bound can make up for any toll on them."""
    cdef const Graph* graph = &instance.graph
    cdef Arc arc
    dual.bound -= toll
    for arc in graph.arcs[graph.first[dual.root]:graph.first[dual.root + 1]]:
        dual.reduced[arc_into(graph, dual.root, arc) ^ 1] += toll


cdef int ascend(
    const Instance* instance, Context* context, Vertex root, int64_t room, Dual* dual, Cost* shares
) except -1 nogil:
    """Its arrays come from the context's arena. Only a stop of the solve cuts it short.

    Unless it is NULL, `shares` has zeros: for each vertex v, one for each t but the root that is a
    terminal or has a prize. Each gets what the sets of t that hold v have added to the bound.
    """
    cdef const Graph* graph = &instance.graph
    cdef Arena* arena = &context.arena
    cdef Cost toll = magnitude(instance) if instance.has_hub else 0
    cdef Ascent self
    cdef int64_t i
    cdef Vertex v
    cdef Arc arc
    dual.root, dual.size, dual.room = root, 0, room
    dual.reduced = <Cost*>take(arena, 2 * <size_t>graph.m, sizeof(Cost))
    dual.cuts = <Edge*>take(arena, room, sizeof(Edge))
    start_from_costs(instance, dual)
    charge_hub(instance, dual, toll)
    cdef Mark mark = arena.top
    self.instance, self.context, self.dual, self.search = instance, context, dual, 0
    self.unpaid = <Cost*>take(arena, graph.n, sizeof(Cost))
    self.is_end = <Flag*>take(arena, graph.n, sizeof(Flag))
    self.seen = <int64_t*>take_zeros(arena, graph.n, sizeof(int64_t))
    self.queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    self.cut = <Edge*>take(arena, 2 * <size_t>graph.m, sizeof(Edge))
    self.shares, self.columns = shares, 0
    self.column = <Vertex*>take_nones(arena, graph.n, sizeof(Vertex))
    allocate_heap(&self.waiting, arena, graph.n)
    for v in range(graph.n):
        self.unpaid[v], self.is_end[v] = instance.prize[v], is_terminal(instance, v)
        if instance.prize[v] and v != root:
            push(&self.waiting, v, 0)
            self.column[v], self.columns = self.columns, self.columns + 1
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    while self.waiting.size and not context.stop.requested:
        grow(&self, pop(&self.waiting))
    for v in range(graph.n if shares else 0):
        for i in range(graph.n if self.column[v] != NONE else 0):
            shares[i * self.columns + self.column[v]] = max(
                shares[i * self.columns + self.column[v]] - self.unpaid[v], 0
            )
    if instance.has_hub:
        for arc in graph.arcs[graph.first[root]:graph.first[root + 1]]:
            toll = min(toll, dual.reduced[arc_into(graph, root, arc) ^ 1])
        charge_hub(instance, dual, -toll)
    rewind(arena, mark)
    return 0


cdef Cost* distances_from(
    const Graph* graph, const Cost* lengths, const Vertex* starts, Vertex count, bint backward,
    Arena* arena,
) except NULL nogil:
    """By Dijkstra's algorithm, with a length for each arc. Or backward, the distances to them."""
    cdef Cost* distance = <Cost*>take(arena, graph.n, sizeof(Cost))
    cdef Mark mark = arena.top
    cdef Cost length
    cdef Heap heap
    cdef Vertex v
    cdef Arc arc
    allocate_heap(&heap, arena, graph.n)
    for v in range(graph.n):
        distance[v] = UNLIMITED
    for v in starts[:count]:
        distance[v] = 0
        push(&heap, v, 0)
    while heap.size:
        v = pop(&heap)
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            length = distance[v] + lengths[arc_into(graph, v, arc) ^ (not backward)]
            if length < distance[arc.to]:
                distance[arc.to] = length
                push(&heap, arc.to, length)
    rewind(arena, mark)
    return distance


cdef Vertex random_root(const Instance* instance, Context* context) noexcept nogil:
    """Without directions any terminal will do, and each gives another bound."""
    cdef Vertex root = instance.root, count = 0, v
    for v in range(0 if is_directed(instance) else instance.graph.n):
        if is_terminal(instance, v):
            count += 1
            root = v if random_below(context, count) == 0 else root
    return root


cdef float* scores_of(
    const Instance* instance, Context* context, const Dual* dual
) except NULL nogil:
    """Good trees keep to the edges without a reduced cost, so all others count as far longer."""
    cdef float* scores = <float*>take(&context.arena, instance.graph.m, sizeof(float))
    cdef Edge e
    for e in range(instance.graph.m):
        scores[e] = 0.9 if min(dual.reduced[2 * e], dual.reduced[2 * e + 1]) == 0 else 0
    return scores
