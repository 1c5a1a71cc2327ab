from mist._base.context cimport UNLIMITED
from mist._base.graph cimport degree
from mist._base.types cimport Vertex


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
