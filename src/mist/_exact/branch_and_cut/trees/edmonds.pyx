"""The connectivity cuts that Edmonds's algorithm rests on, under the LP's other multipliers.

A minimum cut only shows where the LP's point is now. On a large graph the LP then moves its cycle a
little, at next to no cost, round after round. The nested sets that Edmonds's algorithm contracts
are those that it would visit on the way, so adding them at once saves those rounds.
"""
from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from mist._base.arena cimport Arena, Mark, rewind, take, take_zeros
from mist._base.context cimport Context
from mist._base.graph cimport Arc, Graph, arc_into
from mist._base.types cimport NONE, Edge, Flag, Vertex
from mist._exact.branch_and_cut.rows cimport Matrix, Rows
from mist._handle cimport Handle
from mist._model.instance cimport BOTH_WAYS, Instance
from mist._model.spanning cimport Group, contract_cycles

cdef double ENOUGH = 0.98     # a weaker cut is not worth a row
cdef double HEAVIEST = 2**36  # as an integer. A closed arc weighs twice as much

cdef enum:
    ROOM_PER_EDGE = 8
    SCANS_PER_VERTEX = 200  # in listing the cuts
    STEPS_PER_EDGE = 100


cdef struct Family:
    # The vertices of group g have the places from first[g] up to first[g] + size[g] - 1.
    const Group* groups
    Vertex count
    Vertex* first
    Vertex* size
    Vertex* vertex  # at each place


cdef bint is_seen_to(const Matrix* rows, int32_t i, Edge arcs) noexcept nogil:
    """Is this a row that every arborescence keeps: for a parent, a cut, or one way of an edge?"""
    cdef int32_t k, start = rows.start[i], end = rows.start[i + 1]
    for k in range(start, end):
        if rows.column[k] >= arcs or rows.coefficient[k] != rows.side[i]:
            return False
    if rows.side[i] == -1 and end == start + 2:
        return rows.column[start] ^ 1 == rows.column[start + 1]
    return rows.side[i] == 1


def arc_weights(Rows rows not None, const double[::1] multipliers, costs):
    """The arcs' reduced costs, but for the rows that Edmonds's algorithm sees to."""
    result = costs.copy()
    cdef double[::1] weights = result
    cdef const Matrix* matrix = &rows.matrix
    cdef Edge arcs = weights.shape[0]
    cdef int32_t i, k
    if multipliers.shape[0] != rows.size:
        raise ValueError("each row needs a multiplier")
    with nogil:
        for i in range(matrix.size):
            if multipliers[i] < 0 or (multipliers[i] > 0 and not is_seen_to(matrix, i, arcs)):
                for k in range(matrix.start[i], matrix.start[i + 1]):
                    if matrix.column[k] < arcs:
                        weights[matrix.column[k]] -= multipliers[i] * matrix.coefficient[k]
    return result


cdef int find_family(
    Instance instance, Arena* arena, const double* weights, const double* upper, Family* family
) except -1 nogil:
    cdef Vertex n = instance.graph.n, placed = 0, g, above
    cdef Edge m = instance.graph.m, a
    cdef uint64_t* rank = <uint64_t*>take(arena, 2 * <size_t>m, sizeof(uint64_t))
    cdef Group* groups = <Group*>take(arena, 2 * <size_t>n, sizeof(Group))
    cdef double largest = 1, share
    for a in range(2 * m):
        largest = max(largest, fabs(weights[a]))
    for a in range(2 * m):
        share = weights[a] / largest if upper[a] else 2
        rank[(a >> 1) + (a & 1) * m] = <int64_t>(HEAVIEST * share)
    instance.ways, instance.fixing = <Flag*>memset(take(arena, m, 1), BOTH_WAYS, m), NULL
    instance.has_hub = False
    cdef Vertex count = contract_cycles(&instance, arena, rank, rank + m, groups, NULL)
    cdef Vertex* size = <Vertex*>take_zeros(arena, count, sizeof(Vertex))
    cdef Vertex* first = <Vertex*>take(arena, count, sizeof(Vertex))
    cdef Vertex* free = <Vertex*>take(arena, count, sizeof(Vertex))
    family[0] = Family(groups, count, first, size, <Vertex*>take(arena, n, sizeof(Vertex)))
    for g in range(count):
        size[g] += g < n
        if groups[g].above != NONE:
            size[groups[g].above] += size[g]
    for g in range(count - 1, -1, -1):
        above = groups[g].above
        first[g] = free[g] = placed if above == NONE else free[above]
        (&placed if above == NONE else &free[above])[0] += size[g]
        if g < n:
            family.vertex[first[g]] = g
    return 0


cdef inline bint holds(const Family* family, Vertex g, Vertex v) noexcept nogil:
    return 0 <= family.first[v] - family.first[g] < family.size[g]


cdef double* inflows(
    const Graph* graph, const Family* family, const double* x, Arena* arena
) except NULL nogil:
    cdef double* inflow = <double*>take_zeros(arena, family.count, sizeof(double))
    cdef const Vertex* tails = <const Vertex*>graph.ends
    cdef Vertex g
    cdef Edge a
    for a in range(2 * graph.m):
        g = tails[a ^ 1] if x[a] > 0 else NONE
        while g != NONE and not holds(family, g, tails[a]):
            inflow[g] += x[a]
            g = family.groups[g].above
    return inflow


cdef int64_t list_cuts(
    const Graph* graph, const Family* family, const double* inflow, Edge* out, int64_t room
) noexcept nogil:
    cdef int64_t size = 0, scans = SCANS_PER_VERTEX * <int64_t>graph.n
    cdef Vertex g, v
    cdef Arc arc
    for g in range(graph.n, family.count):
        if inflow[g] >= ENOUGH or family.groups[g].weight <= 0:
            continue
        scans -= family.size[g]
        if scans < 0 or size + graph.m + 1 > room:
            break
        for v in family.vertex[family.first[g]:family.first[g] + family.size[g]]:
            for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
                if not holds(family, g, arc.to):
                    out[size], size = arc_into(graph, v, arc), size + 1
        out[size], size = NONE, size + 1
    return size


def cuts_of_lightest_tree(
    Handle handle not None, Vertex root, const double[::1] weights, const double[::1] upper,
    const double[::1] x,
) -> bytes:
    """Those that x violates, as `violated_cuts` lists them. Each array has a value an arc."""
    cdef Context* context = &handle.context
    cdef Arena* arena = &context.arena
    cdef Mark mark = arena.top
    cdef Instance instance = handle.component.instance
    cdef const Graph* graph = &instance.graph
    cdef int64_t room = ROOM_PER_EDGE * <int64_t>graph.m, size
    cdef Family family
    cdef bint fits = weights.shape[0] == upper.shape[0] == x.shape[0] == 2 * graph.m
    if not (fits and 0 <= root < graph.n):
        raise ValueError("the values or the root do not fit the component")
    cdef Edge* arcs = <Edge*>take(arena, room, sizeof(Edge))
    instance.root = root
    with nogil:
        find_family(instance, arena, &weights[0], &upper[0], &family)
        size = list_cuts(graph, &family, inflows(graph, &family, &x[0], arena), arcs, room)
    context.steps += STEPS_PER_EDGE * <int64_t>graph.m
    cuts = (<char*>arcs)[:size * sizeof(Edge)]
    rewind(arena, mark)
    return cuts
