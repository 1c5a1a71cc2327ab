"""Which blocks are independent, where a vertex costs according to its degree.

A bridge is in every tree, so it only shifts the tariffs of its ends. A vertex in k other blocks
has k edges there or more. If all such degrees are allowed at one cost, it pays that and is free in
each block. Otherwise what one block does there matters to the others, and they stay together.
"""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.graph cimport degree, sort_by_key
from mist._base.rates cimport Tariff, charge, is_flat
from mist._base.types cimport NONE, Edge, Vertex
from mist._base.unionfind cimport find, singletons, unite
from mist._reduce.sheet cimport make_free


cdef inline void shift(Tariff* tariff, Vertex bridges) noexcept nogil:
    cdef int i
    for i in range(3):
        tariff.at[i] = charge(tariff, i + 1 + bridges)
    tariff.limit -= bridges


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


cdef int part_at_joints(Reduction* reduction, Sheet* sheet, Blocks* blocks) except -1 nogil:
    """Settle what bridges and independent vertices cost, and unite the blocks that interact."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef Vertex n = sheet.graph.n, v, others
    cdef Vertex* bridges = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    cdef Vertex* count = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    cdef Edge* last = <Edge*>take_nones(arena, n, sizeof(Edge))
    cdef Vertex* sets = singletons(arena, blocks.count)
    cdef Tariff* tariff
    cdef Edge i, e
    cdef bint is_bridge
    for i in range(blocks.count):
        is_bridge = blocks.start[i + 1] - blocks.start[i] == 1
        for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
            reduction.settled += sheet.rates.edge[e] if is_bridge else 0
            for v in (<Vertex*>&sheet.graph.ends[e])[:2]:
                if is_bridge:
                    bridges[v] += 1
                elif last[v] != i:
                    count[v] += 1
                    last[v] = i
    for v in range(n):
        tariff, others = &sheet.rates.tariff[v], degree(&sheet.graph, v) - bridges[v]
        if count[v] == 0 or (
            count[v] > 1 and is_flat(tariff, bridges[v] + count[v], bridges[v] + others)
        ):
            reduction.settled += charge(tariff, bridges[v] + count[v])
            make_free(tariff)
            last[v] = NONE
        else:
            shift(tariff, bridges[v])
    for i in range(blocks.count):
        if blocks.start[i + 1] - blocks.start[i] > 1:
            for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
                for v in (<Vertex*>&sheet.graph.ends[e])[:2]:
                    if last[v] != NONE:
                        unite(sets, i, last[v])
    regroup(blocks, sets, arena)
    rewind(arena, mark)
    return 0
