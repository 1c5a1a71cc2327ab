# Costs in the units of prices, and what edges and vertices cost under prices with rates.
from libc.stdint cimport int64_t

from mist._base.piece cimport Piece, Prices
from mist._base.rates cimport charge, most_edges
from mist._base.types cimport Cost, Edge, Vertex

cdef extern from "<stdint.h>":
    const int64_t NEVER "(INT64_MAX / 2)"  # the penalty of what no tree has


cdef inline int64_t to_units(const Prices* prices, Cost cost) noexcept nogil:
    """A cost in the units of prices, rounded down."""
    return cost * (<Cost>1 << prices.shift) if prices.shift >= 0 else cost >> -prices.shift


cdef inline Cost to_cost(const Prices* prices, int64_t value) noexcept nogil:
    """The least whole cost that a bound in the units of prices allows."""
    if value <= 0:
        return 0
    if prices.shift < 0:
        return value << -prices.shift
    return round_up(prices, value)


cdef inline Cost round_up(const Prices* prices, int64_t value) noexcept nogil:
    return (value + (<int64_t>1 << prices.shift) - 1) >> prices.shift


cdef inline int64_t weight_at(const Piece* piece, const int64_t* price, Edge e) noexcept nogil:
    return (
        to_units(&piece.prices, piece.rates.edge[e])
        + price[piece.graph.ends[e].u] + price[piece.graph.ends[e].v]
    )


cdef inline int64_t net(const Piece* piece, Vertex v, int64_t price, Vertex edges) noexcept nogil:
    """What a vertex costs at this degree, less its price for each edge."""
    return (charge(&piece.rates.tariff[v], edges) << piece.prices.shift) - price * edges


cdef inline int64_t least_net(
    const Piece* piece, Vertex v, int64_t price, Vertex low, Vertex high
) noexcept nogil:
    """Over the degrees in this range that v can have, or NEVER. From 3 on `net` is linear."""
    low, high = max(low, piece.fewest[v]), min(high, most_edges(&piece.graph, &piece.rates, v))
    if low > high:
        return NEVER
    return min(
        net(piece, v, price, low), net(piece, v, price, min(low + 1, high)),
        net(piece, v, price, min(low + 2, high)), net(piece, v, price, high),
    )
