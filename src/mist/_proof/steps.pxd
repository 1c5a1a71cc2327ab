from libc.stdint cimport int32_t, int64_t

from mist._base.piece cimport Piece
from mist._base.types cimport Vertex
from mist._proof.text cimport Text


cdef int put_part(Text* text, const Vertex* name, Vertex n) except -1 nogil
cdef int put_prices(
    Text* text, const char* word, const Piece* piece, const int32_t* price
) except -1 nogil
cdef int put_signed_prices(
    Text* text, const char* word, const Piece* piece, const int64_t* price
) except -1 nogil
cdef int put_piece(Text* text, const Piece* piece) except -1 nogil
cdef int put_grounds(Text* text, const Piece* piece) except -1 nogil
