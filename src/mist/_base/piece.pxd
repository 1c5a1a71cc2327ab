# One problem sits under every feature: find the spanning tree that costs least. A piece is one such
# problem, and every stage takes a piece and tightens its tree or its bound. In a plain piece only
# leaves cost anything; the others have rates.
from cpython.pythread cimport PyThread_type_lock
from libc.stdint cimport int32_t, int64_t, uint64_t

from mist._base.arcs cimport Directions
from mist._base.arena cimport Arena, Buffer
from mist._base.context cimport Context, Stop, spend
from mist._base.graph cimport Graph
from mist._base.rates cimport Rates
from mist._base.types cimport Cost, Edge, Flag, Mask, Vertex


cpdef enum Outcome:
    # What a stage returns; -1 is a raised MemoryError. All past DONE are refusals.
    DONE
    TOO_MANY_VERTICES
    DEGREE_TOO_HIGH
    TOO_WIDE
    TABLES_TOO_LARGE
    LIMIT_TOO_HIGH


cdef struct Tally:
    # Sums over all pieces of a solve, and over what the reductions settled.
    Cost best
    Cost bound
    Cost cutoff              # NONE, or: stop once best <= cutoff or bound > cutoff
    double gap               # if positive, stop once the two are this close: see `is_within_gap`
    Cost total               # of all weights; NONE for a design
    Stop* stop
    PyThread_type_lock lock  # guards trees and sums where threads share them; else NULL
    bint sealed              # the proof is being written, so no bound may rise any more
    int lacking              # pieces that have no tree within their limits yet
    bint hopeless            # one of them never will


cdef enum Basis:
    BY_DEGREES  # the first bound, which needs no data
    BY_PRICES   # an int32 for each vertex, or an int64 with rates, in the units of prices
    BY_STEPS    # the text of the steps
    BY_WRITER   # Python keeps a function that writes the steps


cdef struct Grounds:
    # What a piece's bound rests on, for the proof.
    Basis basis
    Arena* store
    Buffer* buffer
    size_t size


cdef struct Prices:
    # The state of the price ascent between turns; see `_bound/ascent.pxd`. Prices and values are
    # in units of 2^-shift of a cost.
    int shift
    int32_t* top             # each vertex's cost, rounded down: the most that its price may be
    int32_t* best            # the prices that gave the highest bound
    int64_t value            # that bound
    float* current
    int64_t* signed_best     # with rates, these two stand for the three above
    double* signed_current
    float* direction
    float* usage             # for each edge, its running share of the ascent's trees
    double step
    int64_t record           # the highest value along the ascent itself
    int rounds
    int rounds_without_gain


cdef struct Piece:
    Graph graph              # simple, connected and linked, with three vertices or more
    Cost* cost               # of each vertex as a leaf
    Rates rates
    Vertex* fewest           # with rates: each vertex's required edges, and 1 at least
    int64_t excess           # of the tree. While it has any, `best` is more than any tree costs
    Edge* origin             # each edge's number in the graph that was split
    Directions directions    # only a plain piece can have any
    Edge* back_origin        # then `origin` is for the way forward, and this for the way back
    Flag* tree               # always a spanning tree
    Cost best                # the tree costs at most this
    Cost bound               # no tree costs less
    Tally* tally
    Prices prices
    int round                # how many rounds of turns it has had
    int idle_rounds          # in a row, in which the walk gained nothing
    bint prices_help         # have prices ever raised the bound?
    Grounds* grounds         # NULL unless a proof is wanted. Then only grounds raise the bound
    Vertex* name             # with a proof: each vertex's number in the model


cdef void lock(Tally* tally) noexcept nogil
cdef void unlock(Tally* tally) noexcept nogil
cdef void add_to_tally(Tally* tally, Cost best, Cost bound) noexcept nogil
cdef Cost leaf_cost(
    const Graph* graph, const Cost* cost, const Flag* tree, Arena* arena
) except -1 nogil
cdef int offer(Piece* piece, Context* context, const Flag* tree) except -1 nogil
cdef int span_piece(
    const Piece* piece, Arena* arena, uint64_t* rank, Flag* tree
) except -1 nogil
cdef int offer_masks(Piece* piece, Context* context, const Mask* tree) except -1 nogil
cdef void raise_bound(Piece* piece, Context* context, Cost bound) noexcept nogil
cdef int raise_bound_on(
    Piece* piece, Context* context, Cost bound, Basis basis, const void* data, size_t size
) except -1 nogil
cdef void copy_tree(Piece* piece, Flag* tree) noexcept nogil
cdef Cost ceiling(Piece* piece) noexcept nogil


cdef inline bint is_plain(const Piece* piece) noexcept nogil:
    return piece.rates.tariff == NULL


cdef inline bint is_directed(const Piece* piece) noexcept nogil:
    return piece.directions.ways != NULL


cdef inline bint is_closed(const Piece* piece) noexcept nogil:
    return piece.bound >= piece.best


cdef inline bint must_return(const Piece* piece, Context* context, int64_t steps) noexcept nogil:
    """`spend`, and true also once the piece is closed, perhaps by another thread."""
    return spend(context, steps) or is_closed(piece)


cdef inline Cost dearest(const Piece* piece) noexcept nogil:
    cdef Cost most = 0
    cdef Vertex v
    for v in range(piece.graph.n):
        most = max(most, piece.cost[v])
    return most
