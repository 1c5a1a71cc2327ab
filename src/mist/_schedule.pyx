"""Which native stage works on a piece, and for how long.

A piece is worked in rounds. In each, the stages that suit it get one turn, and turns double from
round to round. So no stage starves another, and the one that closes a piece waits only a constant
factor longer than it would have taken alone.
"""
from libc.stdlib cimport getenv, atof
from libc.stdio cimport printf
from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport begin_turn, spend, now
from mist._base.counters cimport (
    BEAM, BRANCH, CLUSTERS, DP, INCLUSION_EXCLUSION, PRICES, SUBCUBIC, SUBCUBIC_DECISION,
    SUBCUBIC_UNBOUNDED, TREEWIDTH, WALK,
)
from mist._base.piece cimport DONE, is_closed
from mist._base.types cimport Flag
from mist._bound.clusters cimport bound_by_clusters
from mist._bound.prices cimport has_converged, raise_prices, usual_tree
from mist._exact.branch cimport solve_by_branching
from mist._exact.inclusion_exclusion cimport solve_by_inclusion_exclusion
from mist._exact.subcubic.search cimport decide_subcubic, solve_subcubic, solve_subcubic_unbounded
from mist._exact.table cimport solve_by_table
from mist._exact.treewidth.engine cimport search_by_beam, solve_by_treewidth
from mist._improve.walk cimport walk, walk_from

cdef enum:
    LAST_DOUBLING = 24

cdef double P(const char* name, double default) noexcept nogil:
    return atof(getenv(name)) if getenv(name) else default

cdef int VERB = <int>P("VERB", 0)
cdef int FIRST_TURN_PER_EDGE = <int>P("TURN", 60)
cdef int SMALL = <int>P("SMALL", 20)
cdef int BR = <int>P("BR", 32)
cdef int TWR = <int>P("TWR", 4)
cdef int BEAMR = <int>P("BEAMR", 6)
cdef double WS = P("WS", 1)
cdef double US = P("US", 1)
cdef double PS = P("PS", 1)
cdef double TS = P("TS", 1)


cdef int run_stage(Piece* piece, Context* context, Stage stage) except -1 nogil:
    """The table of native stages."""
    if stage == WALK:
        return walk(piece, context)
    elif stage == PRICES:
        return raise_prices(piece, context)
    elif stage == CLUSTERS:
        return bound_by_clusters(piece, context)
    elif stage == DP:
        return solve_by_table(piece, context)
    elif stage == SUBCUBIC:
        return solve_subcubic(piece, context)
    elif stage == SUBCUBIC_UNBOUNDED:
        return solve_subcubic_unbounded(piece, context)
    elif stage == SUBCUBIC_DECISION:
        return decide_subcubic(piece, context)
    elif stage == BRANCH:
        return solve_by_branching(piece, context)
    elif stage == INCLUSION_EXCLUSION:
        return solve_by_inclusion_exclusion(piece, context)
    elif stage == TREEWIDTH:
        return solve_by_treewidth(piece, context)
    elif stage == BEAM:
        return search_by_beam(piece, context)
    return DONE


cdef int give_turn(Piece* piece, Context* context, Stage stage, int64_t steps) except -1 nogil:
    """Run one stage, unless the piece is closed or the solve has stopped. Returns an Outcome."""
    if is_closed(piece) or context.stop.requested:
        return DONE
    begin_turn(context, stage, steps)
    cdef double t = now() if VERB else 0
    cdef int r = run_stage(piece, context, stage)
    if VERB and piece.graph.n >= VERB: printf("n=%d m=%d round %d stage %d: %ld..%ld (%.3f; step %.4f, %d) %.3f ms\n", piece.graph.n, piece.graph.m, piece.round, <int>stage, piece.bound, piece.best, piece.prices.value / <double>(1 << piece.prices.shift), piece.prices.step, piece.prices.rounds, 1e3 * (now() - t))
    return r


cdef int64_t turn_length(const Piece* piece) noexcept nogil:
    return FIRST_TURN_PER_EDGE * <int64_t>piece.graph.m << min(piece.round, <int>LAST_DOUBLING)


cdef int walk_from_usual_tree(Piece* piece, Context* context, int64_t steps) except -1 nogil:
    if is_closed(piece) or context.stop.requested:
        return DONE
    cdef Mark mark = context.arena.top
    cdef Flag* tree = <Flag*>take(&context.arena, piece.graph.m, sizeof(Flag))
    begin_turn(context, WALK, steps)
    usual_tree(piece, context, tree)
    walk_from(piece, context, tree)
    if VERB and piece.graph.n >= VERB: printf("  usual: %ld\n", piece.best)
    rewind(&context.arena, mark)
    return DONE


cdef int play_round(Piece* piece, Context* context, bint exact) except -1 nogil:
    cdef int64_t turn = turn_length(piece)
    if exact and piece.graph.n <= SMALL:
        give_turn(piece, context, BRANCH, 4 * turn)
    give_turn(piece, context, WALK, <int64_t>(WS * turn))
    if not has_converged(piece):
        give_turn(piece, context, PRICES, <int64_t>(PS * turn))
    if piece.round >= 2 and US:
        walk_from_usual_tree(piece, context, <int64_t>(US * turn))
    if piece.round >= 5 and piece.round % 2:
        give_turn(piece, context, CLUSTERS, turn)
    if exact and piece.round >= TWR:
        give_turn(piece, context, TREEWIDTH, <int64_t>(TS * turn))
    if exact and piece.round >= BEAMR:
        give_turn(piece, context, BEAM, turn)
    if exact and piece.round >= 8 and piece.graph.n > SMALL:
        give_turn(piece, context, BRANCH, turn // 4)
    piece.round += 1
    return DONE
