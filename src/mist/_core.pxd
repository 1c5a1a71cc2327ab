# The native pipeline: integer arrays in, a tree and a bound out.
#
#     prepare -> play_rounds and run_engine, as often as wanted -> finish
#
# Between any two calls there is a valid tree and a true bound, so a solve may end anywhere.
from libc.stdint cimport int64_t

from mist._base.arena cimport Arena
from mist._base.context cimport Context, Stop
from mist._base.counters cimport Stage
from mist._base.piece cimport Piece, Tally
from mist._base.types cimport Cost, Flag, Vertex
from mist._proof.text cimport Text
from mist._reduce.model cimport Input
from mist._reduce.rooting cimport Unreached


cpdef enum Presolve:
    FULL
    KEEP_DEGREES  # for the subcubic engine
    COMPONENTS    # no reduction
    BARE          # and no credit for the first tree, so that an engine must bring its own


cdef struct Problem:
    # All zeros is ready for use. `clear(&store)` readies it again, and `destroy(&store)` frees it.
    Input given
    Input asked       # `given`, before it got a root
    Vertex start_root  # of `given.start`, where it has directions
    Unreached unreached  # with that Verdict
    bint proving      # keep what a proof needs, and accept no bound without its grounds
    bint keeps_unit   # its steps go into another proof, so they must be in the given weights
    double gap        # see `Tally`
    bint is_design    # so the gap is relative to the cost, even where only leaves cost
    Arena store
    Stop stop
    Tally tally
    bint prepared
    Piece* pieces
    int piece_count
    Cost unit         # the weights' common factor. `given` and all costs here are divided by it
    Cost total_weight
    Flag* tree        # for each input edge; whole only after `finish`
    Flag* start       # `given.start` made feasible, or NULL
    Cost start_cost   # UNLIMITED without a start, or where it breaks a limit
    Flag* taken       # with directions, after `finish`: the Way of each edge of the tree, or 0
    Cost cost         # of the tree, after `finish`; UNLIMITED where it breaks a limit
    Text reductions   # when proving: the steps from the input to the pieces


cdef struct Effort:
    # A piece gets more rounds while its turns, in steps, are within any of these limits.
    bint exact          # with the engines, not just bounds and the walk
    int64_t per_edge
    int64_t any_piece
    int64_t mask_piece  # for a piece that the mask engines can take
    int64_t longest     # but never past this


cdef int prepare(Problem* problem, Context* context, Presolve presolve, Cost wanted) except -1 nogil
cdef bint deserves_round(const Piece* piece, Effort effort) noexcept nogil
cdef int play_rounds(Problem* problem, Context* context, Effort effort) except -1 nogil
cdef int run_engine(
    Problem* problem, Context* context, Stage stage, int64_t steps, Piece** refused
) except -1 nogil
cdef Vertex root_of(const Problem* problem) noexcept nogil
cdef int finish(Problem* problem, Context* context) except -1 nogil


cdef inline Cost figure(const Problem* problem, Cost cost) noexcept nogil:
    """A cost as the caller knows it: a value, but for a design."""
    return cost if problem.given.rates.tariff else (problem.total_weight - cost) * problem.unit


cdef inline bint is_settled(const Problem* problem) noexcept nogil:
    return problem.stop.requested or problem.tally.bound >= problem.tally.best
