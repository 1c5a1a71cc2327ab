from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int solve_by_treewidth(Piece* piece, Context* context) except -1 nogil
cdef int search_by_beam(Piece* piece, Context* context) except -1 nogil
