from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int solve_by_inclusion_exclusion(Piece* piece, Context* context) except -1 nogil
