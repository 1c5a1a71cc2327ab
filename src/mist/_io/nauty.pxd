# graph6, sparse6 and digraph6, as McKay's formats.txt defines them. A byte is six bits, plus 63.
from libc.stdint cimport int64_t

from mist._base.graph cimport Ends
from mist._base.types cimport Mask, Vertex

cdef enum Fault:
    SOUND
    BLANK
    BAD_BYTE
    NO_SIZE
    WRONG_LENGTH
    TOO_LARGE


cdef struct Line:
    bint sparse
    bint directed
    int64_t n
    const unsigned char* body  # what follows the size
    int64_t length


cdef Fault parse_line(const unsigned char* text, int64_t length, Line* line) noexcept nogil
cdef int64_t decode_edges(const Line* line, Ends* ends) noexcept nogil
cdef void decode_onward(const Line* line, Mask* onward, Mask* inward) noexcept nogil
cdef void decode_masks(const Line* line, Mask* adjacent) noexcept nogil
