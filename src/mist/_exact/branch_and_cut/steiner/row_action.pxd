# Column a < 2m is an arc, and column 2m + v says that v is omitted. A cut needs one of its own.
from libc.stdint cimport int32_t, int64_t, uint64_t

from mist._base.arena cimport Buffer
from mist._base.context cimport Context
from mist._base.types cimport Cost, Edge


cdef struct Cut:
    int64_t start     # among the entries. The last of them omits the vertex that it surrounds
    int32_t size
    int32_t idle      # rounds in a row without a multiplier
    uint64_t digest   # of its columns
    double multiplier


cdef struct Cuts:
    Context* context
    Edge columns
    const Cost* cost  # UNLIMITED for a column that no tree has
    double stiffness  # the reduced cost that moves a column by 1 in one step
    float* anchor     # the point of the last step
    float* trial      # the anchor less the reduced cost over the stiffness. Its positive part is x
    Buffer* cuts
    Buffer* entries
    Buffer* index     # a hash table of places in `cuts`
    int32_t count
    int index_bits
    int64_t size      # of all cuts


cdef int open_cuts(
    Cuts* self, Context* context, Edge columns, const Cost* cost, double stiffness
) except -1 nogil
cdef Cut* find_or_add(Cuts* self, const Edge* columns, int32_t size) noexcept nogil
cdef void project(Cuts* self, Cut* cut, double* capacity) noexcept nogil
cdef void take_step(Cuts* self) noexcept nogil
cdef void drop_idle_cuts(Cuts* self) noexcept nogil
cdef void find_reduced_costs(
    const Cuts* self, Cost scale, Cost* reduced, Cost* total
) noexcept nogil


cdef inline Cut* cut_at(const Cuts* self, int32_t i) noexcept nogil:
    return <Cut*>self.cuts.data + i


cdef inline const Edge* columns_of(const Cuts* self, const Cut* cut) noexcept nogil:
    return <const Edge*>self.entries.data + cut.start
