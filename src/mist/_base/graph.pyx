from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.bits cimport bit, bit_length, prefetch
from mist._base.unionfind cimport singletons, unite

cdef enum:
    WIDEST_DIGIT = 13  # bits: the counters of one radix pass still fit the first-level cache
    LOOK_AHEAD = 16    # edges between asking for memory and using it
    PAST_THE_CACHE = 1 << 16  # edges; a smaller graph gains nothing from that


cdef int link(Graph* graph, Arena* arena) except -1 nogil:
    """Build the adjacency arrays from `ends`. Each vertex lists its edges in their order."""
    cdef Edge* first = <Edge*>take_zeros(arena, graph.n + 1, sizeof(Edge))
    cdef Arc* arcs = <Arc*>take(arena, 2 * <size_t>graph.m, sizeof(Arc))
    cdef Edge last_ahead = 2 * LOOK_AHEAD if graph.m >= PAST_THE_CACHE else graph.m, e
    cdef Vertex u, v
    for e in range(graph.m):
        first[graph.ends[e].u] += 1
        first[graph.ends[e].v] += 1
    for v in range(graph.n):
        first[v + 1] += first[v]
    for e in range(graph.m - 1, -1, -1):
        if e >= last_ahead:
            prefetch(&first[graph.ends[e - 2 * LOOK_AHEAD].u])
            prefetch(&first[graph.ends[e - 2 * LOOK_AHEAD].v])
            prefetch(&arcs[first[graph.ends[e - LOOK_AHEAD].u] - 1])
            prefetch(&arcs[first[graph.ends[e - LOOK_AHEAD].v] - 1])
        u, v = graph.ends[e].u, graph.ends[e].v
        first[u] -= 1
        arcs[first[u]] = Arc(v, e)
        first[v] -= 1
        arcs[first[v]] = Arc(u, e)
    graph.first = first
    graph.arcs = arcs
    return 0


cdef void to_masks(const Graph* graph, Mask* adjacent) noexcept nogil:
    cdef Edge e
    memset(adjacent, 0, graph.n * sizeof(Mask))
    for e in range(graph.m):
        adjacent[graph.ends[e].u] |= bit(graph.ends[e].v)
        adjacent[graph.ends[e].v] |= bit(graph.ends[e].u)


cdef int sort_by_key(Arena* arena, const uint64_t* keys, Edge m, Edge* order) except -1 nogil:
    """Fill `order` with 0 to m - 1 by rising key, equal keys by number: a radix sort."""
    cdef Mark mark = arena.top
    cdef uint64_t all_keys = 1
    cdef Edge e, i, below
    for e in range(m):
        all_keys |= keys[e]
    cdef int bits = bit_length(all_keys), widest = min(<int>WIDEST_DIGIT, bit_length(m) + 3)
    cdef int passes = (bits + widest - 1) // widest, width = (bits + passes - 1) // passes, turn
    cdef uint64_t digits = bit(width) - 1, digit
    cdef Edge* starts = <Edge*>take(arena, digits + 1, sizeof(Edge))
    cdef Edge* before = <Edge*>take(arena, m if passes > 1 else 0, sizeof(Edge))
    for turn in range(passes):
        memset(starts, 0, (digits + 1) * sizeof(Edge))
        for e in range(m):
            starts[keys[e] >> (turn * width) & digits] += 1
        below = 0
        for digit in range(digits + 1):
            below, starts[digit] = below + starts[digit], below
        if turn:
            memcpy(before, order, m * sizeof(Edge))
        for i in range(m):
            e = before[i] if turn else i
            digit = keys[e] >> (turn * width) & digits
            order[starts[digit]] = e
            starts[digit] += 1
    rewind(arena, mark)
    return 0


cdef int span_by_rank(
    const Graph* graph, Arena* arena, const uint64_t* rank, Flag* tree
) except -1 nogil:
    """Kruskal's algorithm: flag the spanning forest that prefers edges of low rank."""
    cdef Mark mark = arena.top
    cdef Edge* order = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Edge i, e
    sort_by_key(arena, rank, graph.m, order)
    for i in range(graph.m):
        if graph.m >= PAST_THE_CACHE and i + 2 * LOOK_AHEAD < graph.m:
            prefetch(&graph.ends[order[i + 2 * LOOK_AHEAD]])
            prefetch(&sets[graph.ends[order[i + LOOK_AHEAD]].u])
            prefetch(&sets[graph.ends[order[i + LOOK_AHEAD]].v])
        e = order[i]
        tree[e] = unite(sets, graph.ends[e].u, graph.ends[e].v)
    rewind(arena, mark)
    return 0


cdef int find_bottlenecks(
    const Graph* graph, Arena* arena, const Edge* order, Edge* neck
) except -1 nogil:
    """Run Kruskal's algorithm in this order, and find for each edge the one that connects its ends.
    That is the edge itself, or the bottleneck of the tree path between its ends."""
    cdef Mark mark = arena.top
    # Sets without path compression remember the time at which any two vertices were joined.
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Edge* joined_at = <Edge*>take(arena, graph.n, sizeof(Edge))
    cdef Vertex u, v
    cdef Edge turn, latest = 0
    for turn in range(graph.m):
        u, v = graph.ends[order[turn]].u, graph.ends[order[turn]].v
        while u != v and (sets[u] >= 0 or sets[v] >= 0):
            if sets[u] < 0 or (sets[v] >= 0 and joined_at[v] < joined_at[u]):
                u, v = v, u
            latest = joined_at[u]
            u = sets[u]
        if u != v:
            if sets[u] > sets[v]:
                u, v = v, u
            sets[u] += sets[v]
            sets[v] = u
            latest = joined_at[v] = turn
        neck[order[turn]] = order[latest]
    rewind(arena, mark)
    return 0
