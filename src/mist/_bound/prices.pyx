"""The bound by prices, a Lagrangian relaxation of the degree constraints.

Give each vertex a price p(v) between 0 and its cost. Then p(v) (2 - degree(v)) is at most the cost
at a leaf and at most 0 elsewhere, so its sum bounds a tree's cost from below. The tree with the
least sum is a maximum spanning tree under the edge weights p(u) + p(v). So one run of Kruskal's
algorithm gives a true bound for any prices. It runs in integers; floats only steer the search.
"""
from libc.stdint cimport uint64_t
from libc.stdlib cimport getenv, atof
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport bit_length
from mist._base.counters cimport PRICE_ROUNDS
from mist._base.graph cimport Ends, Graph, sort_by_key, span_by_rank
from mist._base.piece cimport DONE, dearest, must_return, raise_bound
from mist._base.types cimport Edge, Vertex
from mist._base.unionfind cimport singletons, unite

cdef enum:
    STEPS_PER_EDGE = 12
    MOST_PRICE_BITS = 29    # two prices add up in 32 bits, and all of them in 64
    MOST_FRACTION_BITS = 16

cdef double P(const char* name, double default) noexcept nogil:
    return atof(getenv(name)) if getenv(name) else default

cdef float MEMORY = P("MEMORY", 0.9)
cdef float USAGE = P("USAGE", 0.95)
cdef double FIRST_STEP = P("STEP", 0.1)
cdef double LAST_STEP = P("LAST", 0.001)
cdef double SHRINK = P("SHRINK", 0.6)
cdef double GROW = P("GROW", 1.0)
cdef int PATIENCE = <int>P("PATIENCE", 40)
cdef int SNAP = <int>P("SNAP", 16)
cdef int GRID = <int>P("GRID", 2)
cdef int FB = <int>P("FB", 2)
cdef double TGT = P("TGT", 0)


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
    cdef Edge e
    cdef Ends ends
    for v in range(graph.n):
        highest = max(highest, price[v])
    for e in range(graph.m):
        self.rank[e] = 2 * highest - price[graph.ends[e].u] - price[graph.ends[e].v]
    sort_by_key(&context.arena, self.rank, graph.m, self.order)
    memset(self.sets, 0xFF, graph.n * sizeof(Vertex))
    memset(self.degree, 0, graph.n * sizeof(Vertex))
    for e in self.order[:graph.m]:
        ends = graph.ends[e]
        self.tree[e] = unite(self.sets, ends.u, ends.v)
        self.degree[ends.u] += self.tree[e]
        self.degree[ends.v] += self.tree[e]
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


cdef bint keep_if_best(
    Piece* piece, Context* context, const int32_t* price, int64_t value
) noexcept nogil:
    if value <= piece.prices.value:
        return False
    piece.prices.value = value
    memcpy(piece.prices.best, price, piece.graph.n * sizeof(int32_t))
    raise_bound(piece, context, to_cost(&piece.prices, value))
    return True


cdef int start_prices(Piece* piece, Context* context) except -1 nogil:
    """Choose the units, and start from half the costs. Later calls do nothing."""
    cdef Prices* prices = &piece.prices
    cdef Vertex v
    cdef Edge e
    if prices.step > 0:
        return 0
    # Rounding errors add up over the vertices, so a larger piece gets finer units.
    prices.shift = min(bit_length(piece.graph.n) + FB, <int>MOST_FRACTION_BITS)
    prices.shift = min(prices.shift, MOST_PRICE_BITS - bit_length(dearest(piece)))
    for v in range(piece.graph.n):
        prices.top[v] = prices.best[v] = to_units(prices, piece.cost[v])
        prices.current[v] = prices.top[v] / 2.0
        prices.direction[v] = 0
    for e in range(piece.graph.m):
        prices.usage[e] = 0
    # Full prices are the best ones where a Hamiltonian path exists.
    value_at(piece, context, prices.best, &prices.value)
    raise_bound(piece, context, to_cost(prices, prices.value))
    prices.step = FIRST_STEP
    return 0


cdef bint has_converged(const Piece* piece) noexcept nogil:
    return 0 < piece.prices.step < LAST_STEP


cdef void move_prices(Piece* piece, const Kruskal* kruskal) noexcept nogil:
    """A subgradient step along the running average of 2 - degree, sized by the gap."""
    cdef Prices* prices = &piece.prices
    cdef float memory = MEMORY if prices.rounds else 0, slope, norm = 0
    cdef Vertex v
    cdef Edge e
    for v in range(piece.graph.n):
        slope = memory * prices.direction[v] + (1 - memory) * (2 - kruskal.degree[v])
        prices.direction[v] = slope
        norm += slope * slope * (
            ((slope > 0) & (prices.current[v] < prices.top[v]))
            | ((slope < 0) & (prices.current[v] > 0))
        )
    cdef double gap = to_units(prices, piece.best) - (prices.value if TGT else kruskal.value)
    cdef float stride = prices.step * gap / max(norm, 0.01)
    for v in range(piece.graph.n):
        prices.current[v] = min(
            max(prices.current[v] + stride * prices.direction[v], <float>0), <float>prices.top[v]
        )
    for e in range(piece.graph.m):
        prices.usage[e] = USAGE * prices.usage[e] + (1 - USAGE) * kruskal.tree[e]


cdef int raise_prices(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Prices* prices = &piece.prices
    cdef int32_t* price = <int32_t*>take(&context.arena, piece.graph.n, sizeof(int32_t))
    cdef Kruskal kruskal
    cdef Vertex v
    cdef int32_t grid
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
            prices.step *= GROW
        elif prices.rounds_without_gain == PATIENCE:
            prices.rounds_without_gain = 0
            prices.step *= SHRINK
        move_prices(piece, &kruskal)
        prices.rounds += 1
        if prices.rounds % SNAP == 0 and prices.shift >= GRID:
            # The best prices are often simple fractions, which the ascent only circles.
            grid = 1 << (prices.shift - 1 - (prices.rounds // SNAP) % GRID)
            for v in range(piece.graph.n):
                price[v] = min((price[v] + grid // 2) & -grid, prices.top[v])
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
        rank[e] = <uint64_t>(255 * (1.001 - piece.prices.usage[e]))
    span_by_rank(&piece.graph, &context.arena, rank, tree)
    rewind(&context.arena, mark)
    return 0


cdef int edge_penalties(
    const Piece* piece, Context* context, const int32_t* price, int64_t* taken, int64_t* skipped
) except -1 nogil:
    """What a tree pays, above the bound of these prices, for each edge that it takes or skips.

    Any tree T differs from the maximum one by pairs (e, f), where e is in T alone and f is a
    tree edge on e's cycle, and it pays w(f) - w(e) for each pair. So penalties are true as long
    as taken(e) + skipped(f) is at most that for every possible pair.
    """
    cdef const Graph* graph = &piece.graph
    cdef Mark mark = context.arena.top
    cdef Kruskal kruskal
    allocate_kruskal(&kruskal, graph, &context.arena)
    run_kruskal(&kruskal, graph, context, price)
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
        taken[e] = kruskal.rank[e] - latest if u == v else 0
        skipped[e] = 0
        if u != v:
            if sets[u] > sets[v]:
                u, v = v, u
            sets[u] += sets[v]
            sets[v] = u
            joined_at[v] = kruskal.rank[e]
    rewind(&context.arena, mark)
    return 0
