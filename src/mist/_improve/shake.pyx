"""Iterated local search, for trees that the walk cannot leave.

Forgive a few random vertices their cost and walk: leaves gather there, and the tree loosens around
them. Then restore the costs and walk again. The piece keeps the result unless it is worse.
"""
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport begin_turn, random_below
from mist._base.piece cimport DONE, copy_tree, must_return
from mist._base.types cimport Cost, Flag, Vertex
from mist._improve.walk cimport walk_from, walk_under

cdef enum:
    # Steps for each edge.
    LOOSENING = 200
    SETTLING = 1000
    # The number forgiven is n / 16, halved a random number of times.
    LARGEST_SHARE = 16
    MOST_HALVINGS = 5


cdef int shake(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Vertex n = piece.graph.n, forgiven, _
    cdef int64_t m = piece.graph.m, turn_end = context.turn_end
    cdef Cost* cost = <Cost*>take(&context.arena, n, sizeof(Cost))
    cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
    while not must_return(piece, context, m):
        copy_tree(piece, tree)
        memcpy(cost, piece.cost, n * sizeof(Cost))
        forgiven = 1 + (n // LARGEST_SHARE >> random_below(context, MOST_HALVINGS))
        for _ in range(forgiven):
            cost[random_below(context, n)] = 0
        begin_turn(context, context.stage, LOOSENING * m)
        walk_under(piece, context, cost, 0, tree)
        begin_turn(context, context.stage, SETTLING * m)
        walk_from(piece, context, tree)
        begin_turn(context, context.stage, turn_end - context.steps)
    rewind(&context.arena, mark)
    return DONE
