cimport cython

from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Cost


@cython.final
cdef class Handle:
    cdef object owner  # keeps the piece's memory alive
    cdef Piece* piece
    cdef Context context
    cdef int index     # of the piece
    cdef dict writers  # shared by a solve's handles: by piece, the function behind BY_WRITER
    # From `_bound`, which this layer cannot import.
    cdef int (*bound_edges)(const Piece* piece, Context* context, Cost* bounds) except -1 nogil

    cdef bytes rates_at(self, const void* data, size_t size)
