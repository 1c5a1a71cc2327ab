from mist._base.arena cimport Arena
from mist._reduce.sheet cimport Reduction, Sheet


cdef int is_all_flat(const Sheet* sheet, Arena* arena) except -1 nogil
cdef int settle_by_kruskal(Reduction* reduction, const Sheet* sheet) except -1 nogil
cdef int shrink_by_trades(Reduction* reduction, Sheet* block, Sheet* rest) except -1 nogil
