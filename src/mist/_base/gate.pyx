"""Native loops for input: numbering vertices, dropping loops and repeated edges, and look-ups.

Edges travel as bytes that hold pairs of int32.
"""
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memset

from mist._base.arena cimport Arena, destroy, take
from mist._base.edgeset cimport EdgeSet, empty_set, keep_distinct, look_ahead, slot_of, slots_for
from mist._base.graph cimport Ends
from mist._base.types cimport NONE, Edge, Flag, Vertex
from mist._base.unionfind cimport find, unite

cdef enum:
    SPARSEST_IDS = 8  # ids up to this many times the edge count are numbered through a table


cdef inline bytes filled(size_t size, int byte):
    cdef bytes result = PyBytes_FromStringAndSize(NULL, size)
    memset(<char*>result, byte, size)
    return result


def simplify(bytes pairs) -> tuple:
    """Drop loops and repeats. Returns the rest, their int32 positions, and each row's int32 edge,
    which is -1 for a loop. The last two are None if all rows are kept."""
    cdef Edge rows = len(pairs) // sizeof(Ends), m
    cdef const Ends* given = <const Ends*><char*>pairs
    cdef Arena arena  # unlike bytes it asks for huge pages, which a large hash table needs
    memset(&arena, 0, sizeof(Arena))
    try:
        slots = take(&arena, slots_for(rows), sizeof(Edge))
        ends = <Ends*>take(&arena, rows, sizeof(Ends))
        position = <Edge*>take(&arena, rows, sizeof(Edge))
        edge_of = <Edge*>take(&arena, rows, sizeof(Edge))
        with nogil:
            m = keep_distinct(given, rows, slots, ends, position, edge_of)
        if m == rows:
            return pairs, None, None
        return (
            (<char*>ends)[:m * sizeof(Ends)],
            (<char*>position)[:m * sizeof(Edge)],
            (<char*>edge_of)[:rows * sizeof(Edge)],
        )
    finally:
        destroy(&arena)


cdef tuple renumber(const int64_t* ids, size_t size):
    cdef int64_t low = INT64_MAX, high = -INT64_MAX, n = 0
    cdef size_t i
    with nogil:
        for i in range(size):
            low, high = min(low, ids[i]), max(high, ids[i])
    if size == 0 or high == INT64_MAX or <uint64_t>high - <uint64_t>low > SPARSEST_IDS * size:
        return None
    cdef size_t span = high - low + 1
    cdef bytes table = filled(span * sizeof(Vertex), 0), pairs = filled(size * sizeof(Vertex), 0)
    cdef Vertex* number = <Vertex*><char*>table
    cdef Vertex* ends = <Vertex*><char*>pairs
    with nogil:
        for i in range(size):
            number[ids[i] - low] = 1
        for i in range(span):
            n += number[i]
            number[i] = n - 1 if number[i] else NONE
        for i in range(size):
            ends[i] = number[ids[i] - low]
    if <size_t>n == span:
        return range(low, high + 1), pairs
    return [low + <int64_t>i for i in range(span) if number[i] != NONE], pairs


