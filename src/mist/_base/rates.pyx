from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.graph cimport sort_by_key
from mist._base.unionfind cimport singletons, unite


cdef int allocate_rates(Rates* rates, Arena* arena, Vertex n, Edge m) except -1 nogil:
    rates.tariff = <Tariff*>take(arena, n, sizeof(Tariff))
    rates.edge = <Cost*>take(arena, m, sizeof(Cost))
    rates.required = <Flag*>take(arena, m, sizeof(Flag))
    return 0


cdef int add_up(
    const Graph* graph, const Rates* rates, const Flag* tree, Arena* arena, Bill* bill
) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Vertex* degrees = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Edge e
    cdef Vertex v
    bill[0] = Bill(0, 0)
    for e in range(graph.m):
        if tree[e]:
            degrees[graph.ends[e].u] += 1
            degrees[graph.ends[e].v] += 1
            bill.cost += rates.edge[e]
    for v in range(graph.n):
        bill.cost += charge(&rates.tariff[v], degrees[v])
        bill.excess += excess_of(&rates.tariff[v], degrees[v])
    rewind(arena, mark)
    return 0


cdef void rank_by_weight(
    Edge m, const Cost* weight, const Flag* required, uint64_t* rank
) noexcept nogil:
    """Required edges get rank 0, and the others keep their differences."""
    cdef Cost least = 0
    cdef Edge e
    for e in range(m):
        least = min(least, weight[e])
    for e in range(m):
        rank[e] = 0 if required[e] else weight[e] - least + 1


cdef int span_within_limits(
    const Graph* graph, const Rates* rates, Arena* arena, uint64_t* rank, Flag* tree
) except -1 nogil:
    """Kruskal's algorithm, with the required edges first. An edge that breaks a limit is put off,
    and the longest if it breaks two. Changes `rank`."""
    cdef Mark mark = arena.top
    cdef Edge* order = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Vertex* degrees = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Vertex u, v, missing = graph.n - 1
    cdef Edge e
    cdef int allowed, broken
    for e in range(graph.m):
        rank[e] = 0 if rates.required[e] else rank[e] + 1
        tree[e] = False
    sort_by_key(arena, rank, graph.m, order)
    for allowed in range(3):
        for e in order[:graph.m if missing else 0]:
            u, v = graph.ends[e].u, graph.ends[e].v
            broken = (degrees[u] >= rates.tariff[u].limit) + (degrees[v] >= rates.tariff[v].limit)
            if (broken <= allowed or rates.required[e]) and unite(sets, u, v):
                tree[e] = True
                degrees[u] += 1
                degrees[v] += 1
                missing -= 1
    rewind(arena, mark)
    return 0
