"""What happens where blocks meet.

A vertex in several blocks is no leaf, so where only leaves cost it is free in each of them.

With COSTS a bridge is in every tree, so it only shifts the degree costs of its ends. A vertex in k
other blocks has k edges there or more. If all such degrees are allowed at one cost, it pays that
and is free in each block. Otherwise what one block does there matters to the others, and they stay
together.
"""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.graph cimport Arc, Ends, Graph, degree, look_ahead, sort_by_key
from mist._base.types cimport NONE, Edge, Vertex
from mist._base.unionfind cimport find, singletons, unite
from mist._model.instance cimport BOTH_WAYS, DegreeCosts, cost_at, has_costs, is_flat, make_free
from mist._presolve.presolver cimport keep_way_from


cdef int close_entries(Presolver* presolver, Instance* whole, Blocks* blocks) except -1 nogil:
    """Every path from the root enters a block at one vertex, so the block's ways into that vertex
    close. An edge that is left without a way goes."""
    cdef const Graph* graph = &whole.graph
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Vertex* time = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Vertex* queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex done = 0, size = 0, v, entry
    cdef Edge i, e, first = 0, kept = 0
    cdef Arc arc
    for e in range(graph.m):
        time[graph.ends[e].v] = NONE
        time[graph.ends[e].u] = NONE if whole.ways[e] == BOTH_WAYS else time[graph.ends[e].u]
    for v in range(graph.n):
        queue[size], size = v, size + (time[v] == 0)
    while done < size:
        look_ahead(graph, queue + done, size - done)
        v, done = queue[done], done + 1
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if time[arc.to] == NONE:
                queue[size], time[arc.to], size = arc.to, size, size + 1
    for i in range(blocks.count):
        entry = graph.ends[blocks.edges[first]].u
        for e in blocks.edges[first:blocks.start[i + 1]]:
            if gives_up_at(presolver, e, graph.m):
                return 0
            for v in (<Vertex*>&graph.ends[e])[:2]:
                entry = v if time[v] < time[entry] else entry
        for e in blocks.edges[first:blocks.start[i + 1]]:
            if gives_up_at(presolver, e, graph.m):
                return 0
            # A block that no root reaches has lost its directions in an earlier pass.
            if time[entry] == NONE or entry not in (graph.ends[e].u, graph.ends[e].v):
                blocks.edges[kept], kept = e, kept + 1
            elif keep_way_from(whole, e, entry):
                blocks.edges[kept], kept = e, kept + 1
        first, blocks.start[i + 1] = blocks.start[i + 1], kept
    rewind(arena, mark)
    return 0


cdef void settle_leaf_costs(Presolver* presolver, Instance* whole, Blocks* blocks) noexcept nogil:
    cdef Vertex v
    cdef Edge i
    cdef Ends ends
    for v in range(whole.graph.n):
        if blocks.is_cut[v]:
            whole.leaf_cost[v] = 0
        elif degree(&whole.graph, v) == 0:
            presolver.settled += whole.leaf_cost[v]
    for i in range(blocks.count):
        if blocks.start[i + 1] - blocks.start[i] == 1:
            ends = whole.graph.ends[blocks.edges[blocks.start[i]]]
            presolver.settled += whole.leaf_cost[ends.u] + whole.leaf_cost[ends.v]


cdef inline void shift(DegreeCosts* costs, Vertex bridges) noexcept nogil:
    cdef int i
    for i in range(3):
        costs.at[i] = cost_at(costs, i + 1 + bridges)
    costs.limit -= bridges


cdef int regroup(Blocks* blocks, Vertex* sets, Arena* arena) except -1 nogil:
    """Make one group of each set of blocks."""
    cdef Edge count = blocks.count, m = blocks.start[count], i, j, size, placed = 0
    cdef uint64_t* leader = <uint64_t*>take(arena, count, sizeof(uint64_t))
    cdef Edge* order = <Edge*>take(arena, count, sizeof(Edge))
    cdef Edge* start = <Edge*>take(arena, count + 1, sizeof(Edge))
    cdef Edge* edges = <Edge*>take(arena, m, sizeof(Edge))
    memcpy(start, blocks.start, (count + 1) * sizeof(Edge))
    memcpy(edges, blocks.edges, m * sizeof(Edge))
    for i in range(count):
        leader[i] = find(sets, i)
    sort_by_key(arena, leader, count, order)
    blocks.count = 0
    for j in range(count):
        i = order[j]
        size = start[i + 1] - start[i]
        memcpy(blocks.edges + placed, edges + start[i], size * sizeof(Edge))
        placed += size
        if j + 1 == count or leader[order[j + 1]] != leader[i]:
            blocks.count += 1
            blocks.start[blocks.count] = placed
    return 0


cdef int settle_articulation_points(
    Presolver* presolver, Instance* whole, Blocks* blocks
) except -1 nogil:
    """Settle what bridges and independent vertices cost, and unite the blocks that interact."""
    if not has_costs(whole):
        settle_leaf_costs(presolver, whole, blocks)
        return 0
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Vertex n = whole.graph.n, v, others
    cdef Vertex* bridges = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    cdef Vertex* count = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    cdef Edge* last = <Edge*>take_nones(arena, n, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, blocks.count)
    cdef DegreeCosts* costs
    cdef Edge i, e
    cdef bint is_bridge
    for i in range(blocks.count):
        is_bridge = blocks.start[i + 1] - blocks.start[i] == 1
        for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
            if gives_up_at(presolver, e, whole.graph.m):
                return 0
            presolver.settled += whole.edge_cost[e] if is_bridge else 0
            for v in (<Vertex*>&whole.graph.ends[e])[:2]:
                if is_bridge:
                    bridges[v] += 1
                elif last[v] != i:
                    count[v] += 1
                    last[v] = i
    for v in range(n):
        costs, others = &whole.degree_costs[v], degree(&whole.graph, v) - bridges[v]
        presolver.infeasible |= bridges[v] + count[v] > costs.limit
        if count[v] == 0 or (
            count[v] > 1 and is_flat(costs, bridges[v] + count[v], bridges[v] + others)
        ):
            presolver.settled += cost_at(costs, bridges[v] + count[v])
            make_free(costs)
            last[v] = NONE
        else:
            shift(costs, bridges[v])
    for i in range(blocks.count):
        if blocks.start[i + 1] - blocks.start[i] > 1:
            for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
                if gives_up_at(presolver, e, whole.graph.m):
                    return 0
                for v in (<Vertex*>&whole.graph.ends[e])[:2]:
                    if last[v] != NONE:
                        unite(sets, i, last[v])
    regroup(blocks, sets, arena)
    rewind(arena, mark)
    return 0
