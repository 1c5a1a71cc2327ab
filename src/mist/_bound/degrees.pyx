from libc.stdint cimport uint64_t

from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport UNLIMITED
from mist._base.graph cimport degree, span_by_rank
from mist._base.rates cimport Tariff, charge, most_edges, rank_by_weight
from mist._base.types cimport Edge, Flag, Vertex


cdef Cost degree_bound(const Piece* piece) noexcept nogil:
    """A tree has two leaves or more, and every vertex of degree 1 is among them."""
    cdef Cost forced = 0, cheapest = UNLIMITED, second = UNLIMITED, cost
    cdef Vertex v, pendants = 0
    for v in range(piece.graph.n):
        cost = piece.cost[v]
        if degree(&piece.graph, v) == 1:
            pendants += 1
            forced += cost
        elif cost < second:
            cheapest, second = min(cheapest, cost), max(cheapest, cost)
    return forced + (cheapest if pendants < 2 else 0) + (second if pendants < 1 else 0)


cdef int cost_range(const Piece* piece, Arena* arena, Cost* least, Cost* most) except -1 nogil:
    """With rates: a tree costs at least a minimum spanning tree and each vertex's cheapest degree,
    which is the bound by prices at 0. It costs at most all that is positive."""
    cdef Mark mark = arena.top
    cdef Edge m = piece.graph.m, e
    cdef uint64_t* rank = <uint64_t*>take(arena, m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(arena, m, sizeof(Flag))
    cdef const Tariff* tariff
    cdef Vertex v, low, high
    rank_by_weight(m, piece.rates.edge, piece.rates.required, rank)
    span_by_rank(&piece.graph, arena, rank, tree)
    least[0] = most[0] = 0
    for e in range(m):
        least[0] += piece.rates.edge[e] * tree[e]
        most[0] += max(piece.rates.edge[e], 0)
    for v in range(piece.graph.n):
        tariff = &piece.rates.tariff[v]
        low, high = piece.fewest[v], most_edges(&piece.graph, &piece.rates, v)
        least[0] += min(
            charge(tariff, low), charge(tariff, min(low + 1, high)), charge(tariff, high)
        )
        most[0] += max(tariff.at[0], tariff.at[1], tariff.at[2])
    rewind(arena, mark)
    return 0
