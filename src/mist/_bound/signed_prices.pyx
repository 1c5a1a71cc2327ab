"""The ascent of the prices of a piece with rates. The bound is argued in `priced_tree.pyx`."""
from libc.math cimport llround
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.bits cimport bit_length
from mist._base.graph cimport degree
from mist._base.piece cimport BY_PRICES, DONE, Prices, must_return, offer, raise_bound_on
from mist._base.rates cimport most_edges
from mist._base.types cimport Cost, Edge, Vertex
from mist._bound.ascent cimport (
    DIRECTION_MEMORY, FIRST_STEP, LEAST_NORM, MOST_FRACTION_BITS, has_converged, note_round,
)
from mist._bound.priced_tree cimport Kruskal, allocate_kruskal, run_at_rates
from mist._bound.units cimport net, round_up, to_units

cdef enum:
    SIGNED_BITS = 58  # all costs add up within this, and so do all edges' prices

cdef double STRIDE_WITHOUT_TREE = 0.1  # then the gap is far more than a guess


cdef struct Interval:
    double low
    double high


cdef Cost magnitude(const Piece* piece) noexcept nogil:
    """All rates together. The rules leave that below 2^56."""
    cdef Cost result = 1, cost
    cdef Vertex v
    for cost in piece.rates.edge[:piece.graph.m]:
        result += max(cost, -cost)
    for v in range(piece.graph.n):
        result += max(
            piece.rates.tariff[v].at[0], piece.rates.tariff[v].at[1], piece.rates.tariff[v].at[2]
        )
    return result


cdef int allocate_at_rates(Piece* piece, Arena* store) except -1 nogil:
    cdef Prices* prices = &piece.prices
    prices.signed_best = <int64_t*>take_zeros(store, piece.graph.n, sizeof(int64_t))
    prices.signed_current = <double*>take_zeros(store, piece.graph.n, sizeof(double))
    prices.shift = min(SIGNED_BITS - bit_length(magnitude(piece)), <int>MOST_FRACTION_BITS)
    return 0


cdef int start_at_rates(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    cdef Edge e
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    run_at_rates(&kruskal, piece, context, piece.prices.signed_best)
    memset(piece.prices.direction, 0, piece.graph.n * sizeof(float))
    for e in range(piece.graph.m):
        piece.prices.usage[e] = kruskal.tree[e]
    piece.prices.value, piece.prices.step = kruskal.value, FIRST_STEP
    rewind(&context.arena, mark)
    return 0


cdef Interval useful_prices(const Piece* piece, Vertex v) noexcept nogil:
    """Past the slopes of its tariff a vertex wants all its edges, or its fewest, and a further
    change gains nothing. Only a limit calls for more."""
    cdef Vertex low = piece.fewest[v], high = most_edges(&piece.graph, &piece.rates, v), d
    cdef double far = (<int64_t>1 << SIGNED_BITS) // piece.graph.m
    cdef Interval result = Interval(far, -far) if low < high else Interval(0, 0)
    cdef double at_low = net(piece, v, 0, low), at_high = net(piece, v, 0, high)
    for d in range(low, min(high, low + 2)):
        result.low = min(result.low, (net(piece, v, 0, d + 1) - at_low) / (d + 1 - low))
        result.high = max(result.high, (at_high - net(piece, v, 0, d)) / (high - d))
    if low < high:
        result.low = min(result.low, (at_high - at_low) / (high - low))
        result.high = max(result.high, at_high - net(piece, v, 0, high - 1))
    if high < degree(&piece.graph, v):
        result.high = far
    return Interval(min(max(result.low, -far), far), min(max(result.high, -far), far))


cdef inline Vertex wanted_degree(
    const Piece* piece, Vertex v, int64_t price, Vertex actual
) noexcept nogil:
    """A degree that is best for v at this price: the actual one if that is."""
    cdef Vertex low = piece.fewest[v], high = most_edges(&piece.graph, &piece.rates, v)
    cdef Vertex result = min(actual, high), d
    cdef int64_t least = net(piece, v, price, result)
    cdef Vertex[4] corners = [min(low + 1, high), min(low + 2, high), low, high]
    for d in corners:
        if net(piece, v, price, d) < least:
            result, least = d, net(piece, v, price, d)
    return result


cdef bint move_at_rates(
    Piece* piece, const Kruskal* kruskal, const int64_t* price, const Interval* useful
) noexcept nogil:
    """As `move_prices`. True where the tree gives each vertex a degree that it wants."""
    cdef Prices* prices = &piece.prices
    cdef double* current = prices.signed_current
    cdef float memory = DIRECTION_MEMORY if prices.rounds else 0, slope, norm = 0
    cdef Vertex v, surplus
    cdef bint content = True
    for v in range(piece.graph.n):
        if useful[v].low < useful[v].high:
            surplus = kruskal.degree[v] - wanted_degree(piece, v, price[v], kruskal.degree[v])
            content &= surplus == 0
            slope = prices.direction[v] = memory * prices.direction[v] + (1 - memory) * surplus
            norm += slope * slope * (
                ((slope > 0) & (current[v] < useful[v].high))
                | ((slope < 0) & (current[v] > useful[v].low))
            )
    cdef double gap = to_units(prices, piece.best) - kruskal.value
    cdef double stride = prices.step * gap / max(norm, LEAST_NORM)
    if piece.excess:
        stride *= STRIDE_WITHOUT_TREE
    for v in range(piece.graph.n):
        current[v] = min(
            max(current[v] + stride * prices.direction[v], useful[v].low), useful[v].high
        )
    return content


cdef int raise_at_rates(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Prices* prices = &piece.prices
    cdef Vertex n = piece.graph.n, v
    cdef int64_t* price = <int64_t*>take(&context.arena, n, sizeof(int64_t))
    cdef Interval* useful = <Interval*>take(&context.arena, n, sizeof(Interval))
    cdef size_t size = n * sizeof(int64_t)
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    for v in range(n):
        useful[v] = useful_prices(piece, v)
    while not has_converged(piece) and not must_return(piece, context, 0):
        for v in range(n):
            price[v] = llround(prices.signed_current[v])
        run_at_rates(&kruskal, piece, context, price)
        if kruskal.value > prices.value:
            prices.value = kruskal.value
            memcpy(prices.signed_best, price, size)
            raise_bound_on(piece, context, round_up(prices, prices.value), BY_PRICES, price, size)
        note_round(piece, &kruskal)
        if move_at_rates(piece, &kruskal, price, useful):
            offer(piece, context, kruskal.tree)
        prices.rounds += 1
    rewind(&context.arena, mark)
    return DONE
