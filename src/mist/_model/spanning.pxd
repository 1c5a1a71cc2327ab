from libc.stdint cimport int64_t, uint64_t

from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._model.instance cimport Instance

cdef enum:
    LONG_RUN_EDGES = 400_000  # from here on, a stop should not wait for Edmonds's algorithm


cdef struct Group:
    # In Edmonds's algorithm: a vertex, or a cycle of groups that has been contracted.
    Edge heap       # the arcs into it
    Edge chosen
    Vertex above    # the next larger group, which has a higher number, or NONE
    Vertex walk     # the vertex from which it was reached
    int64_t weight  # what was left of the chosen arc's, which is the group's share of the bound


cdef void rank_by_weight(
    Edge m, const Cost* weight, const Flag* required, uint64_t* rank
) noexcept nogil
cdef Vertex contract_cycles(
    const Instance* instance, Arena* arena, const uint64_t* rank, const uint64_t* back_rank,
    Group* groups, Context* poller,
) except -1 nogil
cdef int span_arcs(
    const Instance* instance, Arena* arena, const uint64_t* rank, const uint64_t* back_rank,
    Flag* tree, Context* poller,
) except -1 nogil
cdef int span(const Instance* instance, Arena* arena, uint64_t* rank, Flag* tree) except -1 nogil
