"""A first tree in about linear time: depth first by Warnsdorff's rule, or greedy by edge costs."""
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mist._base.arena cimport Arena, Mark, rewind, take
from mist._base.graph cimport Arc, Graph, degree
from mist._base.types cimport NONE, Cost, Edge, Vertex
from mist._model.instance cimport has_costs, is_directed, leaf_cost_of, may_leave
from mist._model.spanning cimport rank_by_weight, span, span_arcs

cdef enum:
    # A free vertex makes a harmless dead end, so a path leaves it for later.
    FREE_VERTEX_DELAY = 2


cdef int grow_tree(const Instance* instance, Context* context, Flag* tree) except -1 nogil:
    """Step to the neighbour with the fewest ways on, which is the likeliest to be stranded."""
    cdef const Graph* graph = &instance.graph
    cdef Arena* arena = &context.arena
    cdef Mark mark = arena.top
    # Negative once a vertex is in the tree.
    cdef Vertex* ways = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Edge* next_arc = <Edge*>take(arena, graph.n, sizeof(Edge))
    cdef Vertex* path = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex v, tip = 0, length = 0
    cdef Cost least = leaf_cost_of(instance, 0), cost
    cdef Edge i
    cdef Arc arc, step
    memset(tree, 0, graph.m)
    for v in range(graph.n):
        cost = leaf_cost_of(instance, v)
        ways[v] = degree(graph, v) + FREE_VERTEX_DELAY * (cost == 0)
        next_arc[v] = graph.first[v]
        if cost < least or (cost == least and ways[v] < ways[tip]):
            tip, least = v, cost
    if is_directed(instance):  # a hub's first child reaches all, so the tree gives it no other
        tip = instance.root
    while tip != NONE:
        ways[tip] = NONE
        path[length] = tip
        length += 1
        step = Arc(NONE, NONE)
        for i in range(graph.first[tip], graph.first[tip + 1]):
            arc = graph.arcs[i]
            if ways[arc.to] >= 0:
                ways[arc.to] -= 1
                if step.to == NONE or ways[arc.to] < ways[step.to]:
                    step = arc if may_leave(instance, arc.edge, tip) else step
        # Going back takes any open edge: comparing them again would be quadratic at a hub.
        while step.to == NONE and length:
            v = path[length - 1]
            if next_arc[v] == graph.first[v + 1]:
                length -= 1
                continue
            arc = graph.arcs[next_arc[v]]
            next_arc[v] += 1
            if ways[arc.to] >= 0 and may_leave(instance, arc.edge, v):
                step = arc
        if step.to != NONE:
            tree[step.edge] = True
        tip = step.to
    rewind(arena, mark)
    return 0


cdef int first_tree(
    const Instance* instance, Context* context, Flag* tree, bint may_fail
) except -1 nogil:
    """With COSTS, take cheap edges first, and among equals those of the grown tree.
    With `may_fail`, a stop can leave no tree."""
    cdef const uint64_t* costs = <const uint64_t*>instance.edge_cost
    cdef const uint64_t* back_costs = <const uint64_t*>instance.back_cost
    if has_costs(instance) and is_directed(instance):
        poller = context if may_fail else NULL
        return span_arcs(instance, &context.arena, costs, back_costs or costs, tree, poller)
    grow_tree(instance, context, tree)
    if not has_costs(instance):
        return 0
    cdef Mark mark = context.arena.top
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, instance.graph.m, sizeof(uint64_t))
    cdef Edge e
    rank_by_weight(instance.graph.m, instance.edge_cost, instance.fixing, rank)
    for e in range(instance.graph.m):
        rank[e] = 2 * rank[e] + (not tree[e])
    span(instance, &context.arena, rank, tree)
    rewind(&context.arena, mark)
    return 0
