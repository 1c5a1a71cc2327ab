from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Flag


cdef int walk_in_chains(const Piece* piece, Context* context, Flag* tree) except -1 nogil
