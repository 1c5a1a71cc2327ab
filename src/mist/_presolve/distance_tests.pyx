"""Steiner trees where degrees do not matter: tests on the distances to the nearest terminals.

A terminal's *region* has the vertices that are nearest to it. An edge between two regions is a
*crossing*, whose length is that of the path through it from the one terminal to the other. The
tests only ever add vertices to a tree, so they hold with prizes too.
"""
from libc.stdint cimport int64_t, uint64_t

from mist._base.arena cimport Arena, take, take_nones, take_zeros
from mist._base.context cimport RULE_DROP, RULE_KEEP, UNLIMITED, check
from mist._base.graph cimport Arc, Ends, Graph, sort_by_key
from mist._base.heap cimport Heap, allocate_heap, pop, push
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._base.unionfind cimport find, singletons, unite
from mist._model.instance cimport REQUIRED, TERMINAL, is_terminal
from mist._model.optional_vertices cimport is_classical
from mist._presolve.steiner_graph cimport carry_over, is_worth_a_pass

cdef enum:
    STEPS_PER_EDGE = 100


cdef struct Regions:
    Vertex* terminal  # the nearest, for each vertex
    Cost* distance


cdef struct Exits:
    # The edges that leave a set of vertices.
    Edge cheapest
    Cost second  # the least cost of the others


cdef int find_regions(const Instance* block, Arena* arena, Regions* regions) except -1 nogil:
    cdef const Graph* graph = &block.graph
    cdef Cost* distance = <Cost*>take(arena, graph.n, sizeof(Cost))
    cdef Vertex* terminal = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Heap heap
    cdef Vertex v
    cdef Arc arc
    allocate_heap(&heap, arena, graph.n)
    for v in range(graph.n):
        terminal[v], distance[v] = v, 0 if is_terminal(block, v) else UNLIMITED
        if is_terminal(block, v):
            push(&heap, v, 0)
    while heap.size:
        v = pop(&heap)
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if distance[v] + block.edge_cost[arc.edge] < distance[arc.to]:
                distance[arc.to] = distance[v] + block.edge_cost[arc.edge]
                terminal[arc.to] = terminal[v]
                push(&heap, arc.to, distance[arc.to])
    regions[0] = Regions(terminal, distance)
    return 0


cdef inline Cost length_of(const Instance* block, const Regions* regions, Edge e) noexcept nogil:
    cdef Ends ends = block.graph.ends[e]
    return regions.distance[ends.u] + block.edge_cost[e] + regions.distance[ends.v]


cdef Edge drop_long_edges(
    const Instance* block, const Regions* regions, Arena* arena, Flag* is_gone
) except -1 nogil:
    """The bottleneck Steiner distance. Let a walk between an edge's ends fall, at terminals, into
    parts that are all cheaper than the edge. A tree that loses the edge is mended by one part."""
    cdef const Graph* graph = &block.graph
    cdef uint64_t* lengths = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    cdef Edge* by_length = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Edge* by_cost = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef const Vertex* terminal = regions.terminal
    cdef Edge joined = 0, dropped = 0, e
    cdef Ends ends
    for e in range(graph.m):
        lengths[e] = length_of(block, regions, e)
    sort_by_key(arena, lengths, graph.m, by_length)
    sort_by_key(arena, <const uint64_t*>block.edge_cost, graph.m, by_cost)
    for e in by_cost[:graph.m]:
        while <Cost>lengths[by_length[joined]] < block.edge_cost[e]:  # e itself ends this loop
            ends, joined = graph.ends[by_length[joined]], joined + 1
            unite(sets, terminal[ends.u], terminal[ends.v])
        ends = graph.ends[e]
        if max(regions.distance[ends.u], regions.distance[ends.v]) < block.edge_cost[e]:
            is_gone[e] = find(sets, terminal[ends.u]) == find(sets, terminal[ends.v])
            dropped += is_gone[e]
    return dropped


