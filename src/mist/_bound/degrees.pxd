from mist._base.piece cimport Piece
from mist._base.types cimport Cost


cdef Cost degree_bound(const Piece* piece) noexcept nogil
