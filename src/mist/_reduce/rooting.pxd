from mist._base.arena cimport Arena
from mist._base.types cimport Vertex
from mist._reduce.model cimport Input


cdef struct Unreached:
    Vertex source
    Vertex target


cdef int give_root(Input* given, Arena* store, Unreached* unreached) except -1 nogil