def number_ids(ids) -> tuple | None:
    """Number the ids in a contiguous int64 array in rising order: the labels, and the pairs.

    None where the ids are too far apart for a table.
    """
    cdef Py_buffer view
    PyObject_GetBuffer(ids, &view, PyBUF_C_CONTIGUOUS)
    try:
        return renumber(<const int64_t*>view.buf, view.len // sizeof(int64_t))
    finally:
        PyBuffer_Release(&view)


def number_labels(list ends, dict numbers) -> bytes:
    """Number labels as they first appear, adding the new ones to `numbers`."""
    cdef bytes pairs = filled(len(ends) * sizeof(Vertex), 0)
    cdef Vertex* out = <Vertex*><char*>pairs
    cdef Py_ssize_t i
    for i in range(len(ends)):
        out[i] = numbers.setdefault(ends[i], len(numbers))
    return pairs


def locate(bytes graph, bytes pairs) -> bytes:
    """The int32 number of each pair among the edges of a simple graph, or -1."""
    cdef Edge m = len(graph) // sizeof(Ends), rows = len(pairs) // sizeof(Ends), e
    cdef const Ends* wanted = <const Ends*><char*>pairs
    cdef bytes result = filled(rows * sizeof(Edge), 0)
    cdef Edge* found = <Edge*><char*>result
    cdef bytes memory = PyBytes_FromStringAndSize(NULL, slots_for(m) * sizeof(Edge))
    cdef EdgeSet edges = empty_set(<const Ends*><char*>graph, m, <char*>memory)
    with nogil:
        for e in range(m):
            look_ahead(&edges, edges.ends + e, m - e)
            slot_of(&edges, edges.ends[e])[0] = e
        for e in range(rows):
            look_ahead(&edges, wanted + e, rows - e)
            found[e] = slot_of(&edges, wanted[e])[0]
    return result


def least_links(
    Edge m, const Edge[::1] edges, const Flag[::1] wishes, const double[::1] costs,
    const Flag[::1] is_closed,
) -> bytes:
    """For each edge, the int32 number of its first link with the least wish, then cost, and then
    flag. `edges` has each link's edge, or -1. The wishes and the costs may be None."""
    cdef bytes result = filled(m * sizeof(Edge), 0xFF)
    cdef Edge* least = <Edge*><char*>result
    cdef bint has_wishes = wishes is not None, has_costs = costs is not None, is_less
    cdef Edge i, rival
    with nogil:
        for i in range(edges.shape[0]):
            if edges[i] == NONE:
                continue
            rival = least[edges[i]]
            if rival == NONE:
                is_less = True
            elif has_wishes and wishes[i] != wishes[rival]:
                is_less = wishes[i] < wishes[rival]
            elif has_costs and costs[i] != costs[rival]:
                is_less = costs[i] < costs[rival]
            else:
                is_less = is_closed[i] < is_closed[rival]
            least[edges[i]] = i if is_less else rival
    return result


def components(Vertex n, bytes pairs) -> tuple:
    """An int32 leader for each vertex, and a byte for each edge: did it join two components?"""
    cdef Edge m = len(pairs) // sizeof(Ends), e
    cdef const Ends* ends = <const Ends*><char*>pairs
    cdef bytes memory = filled(n * sizeof(Vertex), 0xFF), leaders = filled(n * sizeof(Vertex), 0)
    cdef bytes joins = filled(m, 0)
    cdef Vertex* sets = <Vertex*><char*>memory
    cdef Vertex* leader = <Vertex*><char*>leaders
    cdef Flag* joined = <Flag*><char*>joins
    cdef Vertex v
    with nogil:
        for e in range(m):
            joined[e] = unite(sets, ends[e].u, ends[e].v)
        for v in range(n):
            leader[v] = find(sets, v)
    return leaders, joins


def forest_path(Vertex n, bytes pairs, Vertex source, Vertex target) -> bytes:
    """The int32 vertices from source to target, in a forest that connects them."""
    cdef const Ends* ends = <const Ends*><char*>pairs
    cdef bytes memory = filled(2 * <size_t>n * sizeof(Vertex), 0)
    cdef bytes result = filled(n * sizeof(Vertex), 0)
    cdef Vertex* degree = <Vertex*><char*>memory
    cdef Vertex* neighbours = degree + n  # their exclusive or, which at a leaf is its parent
    cdef Vertex* path = <Vertex*><char*>result
    cdef Vertex size = 1, v, leaf, parent
    cdef Ends each
    for each in ends[:len(pairs) // sizeof(Ends)]:
        degree[each.u] += 1
        degree[each.v] += 1
        neighbours[each.u] ^= each.v
        neighbours[each.v] ^= each.u
    for v in range(n):
        leaf = v
        while degree[leaf] == 1 and leaf != source and leaf != target:
            parent, degree[leaf] = neighbours[leaf], 0
            degree[parent] -= 1
            neighbours[parent] ^= leaf
            leaf = parent
    path[0] = source
    while path[size - 1] != target and size < n:
        path[size] = neighbours[path[size - 1]] ^ (path[size - 2] if size > 1 else 0)
        size += 1
    return result[:size * sizeof(Vertex)]
