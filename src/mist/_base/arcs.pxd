# Directions on the edges of a simple graph. A tree is still a set of edges, which point away from
# the root. The root costs nothing, so the leaves are still the vertices with one edge.
from libc.stdint cimport uint64_t

from mist._base.arena cimport Arena
from mist._base.graph cimport Graph
from mist._base.types cimport Edge, Flag, Mask, Vertex


cpdef enum Way:
    FORWARD = 1   # from an edge's end u to its end v
    BACKWARD = 2
    BOTH_WAYS = 3


cdef struct Directions:
    Flag* ways   # for each edge those that it allows; NULL where there are no directions
    Vertex root
    bint is_hub  # the root is an added vertex, whose one child is the real root


cdef int orient(
    const Graph* graph, const Directions* directions, const Flag* edges, Arena* arena, Flag* taken
) except -1 nogil
cdef Mask to_onward_masks(
    const Graph* graph, const Directions* directions, Mask* onward, Mask* inward
) noexcept nogil
cdef int span_arcs(
    const Graph* graph, const Directions* directions, Arena* arena, const uint64_t* rank, Flag* tree
) except -1 nogil


cdef inline Flag way_from(const Graph* graph, Edge e, Vertex tail) noexcept nogil:
    return FORWARD if graph.ends[e].u == tail else BACKWARD


cdef inline bint may_leave(const Graph* graph, const Flag* ways, Edge e, Vertex v) noexcept nogil:
    return ways == NULL or ways[e] & way_from(graph, e, v)
