from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int branch_on_edges(Piece* piece, Context* context) except -1 nogil
