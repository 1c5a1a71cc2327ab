from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Flag


cdef int grow_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil
cdef int cheap_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil
