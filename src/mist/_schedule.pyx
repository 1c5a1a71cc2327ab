"""Which native stage works on a piece, and for how long.

A piece is worked in rounds. In each, the stages that suit it get one turn, and turns double from
round to round. So no stage starves another, and the one that closes a piece waits only a constant
factor longer than it would have taken alone.
"""
from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport bit_length
from mist._base.context cimport begin_turn
from mist._base.counters cimport (
    BEAM, BRANCH, CLUSTERS, DP, INCLUSION_EXCLUSION, PRICES, SAT, SHAKE, SUBCUBIC,
    SUBCUBIC_DECISION, SUBCUBIC_UNBOUNDED, TREEWIDTH, WALK,
)
from mist._base.piece cimport DONE, is_closed, is_directed, is_plain
from mist._base.types cimport Cost, Flag
from mist._bound.ascent cimport has_converged
from mist._bound.clusters cimport bound_by_clusters
from mist._bound.prices cimport raise_prices, usual_tree
from mist._exact.branch cimport solve_by_branching
from mist._exact.cycles.paths cimport has_given_ends, search_path
from mist._exact.edge_branch cimport branch_on_edges
from mist._exact.inclusion_exclusion cimport solve_by_inclusion_exclusion
from mist._exact.subcubic.search cimport decide_subcubic, solve_subcubic, solve_subcubic_unbounded
from mist._exact.table cimport solve_by_table
from mist._exact.treewidth.engine cimport search_by_beam, solve_by_treewidth
from mist._improve.shake cimport shake
from mist._improve.walk cimport walk, walk_from

cdef enum:
    FIRST_TURN_PER_EDGE = 80  # steps
    RATES_FACTOR = 4
    LONGEST_TURN_BITS = 56
    # The round in which a stage joins in: the dearer its set-up and the rarer its use, the later.
    USUAL_TREE_ROUND = 2
    PATH_ROUND = 1            # or at once, where not all vertices may end a path
    PATH_FACTOR = 6           # it starts afresh each time, so it gets long turns, and seldom
    PATH_PAUSE = 3            # rounds
    TREEWIDTH_ROUND = 4
    CLUSTERS_ROUND = 5
    SHAKE_ROUND = 5
    BEAM_ROUND = 6
    BRANCH_ROUND = 8
    SMALL_PIECE = 16          # vertices: here branching goes first, from the first round on
    # A stage that gains nothing has its turns halved, but only this often.
    MOST_WALK_HALVINGS = 2
    MOST_PRICE_HALVINGS = 3
    PRICES_GRACE_ROUNDS = 3
    IDLE_ROUNDS_TO_GIVE_UP = 5


cdef int run_stage(Piece* piece, Context* context, Stage stage) except -1 nogil:
    """The table of native stages."""
    if stage == WALK:
        return walk(piece, context)
    elif stage == SHAKE:
        return shake(piece, context)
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
    elif stage == BRANCH and is_plain(piece):
        return solve_by_branching(piece, context)
    elif stage == BRANCH:
        return branch_on_edges(piece, context)
    elif stage == INCLUSION_EXCLUSION:
        return solve_by_inclusion_exclusion(piece, context)
    elif stage == TREEWIDTH:
        return solve_by_treewidth(piece, context)
    elif stage == BEAM:
        return search_by_beam(piece, context)
    elif stage == SAT:
        return search_path(piece, context)
    return DONE


cdef int give_turn(Piece* piece, Context* context, Stage stage, int64_t steps) except -1 nogil:
    """Run one stage, unless the piece is closed or the solve has stopped. Returns an Outcome."""
    if is_closed(piece) or context.stop.requested:
        return DONE
    begin_turn(context, stage, steps)
    return run_stage(piece, context, stage)


cdef int64_t turn_length(const Piece* piece) noexcept nogil:
    cdef int64_t first = FIRST_TURN_PER_EDGE * <int64_t>piece.graph.m
    first *= 1 if is_plain(piece) else RATES_FACTOR
    return first << min(piece.round, LONGEST_TURN_BITS - bit_length(first))


cdef bint has_stalled(const Piece* piece) noexcept nogil:
    """Have bounds and the walk given all that they are likely to?"""
    return has_converged(piece) and piece.idle_rounds >= IDLE_ROUNDS_TO_GIVE_UP


cdef int walk_from_usual_tree(Piece* piece, Context* context, int64_t steps) except -1 nogil:
    if is_closed(piece) or context.stop.requested:
        return DONE
    cdef Mark mark = context.arena.top
    cdef Flag* tree = <Flag*>take(&context.arena, piece.graph.m, sizeof(Flag))
    begin_turn(context, WALK, steps)
    usual_tree(piece, context, tree)
    walk_from(piece, context, tree)
    rewind(&context.arena, mark)
    return DONE


cdef int walk_and_price(Piece* piece, Context* context, int64_t turn) except -1 nogil:
    """Where prices raise the bound they get most of the time. Where they do not, it is the tree
    that is behind, as when a Hamiltonian path is still to be found."""
    cdef Cost best = piece.best, bound = piece.bound
    cdef int64_t walking = turn >> min(piece.idle_rounds, <int>MOST_WALK_HALVINGS)
    cdef int64_t pricing = 2 * turn
    if not piece.prices_help and piece.round >= USUAL_TREE_ROUND:
        walking = 2 * turn
        pricing >>= min(max(piece.round - PRICES_GRACE_ROUNDS, 0), <int>MOST_PRICE_HALVINGS)
    give_turn(piece, context, WALK, walking)
    if not has_converged(piece):
        give_turn(piece, context, PRICES, pricing)
    piece.prices_help |= piece.bound > bound
    if piece.round >= SHAKE_ROUND and piece.idle_rounds and piece.prices_help:
        give_turn(piece, context, SHAKE, turn << min(piece.round - SHAKE_ROUND, 2))
    elif piece.round >= USUAL_TREE_ROUND and (piece.prices_help or piece.idle_rounds > 1):
        walk_from_usual_tree(piece, context, walking // 2)
    piece.idle_rounds = 0 if piece.best < best else piece.idle_rounds + 1
    return DONE


cdef int play_at_rates(Piece* piece, Context* context, bint exact, int64_t turn) except -1 nogil:
    """Prices seldom close such a piece, and the tables often do."""
    cdef Cost best = piece.best
    cdef int64_t walking = turn // 4 >> min(piece.idle_rounds, <int>MOST_WALK_HALVINGS)
    give_turn(piece, context, WALK, walking)
    if not has_converged(piece):
        give_turn(piece, context, PRICES, turn // 2)
    if piece.round >= USUAL_TREE_ROUND:
        walk_from_usual_tree(piece, context, walking)
    if exact and piece.graph.n <= SMALL_PIECE:
        give_turn(piece, context, BRANCH, turn // 4)
    if exact and piece.round % 2:
        give_turn(piece, context, TREEWIDTH, turn)
    piece.idle_rounds = 0 if piece.best < best else piece.idle_rounds + 1
    piece.round += 1
    return DONE


cdef int play_round(Piece* piece, Context* context, bint exact) except -1 nogil:
    """Refusals are no concern here: a stage that cannot take the piece just passes."""
    cdef int64_t turn = turn_length(piece)
    cdef bint small = piece.graph.n <= SMALL_PIECE
    if not is_plain(piece):
        return play_at_rates(piece, context, exact, turn)
    if exact and small:
        give_turn(piece, context, BRANCH, turn)
    walk_and_price(piece, context, turn)
    if is_closed(piece):
        return DONE
    if exact and piece.round % PATH_PAUSE == (0 if has_given_ends(piece) else PATH_ROUND):
        give_turn(piece, context, SAT, PATH_FACTOR * turn)
    if piece.round >= CLUSTERS_ROUND and (piece.round - CLUSTERS_ROUND) % 2 == 0:
        give_turn(piece, context, CLUSTERS, turn)
    # Branching writes no proof, so there the tables take its place on small pieces.
    cdef bint tables = exact and not is_directed(piece)
    if tables and (piece.round >= TREEWIDTH_ROUND or (small and piece.grounds != NULL)):
        give_turn(piece, context, TREEWIDTH, turn)
    if tables and piece.round >= BEAM_ROUND:
        give_turn(piece, context, BEAM, turn)
    if exact and piece.round >= BRANCH_ROUND and not small:
        give_turn(piece, context, BRANCH, turn // 4)
    piece.round += 1
    return DONE
