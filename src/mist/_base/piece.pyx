from cpython.pythread cimport WAIT_LOCK, PyThread_acquire_lock, PyThread_release_lock
from libc.string cimport memcpy

from mist._base.arcs cimport span_arcs
from mist._base.arena cimport Mark, out_of_memory, reserve, rewind, take, take_zeros
from mist._base.bits cimport has
from mist._base.graph cimport span_by_rank
from mist._base.rates cimport Bill, add_up, span_within_limits
from mist._base.types cimport NONE


cdef void lock(Tally* tally) noexcept nogil:
    if tally.lock:
        PyThread_acquire_lock(tally.lock, WAIT_LOCK)


cdef void unlock(Tally* tally) noexcept nogil:
    if tally.lock:
        PyThread_release_lock(tally.lock)


cdef inline bint is_within_gap(const Tally* tally) noexcept nogil:
    """Relative to the bound as the user sees it, which is on the value or on a design's cost."""
    cdef Cost bound = tally.bound if tally.total == NONE else tally.total - tally.bound
    return not tally.lacking and tally.best - tally.bound <= tally.gap * bound


cdef void add_to_tally(Tally* tally, Cost best, Cost bound) noexcept nogil:
    tally.best += best
    tally.bound += bound
    if tally.cutoff != NONE and (tally.best <= tally.cutoff or tally.bound > tally.cutoff):
        tally.stop.requested = True
    if tally.gap > 0 and is_within_gap(tally):
        tally.stop.requested = True


cdef Cost leaf_cost(
    const Graph* graph, const Cost* cost, const Flag* tree, Arena* arena
) except -1 nogil:
    """The cost of the vertices with fewer than two edges in `tree`. NULL costs are all 1."""
    cdef Mark mark = arena.top
    cdef Vertex* degrees = <Vertex*>take_zeros(arena, graph.n, sizeof(Vertex))
    cdef Cost result = 0
    cdef Edge e
    cdef Vertex v
    for e in range(graph.m):
        degrees[graph.ends[e].u] += tree[e]
        degrees[graph.ends[e].v] += tree[e]
    for v in range(graph.n):
        result += (cost[v] if cost else 1) * (degrees[v] < 2)
    rewind(arena, mark)
    return result


cdef void tighten(Piece* piece, Context* context, Cost best, Cost bound) noexcept nogil:
    context.closed[<int>context.stage] += bound >= best and not is_closed(piece)
    add_to_tally(piece.tally, best - piece.best, bound - piece.bound)
    piece.best = best
    piece.bound = bound
    if piece.excess > 0 and bound >= best:
        piece.tally.hopeless = piece.tally.stop.requested = True
    if context.stop.requested:
        context.next_check = 0


cdef int offer_at_rates(Piece* piece, Context* context, const Flag* tree) except -1 nogil:
    cdef Bill bill
    add_up(&piece.graph, &piece.rates, tree, &context.arena, &bill)
    lock(piece.tally)
    if bill.excess <= piece.excess and (bill.excess > 0 or bill.cost <= piece.best):
        memcpy(piece.tree, tree, piece.graph.m)
        piece.tally.lacking -= piece.excess > 0 and bill.excess == 0
        piece.excess = bill.excess
        if not bill.excess:
            tighten(piece, context, bill.cost, piece.bound)
    unlock(piece.tally)
    return 0


cdef int offer(Piece* piece, Context* context, const Flag* tree) except -1 nogil:
    """Keep this spanning tree unless it is worse. An equal one lets the walk go on from there."""
    if not is_plain(piece):
        return offer_at_rates(piece, context, tree)
    cdef Cost cost = leaf_cost(&piece.graph, piece.cost, tree, &context.arena)
    lock(piece.tally)
    if cost <= piece.best:
        memcpy(piece.tree, tree, piece.graph.m)
        tighten(piece, context, cost, piece.bound)
    unlock(piece.tally)
    return 0


cdef int span_piece(
    const Piece* piece, Arena* arena, uint64_t* rank, Flag* tree
) except -1 nogil:
    """A tree that can be offered, and prefers edges of low rank. May change `rank`."""
    if is_directed(piece):
        return span_arcs(&piece.graph, &piece.directions, arena, rank, tree)
    if is_plain(piece):
        return span_by_rank(&piece.graph, arena, rank, tree)
    return span_within_limits(&piece.graph, &piece.rates, arena, rank, tree)


cdef int offer_masks(Piece* piece, Context* context, const Mask* tree) except -1 nogil:
    """`offer`, for a tree given as neighbour sets. Either direction makes an edge."""
    cdef Mark mark = context.arena.top
    cdef Flag* flags = <Flag*>take(&context.arena, piece.graph.m, sizeof(Flag))
    cdef Edge e
    cdef Vertex u, v
    for e in range(piece.graph.m):
        u, v = piece.graph.ends[e].u, piece.graph.ends[e].v
        flags[e] = has(tree[u], v) or has(tree[v], u)
    offer(piece, context, flags)
    rewind(&context.arena, mark)
    return 0


cdef void raise_bound(Piece* piece, Context* context, Cost bound) noexcept nogil:
    """Record that no tree costs less than `bound`, or less than the best one if that is lower.

    A bare claim cannot be written down, so it is ignored where a proof is wanted.
    """
    lock(piece.tally)
    if bound > piece.bound and piece.grounds == NULL:
        tighten(piece, context, piece.best, min(bound, piece.best))
    unlock(piece.tally)


cdef int raise_bound_on(
    Piece* piece, Context* context, Cost bound, Basis basis, const void* data, size_t size
) except -1 nogil:
    """`raise_bound`, with its grounds. True where these replace the ones that the piece kept."""
    cdef Grounds* grounds = piece.grounds
    if grounds == NULL:
        raise_bound(piece, context, bound)
        return False
    lock(piece.tally)
    cdef bint higher = min(bound, piece.best) > piece.bound and not piece.tally.sealed
    cdef bint kept = higher and reserve(grounds.store, grounds.buffer, size)
    if kept:
        if size:
            memcpy(grounds.buffer.data, data, size)
        grounds.basis, grounds.size = basis, size
        tighten(piece, context, piece.best, min(bound, piece.best))
    unlock(piece.tally)
    if higher and not kept:
        out_of_memory(size)
    return kept


cdef void copy_tree(Piece* piece, Flag* tree) noexcept nogil:
    lock(piece.tally)
    memcpy(tree, piece.tree, piece.graph.m)
    unlock(piece.tally)


cdef Cost ceiling(Piece* piece) noexcept nogil:
    """The dearest tree still worth finding: better than the best, and able to meet the cutoff."""
    cdef Tally* tally = piece.tally
    lock(tally)
    cdef Cost result = piece.best - 1
    if tally.cutoff != NONE:
        result = min(result, piece.bound + tally.cutoff - tally.bound)
    unlock(tally)
    return result
