from libc.stdint cimport SIZE_MAX, uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Mark, new_buffer, rewind, take, take_zeros
from mist._base.context cimport UNLIMITED, begin_turn, spend
from mist._base.counters cimport FIRST_TREE, PIECES, REDUCE
from mist._base.piece cimport (
    BY_DEGREES, DONE, Grounds, add_to_tally, is_closed, is_directed, is_plain, leaf_cost,
    lock, offer, span_piece, unlock,
)
from mist._base.rates cimport Bill, add_up
from mist._base.types cimport MASK_WIDTH, NONE, Edge, Vertex
from mist._bound.degrees cimport cost_range, degree_bound
from mist._bound.prices cimport allocate_prices
from mist._improve.first_tree cimport cheap_tree, grow_tree
from mist._proof.text cimport empty_text
from mist._reduce.lifting cimport lift, points_away, spans
from mist._reduce.model cimport (
    FEASIBLE, REQUIRED, REQUIRED_CYCLE, TOO_HEAVY, build_model, count_required,
    divide_weights, examine, is_too_heavy, make_feasible, weight_of,
)
from mist._reduce.rooting cimport give_root
from mist._reduce.sheet cimport Reduction, Sheet
from mist._reduce.split cimport reduce_to_pieces, split_into_components
from mist._schedule cimport give_turn, has_stalled, play_round, turn_length

cdef enum:
    STEPS_PER_OPENED_EDGE = 20


cdef int split(Problem* problem, Context* context, Presolve presolve) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Sheet model
    cdef Reduction reduction = Reduction(
        &problem.store, context, problem.tree, 0, NULL, 0, 0, presolve == KEEP_DEGREES, NULL
    )
    if problem.proving:
        problem.store.table_limit = SIZE_MAX  # grounds are no engine's tables
        problem.reductions = empty_text(&problem.store)
        reduction.proof = &problem.reductions
    build_model(&problem.given, &context.arena, &model, reduction.proof)
    if presolve == FULL or presolve == KEEP_DEGREES:
        reduce_to_pieces(&reduction, &model)
    else:
        split_into_components(&reduction, &model)
    rewind(&context.arena, mark)
    problem.pieces, problem.piece_count = reduction.pieces, reduction.piece_count
    add_to_tally(&problem.tally, reduction.settled, reduction.settled)
    context.counts[<int>PIECES] += reduction.piece_count
    context.closed[<int>REDUCE] += reduction.piece_count == 0
    return 0


