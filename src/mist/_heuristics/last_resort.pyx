"""A tree and a bound for a large instance, where the solve is stopped early in presolve."""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.context cimport UNLIMITED
from mist._base.graph cimport Ends, Graph, span_by_rank
from mist._base.types cimport Edge, Vertex
from mist._heuristics.pruning cimport prune
from mist._model.feasibility cimport spread
from mist._model.instance cimport (
    BACKWARD, FORBIDDEN, FORWARD, OPTIONAL, DegreeCosts, Evaluation, add_edge_costs, arc_cost,
    evaluate, fixing_of, has_costs, is_directed, leaf_cost_of,
)
from mist._model.optional_vertices cimport drop_stray_edges, least_cost
from mist._model.spanning cimport span


cdef Cost least_vertex_costs(const Instance* instance, Arena* arena) except -1 nogil:
    """A vertex with one edge is a leaf, and any other pays the least of its costs."""
    cdef Flag* edges = <Flag*>take_zeros(arena, instance.graph.n, sizeof(Flag))  # counted up to 2
    cdef const DegreeCosts* costs = instance.degree_costs
    cdef Cost total = 0
    cdef Vertex v
    for v in (<Vertex*>instance.graph.ends)[:2 * <size_t>instance.graph.m]:
        edges[v] += edges[v] < 2
    for v in range(instance.graph.n):
        if edges[v] < 2:
            total += leaf_cost_of(instance, v)
        elif costs:
            total += min(costs[v].at[0], costs[v].at[1], costs[v].at[2])
    return total


cdef int add_cheapest_arcs(const Instance* instance, Arena* arena, Cost* bound) except -1 nogil:
    """Every vertex but the root pays for an arc in. Only one takes that from a hub."""
    cdef Cost* least = <Cost*>take(arena, instance.graph.n, sizeof(Cost))
    cdef Cost from_hub = UNLIMITED, dearest = -UNLIMITED
    cdef Ends ends
    cdef Vertex v
    cdef Edge e
    for v in range(instance.graph.n):
        least[v] = UNLIMITED
    for e in range(instance.graph.m):
        ends = instance.graph.ends[e]
        if instance.has_hub and instance.root in (ends.u, ends.v):
            from_hub = min(from_hub, instance.edge_cost[e], arc_cost(instance, e, BACKWARD))
            continue
        if instance.ways[e] & FORWARD:
            least[ends.v] = min(least[ends.v], instance.edge_cost[e])
        if instance.ways[e] & BACKWARD:
            least[ends.u] = min(least[ends.u], arc_cost(instance, e, BACKWARD))
    for v in range(instance.graph.n):
        if v != instance.root:
            bound[0] += least[v]
            dearest = max(dearest, least[v])
    bound[0] += from_hub - dearest if instance.has_hub else 0
    return 0


cdef int search_from_root(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """A hub's edges come last, and each leads to a vertex that reaches all."""
    cdef const Graph* graph = &instance.graph
    cdef Flag* seen = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef Vertex* queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex start = graph.ends[graph.m - 1].v if instance.has_hub else instance.root
    memset(tree, 0, graph.m)
    seen[instance.root], tree[graph.m - 1] = True, instance.has_hub
    spread(instance, start, True, seen, queue, tree)
    return 0


cdef int run_kruskal(
    const Instance* instance, Arena* arena, Flag* tree, Cost* bound
) except -1 nogil:
    """No tree's edges cost less. If that tree breaks a limit, a second run tries to keep to all."""
    cdef Edge m = instance.graph.m, e
    cdef uint64_t* rank = <uint64_t*>take(arena, m, sizeof(uint64_t))
    cdef const Cost* cost = instance.edge_cost
    cdef Cost least = 0, most = 0
    cdef Evaluation value
    for e in range(m if cost else 0):
        least, most = min(least, cost[e]), max(most, cost[e])
    for e in range(m):
        if fixing_of(instance, e) == OPTIONAL:
            rank[e] = 1 + (cost[e] - least if cost else 0)
        else:
            rank[e] = 2 + most - least if instance.fixing[e] == FORBIDDEN else 0
    span_by_rank(&instance.graph, arena, rank, tree)
    if not has_costs(instance):
        return 0
    add_edge_costs(instance, tree, arena, bound)
    evaluate(instance, tree, arena, &value)
    return span(instance, arena, rank, tree) if value.excess else 0


cdef struct Remaining:
    # A vertex's tree edges. With one left, the exclusive ors are that edge and its other end.
    Vertex count
    Vertex others
    Edge edges


cdef inline void toggle(Remaining* at, Vertex other, Edge e, int count) noexcept nogil:
    at[0] = Remaining(at.count + count, at.others ^ other, at.edges ^ e)


cdef int strip_leaves(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """Remove each leaf whose prize does not pay for its edge. This is far quicker than `prune`."""
    cdef const Graph* graph = &instance.graph
    cdef Remaining* at = <Remaining*>take_zeros(arena, graph.n, sizeof(Remaining))
    cdef Vertex* leaves = <Vertex*>take(arena, graph.n + 1, sizeof(Vertex))
    cdef Vertex done = 0, size = 0, v, other
    cdef Edge e
    for e in range(graph.m):
        if tree[e]:
            toggle(&at[graph.ends[e].u], graph.ends[e].v, e, 1)
            toggle(&at[graph.ends[e].v], graph.ends[e].u, e, 1)
    for v in range(graph.n):
        leaves[size], size = v, size + (at[v].count == 1)
    while done < size:
        v, done = leaves[done], done + 1
        other, e = at[v].others, at[v].edges
        if at[v].count == 1 and (
            instance.prize[v] == 0 or instance.prize[v] < instance.edge_cost[e]
        ):
            tree[e] = False
            toggle(&at[other], v, e, -1)
            leaves[size], size = other, size + (at[other].count == 1)
    return 0


cdef int connect_terminals(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """Cut back a minimum spanning forest, without directions. A hub's edges come last."""
    cdef const Graph* graph = &instance.graph
    cdef uint64_t* rank = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    cdef Edge e
    for e in range(graph.m):
        rank[e] = max(instance.edge_cost[e], 0)
        if instance.has_hub:
            rank[e] = instance.root in (graph.ends[e].u, graph.ends[e].v)
    span(instance, arena, rank, tree)
    if instance.has_hub:
        prune(instance, arena, tree)
    else:
        strip_leaves(instance, arena, tree)
    return drop_stray_edges(instance, arena, tree)


cdef int span_at_once(
    const Instance* instance, const Flag* start, Arena* arena, Flag* tree, Cost* bound
) except -1 nogil:
    """With directions, `start` is a tree wherever an edge is required. It may be NULL."""
    cdef Mark mark = arena.top
    bound[0] = least_cost(instance) if instance.prize else least_vertex_costs(instance, arena)
    if instance.prize:
        connect_terminals(instance, arena, tree)
    elif not is_directed(instance):
        run_kruskal(instance, arena, tree, bound)
    elif start:
        memcpy(tree, start, instance.graph.m)
    else:
        search_from_root(instance, arena, tree)
    if is_directed(instance) and has_costs(instance):
        add_cheapest_arcs(instance, arena, bound)
    rewind(arena, mark)
    return 0
