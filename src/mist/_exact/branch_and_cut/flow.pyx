"""Maximum flows by breadth-first search from the sink, which stays near it if sources are many."""
from mist._base.arena cimport Arena, take, take_zeros
from mist._base.graph cimport Arc, arc_into, degree
from mist._base.types cimport NONE

cdef double TINY = 1e-6

cdef enum:
    STEPS_PER_ARC = 4


cdef int prepare(Flow* flow, const Graph* graph, Context* context) except -1 nogil:
    """With no source and no capacity yet."""
    cdef Arena* arena = &context.arena
    flow.graph, flow.context, flow.search, flow.tiny = graph, context, 0, TINY
    flow.residual = <double*>take_zeros(arena, 2 * graph.m, sizeof(double))
    flow.is_source = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    flow.toward_sink = <Edge*>take(arena, graph.n, sizeof(Edge))
    flow.seen = <int64_t*>take_zeros(arena, graph.n, sizeof(int64_t))
    flow.queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    return 0


cdef Vertex nearest_source(Flow* flow, Vertex sink) noexcept nogil:
    flow.search += 1
    flow.queue[0], flow.reached, flow.seen[sink] = sink, 1, flow.search
    return search_on(flow, 0)


cdef Vertex search_on(Flow* flow, Vertex done) noexcept nogil:
    """From the reached vertices but for the first `done`. Returns a source, or NONE."""
    cdef const Graph* graph = flow.graph
    cdef Vertex v
    cdef Arc arc
    while done < flow.reached:
        v, done = flow.queue[done], done + 1
        flow.context.steps += STEPS_PER_ARC * degree(graph, v)
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if flow.seen[arc.to] != flow.search and cross(flow, arc_into(graph, v, arc), arc.to):
                return arc.to
    return NONE


cdef inline Vertex head(const Graph* graph, Edge arc) noexcept nogil:
    return graph.ends[arc >> 1].u if arc & 1 else graph.ends[arc >> 1].v


cdef double augment(Flow* flow, Vertex source, Vertex sink) noexcept nogil:
    """Fill the path that the last search found."""
    cdef double amount = flow.residual[flow.toward_sink[source]]
    cdef Vertex v = source
    while v != sink:
        amount = min(amount, flow.residual[flow.toward_sink[v]])
        v = head(flow.graph, flow.toward_sink[v])
    while source != sink:
        flow.residual[flow.toward_sink[source]] -= amount
        flow.residual[flow.toward_sink[source] ^ 1] += amount
        source = head(flow.graph, flow.toward_sink[source])
    return amount


cdef double send(Flow* flow, Vertex sink, double enough) noexcept nogil:
    """How much more flow reaches the sink. If it is not enough, then the last search has reached
    the sink's side of a minimum cut."""
    cdef double total = 0
    cdef Vertex source
    while total < enough:
        source = nearest_source(flow, sink)
        if source == NONE:
            break
        total += augment(flow, source, sink)
    return total
