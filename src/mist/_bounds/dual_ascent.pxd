from libc.stdint cimport int64_t

from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.graph cimport Graph
from mist._base.types cimport Cost, Edge, Vertex
from mist._model.instance cimport Instance


cdef struct Dual:
    # A tree costs at least `bound`, plus the reduced costs of its arcs away from `root`.
    Vertex root      # a terminal; with directions, the instance's own root
    Cost bound
    Cost* reduced    # for each arc; UNLIMITED where it is not allowed
    # Each cut that has a share in the bound, while there is room: its arcs, then the number of
    # arcs plus the vertex that it surrounds, then NONE.
    Edge* cuts
    int64_t size
    int64_t room


cdef void start_from_costs(const Instance* instance, Dual* dual) noexcept nogil
cdef int ascend(
    const Instance* instance, Context* context, Vertex root, int64_t room, Dual* dual, Cost* shares
) except -1 nogil
cdef Cost* distances_from(
    const Graph* graph, const Cost* lengths, const Vertex* starts, Vertex count, bint backward,
    Arena* arena,
) except NULL nogil
cdef Vertex random_root(const Instance* instance, Context* context) noexcept nogil
cdef float* scores_of(
    const Instance* instance, Context* context, const Dual* dual
) except NULL nogil
