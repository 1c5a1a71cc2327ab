from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef bint has_given_ends(const Piece* piece) noexcept nogil
cdef int search_path(Piece* piece, Context* context) except -1 nogil
