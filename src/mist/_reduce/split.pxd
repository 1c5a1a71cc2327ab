from mist._reduce.sheet cimport Reduction, Sheet


cdef int reduce_to_pieces(Reduction* reduction, Sheet* whole) except -1 nogil
cdef int split_into_components(Reduction* reduction, Sheet* whole) except -1 nogil
