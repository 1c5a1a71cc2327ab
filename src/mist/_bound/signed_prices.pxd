from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.piece cimport Piece


cdef int allocate_at_rates(Piece* piece, Arena* store) except -1 nogil
cdef int start_at_rates(Piece* piece, Context* context) except -1 nogil
cdef int raise_at_rates(Piece* piece, Context* context) except -1 nogil
