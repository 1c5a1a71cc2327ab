# Disjoint sets in one array: a member holds its parent, and a leader holds minus its set's size.
from mist._base.arena cimport Arena, take_nones
from mist._base.types cimport Vertex


cdef inline Vertex* singletons(Arena* arena, Vertex n) except NULL nogil:
    return <Vertex*>take_nones(arena, n, sizeof(Vertex))


cdef inline Vertex find(Vertex* sets, Vertex v) noexcept nogil:
    cdef Vertex parent = sets[v]
    while parent >= 0:
        if sets[parent] < 0:
            return parent
        sets[v] = sets[parent]
        v = sets[parent]
        parent = sets[v]
    return v


cdef inline bint unite(Vertex* sets, Vertex u, Vertex v) noexcept nogil:
    """Join the sets of u and v. False where they were one already."""
    u = find(sets, u)
    v = find(sets, v)
    if u == v:
        return False
    if sets[u] > sets[v]:
        u, v = v, u
    sets[u] += sets[v]
    sets[v] = u
    return True
