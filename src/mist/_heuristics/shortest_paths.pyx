"""Trees with optional vertices, by the shortest-path heuristic of Takahashi and Matsuyama.

A tree grows by a shortest path to the nearest vertex that it wants. Edges with high scores count as
shorter, which lets a relaxation or an earlier tree guide it. The tree is then pruned, and so is a
minimum spanning tree of its vertices.
"""
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from mist._base.arena cimport Arena, Mark, rewind, take, take_zeros
from mist._base.context cimport UNLIMITED, begin_turn, check, random_below, spend, steps_left
from mist._base.graph cimport Arc, Ends, Graph, arc_into, span_by_rank
from mist._base.heap cimport Heap, allocate_heap, empty_heap, pop, push
from mist._base.types cimport NONE, Cost, Edge, Vertex
from mist._bounds.dual_ascent cimport Dual, ascend, random_root, scores_of
from mist._heuristics.pruning cimport prune
from mist._model.component cimport DONE, copy_tree, is_closed, must_return, offer, raise_bound
from mist._model.feasibility cimport is_solution
from mist._model.instance cimport (
    REQUIRED, DegreeCosts, cost_at, evaluate, is_directed, is_terminal,
)
from mist._model.optional_vertices cimport cost_of_arc, is_allowed, tail_of
from mist._model.spanning cimport span

cdef enum:
    STEPS_PER_ARC = 8
    STEPS_PER_CHECKED_EDGE = 12
    MOST_RESTARTS = 50  # of the search for paths, where a vertex has reached its limit
    NOISE_LEVELS = 1024
    FINENESS = 64       # of lengths with scores, to a cost


cdef struct Growth:
    const Instance* instance
    Context* context
    const float* scores  # or NULL
    Cost* entry          # with scores, a part of what any arc into a terminal costs
    Flag* tree
    Flag* is_inside
    Vertex* inside       # the tree's vertices, in the order of their joining
    Vertex size
    Vertex* degrees
    Cost* distance       # from the tree
    Edge* last_arc       # of that path
    Heap heap


cdef inline void add_edge_to_tree(Growth* self, Edge e) noexcept nogil:
    self.tree[e] = True
    self.degrees[self.instance.graph.ends[e].u] += 1
    self.degrees[self.instance.graph.ends[e].v] += 1


cdef inline void enter(Growth* self, Vertex v) noexcept nogil:
    self.is_inside[v], self.distance[v], self.inside[self.size] = True, 0, v
    self.size += 1
    push(&self.heap, v, 0)


cdef void follow_required_edges(Growth* self, Vertex done) noexcept nogil:
    """Of the vertices that have joined since there were `done`."""
    cdef const Graph* graph = &self.instance.graph
    cdef Vertex v
    cdef Arc arc
    while done < self.size:
        v, done = self.inside[done], done + 1
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if self.instance.fixing[arc.edge] == REQUIRED and not self.is_inside[arc.to]:
                add_edge_to_tree(self, arc.edge)
                enter(self, arc.to)


cdef inline bint is_full(const Growth* self, Vertex v) noexcept nogil:
    return self.degrees[v] + (not self.is_inside[v]) >= self.instance.degree_costs[v].limit


cdef void scan(Growth* self, Vertex v) noexcept nogil:
    cdef const Graph* graph = &self.instance.graph
    cdef const DegreeCosts* costs = &self.instance.degree_costs[v]
    cdef Cost toll = costs.at[1], length
    cdef Edge onward
    cdef Arc arc
    if self.is_inside[v]:
        toll = cost_at(costs, self.degrees[v] + 1) - cost_at(costs, self.degrees[v])
    self.context.steps += STEPS_PER_ARC * (4 + graph.first[v + 1] - graph.first[v])
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        onward = arc_into(graph, v, arc) ^ 1
        length = max(cost_of_arc(self.instance, onward) + toll, 0)
        if self.scores:
            length = max(length - self.entry[arc.to], 0) * FINENESS
            length = <Cost>(length * max(1 - <double>self.scores[arc.edge], 0))
        if self.distance[v] + length < self.distance[arc.to] and is_allowed(self.instance, onward):
            self.distance[arc.to], self.last_arc[arc.to] = self.distance[v] + length, onward
            push(&self.heap, arc.to, self.distance[arc.to])


