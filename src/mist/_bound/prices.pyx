"""The bound by prices, a Lagrangian relaxation of the degree constraints.

Give each vertex a price p(v) between 0 and its cost. Then p(v) (2 - degree(v)) is at most the cost
at a leaf and at most 0 elsewhere, so its sum bounds a tree's cost from below. The tree with the
least sum is a maximum spanning tree under the edge weights p(u) + p(v). So one run of Kruskal's
algorithm gives a true bound for any prices. It runs in integers; floats only steer the search.
With directions only out-trees count, and Edmonds's algorithm takes the place of Kruskal's.

With rates a price has either sign, and is exact. A tree costs its edges' weights, which are
cost + p(u) + p(v), and for each vertex its tariff less p(v) for each edge. A minimum spanning tree
bounds the first sum, and each vertex's best degree the second.
"""
from libc.math cimport llround
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from mist._base.arcs cimport span_arcs
from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.bits cimport bit_length, prefetch
from mist._base.counters cimport PRICE_ROUNDS
from mist._base.graph cimport Graph, degree, find_bottlenecks, sort_by_key
from mist._base.piece cimport (
    BY_PRICES, DONE, dearest, is_directed, is_plain, must_return, offer, raise_bound_on,
    span_piece,
)
from mist._base.rates cimport most_edges, rank_by_weight
from mist._base.types cimport Edge
from mist._base.unionfind cimport unite
from mist._bound.matching cimport match_children

cdef enum:
    STEPS_PER_EDGE = 12
    STEPS_PER_DIRECTED_EDGE = 50
    MOST_PRICE_BITS = 29    # two prices add up in 32 bits, and all of them in 64
    MOST_FRACTION_BITS = 11  # so that plain edge weights sort in one pass
    SIGNED_BITS = 58        # with rates, all costs add up within this, and so do all edges' prices
    PATIENCE = 30           # rounds without a new record before the step shrinks
    ROUNDS_PER_SNAP = 16
    USAGE_LEVELS = 255
    LOOK_AHEAD = 8          # edges between asking for memory and using it

# The weight of the past in the running averages.
cdef float DIRECTION_MEMORY = 0.8
cdef float USAGE_MEMORY = 0.95
# The share of the gap that one step tries to close.
cdef double FIRST_STEP = 0.1
cdef double STEP_SHRINKAGE = 0.6
cdef double LAST_STEP = 0.001
cdef float LEAST_NORM = 0.01
cdef double STRIDE_WITHOUT_TREE = 0.1  # then the gap is far more than a guess


cdef struct Interval:
    double low
    double high


cdef struct Kruskal:
    # The maximum spanning tree under some prices.
    uint64_t* rank    # falls as an edge's weight rises
    Edge* order
    Vertex* sets
    Vertex* degree
    Flag* tree
    int64_t value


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


cdef int allocate_prices(Piece* piece, Arena* store) except -1 nogil:
    cdef Prices* prices = &piece.prices
    if is_plain(piece):
        prices.top = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
        prices.best = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
        prices.current = <float*>take(store, piece.graph.n, sizeof(float))
    else:
        prices.signed_best = <int64_t*>take_zeros(store, piece.graph.n, sizeof(int64_t))
        prices.signed_current = <double*>take_zeros(store, piece.graph.n, sizeof(double))
        prices.shift = min(SIGNED_BITS - bit_length(magnitude(piece)), <int>MOST_FRACTION_BITS)
    prices.direction = <float*>take(store, piece.graph.n, sizeof(float))
    prices.usage = <float*>take(store, piece.graph.m, sizeof(float))
    return 0


cdef int allocate_kruskal(Kruskal* self, const Graph* graph, Arena* arena) except -1 nogil:
    self.rank = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    self.order = <Edge*>take(arena, graph.m, sizeof(Edge))
    self.sets = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    self.degree = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    self.tree = <Flag*>take(arena, graph.m, sizeof(Flag))
    return 0


cdef inline int take_in_order(Kruskal* self, const Graph* graph, Arena* arena) except -1 nogil:
    cdef Edge e, i
    sort_by_key(arena, self.rank, graph.m, self.order)
    memset(self.sets, 0xFF, graph.n * sizeof(Vertex))
    for i in range(graph.m):
        if i + 2 * LOOK_AHEAD < graph.m:
            prefetch(&graph.ends[self.order[i + 2 * LOOK_AHEAD]])
            prefetch(&self.sets[graph.ends[self.order[i + LOOK_AHEAD]].u])
        e = self.order[i]
        self.tree[e] = unite(self.sets, graph.ends[e].u, graph.ends[e].v)
    return 0


cdef int span(Kruskal* self, const Piece* piece, Context* context) except -1 nogil:
    """From the ranks to the tree and its degrees."""
    cdef const Graph* graph = &piece.graph
    cdef Edge e
    if is_directed(piece):
        span_arcs(graph, &piece.directions, &context.arena, self.rank, self.tree)
        context.steps += STEPS_PER_DIRECTED_EDGE * <int64_t>graph.m
    else:
        take_in_order(self, graph, &context.arena)
    memset(self.degree, 0, graph.n * sizeof(Vertex))
    for e in range(graph.m):
        self.degree[graph.ends[e].u] += self.tree[e]
        self.degree[graph.ends[e].v] += self.tree[e]
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    context.counts[<int>PRICE_ROUNDS] += 1
    return 0


