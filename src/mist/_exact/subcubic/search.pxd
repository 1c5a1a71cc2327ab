from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int solve_subcubic(Piece* piece, Context* context) except -1 nogil
cdef int solve_subcubic_unbounded(Piece* piece, Context* context) except -1 nogil
cdef int decide_subcubic(Piece* piece, Context* context) except -1 nogil