cdef Cost entry_cost(const Instance* instance, Vertex v) noexcept nogil:
    """Every tree pays that, so a score must not scale it. It would drown the costs that differ."""
    cdef const Graph* graph = &instance.graph
    cdef Cost least = UNLIMITED
    cdef Arc arc
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        least = min(least, cost_of_arc(instance, arc_into(graph, v, arc)))
    return max(least - 1, 0)


cdef void restart(Growth* self) noexcept nogil:
    cdef Vertex v
    empty_heap(&self.heap)
    for v in range(self.instance.graph.n):
        self.distance[v] = 0 if self.is_inside[v] else UNLIMITED
    for v in self.inside[:self.size]:
        push(&self.heap, v, 0)


cdef bint is_wanted(Growth* self, Vertex v) noexcept nogil:
    """With scores, a prize that they pass by is sought only now and then."""
    cdef const Graph* graph = &self.instance.graph
    cdef Arc arc
    if is_terminal(self.instance, v) or self.instance.prize[v] == 0 or self.scores == NULL:
        return self.instance.prize[v] > 0
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        if self.scores[arc.edge] > 0.3:
            return True
    return random_below(self.context, 4) == 0


cdef void begin(Growth* self) noexcept nogil:
    """A hub gets one child, by score and chance. An undirected tree may start at any terminal."""
    cdef const Instance* instance = self.instance
    cdef const Graph* graph = &instance.graph
    cdef Vertex v = instance.root
    cdef double best = -1, appeal
    cdef Arc arc, chosen = Arc(NONE, NONE)
    if instance.has_hub:
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            appeal = random_below(self.context, NOISE_LEVELS) * (1 + (instance.prize[arc.to] > 0))
            appeal += 2 * NOISE_LEVELS * self.scores[arc.edge] if self.scores else 0
            if appeal > best:
                best, chosen = appeal, arc
        self.tree[chosen.edge], self.is_inside[v], self.distance[v] = True, True, 0
        v, self.degrees[chosen.to] = chosen.to, is_directed(instance)
    elif not is_directed(instance):
        v = random_below(self.context, graph.n)
        while not is_terminal(instance, v):
            v = (v + 1) % graph.n
    enter(self, v)
    follow_required_edges(self, 0)


cdef int grow(
    const Instance* instance, Context* context, const float* scores, Flag* tree
) except -1 nogil:
    """The result may lack terminals, or take a required edge the wrong way."""
    cdef const Graph* graph = &instance.graph
    cdef Arena* arena = &context.arena
    cdef Vertex n = graph.n, restarts = 0, before, v, joint
    cdef Growth self
    self.instance, self.context, self.scores, self.size = instance, context, scores, 0
    self.tree = <Flag*>memset(tree, 0, graph.m)
    self.is_inside = <Flag*>take_zeros(arena, n, sizeof(Flag))
    self.inside = <Vertex*>take(arena, n, sizeof(Vertex))
    self.degrees = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    self.distance = <Cost*>take(arena, n, sizeof(Cost))
    self.last_arc = <Edge*>take(arena, n, sizeof(Edge))
    self.entry = <Cost*>take(arena, n, sizeof(Cost))
    for v in range(n if scores else 0):
        self.entry[v] = entry_cost(instance, v) if is_terminal(instance, v) else 0
    allocate_heap(&self.heap, arena, n)
    restart(&self)
    begin(&self)
    while self.heap.size and not (spend(context, 0) and context.stop.requested):
        joint = v = pop(&self.heap)
        if self.is_inside[v] or not is_wanted(&self, v):
            if restarts == MOST_RESTARTS or not is_full(&self, v):
                scan(&self, v)
            continue
        while not self.is_inside[joint]:
            joint = tail_of(graph, self.last_arc[joint])
        if restarts < MOST_RESTARTS and is_full(&self, joint):
            restarts += 1
            restart(&self)
            continue
        before = self.size
        while v != joint:
            add_edge_to_tree(&self, self.last_arc[v] >> 1)
            enter(&self, v)
            v = tail_of(graph, self.last_arc[v])
        follow_required_edges(&self, before)
    return 0


