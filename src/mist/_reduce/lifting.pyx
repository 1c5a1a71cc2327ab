"""From the pieces' trees to one of the input, and its check against the input alone."""
from mist._base.arcs cimport BACKWARD, orient
from mist._base.arena cimport Mark, rewind, take
from mist._base.piece cimport copy_tree, is_directed
from mist._base.types cimport Edge, Vertex
from mist._base.unionfind cimport singletons, unite
from mist._reduce.model cimport FORBIDDEN, REQUIRED


cdef int lift(Piece* piece, Arena* arena, Flag* whole) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Flag* tree = <Flag*>take(arena, piece.graph.m, sizeof(Flag))
    cdef Flag* taken
    cdef Edge e
    copy_tree(piece, tree)
    for e in range(piece.graph.m):
        whole[piece.origin[e]] = tree[e]
    if is_directed(piece):
        taken = <Flag*>take(arena, piece.graph.m, sizeof(Flag))
        orient(&piece.graph, &piece.directions, tree, arena, taken)
        for e in range(piece.graph.m):
            if piece.back_origin[e] != piece.origin[e]:
                whole[piece.back_origin[e]] = taken[e] == BACKWARD
                whole[piece.origin[e]] = tree[e] and taken[e] != BACKWARD
    rewind(arena, mark)
    return 0


cdef int spans(const Input* given, const Flag* tree, Arena* arena) except -1 nogil:
    """Is this a spanning forest that keeps to the fixed edges?"""
    cdef Mark mark = arena.top
    cdef Vertex* sets = singletons(arena, given.graph.n)
    cdef bint sound = True
    cdef Edge e
    for e in range(given.graph.m):
        if tree[e]:
            sound &= unite(sets, given.graph.ends[e].u, given.graph.ends[e].v)
        if given.fixing:
            sound &= given.fixing[e] != (FORBIDDEN if tree[e] else REQUIRED)
    for e in range(given.graph.m):
        if not tree[e]:
            sound &= not unite(sets, given.graph.ends[e].u, given.graph.ends[e].v)
    rewind(arena, mark)
    return sound


cdef int points_away(
    const Input* given, const Input* asked, const Flag* tree, Arena* arena, Flag* taken
) except -1 nogil:
    """Find the tree's ways. Does it reach all by those that were asked, from the root asked for?"""
    cdef Edge e, roots = 0
    if orient(&given.graph, &given.directions, tree, arena, taken) < given.graph.n:
        return False
    for e in range(asked.graph.m):
        if taken[e] & ~asked.directions.ways[e]:
            return False
        if asked.fixing and asked.fixing[e] == REQUIRED and not taken[e]:
            return False
    for e in range(asked.graph.m, given.graph.m):
        roots += tree[e]
    return roots <= 1
