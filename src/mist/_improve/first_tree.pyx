"""A first tree in linear time: depth first, by Warnsdorff's rule."""
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mist._base.arcs cimport may_leave
from mist._base.arena cimport Arena, Mark, rewind, take
from mist._base.graph cimport Arc, Graph, degree
from mist._base.rates cimport rank_by_weight, span_within_limits
from mist._base.types cimport NONE, Edge, Vertex

cdef enum:
    # A free vertex makes a harmless dead end, so a path leaves it for later.
    FREE_VERTEX_DELAY = 2


cdef int grow_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil:
    """Step to the neighbour with the fewest ways on, which is the likeliest to be stranded."""
    cdef const Graph* graph = &piece.graph
    cdef Arena* arena = &context.arena
    cdef Mark mark = arena.top
    # Negative once a vertex is in the tree.
    cdef Vertex* ways = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Edge* next_arc = <Edge*>take(arena, graph.n, sizeof(Edge))
    cdef Vertex* path = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex v, tip = 0, length = 0
    cdef Edge i
    cdef Arc arc, step
    memset(tree, 0, graph.m)
    for v in range(graph.n):
        ways[v] = degree(graph, v) + FREE_VERTEX_DELAY * (piece.cost[v] == 0)
        next_arc[v] = graph.first[v]
        if piece.cost[v] < piece.cost[tip] or (
            piece.cost[v] == piece.cost[tip] and ways[v] < ways[tip]
        ):
            tip = v
    cdef const Flag* allowed = piece.directions.ways
    if allowed:  # a hub's first child reaches all, so the tree gives it no other
        tip = piece.directions.root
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
                    step = arc if may_leave(graph, allowed, arc.edge, tip) else step
        # Going back takes any open edge: comparing them again would be quadratic at a hub.
        while step.to == NONE and length:
            v = path[length - 1]
            if next_arc[v] == graph.first[v + 1]:
                length -= 1
                continue
            arc = graph.arcs[next_arc[v]]
            next_arc[v] += 1
            if ways[arc.to] >= 0 and may_leave(graph, allowed, arc.edge, v):
                step = arc
        if step.to != NONE:
            tree[step.edge] = True
        tip = step.to
    rewind(arena, mark)
    return 0


cdef int cheap_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil:
    """With rates: take cheap edges first, and among equals those of the grown `tree`."""
    cdef Mark mark = context.arena.top
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, piece.graph.m, sizeof(uint64_t))
    cdef Edge e
    rank_by_weight(piece.graph.m, piece.rates.edge, piece.rates.required, rank)
    for e in range(piece.graph.m):
        rank[e] = 2 * rank[e] + (not tree[e])
    span_within_limits(&piece.graph, &piece.rates, &context.arena, rank, tree)
    rewind(&context.arena, mark)
    return 0
