from mist._base.arena cimport Arena
from mist._base.piece cimport Piece
from mist._base.types cimport Flag
from mist._reduce.model cimport Input


cdef int lift(Piece* piece, Arena* arena, Flag* whole) except -1 nogil
cdef int spans(const Input* given, const Flag* tree, Arena* arena) except -1 nogil
cdef int points_away(
    const Input* given, const Input* asked, const Flag* tree, Arena* arena, Flag* taken
) except -1 nogil
