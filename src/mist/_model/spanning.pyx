"""Spanning trees that prefer edges of low rank: Kruskal's algorithm, and Edmonds's for arcs."""
from libc.string cimport memset

from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport prefetch
from mist._base.context cimport check
from mist._base.graph cimport Graph, sort_by_key, span_by_rank
from mist._base.types cimport NONE
from mist._base.unionfind cimport find, singletons, unite
from mist._model.instance cimport (
    FORBIDDEN, REQUIRED, DegreeCosts, fixing_of, has_costs, is_directed,
)

cdef enum:
    LOOK_AHEAD = 16  # edges between asking for memory and using it

cdef extern from *:
    const int64_t TOLL "((int64_t) 1 << 61)"  # more than the ranks of two trees can differ by


cdef struct Entry:
    # An arc in a skew heap. Arc 2e goes forward along edge e, and 2e + 1 back.
    int64_t excess  # of its weight over that of the entry above, so that the top's shifts all
    Edge left
    Edge right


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


cdef inline bint is_stopped(Context* poller, Edge turn) noexcept nogil:
    return turn & 0x3FFF == 0 and poller != NULL and check(poller) and poller.stop.requested


cdef Vertex contract_cycles(
    const Instance* instance, Arena* arena, const uint64_t* rank, const uint64_t* back_rank,
    Group* groups, Context* poller,
) except -1 nogil:
    """Each group takes its lightest arc, whose weight is taken off all its others. A cycle of such
    arcs becomes one group: a lightest tree enters it once, and keeps the rest of it.

    `groups` has room for twice the vertices. Returns how many there are, or 0 after a stop.
    """
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef const Vertex* tails = <const Vertex*>graph.ends
    cdef Entry* entries = <Entry*>take(arena, 2 * <size_t>graph.m, sizeof(Entry))
    cdef Vertex* sets = singletons(arena, 2 * graph.n)
    cdef Vertex count = graph.n, start, v, tail
    cdef Edge a
    memset(groups, 0xFF, 2 * <size_t>graph.n * sizeof(Group))
    for a in range(2 * graph.m):
        if is_stopped(poller, a):
            rewind(arena, mark)
            return 0
        if instance.ways[a >> 1] >> (a & 1) & 1:
            entries[a] = Entry((back_rank if a & 1 else rank)[a >> 1], NONE, NONE)
            entries[a].excess += TOLL * (instance.has_hub and tails[a] == instance.root)
            entries[a].excess -= TOLL * (fixing_of(instance, a >> 1) == REQUIRED)
            groups[tails[a ^ 1]].heap = meld(entries, groups[tails[a ^ 1]].heap, a)
    groups[instance.root].walk = graph.n
    for start in range(graph.n):
        if is_stopped(poller, start):
            rewind(arena, mark)
            return 0
        v = find(sets, start)
        while groups[v].walk == NONE:
            a = groups[v].heap
            tail, groups[v].weight = find(sets, tails[a]), entries[a].excess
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
    rewind(arena, mark)
    return count


cdef int span_arcs(
    const Instance* instance, Arena* arena, const uint64_t* rank, const uint64_t* back_rank,
    Flag* tree, Context* poller,
) except -1 nogil:
    """An out-tree whose ranks sum to the least. Tolls make it take the required edges, and only one
    edge of a hub, wherever a tree can. The root must reach every vertex. Ranks may be negative.

    Returns False, and no tree, where the solve of `poller` is stopped. That may be NULL.
    """
    cdef Mark mark = arena.top
    cdef const Vertex* tails = <const Vertex*>instance.graph.ends
    cdef Group* groups = <Group*>take(arena, 2 * <size_t>instance.graph.n, sizeof(Group))
    cdef Vertex count = contract_cycles(instance, arena, rank, back_rank, groups, poller), v, tail
    memset(tree, 0, instance.graph.m)
    for v in range(count - 1, -1, -1):
        if groups[v].chosen != NONE:
            tree[groups[v].chosen >> 1], tail = True, tails[groups[v].chosen ^ 1]
            while tail != v:  # these are entered by this arc, and lose their own
                groups[tail].chosen, tail = NONE, groups[tail].above
    rewind(arena, mark)
    return count > 0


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
    const Instance* instance, Arena* arena, uint64_t* rank, Flag* tree
) except -1 nogil:
    """Kruskal's algorithm, with the required edges first. An edge that breaks a limit is put off,
    and longest if it breaks two."""
    cdef const Graph* graph = &instance.graph
    cdef const DegreeCosts* costs = instance.degree_costs
    cdef Mark mark = arena.top
    cdef Edge* order = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Vertex* room = <Vertex*>take(arena, graph.n, sizeof(Vertex))  # for more edges
    cdef Vertex u, v, missing = graph.n - 1
    cdef Edge waiting = graph.m, put_off, i, e
    cdef int allowed
    for v in range(graph.n):
        room[v] = min(costs[v].limit, graph.n)
    for e in range(graph.m):
        rank[e] = 0 if fixing_of(instance, e) == REQUIRED else rank[e] + 1
        tree[e] = False
    sort_by_key(arena, rank, graph.m, order)
    for allowed in range(3):
        put_off = 0
        for i in range(waiting if missing else 0):
            if i + 2 * LOOK_AHEAD < waiting:
                prefetch(&graph.ends[order[i + 2 * LOOK_AHEAD]])
                for v in (<Vertex*>&graph.ends[order[i + LOOK_AHEAD]])[:2]:
                    prefetch(&sets[v])
                    prefetch(&room[v])
            e = order[i]
            u, v = graph.ends[e].u, graph.ends[e].v
            if fixing_of(instance, e) == FORBIDDEN:
                continue
            if (room[u] <= 0) + (room[v] <= 0) > allowed and rank[e]:
                order[put_off], put_off = e, put_off + 1
            elif unite(sets, u, v):
                tree[e] = True
                room[u] -= 1
                room[v] -= 1
                missing -= 1
        waiting = put_off
    rewind(arena, mark)
    return 0


cdef int span(const Instance* instance, Arena* arena, uint64_t* rank, Flag* tree) except -1 nogil:
    """A tree with the required edges. Where only leaves cost, the instance must be presolved.
    This may change `rank`."""
    if is_directed(instance):
        return span_arcs(instance, arena, rank, rank, tree, NULL)
    if has_costs(instance):
        return span_within_limits(instance, arena, rank, tree)
    return span_by_rank(&instance.graph, arena, rank, tree)
