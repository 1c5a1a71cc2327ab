"""The ascent of the prices of a plain piece. The bound is argued in `priced_tree.pyx`."""
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport bit_length
from mist._base.piece cimport (
    BY_PRICES, DONE, Prices, dearest, is_directed, is_plain, must_return, offer, raise_bound_on,
    span_piece,
)
from mist._base.types cimport Edge, Vertex
from mist._bound.ascent cimport (
    DIRECTION_MEMORY, FIRST_STEP, LEAST_NORM, MOST_FRACTION_BITS, has_converged, note_round,
)
from mist._bound.matching cimport match_children
from mist._bound.priced_tree cimport Kruskal, allocate_kruskal, run_kruskal, value_at
from mist._bound.signed_prices cimport allocate_at_rates, raise_at_rates, start_at_rates
from mist._bound.units cimport to_cost, to_units

cdef enum:
    MOST_PRICE_BITS = 29  # two prices add up in 32 bits, and all of them in 64
    ROUNDS_PER_SNAP = 16
    USAGE_LEVELS = 255


cdef int allocate_prices(Piece* piece, Arena* store) except -1 nogil:
    cdef Prices* prices = &piece.prices
    if is_plain(piece):
        prices.top = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
        prices.best = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
        prices.current = <float*>take(store, piece.graph.n, sizeof(float))
    else:
        allocate_at_rates(piece, store)
    prices.direction = <float*>take(store, piece.graph.n, sizeof(float))
    prices.usage = <float*>take(store, piece.graph.m, sizeof(float))
    return 0


cdef int keep_if_best(
    Piece* piece, Context* context, const int32_t* price, int64_t value
) except -1 nogil:
    cdef size_t size = piece.graph.n * sizeof(int32_t)
    if value > piece.prices.value:
        piece.prices.value = value
        memcpy(piece.prices.best, price, size)
        raise_bound_on(piece, context, to_cost(&piece.prices, value), BY_PRICES, price, size)
    return 0


cdef int start_from_matching(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Vertex n = piece.graph.n, v
    cdef Edge m = piece.graph.m, e
    cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
    cdef Flag* crowded = <Flag*>take(&context.arena, n, sizeof(Flag))
    cdef int32_t* price = <int32_t*>take(&context.arena, n, sizeof(int32_t))
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, m, sizeof(uint64_t))
    cdef int64_t value
    match_children(piece, context, tree, crowded)
    for v in range(n):
        price[v] = piece.prices.top[v] * crowded[v]
    value_at(piece, context, price, &value)
    keep_if_best(piece, context, price, value)
    for e in range(m):
        rank[e] = not tree[e]
    span_piece(piece, &context.arena, rank, tree)
    offer(piece, context, tree)
    rewind(&context.arena, mark)
    return 0


cdef int start_prices(Piece* piece, Context* context) except -1 nogil:
    """Choose the units, and start from half the costs. Later calls do nothing."""
    cdef Prices* prices = &piece.prices
    cdef Vertex v
    cdef Edge e
    cdef int64_t value
    if prices.step > 0:
        return 0
    if not is_plain(piece):
        return start_at_rates(piece, context)
    # Rounding errors add up over the vertices, so a larger piece gets finer units.
    prices.shift = min(bit_length(piece.graph.n) + 2, <int>MOST_FRACTION_BITS)
    prices.shift = min(prices.shift, MOST_PRICE_BITS - bit_length(dearest(piece)))
    for v in range(piece.graph.n):
        prices.top[v] = to_units(prices, piece.cost[v])
        prices.best[v] = 0
        prices.current[v] = prices.top[v] / 2.0
        prices.direction[v] = 0
    for e in range(piece.graph.m):
        prices.usage[e] = 0
    # Full prices are the best ones where a Hamiltonian path exists.
    value_at(piece, context, prices.top, &value)
    keep_if_best(piece, context, prices.top, value)
    if is_directed(piece):
        start_from_matching(piece, context)
    prices.step = FIRST_STEP
    return 0


cdef void move_prices(Piece* piece, const Kruskal* kruskal) noexcept nogil:
    """A subgradient step along the running average of 2 - degree, sized by the gap."""
    cdef Prices* prices = &piece.prices
    cdef float memory = DIRECTION_MEMORY if prices.rounds else 0, slope, norm = 0
    cdef Vertex v
    for v in range(piece.graph.n):
        slope = memory * prices.direction[v] + (1 - memory) * (2 - kruskal.degree[v])
        prices.direction[v] = slope
        norm += slope * slope * (
            ((slope > 0) & (prices.current[v] < prices.top[v]))
            | ((slope < 0) & (prices.current[v] > 0))
        )
    cdef double gap = to_units(prices, piece.best) - kruskal.value
    cdef float stride = prices.step * gap / max(norm, LEAST_NORM)
    for v in range(piece.graph.n):
        prices.current[v] = min(
            max(prices.current[v] + stride * prices.direction[v], <float>0), <float>prices.top[v]
        )


cdef int raise_prices(Piece* piece, Context* context) except -1 nogil:
    start_prices(piece, context)
    if not is_plain(piece):
        return raise_at_rates(piece, context)
    cdef Mark mark = context.arena.top
    cdef Prices* prices = &piece.prices
    cdef int32_t* price = <int32_t*>take(&context.arena, piece.graph.n, sizeof(int32_t))
    cdef Kruskal kruskal
    cdef Vertex v
    cdef int32_t half
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    while not has_converged(piece) and not must_return(piece, context, 0):
        for v in range(piece.graph.n):
            price[v] = min(<int32_t>(prices.current[v] + <float>0.5), prices.top[v])
        run_kruskal(&kruskal, piece, context, price)
        keep_if_best(piece, context, price, kruskal.value)
        note_round(piece, &kruskal)
        move_prices(piece, &kruskal)
        prices.rounds += 1
        if prices.rounds % ROUNDS_PER_SNAP == 0 and prices.shift > 0:
            # The best prices are often multiples of a half, which the ascent only circles.
            half = 1 << (prices.shift - 1)
            for v in range(piece.graph.n):
                price[v] = min((price[v] + half // 2) & -half, prices.top[v])
            run_kruskal(&kruskal, piece, context, price)
            keep_if_best(piece, context, price, kruskal.value)
    rewind(&context.arena, mark)
    return DONE


cdef int usual_tree(const Piece* piece, Context* context, Flag* tree) except -1 nogil:
    """The tree of the edges that the ascent used most: a rounding of the relaxation's optimum."""
    cdef Mark mark = context.arena.top
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, piece.graph.m, sizeof(uint64_t))
    cdef Edge e
    for e in range(piece.graph.m):
        rank[e] = <uint64_t>(USAGE_LEVELS * max(0.0, 1 - piece.prices.usage[e]))
    span_piece(piece, &context.arena, rank, tree)
    rewind(&context.arena, mark)
    return 0
