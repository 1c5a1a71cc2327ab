from libc.stdint cimport int32_t, int64_t

from mist._base.arena cimport Arena
from mist._base.context cimport Context
from mist._base.piece cimport Piece, Prices
from mist._base.types cimport Cost, Flag


cdef int allocate_prices(Piece* piece, Arena* store) except -1 nogil
cdef int value_at(
    const Piece* piece, Context* context, const int32_t* price, int64_t* value
) except -1 nogil
cdef int start_prices(Piece* piece, Context* context) except -1 nogil
cdef int raise_prices(Piece* piece, Context* context) except -1 nogil
cdef bint has_converged(const Piece* piece) noexcept nogil
cdef int usual_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil
cdef int edge_penalties(const Piece* piece, Context* context, int64_t* penalty) except -1 nogil


cdef inline int64_t to_units(const Prices* prices, Cost cost) noexcept nogil:
    """A cost in the units of prices, rounded down."""
    return cost << prices.shift if prices.shift >= 0 else cost >> -prices.shift


cdef inline Cost to_cost(const Prices* prices, int64_t value) noexcept nogil:
    """The least whole cost that a bound in the units of prices allows."""
    if value <= 0:
        return 0
    if prices.shift < 0:
        return value << -prices.shift
    return (value + (<int64_t>1 << prices.shift) - 1) >> prices.shift
