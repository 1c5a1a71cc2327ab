"""A directed question in the form that the pipeline takes: with a root that reaches all.

A required edge with one way is its head's only arc. Where several vertices could be the root, a hub
is added that has an arc to each, and may use one. Its edges come after the caller's.
"""
from libc.string cimport memcpy

from mist._base.arcs cimport BOTH_WAYS, FORWARD, Directions, may_leave, way_from
from mist._base.arena cimport take, take_zeros
from mist._base.graph cimport Arc, Ends, Graph, link
from mist._base.types cimport NONE, Cost, Edge, Flag
from mist._reduce.model cimport FEASIBLE, REQUIRED, REQUIRED_CYCLE, UNREACHED, weight_of


cdef void spread(
    const Graph* graph, const Flag* ways, Vertex start, bint onward, Flag* seen, Vertex* queue
) noexcept nogil:
    """Flag the vertices that `start` reaches, or that reach it, past none that is flagged."""
    cdef Vertex size = 1, v
    cdef Arc arc
    queue[0], seen[start] = start, True
    while size:
        size -= 1
        v = queue[size]
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if not seen[arc.to] and may_leave(graph, ways, arc.edge, v if onward else arc.to):
                queue[size], seen[arc.to], size = arc.to, True, size + 1


cdef void close_ways_into(const Graph* graph, Flag* ways, Vertex v, Edge but) noexcept nogil:
    cdef Arc arc
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        if arc.edge != but:
            ways[arc.edge] &= way_from(graph, arc.edge, v)


cdef Flag* settle_heads(
    const Input* given, Flag* ways, Flag* fixing, Arena* store
) except NULL nogil:
    """Flags the heads of required arcs. Where two share one, each closes the other."""
    cdef Flag* is_head = <Flag*>take_zeros(store, given.graph.n, sizeof(Flag))
    cdef const Graph* graph = &given.graph
    cdef Vertex head
    cdef Edge e
    for e in range(graph.m if given.fixing else 0):
        if given.fixing[e] == REQUIRED and given.directions.ways[e] == BOTH_WAYS:
            fixing[e] = REQUIRED
        elif given.fixing[e] == REQUIRED:
            head = graph.ends[e].v if given.directions.ways[e] == FORWARD else graph.ends[e].u
            close_ways_into(graph, ways, head, NONE if is_head[head] else e)
            is_head[head] = True
    return is_head


cdef int find_roots(
    const Graph* graph, const Flag* ways, Vertex root, Arena* store, Flag* roots, Unreached* fault
) except -1 nogil:
    """If any vertex reaches all, the last that starts a sweep does, and those that reach that."""
    cdef Vertex* queue = <Vertex*>take(store, graph.n, sizeof(Vertex))
    cdef Flag* seen = <Flag*>take_zeros(store, graph.n, sizeof(Flag))
    cdef Vertex source = root, v
    for v in range(graph.n if root == NONE else 0):
        if not seen[v]:
            source = v
            spread(graph, ways, v, True, seen, queue)
    seen = <Flag*>take_zeros(store, graph.n, sizeof(Flag))
    spread(graph, ways, source, True, seen, queue)
    for v in range(graph.n):
        if not seen[v]:
            fault[0] = Unreached(source, v)
            return False
    roots[source] = True
    if root == NONE:
        spread(graph, ways, source, False, roots, queue)
    return True


cdef int give_root(Input* given, Arena* store, Unreached* unreached) except -1 nogil:
    """For two vertices or more. Links the graph, and returns a Verdict."""
    cdef Graph* graph = &given.graph
    cdef Vertex n = graph.n, root = NONE, count = 0, v
    cdef Edge m = graph.m
    cdef Ends* ends = <Ends*>memcpy(take(store, m + n, sizeof(Ends)), graph.ends, m * sizeof(Ends))
    cdef Flag* ways = <Flag*>memcpy(take(store, m + n, sizeof(Flag)), given.directions.ways, m)
    cdef Flag* fixing = <Flag*>take_zeros(store, m + n, sizeof(Flag))  # OPTIONAL
    cdef Cost* weight = <Cost*>take_zeros(store, n + 1, sizeof(Cost))
    cdef Flag* roots = <Flag*>take_zeros(store, n, sizeof(Flag))
    link(graph, store)
    cdef const Flag* is_head = settle_heads(given, ways, fixing, store)
    if not find_roots(graph, ways, given.directions.root, store, roots, unreached):
        return UNREACHED
    for v in range(n):
        weight[v] = weight_of(given, v)
        if roots[v] and not is_head[v]:
            ends[m + count], ways[m + count] = Ends(n, v), FORWARD
            root, count = v, count + 1
    if count == 0:
        return REQUIRED_CYCLE
    if count == 1:
        close_ways_into(graph, ways, root, NONE)
        given.directions, weight[root] = Directions(ways, root, given.directions.is_hub), 0
    else:
        given.directions = Directions(ways, n, True)
        graph[0] = Graph(n + 1, m + count, ends, NULL, NULL)
        link(graph, store)
    given.weight, given.fixing = weight, fixing if given.fixing else NULL
    return FEASIBLE
