from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.piece cimport Piece
from mist._base.types cimport Flag


cdef int allocate_prices(Piece* piece, Arena* store) except -1 nogil
cdef int start_prices(Piece* piece, Context* context) except -1 nogil
cdef int raise_prices(Piece* piece, Context* context) except -1 nogil
cdef int usual_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil
