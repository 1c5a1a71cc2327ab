# The wide form of the problem, for `design`: each vertex costs according to its degree in the tree,
# and each edge costs too. Leaf costs alone are the plain form, which has no rates.
from libc.stdint cimport int64_t, uint64_t

from mist._base.arena cimport Arena
from mist._base.graph cimport Graph, degree
from mist._base.types cimport Cost, Edge, Flag, Vertex


cdef struct Tariff:
    Cost[3] at       # a vertex's cost with fewer than two edges, two, and more; never negative
    int64_t limit    # the most edges that it may have


cdef struct Rates:
    Tariff* tariff   # NULL in the plain form
    Cost* edge       # signed, since a rule moves costs from vertices to edges
    Flag* required   # these edges have no cycle. NULL only for the input, which has fixings


cdef struct Bill:
    # Of two trees, the one with less excess is the better.
    Cost cost
    int64_t excess   # edges past the limits, over all vertices


cdef int allocate_rates(Rates* rates, Arena* arena, Vertex n, Edge m) except -1 nogil
cdef int add_up(
    const Graph* graph, const Rates* rates, const Flag* tree, Arena* arena, Bill* bill
) except -1 nogil
cdef void rank_by_weight(
    Edge m, const Cost* weight, const Flag* required, uint64_t* rank
) noexcept nogil
cdef int span_within_limits(
    const Graph* graph, const Rates* rates, Arena* arena, uint64_t* rank, Flag* tree
) except -1 nogil


cdef inline Cost charge(const Tariff* tariff, int64_t edges) noexcept nogil:
    return tariff.at[(edges > 1) + (edges > 2)]


cdef inline int64_t excess_of(const Tariff* tariff, int64_t edges) noexcept nogil:
    return max(edges - tariff.limit, 0)


cdef inline bint is_flat(const Tariff* tariff, Vertex fewest, Vertex most) noexcept nogil:
    """Are all these degrees allowed, at one cost?"""
    cdef Cost cost = charge(tariff, fewest)
    return (
        tariff.limit >= most
        and charge(tariff, most) == cost
        and charge(tariff, min(fewest + 1, most)) == cost
    )


cdef inline Vertex most_edges(const Graph* graph, const Rates* rates, Vertex v) noexcept nogil:
    return min(rates.tariff[v].limit, degree(graph, v))
