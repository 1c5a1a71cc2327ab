from mist._base.arcs cimport Directions
from mist._base.arena cimport Arena
from mist._base.graph cimport Graph
from mist._base.rates cimport Rates
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._proof.text cimport Text
from mist._reduce.sheet cimport Sheet

cdef extern from *:
    const Cost MOST_COST "((int64_t) 1 << 53)"

cpdef enum Fixing:
    OPTIONAL
    REQUIRED
    FORBIDDEN

cpdef enum Verdict:
    FEASIBLE
    DISCONNECTED
    REQUIRED_CYCLE
    FORBIDDEN_CUT
    TOO_HEAVY
    OVER_LIMIT
    UNREACHED


cdef struct Input:
    # The question as the caller put it.
    Graph graph          # simple, and not linked
    const Cost* weight   # NULL for all ones
    const Flag* fixing   # a Fixing for each edge, or NULL
    const Flag* start    # flags the edges of a tree to improve on, or NULL
    bint forest
    Rates rates          # where there are any, they replace the weights
    Directions directions  # the root is NONE where any will do


cdef inline Cost weight_of(const Input* given, int v) noexcept nogil:
    return given.weight[v] if given.weight else 1


cdef int examine(const Input* given, Arena* arena) except -1 nogil
cdef Cost divide_weights(Input* given, Arena* store) except -1 nogil
cdef int count_needs(const Input* given, Arena* arena, Vertex* needs) except -1 nogil
cdef int build_model(const Input* given, Arena* arena, Sheet* model, Text* proof) except -1 nogil
cdef Edge count_required(const Input* given) noexcept nogil
cdef bint is_too_heavy(const Input* given) noexcept nogil
cdef int make_feasible(
    const Input* given, Arena* arena, const Flag* edges, Flag* tree
) except -1 nogil
