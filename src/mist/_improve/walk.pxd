from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Cost, Flag


cdef int walk_under(
    const Piece* piece, Context* context, const Cost* cost, Cost enough, Flag* tree
) except -1 nogil
cdef int walk_from(Piece* piece, Context* context, Flag* tree) except -1 nogil
cdef int walk(Piece* piece, Context* context) except -1 nogil
