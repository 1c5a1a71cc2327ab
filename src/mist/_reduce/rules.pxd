from mist._reduce.sheet cimport Reduction, Sheet


cdef void settle_ring(Reduction* reduction, const Sheet* block) noexcept nogil
cdef int shrink(Reduction* reduction, const Sheet* block, Sheet* rest) except -1 nogil