cdef int run_kruskal(
    Kruskal* self, const Piece* piece, Context* context, const int32_t* price
) except -1 nogil:
    cdef const Graph* graph = &piece.graph
    cdef int32_t highest = 0
    cdef Vertex v
    cdef Edge e
    for v in range(graph.n):
        highest = max(highest, price[v])
    for e in range(graph.m):
        self.rank[e] = 2 * highest - price[graph.ends[e].u] - price[graph.ends[e].v]
    span(self, piece, context)
    self.value = 0
    for v in range(graph.n):
        self.value += <int64_t>price[v] * (2 - self.degree[v])
    return 0


cdef int run_at_rates(
    Kruskal* self, const Piece* piece, Context* context, const int64_t* price
) except -1 nogil:
    cdef const Graph* graph = &piece.graph
    cdef int64_t* weight = <int64_t*>self.rank
    cdef Vertex v
    cdef Edge e
    for e in range(graph.m):
        weight[e] = weight_at(piece, price, e)
    rank_by_weight(graph.m, weight, piece.rates.required, self.rank)
    span(self, piece, context)
    self.value = 0
    for e in range(graph.m):
        self.value += weight_at(piece, price, e) * self.tree[e]
    for v in range(graph.n):
        self.value += least_net(piece, v, price[v], 0, graph.n)
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    return 0


cdef int value_at(
    const Piece* piece, Context* context, const int32_t* price, int64_t* value
) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    run_kruskal(&kruskal, piece, context, price)
    value[0] = kruskal.value
    rewind(&context.arena, mark)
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


cdef bint has_converged(const Piece* piece) noexcept nogil:
    return 0 < piece.prices.step < LAST_STEP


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


cdef void note_round(Piece* piece, const Kruskal* kruskal) noexcept nogil:
    cdef Prices* prices = &piece.prices
    cdef Edge e
    prices.rounds_without_gain += 1
    if kruskal.value > prices.record or prices.rounds == 0:
        prices.record = kruskal.value
        prices.rounds_without_gain = 0
    elif prices.rounds_without_gain == PATIENCE:
        prices.rounds_without_gain = 0
        prices.step *= STEP_SHRINKAGE
    for e in range(piece.graph.m):
        prices.usage[e] = USAGE_MEMORY * prices.usage[e] + (1 - USAGE_MEMORY) * kruskal.tree[e]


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
    start_prices(piece, context)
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


cdef int raise_prices(Piece* piece, Context* context) except -1 nogil:
    if not is_plain(piece):
        return raise_at_rates(piece, context)
    cdef Mark mark = context.arena.top
    cdef Prices* prices = &piece.prices
    cdef int32_t* price = <int32_t*>take(&context.arena, piece.graph.n, sizeof(int32_t))
    cdef Kruskal kruskal
    cdef Vertex v
    cdef int32_t half
    start_prices(piece, context)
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


cdef int penalties_of(
    const Kruskal* kruskal, const Piece* piece, Arena* arena, int64_t* penalty
) except -1 nogil:
    """The edges e of a tree that Kruskal's lacks pair off with distinct edges f on their cycles
    there, and each pair loses the difference in rank. The last edge on e's cycle bounds that."""
    cdef Edge* neck = <Edge*>take(arena, piece.graph.m, sizeof(Edge))
    cdef Edge e
    find_bottlenecks(&piece.graph, arena, kruskal.order, neck)
    for e in range(piece.graph.m):
        if not is_plain(piece) and neck[e] != e and piece.rates.required[neck[e]]:
            penalty[e] = NEVER  # the rest of its cycle is required
        else:
            penalty[e] = kruskal.rank[e] - kruskal.rank[neck[e]]
    return 0


cdef int edge_penalties(const Piece* piece, Context* context, int64_t* penalty) except -1 nogil:
    """What a tree pays for each of its edges, above the bound of the best prices."""
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    if is_plain(piece):
        run_kruskal(&kruskal, piece, context, piece.prices.best)
    else:
        run_at_rates(&kruskal, piece, context, piece.prices.signed_best)
    penalties_of(&kruskal, piece, &context.arena, penalty)
    rewind(&context.arena, mark)
    return 0


cdef int bound_edges(const Piece* piece, Context* context, Cost* bounds) except -1 nogil:
    """With rates. Another thread may be changing the prices, and any copy of them is valid."""
    cdef Mark mark = context.arena.top
    cdef int64_t* price = <int64_t*>take(&context.arena, piece.graph.n, sizeof(int64_t))
    cdef Kruskal kruskal
    cdef Edge e
    memcpy(price, piece.prices.signed_best, piece.graph.n * sizeof(int64_t))
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    run_at_rates(&kruskal, piece, context, price)
    penalties_of(&kruskal, piece, &context.arena, bounds)
    for e in range(piece.graph.m):
        bounds[e] = round_up(&piece.prices, kruskal.value + bounds[e])
    rewind(&context.arena, mark)
    return 0
