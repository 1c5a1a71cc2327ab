"""Out-trees: following them, and Edmonds's algorithm for the lightest one."""
from libc.stdint cimport int64_t
from libc.string cimport memset

from mist._base.arena cimport Mark, rewind, take, take_nones, take_zeros
from mist._base.bits cimport bit
from mist._base.graph cimport Arc
from mist._base.types cimport NONE
from mist._base.unionfind cimport find, singletons

cdef extern from *:
    const int64_t HUB_WEIGHT "((int64_t) 1 << 62)"  # more than all ranks together


cdef struct Entry:
    # An arc in a skew heap. Arc 2e goes forward along edge e, and 2e + 1 back.
    int64_t excess  # of its weight over that of the entry above, so that the top's shifts all
    Edge left
    Edge right


cdef struct Group:
    # A vertex, or a cycle of groups that has been contracted.
    Edge heap       # the arcs into it
    Edge chosen
    Vertex above
    Vertex walk     # the vertex from which it was reached


cdef int orient(
    const Graph* graph, const Directions* directions, const Flag* edges, Arena* arena, Flag* taken
) except -1 nogil:
    """Follow the flagged edges of a linked graph, or all for NULL, from the root as far as their
    ways allow. Notes the Way taken along each, or 0, and returns how many vertices it reached."""
    cdef Mark mark = arena.top
    cdef Vertex* queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Flag* seen = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef Vertex done = 0, size = 1, v
    cdef Arc arc
    memset(taken, 0, graph.m)
    queue[0], seen[directions.root] = directions.root, True
    while done < size:
        v, done = queue[done], done + 1
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if (edges == NULL or edges[arc.edge]) and not seen[arc.to]:
                if may_leave(graph, directions.ways, arc.edge, v):
                    taken[arc.edge], seen[arc.to] = way_from(graph, arc.edge, v), True
                    queue[size], size = arc.to, size + 1
    rewind(arena, mark)
    return size


cdef Mask to_onward_masks(
    const Graph* graph, const Directions* directions, Mask* onward, Mask* inward
) noexcept nogil:
    """Returns the vertices that may be the real root. A hub is left without arcs."""
    cdef Mask roots = 0 if directions.is_hub else bit(directions.root)
    cdef Vertex v
    cdef Arc arc
    memset(onward, 0, graph.n * sizeof(Mask))
    memset(inward, 0, graph.n * sizeof(Mask))
    for v in range(graph.n):
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if directions.is_hub and v == directions.root:
                roots |= bit(arc.to)
            elif may_leave(graph, directions.ways, arc.edge, v):
                onward[v] |= bit(arc.to)
                inward[arc.to] |= bit(v)
    return roots


cdef inline Edge meld(Entry* entries, Edge a, Edge b) noexcept nogil:
    """The tops of both heaps hold their whole weights."""
    cdef Edge top, rest
    cdef Edge* place = &top
    while a != NONE and b != NONE:
        if entries[b].excess < entries[a].excess:
            a, b = b, a
        entries[b].excess -= entries[a].excess
        place[0], place = a, &entries[a].left
        rest, entries[a].right = entries[a].right, entries[a].left
        a = rest
    place[0] = b if a == NONE else a
    return top


cdef inline Edge without_top(Entry* entries, Edge top, int64_t shift) noexcept nogil:
    """Also makes the top's weight `shift`, and changes all others by as much."""
    top = meld(entries, entries[top].left, entries[top].right)
    if top != NONE:
        entries[top].excess += shift
    return top


cdef int span_arcs(
    const Graph* graph, const Directions* directions, Arena* arena, const uint64_t* rank, Flag* tree
) except -1 nogil:
    """An out-tree whose ranks sum to the least. The root must reach all, and so must any one child
    of a hub.

    Each group takes its lightest arc, whose weight is taken off all its others. A cycle of such
    arcs becomes one group: a lightest tree enters it once, and keeps the rest of it.
    """
    cdef Mark mark = arena.top
    cdef const Vertex* tails = <const Vertex*>graph.ends
    cdef Entry* entries = <Entry*>take(arena, 2 * <size_t>graph.m, sizeof(Entry))
    cdef Group* groups = <Group*>take_nones(arena, 2 * <size_t>graph.n, sizeof(Group))
    cdef Vertex* sets = singletons(arena, 2 * graph.n)
    cdef Vertex count = graph.n, start, v, tail
    cdef Edge a
    for a in range(2 * graph.m):
        if directions.ways[a >> 1] >> (a & 1) & 1:
            entries[a] = Entry(rank[a >> 1], NONE, NONE)
            if directions.is_hub and tails[a] == directions.root:
                entries[a].excess += HUB_WEIGHT
            groups[tails[a ^ 1]].heap = meld(entries, groups[tails[a ^ 1]].heap, a)
    groups[directions.root].walk = graph.n
    for start in range(graph.n):
        v = find(sets, start)
        while groups[v].walk == NONE:
            a = groups[v].heap
            tail = find(sets, tails[a])
            groups[v].heap = without_top(entries, a, entries[a].excess if tail == v else 0)
            if tail == v:
                continue
            groups[v].chosen, groups[v].walk, v = a, start, tail
            if groups[v].walk == start:
                while v != count:
                    groups[count].heap = meld(entries, groups[count].heap, groups[v].heap)
                    groups[v].above = sets[v] = count
                    v = find(sets, tails[groups[v].chosen])
                count += 1
    memset(tree, 0, graph.m)
    for v in range(count - 1, -1, -1):
        if groups[v].chosen != NONE:
            tree[groups[v].chosen >> 1], tail = True, tails[groups[v].chosen ^ 1]
            while tail != v:  # these are entered by this arc, and lose their own
                groups[tail].chosen, tail = NONE, groups[tail].above
    rewind(arena, mark)
    return 0
