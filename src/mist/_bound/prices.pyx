"""The bound by prices, a Lagrangian relaxation of the degree constraints.

Give each vertex a price p(v) between 0 and its cost. Then p(v) (2 - degree(v)) is at most the cost
at a leaf and at most 0 elsewhere, so its sum bounds a tree's cost from below. The tree with the
least sum is a maximum spanning tree under the edge weights p(u) + p(v). So one run of Kruskal's
algorithm gives a true bound for any prices. It runs in integers; floats only steer the search.
"""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport bit_length, prefetch
from mist._base.counters cimport PRICE_ROUNDS
from mist._base.graph cimport Graph, sort_by_key, span_by_rank
from mist._base.piece cimport BY_PRICES, DONE, dearest, must_return, raise_bound_on
from mist._base.types cimport Edge, Vertex
from mist._base.unionfind cimport singletons, unite

cdef enum:
    STEPS_PER_EDGE = 12
    MOST_PRICE_BITS = 29    # two prices add up in 32 bits, and all of them in 64
    MOST_FRACTION_BITS = 11  # so that plain edge weights sort in one pass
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


cdef struct Kruskal:
    # The maximum spanning tree under some prices.
    uint64_t* rank    # falls as an edge's weight rises
    Edge* order
    Vertex* sets
    Vertex* degree
    Flag* tree
    int64_t value


cdef int allocate_prices(Piece* piece, Arena* store) except -1 nogil:
    cdef Prices* prices = &piece.prices
    prices.top = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
    prices.best = <int32_t*>take(store, piece.graph.n, sizeof(int32_t))
    prices.current = <float*>take(store, piece.graph.n, sizeof(float))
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


cdef int run_kruskal(
    Kruskal* self, const Graph* graph, Context* context, const int32_t* price
) except -1 nogil:
    cdef int32_t highest = 0
    cdef Vertex v
    cdef Edge e, i
    for v in range(graph.n):
        highest = max(highest, price[v])
    for e in range(graph.m):
        self.rank[e] = 2 * highest - price[graph.ends[e].u] - price[graph.ends[e].v]
    sort_by_key(&context.arena, self.rank, graph.m, self.order)
    memset(self.sets, 0xFF, graph.n * sizeof(Vertex))
    memset(self.degree, 0, graph.n * sizeof(Vertex))
    for i in range(graph.m):
        if i + 2 * LOOK_AHEAD < graph.m:
            prefetch(&graph.ends[self.order[i + 2 * LOOK_AHEAD]])
            prefetch(&self.sets[graph.ends[self.order[i + LOOK_AHEAD]].u])
        e = self.order[i]
        self.tree[e] = unite(self.sets, graph.ends[e].u, graph.ends[e].v)
    for e in range(graph.m):
        self.degree[graph.ends[e].u] += self.tree[e]
        self.degree[graph.ends[e].v] += self.tree[e]
    self.value = 0
    for v in range(graph.n):
        self.value += <int64_t>price[v] * (2 - self.degree[v])
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    context.counts[<int>PRICE_ROUNDS] += 1
    return 0


cdef int value_at(
    const Piece* piece, Context* context, const int32_t* price, int64_t* value
) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, &piece.graph, &context.arena)
    run_kruskal(&kruskal, &piece.graph, context, price)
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


cdef int start_prices(Piece* piece, Context* context) except -1 nogil:
    """Choose the units, and start from half the costs. Later calls do nothing."""
    cdef Prices* prices = &piece.prices
    cdef Vertex v
    cdef Edge e
    cdef int64_t value
    if prices.step > 0:
        return 0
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
    prices.step = FIRST_STEP
    return 0


cdef bint has_converged(const Piece* piece) noexcept nogil:
    return 0 < piece.prices.step < LAST_STEP


cdef void move_prices(Piece* piece, const Kruskal* kruskal) noexcept nogil:
    """A subgradient step along the running average of 2 - degree, sized by the gap."""
    cdef Prices* prices = &piece.prices
    cdef float memory = DIRECTION_MEMORY if prices.rounds else 0, slope, norm = 0
    cdef Vertex v
    cdef Edge e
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
    for e in range(piece.graph.m):
        prices.usage[e] = USAGE_MEMORY * prices.usage[e] + (1 - USAGE_MEMORY) * kruskal.tree[e]


cdef int raise_prices(Piece* piece, Context* context) except -1 nogil:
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
        run_kruskal(&kruskal, &piece.graph, context, price)
        keep_if_best(piece, context, price, kruskal.value)
        prices.rounds_without_gain += 1
        if kruskal.value > prices.record or prices.rounds == 0:
            prices.record = kruskal.value
            prices.rounds_without_gain = 0
        elif prices.rounds_without_gain == PATIENCE:
            prices.rounds_without_gain = 0
            prices.step *= STEP_SHRINKAGE
        move_prices(piece, &kruskal)
        prices.rounds += 1
        if prices.rounds % ROUNDS_PER_SNAP == 0 and prices.shift > 0:
            # The best prices are often multiples of a half, which the ascent only circles.
            half = 1 << (prices.shift - 1)
            for v in range(piece.graph.n):
                price[v] = min((price[v] + half // 2) & -half, prices.top[v])
            run_kruskal(&kruskal, &piece.graph, context, price)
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
    span_by_rank(&piece.graph, &context.arena, rank, tree)
    rewind(&context.arena, mark)
    return 0


cdef int edge_penalties(const Piece* piece, Context* context, int64_t* penalty) except -1 nogil:
    """What a tree pays for each of its edges, above the bound of the best prices.

    The edges e of a tree that the maximum tree lacks pair off with distinct edges f on their
    cycles there, and each pair loses w(f) - w(e). The lightest edge on e's cycle bounds that.
    """
    cdef const Graph* graph = &piece.graph
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, graph, &context.arena)
    run_kruskal(&kruskal, graph, context, piece.prices.best)
    # Sets without path compression remember the rank at which any two vertices were joined.
    cdef Vertex* sets = singletons(&context.arena, graph.n)
    cdef int64_t* joined_at = <int64_t*>take(&context.arena, graph.n, sizeof(int64_t))
    cdef Vertex u, v
    cdef Edge e
    cdef int64_t latest
    for e in kruskal.order[:graph.m]:
        u, v = graph.ends[e].u, graph.ends[e].v
        latest = 0
        while u != v and (sets[u] >= 0 or sets[v] >= 0):
            if sets[u] < 0 or (sets[v] >= 0 and joined_at[v] < joined_at[u]):
                u, v = v, u
            latest = joined_at[u]
            u = sets[u]
        penalty[e] = kruskal.rank[e] - latest if u == v else 0
        if u != v:
            if sets[u] > sets[v]:
                u, v = v, u
            sets[u] += sets[v]
            sets[v] = u
            joined_at[v] = kruskal.rank[e]
    rewind(&context.arena, mark)
    return 0
