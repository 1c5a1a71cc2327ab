from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int shake(Piece* piece, Context* context) except -1 nogil
