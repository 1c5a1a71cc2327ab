from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Flag


cdef int match_children(
    const Piece* piece, Context* context, Flag* edges, Flag* crowded
) except -1 nogil