cdef inline void note_exit(const Instance* block, Exits* exits, Edge e) noexcept nogil:
    if exits.cheapest == NONE:
        exits[0] = Exits(e, UNLIMITED)
    elif block.edge_cost[e] < block.edge_cost[exits.cheapest]:
        exits[0] = Exits(e, block.edge_cost[exits.cheapest])
    else:
        exits.second = min(exits.second, block.edge_cost[e])


cdef Cost onward_length(
    const Instance* block, const Regions* regions, Vertex terminal, Edge e
) noexcept nogil:
    """Of some path from a terminal through its edge e to another terminal."""
    cdef const Graph* graph = &block.graph
    cdef Vertex v = graph.ends[e].u ^ graph.ends[e].v ^ terminal
    cdef Cost least = UNLIMITED
    cdef Arc arc
    if regions.terminal[v] != terminal:
        return block.edge_cost[e] + regions.distance[v]
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        if regions.terminal[arc.to] != terminal:
            least = min(least, block.edge_cost[arc.edge] + regions.distance[arc.to])
    return block.edge_cost[e] + least


cdef Edge keep_short_edges(
    const Instance* block, const Regions* regions, Arena* arena, Flag* is_kept
) except -1 nogil:
    """The tests of the nearest vertex and of short links. A tree's path from a terminal t to
    another leaves t, and t's region. If it avoids the cheapest edge that does so, it can trade its
    own for a path through that edge which costs no more. A region at a kept edge is not tested
    again, so that no later trade loses the edge."""
    cdef const Graph* graph = &block.graph
    cdef Exits* of_vertex = <Exits*>take_nones(arena, graph.n, sizeof(Exits))
    cdef Exits* of_region = <Exits*>take_nones(arena, graph.n, sizeof(Exits))
    cdef Flag* is_touched = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef const Vertex* terminal = regions.terminal
    cdef Edge kept = 0, e
    cdef Vertex t
    cdef Ends ends
    for e in range(graph.m):
        ends = graph.ends[e]
        note_exit(block, &of_vertex[ends.u], e)
        note_exit(block, &of_vertex[ends.v], e)
        if terminal[ends.u] != terminal[ends.v]:
            note_exit(block, &of_region[terminal[ends.u]], e)
            note_exit(block, &of_region[terminal[ends.v]], e)
    for t in range(graph.n):
        if of_region[t].cheapest == NONE or is_touched[t]:
            continue
        e = of_vertex[t].cheapest
        if onward_length(block, regions, t, e) > of_vertex[t].second:
            e = of_region[t].cheapest
            if length_of(block, regions, e) > of_region[t].second:
                continue
        is_kept[e], kept = True, kept + 1
        is_touched[terminal[graph.ends[e].u]] = is_touched[terminal[graph.ends[e].v]] = True
    return kept


cdef int apply_distance_tests(
    Presolver* presolver, Instance* block, Instance* rest
) except -1 nogil:
    """A dropped edge is in no cheapest tree, and some cheapest tree has all that are kept."""
    cdef Arena* arena = &presolver.context.arena
    cdef Regions regions
    cdef Edge e
    if not is_classical(block):
        return False
    presolver.context.steps += STEPS_PER_EDGE * <int64_t>block.graph.m
    cdef Flag* is_gone = <Flag*>take_zeros(arena, block.graph.m, sizeof(Flag))
    cdef Flag* is_kept = <Flag*>take_zeros(arena, block.graph.m, sizeof(Flag))
    find_regions(block, arena, &regions)
    if check(presolver.context):
        return False
    cdef Edge dropped = drop_long_edges(block, &regions, arena, is_gone)
    if check(presolver.context):
        return False
    cdef Edge kept = keep_short_edges(block, &regions, arena, is_kept)
    if not is_worth_a_pass(block, dropped + 4 * kept):
        return False
    presolver.context.counts[<int>RULE_DROP] += dropped
    presolver.context.counts[<int>RULE_KEEP] += kept
    for e in range(block.graph.m):
        if is_kept[e]:
            block.fixing[e] = REQUIRED
            block.prize[block.graph.ends[e].u] = block.prize[block.graph.ends[e].v] = TERMINAL
    return carry_over(presolver, block, is_gone, NULL, rest)
