from libc.stdint cimport int64_t

from mist._base.context cimport Context
from mist._base.counters cimport Stage
from mist._base.piece cimport Piece


cdef int give_turn(Piece* piece, Context* context, Stage stage, int64_t steps) except -1 nogil
cdef int64_t turn_length(const Piece* piece) noexcept nogil
cdef bint has_stalled(const Piece* piece) noexcept nogil
cdef int play_round(Piece* piece, Context* context, bint exact) except -1 nogil