cdef int respan(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """Replace an undirected tree by a minimum spanning tree of its vertices. A hub's edge stays."""
    cdef const Graph* graph = &instance.graph
    cdef Flag* is_inside = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef Graph part = Graph(graph.n, 0, <Ends*>take(arena, graph.m, sizeof(Ends)), NULL, NULL)
    cdef Edge* origin = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef uint64_t* rank = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    cdef Edge e
    for e in range(graph.m):
        is_inside[graph.ends[e].u] |= tree[e]
        is_inside[graph.ends[e].v] |= tree[e]
    is_inside[instance.root] = not instance.has_hub
    for e in range(graph.m):
        if is_inside[graph.ends[e].u] and is_inside[graph.ends[e].v]:
            rank[part.m] = 0 if instance.fixing[e] else 1 + max(instance.edge_cost[e], 0)
            part.ends[part.m], origin[part.m], part.m = graph.ends[e], e, part.m + 1
    cdef Flag* taken = <Flag*>take(arena, part.m, sizeof(Flag))
    span_by_rank(&part, arena, rank, taken)
    for e in range(part.m):
        tree[origin[e]] = taken[e]
    return 0


cdef int consider(
    const Instance* instance, Context* context, Flag* tree, Incumbent* best
) except -1 nogil:
    """Prune a solution, and keep it unless it is worse."""
    cdef Evaluation value
    context.steps += STEPS_PER_CHECKED_EDGE * <int64_t>instance.graph.m
    prune(instance, &context.arena, tree)
    evaluate(instance, tree, &context.arena, &value)
    if value.excess < best.value.excess or (
        value.excess == best.value.excess and value.cost <= best.value.cost
    ):
        memcpy(best.tree, tree, instance.graph.m)
        best.value = value
    return 0


cdef int try_shortest_paths(
    const Instance* instance, Context* context, const float* scores, Incumbent* best
) except -1 nogil:
    """Scores go up to 1, and may be NULL."""
    if context.stop.requested:
        return check(context)  # which makes the caller's next `spend` see the stop
    cdef Mark mark = context.arena.top
    cdef Flag* tree = <Flag*>take(&context.arena, instance.graph.m, sizeof(Flag))
    grow(instance, context, scores, tree)
    if not context.stop.requested and is_solution(instance, tree, &context.arena):
        consider(instance, context, tree, best)
        if not (is_directed(instance) or spend(context, 0) and context.stop.requested):
            respan(instance, &context.arena, tree)
            consider(instance, context, tree, best)
    rewind(&context.arena, mark)
    return 0


cdef int try_nearby_tree(
    const Instance* instance, Context* context, const Flag* tree, Incumbent* best
) except -1 nogil:
    """Favour the edges of this tree by chance amounts, and give all others a little noise."""
    cdef Mark mark = context.arena.top
    cdef float* scores = <float*>take(&context.arena, instance.graph.m, sizeof(float))
    cdef float pull = (1 + random_below(context, 8)) / 8.0, chance
    cdef Edge e
    for e in range(instance.graph.m):
        chance = random_below(context, NOISE_LEVELS) / <float>NOISE_LEVELS
        scores[e] = chance * (pull if tree[e] else 0.1)
    try_shortest_paths(instance, context, scores, best)
    rewind(&context.arena, mark)
    return 0


cdef int try_spanning_tree(
    const Instance* instance, Context* context, const float* scores, Incumbent* best
) except -1 nogil:
    """Shortest paths can fail, or be stopped. A spanning tree, pruned, is always a solution."""
    cdef Mark mark = context.arena.top
    cdef Edge m = instance.graph.m, e
    cdef Instance plain = instance[0]
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
    for e in range(m):
        if instance.has_hub:
            rank[e] = instance.root in (instance.graph.ends[e].u, instance.graph.ends[e].v)
        else:
            rank[e] = 0 if scores and scores[e] == 1 else 1 + max(instance.edge_cost[e], 0)
    plain.has_hub = False  # whose toll could displace a required edge
    span(&plain, &context.arena, rank, tree)
    consider(instance, context, tree, best)
    rewind(&context.arena, mark)
    return 0


cdef int first_steiner_tree(
    const Instance* instance, Context* context, Incumbent* best
) except -1 nogil:
    best.value = Evaluation(UNLIMITED, UNLIMITED)
    try_shortest_paths(instance, context, NULL, best)
    return try_spanning_tree(instance, context, NULL, best) if best.value.excess else 0


cdef int follow_scores(
    const Instance* instance, Context* context, const float* scores, Incumbent* best
) except -1 nogil:
    """Recover an earlier tree, whose edges have the score 1, even after a stop."""
    try_shortest_paths(instance, context, scores, best)
    return try_spanning_tree(instance, context, scores, best) if context.stop.requested else 0


cdef int round_to_steiner_tree(
    Component* component, Context* context, const float* scores
) except -1 nogil:
    """Scores that are a tree's own give that tree or a better one, as branch and cut needs."""
    cdef const Instance* instance = &component.instance
    cdef Mark mark = context.arena.top
    cdef Flag* tree = <Flag*>take(&context.arena, instance.graph.m, sizeof(Flag))
    cdef Incumbent best = Incumbent(tree, Evaluation(UNLIMITED, UNLIMITED))
    cdef Edge e
    for e in range(instance.graph.m):
        tree[e] = scores[e] > 0.5
    if is_solution(instance, tree, &context.arena):
        offer(component, context, tree)
    try_shortest_paths(instance, context, scores, &best)
    while best.value.cost != UNLIMITED and steps_left(context) and not spend(context, 0):
        try_nearby_tree(instance, context, tree, &best)
    if best.value.cost != UNLIMITED:
        offer(component, context, tree)
    rewind(&context.arena, mark)
    return DONE


cdef int search_by_shortest_paths(Component* component, Context* context) except -1 nogil:
    """Iterated search, from the best tree."""
    cdef const Instance* instance = &component.instance
    cdef Mark mark = context.arena.top
    cdef Incumbent best
    best.tree = <Flag*>take(&context.arena, instance.graph.m, sizeof(Flag))
    copy_tree(component, best.tree)
    evaluate(instance, best.tree, &context.arena, &best.value)
    while not must_return(component, context, instance.graph.m):
        try_nearby_tree(instance, context, best.tree, &best)
        if best.value.cost < component.best:
            offer(component, context, best.tree)
    rewind(&context.arena, mark)
    return DONE


cdef int ascend_and_round(Component* component, Context* context) except -1 nogil:
    """The bound of one dual ascent, and a tree along the arcs that it leaves without a cost."""
    cdef const Instance* instance = &component.instance
    cdef Mark mark = context.arena.top
    cdef Dual dual
    ascend(instance, context, random_root(instance, context), 0, &dual, NULL)
    raise_bound(component, context, dual.bound)
    if not (is_closed(component) or context.stop.requested):
        begin_turn(context, 0)
        round_to_steiner_tree(component, context, scores_of(instance, context, &dual))
    rewind(&context.arena, mark)
    return DONE
