from mist._base.arena cimport Arena
from mist._base.piece cimport Piece
from mist._base.types cimport Cost


cdef Cost degree_bound(const Piece* piece) noexcept nogil
cdef int cost_range(const Piece* piece, Arena* arena, Cost* least, Cost* most) except -1 nogil
