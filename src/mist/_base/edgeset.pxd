# A hash set of undirected edges. It stores their numbers, and looks their ends up in an array.
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mist._base.bits cimport bit, bit_length, prefetch, scramble
from mist._base.graph cimport Ends
from mist._base.types cimport NONE, Edge

cdef enum:
    LOOK_AHEAD = 16  # the prefetch distance, in edges
    PAST_THE_CACHE = 1 << 14  # edges; a smaller set gains nothing from prefetching


cdef struct EdgeSet:
    const Ends* ends
    Edge* slots
    int bits


cdef inline size_t slots_for(Edge m) noexcept nogil:
    return bit(bit_length(m + m // 2) + 1)


cdef inline EdgeSet empty_set(const Ends* ends, Edge m, void* memory) noexcept nogil:
    """`memory` has room for `slots_for(m)` edge numbers."""
    memset(memory, 0xFF, slots_for(m) * sizeof(Edge))
    return EdgeSet(ends, <Edge*>memory, bit_length(slots_for(m)) - 1)


cdef inline uint64_t key_of(Ends ends) noexcept nogil:
    return <uint64_t>max(ends.u, ends.v) << 32 | <uint64_t>min(ends.u, ends.v)


cdef inline uint64_t home_of(const EdgeSet* edges, Ends ends) noexcept nogil:
    cdef uint64_t mixed = scramble(key_of(ends))
    return scramble(mixed ^ mixed >> 32) >> (64 - edges.bits)


cdef inline Edge* slot_of(const EdgeSet* edges, Ends ends) noexcept nogil:
    """The slot with this edge's number, or the empty one where that belongs."""
    cdef uint64_t i = home_of(edges, ends)
    while edges.slots[i] != NONE and key_of(edges.ends[edges.slots[i]]) != key_of(ends):
        i = (i + 1) & (bit(edges.bits) - 1)
    return &edges.slots[i]


cdef inline void look_ahead(const EdgeSet* edges, const Ends* next, Edge count) noexcept nogil:
    """Ask for the memory that looking up these edges will soon need."""
    if count > 2 * LOOK_AHEAD:
        prefetch(&edges.slots[home_of(edges, next[2 * LOOK_AHEAD])])
        prefetch(&edges.ends[max(edges.slots[home_of(edges, next[LOOK_AHEAD])], 0)])


cdef inline Edge keep_distinct(
    const Ends* given, Edge rows, void* memory, Ends* kept, Edge* position, Edge* edge_of
) noexcept nogil:
    """Copy each edge that is no loop and no repeat, note where it stood, and count them.
    `edge_of` gets each row's edge, or NONE for a loop. It may be NULL."""
    cdef EdgeSet seen = empty_set(kept, rows, memory)
    cdef Edge* slot
    cdef Edge m = 0, i
    for i in range(rows):
        if rows >= PAST_THE_CACHE:
            look_ahead(&seen, given + i, rows - i)
        slot = slot_of(&seen, given[i])
        if given[i].u != given[i].v and slot[0] == NONE:
            slot[0], kept[m], position[m] = m, given[i], i
            m += 1
        if edge_of:
            edge_of[i] = slot[0]
    return m