cdef int offer_start(const Problem* problem, Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, piece.graph.m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(&context.arena, piece.graph.m, sizeof(Flag))
    cdef Edge e
    for e in range(piece.graph.m):
        rank[e] = not problem.start[piece.origin[e]]
        if is_directed(piece) and problem.start[piece.back_origin[e]]:
            rank[e] = 0
    span_piece(piece, &context.arena, rank, tree)
    offer(piece, context, tree)
    rewind(&context.arena, mark)
    return 0


cdef int open_at_rates(Piece* piece, Context* context, bint bare) except -1 nogil:
    cdef Bill bill
    cheap_tree(piece, context, piece.tree)
    cost_range(piece, &context.arena, &piece.bound, &piece.best)
    add_up(&piece.graph, &piece.rates, piece.tree, &context.arena, &bill)
    piece.excess = UNLIMITED if bare else bill.excess
    piece.best = piece.best + 1 if piece.excess else bill.cost
    piece.tally.lacking += piece.excess > 0
    return 0


cdef int open_piece(Problem* problem, Piece* piece, Context* context, bint bare) except -1 nogil:
    """Give a piece its first tree and bound."""
    cdef Vertex v
    grow_tree(piece, context, piece.tree)
    piece.tally = &problem.tally
    if problem.proving:
        piece.grounds = <Grounds*>take(&problem.store, 1, sizeof(Grounds))
        piece.grounds[0] = Grounds(BY_DEGREES, &problem.store, new_buffer(&problem.store), 0)
    if not is_plain(piece):
        open_at_rates(piece, context, bare)
    elif bare:
        piece.bound, piece.best = degree_bound(piece), 1
        for v in range(piece.graph.n):
            piece.best += piece.cost[v]
    else:
        piece.bound = degree_bound(piece)
        piece.best = leaf_cost(&piece.graph, piece.cost, piece.tree, &context.arena)
    add_to_tally(piece.tally, piece.best, piece.bound)
    context.closed[<int>FIRST_TREE] += is_closed(piece)
    if not is_closed(piece):
        allocate_prices(piece, &problem.store)
        if problem.start:
            offer_start(problem, piece, context)
    spend(context, STEPS_PER_OPENED_EDGE * <int64_t>piece.graph.m)
    return 0


cdef Cost cost_of(const Problem* problem, Context* context, const Flag* tree) except? -1 nogil:
    cdef const Input* given = &problem.given
    cdef Bill bill
    if given.rates.tariff == NULL:
        return leaf_cost(&given.graph, given.weight, tree, &context.arena)
    add_up(&given.graph, &given.rates, tree, &context.arena, &bill)
    return UNLIMITED if bill.excess else bill.cost


cdef int take_start(Problem* problem, Context* context) except -1 nogil:
    """Mend the caller's start. With directions, required edges need one too, since not all such
    edges fit into one tree. False where they do not."""
    cdef const Input* given = &problem.given
    cdef Edge m = given.graph.m, e
    problem.start, problem.start_cost = NULL, UNLIMITED
    if not (given.start or (given.directions.ways and count_required(given))):
        return True
    problem.start = <Flag*>take_zeros(&problem.store, m, sizeof(Flag))
    if given.start:
        memcpy(problem.start, given.start, problem.asked.graph.m)
        for e in range(problem.asked.graph.m, m):
            problem.start[e] = given.graph.ends[e].v == problem.start_root
    make_feasible(given, &context.arena, problem.start, problem.start)
    problem.start_cost = cost_of(problem, context, problem.start)
    for e in range(m if given.fixing else 0):
        if given.fixing[e] == REQUIRED and not problem.start[e]:
            return False
    return True


cdef int prepare(
    Problem* problem, Context* context, Presolve presolve, Cost wanted
) except -1 nogil:
    """Split `problem.given` into pieces with a tree and a bound each. Returns a Verdict.

    Unless `wanted` is negative, the solve stops once it is known whether a tree has that value.
    """
    cdef const Input* given = &problem.given
    cdef bint has_directions = given.directions.ways != NULL
    cdef int verdict = FEASIBLE if has_directions else examine(given, &context.arena), i
    cdef Vertex v
    if verdict != FEASIBLE:
        return verdict
    problem.prepared = False
    problem.tally = Tally(0, 0, NONE, 0, NONE, &problem.stop, NULL, False, 0, False)
    problem.unit = 1 if problem.keeps_unit else divide_weights(&problem.given, &problem.store)
    problem.total_weight = 0
    for v in range(given.graph.n):
        problem.total_weight += weight_of(given, v)
    problem.asked = given[0]
    if has_directions:
        verdict = give_root(&problem.given, &problem.store, &problem.unreached)
        if verdict != FEASIBLE or is_too_heavy(given):
            return TOO_HEAVY if verdict == FEASIBLE else verdict
        problem.taken = <Flag*>take(&problem.store, given.graph.m, sizeof(Flag))
    if not take_start(problem, context):
        return REQUIRED_CYCLE
    problem.tree = <Flag*>take_zeros(&problem.store, given.graph.m, sizeof(Flag))
    begin_turn(context, FIRST_TREE, UNLIMITED)
    split(problem, context, presolve)
    for i in range(problem.piece_count):
        open_piece(problem, &problem.pieces[i], context, presolve == BARE)
    if wanted >= 0:
        wanted = (wanted + problem.unit - 1) // problem.unit
        problem.tally.cutoff = max(problem.total_weight - wanted, 0)
        problem.stop.requested |= wanted > problem.total_weight
    problem.tally.gap = problem.gap
    problem.tally.total = NONE if problem.is_design else problem.total_weight
    add_to_tally(&problem.tally, 0, 0)
    problem.prepared = True
    return FEASIBLE


cdef bint deserves_round(const Piece* piece, Effort effort) noexcept nogil:
    cdef int64_t limit = max(effort.per_edge * piece.graph.m, effort.any_piece)
    if piece.graph.n <= MASK_WIDTH:
        limit = max(limit, effort.mask_piece)
    if is_closed(piece) or (has_stalled(piece) and not effort.exact):
        return False
    return turn_length(piece) <= min(limit, effort.longest)


cdef int play_rounds(Problem* problem, Context* context, Effort effort) except -1 nogil:
    """Give the open pieces a round each, again and again."""
    cdef bint played = True
    cdef int i
    while played and not is_settled(problem):
        played = False
        for i in range(problem.piece_count):
            if deserves_round(&problem.pieces[i], effort):
                play_round(&problem.pieces[i], context, effort.exact)
                played = True
    return 0


cdef int run_engine(
    Problem* problem, Context* context, Stage stage, int64_t steps, Piece** refused
) except -1 nogil:
    """Give one stage a turn on each open piece. A refusal is returned, along with its piece."""
    cdef int outcome, i
    for i in range(problem.piece_count):
        outcome = give_turn(&problem.pieces[i], context, stage, steps)
        if outcome != DONE:
            refused[0] = &problem.pieces[i]
            return outcome
    return DONE


cdef Vertex root_of(const Problem* problem) noexcept nogil:
    """With directions, after `finish`."""
    cdef Edge e
    for e in range(problem.asked.graph.m, problem.given.graph.m):
        if problem.tree[e]:
            return problem.given.graph.ends[e].v
    return problem.given.directions.root


cdef int report_defect() except -1 with gil:
    raise RuntimeError("mist's own check rejected its answer; please report this graph as a bug")


cdef int finish(Problem* problem, Context* context) except -1 nogil:
    """Lift the pieces' trees into `problem.tree`, and check the result in linear time."""
    cdef const Input* given = &problem.given
    cdef int i
    lock(&problem.tally)
    cdef Cost claimed = UNLIMITED if problem.tally.lacking else problem.tally.best
    unlock(&problem.tally)
    for i in range(problem.piece_count):
        lift(&problem.pieces[i], &context.arena, problem.tree)
    if problem.given.fixing:
        make_feasible(&problem.given, &context.arena, problem.tree, problem.tree)
    problem.cost = cost_of(problem, context, problem.tree)
    if problem.start and problem.start_cost <= problem.cost:
        problem.tree, problem.cost = problem.start, problem.start_cost
    # The tree is no worse than was claimed, and no better than was proved possible.
    cdef bint sound = problem.tally.bound <= problem.cost <= claimed
    sound &= problem.cost == UNLIMITED or not problem.tally.hopeless
    sound &= spans(given, problem.tree, &context.arena)
    if given.directions.ways:
        sound &= points_away(given, &problem.asked, problem.tree, &context.arena, problem.taken)
    return 0 if sound else report_defect()
