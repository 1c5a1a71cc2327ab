from mist._base.arena cimport Arena
from mist._reduce.blocks cimport Blocks
from mist._reduce.sheet cimport Reduction, Sheet


cdef int close_entries(const Sheet* sheet, Blocks* blocks, Arena* arena) except -1 nogil
cdef int shrink_arcs(Reduction* reduction, Sheet* block, Sheet* rest) except -1 nogil
