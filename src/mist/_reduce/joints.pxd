from mist._reduce.blocks cimport Blocks
from mist._reduce.sheet cimport Reduction, Sheet


cdef int part_at_joints(Reduction* reduction, Sheet* sheet, Blocks* blocks) except -1 nogil
