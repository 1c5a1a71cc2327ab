"""What an instance has, and what a tree costs in it."""
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.bits cimport prefetch
from mist._base.graph cimport Arc

cdef enum:
    LOOK_AHEAD = 8  # vertices between asking for memory and using it

globals()["TERMINAL"] = TERMINAL


cdef int features_of(const Instance* instance) noexcept nogil:
    """Without a look at the costs, so WEIGHTS or LIMITS is set wherever it might apply."""
    return (
        (COSTS | LIMITS if has_costs(instance) else WEIGHTS) | DIRECTED * is_directed(instance)
        | ARC_COSTS * (instance.back_cost != NULL) | HUB * instance.has_hub
        | OPTIONAL_VERTICES * (instance.prize != NULL)
    )


cdef Cost magnitude(const Instance* instance) noexcept nogil:
    """More than any tree can cost or gain. Presolve leaves that below 2^56."""
    cdef Cost result = 1, cost
    cdef const Cost* at
    cdef Vertex v
    cdef Edge e
    if not has_costs(instance):
        for v in range(instance.graph.n):
            result += leaf_cost_of(instance, v)
        return result
    for v in range(instance.graph.n):
        at = instance.degree_costs[v].at
        result += max(at[0], at[1], at[2], 0 if is_terminal(instance, v) else instance.prize[v])
    for e in range(instance.graph.m):
        cost = arc_cost(instance, e, BACKWARD)
        result += max(cost, -cost, instance.edge_cost[e], -instance.edge_cost[e])
    return result


cdef int allocate_like(
    Instance* to, const Instance* like, Arena* arena, Vertex n, Edge m
) except -1 nogil:
    """An empty instance with the arrays of another, and room for n vertices and m edges."""
    to.graph = Graph(0, 0, <Ends*>take(arena, m, sizeof(Ends)), NULL, NULL)
    to.leaf_cost = NULL if has_costs(like) else <Cost*>take(arena, n, sizeof(Cost))
    to.degree_costs = <DegreeCosts*>take(arena, n, sizeof(DegreeCosts)) if has_costs(like) else NULL
    to.edge_cost = <Cost*>take(arena, m, sizeof(Cost)) if like.edge_cost else NULL
    to.back_cost = <Cost*>take(arena, m, sizeof(Cost)) if like.back_cost else NULL
    to.fixing = <Flag*>take(arena, m, sizeof(Flag)) if like.fixing else NULL
    to.ways = <Flag*>take(arena, m, sizeof(Flag)) if like.ways else NULL
    to.origin = <Edge*>take(arena, m, sizeof(Edge)) if like.origin else NULL
    to.back_origin = <Edge*>take(arena, m, sizeof(Edge)) if like.back_origin else NULL
    to.name = <Vertex*>take(arena, n, sizeof(Vertex)) if like.name else NULL
    to.prize = <Cost*>take(arena, n, sizeof(Cost)) if like.prize else NULL
    to.root, to.has_hub = 0, False
    return 0


cdef inline void copy(void* to, const void* source, size_t size) noexcept nogil:
    if source:
        memcpy(to, source, size)


cdef int copy_instance(
    Instance* to, const Instance* source, Arena* arena, Vertex more_vertices, Edge more_edges
) except -1 nogil:
    """A copy that is not linked, with room to append to it. `to` may be `source` itself."""
    cdef Instance old = source[0]
    cdef size_t n = old.graph.n, m = old.graph.m, v
    allocate_like(to, &old, arena, n + more_vertices, m + more_edges)
    to.graph.n, to.graph.m, to.root, to.has_hub = n, m, old.root, old.has_hub
    for v in range(0 if old.leaf_cost or has_costs(&old) else n):
        to.leaf_cost[v] = 1
    copy(to.graph.ends, old.graph.ends, m * sizeof(Ends))
    copy(to.leaf_cost, old.leaf_cost, n * sizeof(Cost))
    copy(to.degree_costs, old.degree_costs, n * sizeof(DegreeCosts))
    copy(to.edge_cost, old.edge_cost, m * sizeof(Cost))
    copy(to.back_cost, old.back_cost, m * sizeof(Cost))
    copy(to.fixing, old.fixing, m * sizeof(Flag))
    copy(to.ways, old.ways, m * sizeof(Flag))
    copy(to.origin, old.origin, m * sizeof(Edge))
    copy(to.back_origin, old.back_origin, m * sizeof(Edge))
    copy(to.name, old.name, n * sizeof(Vertex))
    copy(to.prize, old.prize, n * sizeof(Cost))
    return 0


