cimport cython

from mist._base.context cimport Context
from mist._base.piece cimport Piece


@cython.final
cdef class Handle:
    cdef object owner  # keeps the piece's memory alive
    cdef Piece* piece
    cdef Context context
