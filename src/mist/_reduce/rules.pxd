from mist._reduce.sheet cimport Reduction, Sheet


cdef int settle_ring(Reduction* reduction, const Sheet* block) except -1 nogil
cdef int shrink(Reduction* reduction, const Sheet* block, Sheet* rest) except -1 nogil
