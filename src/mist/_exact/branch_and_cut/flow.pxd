# Augmenting paths from a set of sources to one sink. Each edge has a capacity each way.
from libc.stdint cimport int64_t

from mist._base.context cimport Context
from mist._base.graph cimport Graph
from mist._base.types cimport Edge, Flag, Vertex


cdef struct Flow:
    const Graph* graph
    Context* context
    double* residual   # for arc 2e, from edge e's end u to its end v, and for 2e + 1, back
    double tiny        # less capacity than this counts as none
    Flag* is_source
    Edge* toward_sink  # the arc by which the last search reached a vertex
    int64_t* seen      # equals `search` for the vertices that it reached
    int64_t search
    Vertex* queue      # those vertices
    Vertex reached


cdef int prepare(Flow* flow, const Graph* graph, Context* context) except -1 nogil
cdef Vertex nearest_source(Flow* flow, Vertex sink) noexcept nogil
cdef Vertex search_on(Flow* flow, Vertex done) noexcept nogil
cdef double augment(Flow* flow, Vertex source, Vertex sink) noexcept nogil
cdef double send(Flow* flow, Vertex sink, double enough) noexcept nogil


cdef inline bint cross(Flow* flow, Edge arc, Vertex tail) noexcept nogil:
    """Go back along an arc into the reached set, if it has capacity. True where that finds a
    source."""
    if flow.seen[tail] == flow.search or flow.residual[arc] <= flow.tiny:
        return False
    flow.seen[tail], flow.toward_sink[tail] = flow.search, arc
    flow.queue[flow.reached] = tail
    flow.reached += not flow.is_source[tail]
    return flow.is_source[tail]
