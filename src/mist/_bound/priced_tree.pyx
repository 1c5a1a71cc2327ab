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
from libc.string cimport memcpy, memset

from mist._base.arcs cimport span_arcs
from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport prefetch
from mist._base.counters cimport PRICE_ROUNDS
from mist._base.graph cimport find_bottlenecks, sort_by_key
from mist._base.piece cimport is_directed, is_plain
from mist._base.rates cimport rank_by_weight
from mist._base.unionfind cimport unite
from mist._bound.units cimport NEVER, least_net, round_up, weight_at

cdef enum:
    STEPS_PER_EDGE = 12
    STEPS_PER_DIRECTED_EDGE = 50
    LOOK_AHEAD = 8  # edges between asking for memory and using it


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
