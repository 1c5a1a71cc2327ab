"""The Lagrangian relaxation that unties the degrees from the tree.

Give each vertex a multiplier p(v), and each edge the weight cost - p(u) - p(v). A tree then costs
the weights of its edges, plus for each vertex a term: its cost, and p(v) for each of its edges. A
minimum spanning tree bounds the first sum, and each vertex's best degree the second. So any
multipliers give a true bound. It is computed in integers, and floats only steer the search.

Where only leaves cost, p(v) lies between 0 and the cost of v, and degree 2 is then a best one. With
directions only out-trees count, and Edmonds's algorithm takes the place of Kruskal's.
"""
from libc.string cimport memset

from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport prefetch
from mist._base.context cimport UNLIMITED
from mist._base.graph cimport Ends, Graph, find_bottlenecks, sort_by_key
from mist._base.unionfind cimport unite
from mist._model.instance cimport BACKWARD, add_edge_costs, arc_cost, has_costs, is_directed
from mist._model.spanning cimport LONG_RUN_EDGES, rank_by_weight, span_arcs

cdef enum:
    STEPS_PER_EDGE = 12
    STEPS_PER_DIRECTED_EDGE = 50
    LOOK_AHEAD = 8  # edges between asking for memory and using it


cdef int allocate_subproblem(
    Subproblem* self, const Instance* instance, Arena* arena
) except -1 nogil:
    cdef size_t n = instance.graph.n, m = instance.graph.m
    self.rank = <uint64_t*>take(arena, 2 * m if instance.back_cost else m, sizeof(uint64_t))
    self.order = <Edge*>take(arena, m, sizeof(Edge))
    self.sets = <Vertex*>take(arena, n, sizeof(Vertex))
    self.degree = <Vertex*>take(arena, n, sizeof(Vertex))
    self.tree = <Flag*>take(arena, m, sizeof(Flag))
    return 0


cdef inline void rank_edges(
    Subproblem* self, const Component* component, const int64_t* multiplier, bint directed
) noexcept nogil:
    """Without directions an edge counts with its cheaper way."""
    cdef const Instance* instance = &component.instance
    cdef const Graph* graph = &instance.graph
    cdef int64_t* weight = <int64_t*>self.rank
    cdef int64_t highest = 0
    cdef Vertex v
    cdef Edge e
    if not has_costs(instance):
        for v in range(graph.n):
            highest = max(highest, multiplier[v])
        for e in range(graph.m):
            weight[e] = 2 * highest - multiplier[graph.ends[e].u] - multiplier[graph.ends[e].v]
        return
    for e in range(graph.m):
        weight[e] = edge_weight(component, multiplier, e, instance.edge_cost[e])
    for e in range(graph.m if instance.back_cost else 0):
        weight[graph.m + e] = edge_weight(component, multiplier, e, instance.back_cost[e])
        weight[e] = weight[e] if directed else min(weight[e], weight[graph.m + e])
    if not directed:
        rank_by_weight(graph.m, weight, instance.fixing, self.rank)


cdef inline int run_kruskal(Subproblem* self, Graph graph, Arena* arena) except -1 nogil:
    cdef Vertex* sets = <Vertex*>memset(self.sets, 0xFF, graph.n * sizeof(Vertex))
    cdef Flag* tree = <Flag*>memset(self.tree, 0, graph.m)
    cdef Edge* order = self.order
    cdef Vertex missing = graph.n - 1
    cdef Edge e, i
    sort_by_key(arena, self.rank, graph.m, order)
    for i in range(graph.m):
        if i + 2 * LOOK_AHEAD < graph.m:
            prefetch(&graph.ends[order[i + 2 * LOOK_AHEAD]])
            prefetch(&sets[graph.ends[order[i + LOOK_AHEAD]].u])
        e = order[i]
        if unite(sets, graph.ends[e].u, graph.ends[e].v):
            tree[e], missing = True, missing - 1
            if missing == 0:
                break
    return 0


cdef int solve(
    Subproblem* self, const Component* component, Context* context, const int64_t* multiplier,
    bint directed,
) except -1 nogil:
    cdef const Instance* instance = &component.instance
    cdef const Graph* graph = &instance.graph
    cdef Cost cost = 0
    cdef int64_t value = 0
    cdef Vertex v
    cdef Edge e
    rank_edges(self, component, multiplier, directed)
    if directed:
        poller = context if graph.m >= LONG_RUN_EDGES and component.certificate == NULL else NULL
        back_rank = self.rank + (graph.m if instance.back_cost else 0)
        if not span_arcs(instance, &context.arena, self.rank, back_rank, self.tree, poller):
            self.value = -UNLIMITED  # still a bound, but there is no tree
            return 0
        context.steps += STEPS_PER_DIRECTED_EDGE * <int64_t>graph.m
    else:
        run_kruskal(self, graph[0], &context.arena)
    cdef Vertex* degree = <Vertex*>memset(self.degree, 0, graph.n * sizeof(Vertex))
    cdef const Flag* tree = self.tree
    cdef Ends ends
    for e in range(graph.m):
        ends = graph.ends[e]
        degree[ends.u] += tree[e]
        degree[ends.v] += tree[e]
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    if not has_costs(instance):
        for v in range(graph.n):
            value += multiplier[v] * (2 - self.degree[v])
        self.value = value
        return 0
    if directed:
        add_edge_costs(instance, self.tree, &context.arena, &cost)
    for e in range(0 if directed else graph.m):
        cost += min(instance.edge_cost[e], arc_cost(instance, e, BACKWARD)) * self.tree[e]
    for v in range(graph.n):
        value += least_term(component, v, multiplier[v], 0, graph.n)
        value -= multiplier[v] * self.degree[v]
    self.value = value + to_units(component, cost)
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    return 0


cdef int solve_subproblem(
    Subproblem* self, const Component* component, Context* context, const int64_t* multiplier
) except -1 nogil:
    return solve(self, component, context, multiplier, is_directed(&component.instance))


cdef int find_reduced_costs(
    const Component* component, Context* context, const int64_t* multiplier, int64_t* reduced,
    int64_t* value,
) except -1 nogil:
    """The bound with directions ignored, and what a tree pays above it for each of its edges.

    The edges e of a tree that Kruskal's lacks pair off with distinct edges f on their cycles there,
    and each pair loses the difference in rank. The last edge on e's cycle bounds that.
    """
    cdef const Instance* instance = &component.instance
    cdef Mark mark = context.arena.top
    cdef Edge* neck = <Edge*>take(&context.arena, instance.graph.m, sizeof(Edge))
    cdef Subproblem subproblem
    cdef Edge e
    allocate_subproblem(&subproblem, instance, &context.arena)
    solve(&subproblem, component, context, multiplier, False)
    find_bottlenecks(&instance.graph, &context.arena, subproblem.order, neck)
    for e in range(instance.graph.m):
        if instance.fixing and neck[e] != e and instance.fixing[neck[e]]:
            reduced[e] = NEVER  # the rest of its cycle is required
        else:
            reduced[e] = subproblem.rank[e] - subproblem.rank[neck[e]]
    value[0] = subproblem.value
    rewind(&context.arena, mark)
    return 0