cdef struct Incident:
    # A vertex's tree edges. With one left, the exclusive ors are that arc and its tail.
    Vertex count
    Vertex tails
    Edge arcs  # 2e enters the end v of edge e, and 2e + 1 its end u


cdef inline void toggle(Incident* at, Vertex tail, Edge arc, int count) noexcept nogil:
    at[0] = Incident(at.count + count, at.tails ^ tail, at.arcs ^ arc)


cdef int orient(
    const Instance* instance, const Flag* tree, Arena* arena, Flag* taken
) except -1 nogil:
    """Note the Way that a tree takes from the root along each edge, or 0. Returns n if the flagged
    edges are a spanning tree whose ways allow that, and else less.

    Leaves are removed one by one, which is much kinder to the cache than a search from the root.
    """
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef Incident* at = <Incident*>take_zeros(arena, graph.n, sizeof(Incident))
    cdef Vertex* leaves = <Vertex*>take(arena, graph.n + 1, sizeof(Vertex))
    cdef Vertex done = 0, size = 0, reached = 1, v, parent
    cdef Edge e, arc
    memset(taken, 0, graph.m)
    for e in range(graph.m):
        if tree[e]:
            toggle(&at[graph.ends[e].v], graph.ends[e].u, 2 * e, 1)
            toggle(&at[graph.ends[e].u], graph.ends[e].v, 2 * e + 1, 1)
    at[instance.root].count += 2
    for v in range(graph.n):
        leaves[size], size = v, size + (at[v].count == 1)
    while done < size:
        if done + 2 * LOOK_AHEAD < size:
            prefetch(&at[leaves[done + 2 * LOOK_AHEAD]])
            prefetch(&at[at[leaves[done + LOOK_AHEAD]].tails])
        v, done = leaves[done], done + 1
        if at[v].count == 1:
            parent, arc = at[v].tails, at[v].arcs
            taken[arc >> 1] = BACKWARD if arc & 1 else FORWARD
            reached += instance.ways == NULL or instance.ways[arc >> 1] & taken[arc >> 1] != 0
            toggle(&at[parent], v, arc ^ 1, -1)
            leaves[size], size = parent, size + (at[parent].count == 1)
    rewind(arena, mark)
    return reached


cdef int add_edge_costs(
    const Instance* instance, const Flag* tree, Arena* arena, Cost* total
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Flag* taken
    cdef Cost cost = 0
    cdef bint ways_matter = False
    cdef Edge e
    for e in range(instance.graph.m if instance.back_cost else 0):
        ways_matter |= tree[e] & (instance.back_cost[e] != instance.edge_cost[e])
    if ways_matter:
        taken = <Flag*>take(arena, instance.graph.m, sizeof(Flag))
        orient(instance, tree, arena, taken)
        for e in range(instance.graph.m):
            cost += arc_cost(instance, e, taken[e]) * tree[e]
        rewind(arena, mark)
    else:
        for e in range(instance.graph.m):
            cost += instance.edge_cost[e] * tree[e]
    total[0] += cost
    return 0


cdef int evaluate(
    const Instance* instance, const Flag* tree, Arena* arena, Evaluation* result
) except -1 nogil:
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef Vertex* degrees = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Cost cost = 0
    cdef int64_t excess = 0
    cdef Edge e
    cdef Vertex v
    cdef Arc arc
    for e in range(graph.m):
        degrees[graph.ends[e].u] += tree[e]
        degrees[graph.ends[e].v] += tree[e]
    if has_costs(instance):
        add_edge_costs(instance, tree, arena, &cost)
        for v in range(graph.n):
            if degrees[v] or is_terminal(instance, v):
                cost += cost_at(&instance.degree_costs[v], degrees[v])
            else:
                cost += instance.prize[v]
        if instance.has_hub:
            for arc in graph.arcs[graph.first[instance.root]:graph.first[instance.root + 1]]:
                if is_directed(instance):
                    degrees[arc.to] += not tree[arc.edge]
                elif tree[arc.edge]:
                    cost -= cost_at(&instance.degree_costs[arc.to], degrees[arc.to])
                    degrees[arc.to] -= 1
                    cost += cost_at(&instance.degree_costs[arc.to], degrees[arc.to])
        for v in range(graph.n):
            excess += excess_of(&instance.degree_costs[v], degrees[v])
    else:
        for v in range(graph.n):
            cost += (instance.leaf_cost[v] if instance.leaf_cost else 1) * (degrees[v] < 2)
    result[0] = Evaluation(cost, excess)
    rewind(arena, mark)
    return 0
