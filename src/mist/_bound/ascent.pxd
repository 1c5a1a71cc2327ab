# What both subgradient ascents share. They only steer: any prices give a true bound.
from mist._base.piece cimport Piece, Prices
from mist._base.types cimport Edge
from mist._bound.priced_tree cimport Kruskal

cdef extern from *:
    # The weight of the past in the running averages.
    const float DIRECTION_MEMORY "0.8f"
    const float USAGE_MEMORY "0.95f"
    # The share of the gap that one step tries to close.
    const double FIRST_STEP "0.1"
    const double STEP_SHRINKAGE "0.6"
    const double LAST_STEP "0.001"
    const float LEAST_NORM "0.01f"

cdef enum:
    MOST_FRACTION_BITS = 11  # so that plain edge weights sort in one pass
    PATIENCE = 30            # rounds without a new record before the step shrinks


cdef inline bint has_converged(const Piece* piece) noexcept nogil:
    return 0 < piece.prices.step < LAST_STEP


cdef inline void note_round(Piece* piece, const Kruskal* kruskal) noexcept nogil:
    cdef Prices* prices = &piece.prices
    cdef Edge e
    prices.rounds_without_gain += 1
    if kruskal.value > prices.record or prices.rounds == 0:
        prices.record = kruskal.value
        prices.rounds_without_gain = 0
    elif prices.rounds_without_gain == PATIENCE:
        prices.rounds_without_gain = 0
        prices.step *= STEP_SHRINKAGE
    for e in range(piece.graph.m):
        prices.usage[e] = USAGE_MEMORY * prices.usage[e] + (1 - USAGE_MEMORY) * kruskal.tree[e]
