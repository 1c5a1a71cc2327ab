from libc.stdint cimport int32_t, int64_t, uint64_t

from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.graph cimport Graph
from mist._base.piece cimport Piece
from mist._base.types cimport Cost, Edge, Flag, Vertex


cdef struct Kruskal:
    # The maximum spanning tree under some prices.
    uint64_t* rank    # falls as an edge's weight rises
    Edge* order
    Vertex* sets
    Vertex* degree
    Flag* tree
    int64_t value


cdef int allocate_kruskal(Kruskal* self, const Graph* graph, Arena* arena) except -1 nogil
cdef int run_kruskal(
    Kruskal* self, const Piece* piece, Context* context, const int32_t* price
) except -1 nogil
cdef int run_at_rates(
    Kruskal* self, const Piece* piece, Context* context, const int64_t* price
) except -1 nogil
cdef int value_at(
    const Piece* piece, Context* context, const int32_t* price, int64_t* value
) except -1 nogil
cdef int bound_edges(const Piece* piece, Context* context, Cost* bounds) except -1 nogil
cdef int edge_penalties(const Piece* piece, Context* context, int64_t* penalty) except -1 nogil
