cimport cython

from mist._base.context cimport Context
from mist._base.piece cimport Piece


@cython.final
cdef class Handle:
    cdef object owner  # keeps the piece's memory alive
    cdef Piece* piece
    cdef Context context
    cdef int index     # of the piece
    cdef dict writers  # shared by a solve's handles: by piece, the function behind BY_WRITER
