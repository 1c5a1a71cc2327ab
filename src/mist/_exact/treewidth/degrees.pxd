# What a state knows of its vertices' degrees, in one word, and what they add to its penalty.
#
# A plain piece has two sets of slots: those with an edge, and above them those with two. Vertices
# that cost nothing are in neither. With rates each slot has four bits, which count up to a cap.
from libc.stdint cimport int64_t, uint64_t

from mist._base.bits cimport bit, pop
from mist._base.piece cimport Piece
from mist._base.rates cimport Tariff, charge
from mist._base.types cimport NONE, Cost, Mask, Vertex
from mist._bound.units cimport NEVER, least_net, net
from mist._exact.treewidth.elimination cimport SLOTS

cdef extern from *:
    const int64_t MOST_PENALTY "((int64_t) 1 << 61)"  # more than any programme allows

cdef enum:
    HIGHEST_COUNT = 15


cdef struct Meter:
    # A vertex's penalty is its net cost, less the least that this can be.
    Vertex cap           # from here on the count changes no cost, or else it is the limit
    bint is_limit
    Vertex degree        # in the edges that take part
    int64_t overrun      # what each edge past the cap is sure to add
    int64_t* penalty     # for each count up to the cap: the least, or NEVER


cdef struct Bag:
    # What a join needs to know about each slot.
    int leaving          # the slot that leaves after the join, or NONE
    Cost[SLOTS] cost
    int64_t[SLOTS] price
    int64_t[SLOTS] leaf_penalty
    Mask no_edge_left    # among the vertices that cost something
    Mask one_edge_left
    # With rates, in place of those.
    Mask shared          # the slots that both tables use
    const Meter* meter[SLOTS]
    Vertex[SLOTS] left_by_first   # edges that each table has not decided
    Vertex[SLOTS] left_by_second
    const Tariff* tariff          # of the vertex that leaves


cdef struct Degrees:
    # What follows from the degrees of two entries alone.
    uint64_t counts
    Cost cost            # to add now
    int64_t penalty
    Cost sure_cost       # to add now or later, since some vertices can only end as leaves
    int64_t sure_penalty


cdef inline void note_slot(
    Bag* bag, int slot, const Piece* piece, Vertex v, Vertex edges_left
) noexcept nogil:
    bag.cost[slot], bag.price[slot] = piece.cost[v], piece.prices.best[v]
    bag.leaf_penalty[slot] = piece.prices.top[v] - piece.prices.best[v]
    if piece.cost[v]:
        bag.no_edge_left |= <Mask>(edges_left == 0) << slot
        bag.one_edge_left |= <Mask>(edges_left == 1) << slot


cdef inline bint add_degrees(
    const Bag* bag, uint64_t a, uint64_t b, int64_t allowance, Degrees* out
) noexcept nogil:
    """Above the bound, a leaf pays its cost less its price, and each edge past a vertex's second
    pays that vertex's price. False where the penalty passes the allowance."""
    cdef Mask rest = (a >> SLOTS & b) | (a << SLOTS & b), slots = bit(SLOTS) - 1
    cdef int slot
    out.penalty = 0
    while rest:
        out.penalty += bag.price[pop(&rest) % SLOTS]
        if out.penalty > allowance:
            return False
    cdef Mask once = (a | b) & slots, twice = (a | b) >> SLOTS | (a & b & slots)
    if bag.no_edge_left & ~once:
        return False
    out.cost, out.sure_cost, out.sure_penalty = 0, 0, out.penalty
    rest = (bag.no_edge_left & ~twice) | (bag.one_edge_left & ~once)
    while rest:
        slot = pop(&rest)
        out.sure_cost += bag.cost[slot]
        out.sure_penalty += bag.leaf_penalty[slot]
        if slot == bag.leaving:
            out.cost += bag.cost[slot]
            out.penalty += bag.leaf_penalty[slot]
    out.counts = twice << SLOTS | once
    if bag.leaving != NONE:
        out.counts &= ~(bit(bag.leaving) | bit(bag.leaving + SLOTS))
    return out.sure_penalty <= allowance


cdef inline uint64_t as_counts(uint64_t sets) noexcept nogil:
    """From the plain form to the other."""
    cdef uint64_t counts = 0
    while sets:
        counts += <uint64_t>1 << 4 * (pop(&sets) % SLOTS)
    return counts


cdef inline Vertex cap_of(const Tariff* tariff, Vertex degree) noexcept nogil:
    if tariff.limit < degree:
        return tariff.limit
    if degree > 2 and tariff.at[2] != tariff.at[1]:
        return 3
    return 2 if degree > 1 and tariff.at[1] != tariff.at[0] else 0


cdef inline void set_meter(
    Meter* meter, const Piece* piece, Vertex v, Vertex degree, int64_t* penalty
) noexcept nogil:
    """Past the cap the net cost is linear in the degree. Where it rises, edges pay as they come."""
    cdef const Tariff* tariff = &piece.rates.tariff[v]
    cdef int64_t price = piece.prices.signed_best[v]
    cdef int64_t least = least_net(piece, v, price, 0, piece.graph.n)
    cdef Vertex cap = cap_of(tariff, degree), count
    meter[0] = Meter(cap, tariff.limit < degree, degree, 0, penalty)
    if cap >= piece.fewest[v]:
        meter.overrun = max(-price, 0)
    for count in range(cap):
        penalty[count] = NEVER if count < piece.fewest[v] else net(piece, v, price, count) - least
    penalty[cap] = least_net(piece, v, price, cap, degree) - least


cdef inline int64_t least_penalty(const Meter* meter, Vertex count, Vertex more) noexcept nogil:
    """With up to so many more edges."""
    cdef int64_t result = NEVER, each
    for each in meter.penalty[count:min(count + more, meter.cap) + 1]:
        result = min(result, each)
    return result


cdef inline void note_shared(
    Bag* bag, int slot, const Meter* meter, Vertex first_seen, Vertex second_seen
) noexcept nogil:
    if meter.cap:
        bag.shared |= bit(slot)
        bag.meter[slot] = meter
        bag.left_by_first[slot] = meter.degree - first_seen
        bag.left_by_second[slot] = meter.degree - second_seen


cdef inline bint add_counts(
    const Bag* bag, uint64_t a, uint64_t b, int64_t allowance, Degrees* out
) noexcept nogil:
    """With rates, an entry's penalty has what its bag is sure to pay. So for each shared vertex,
    what the two entries had gives way to what they have together."""
    cdef Mask rest = bag.shared
    cdef const Meter* meter
    cdef int slot
    cdef Vertex x, y, count, more
    cdef int64_t penalty
    out.counts, out.penalty, out.cost, out.sure_cost = a | b, 0, 0, 0
    while rest:
        slot = pop(&rest)
        meter, x, y = bag.meter[slot], a >> 4 * slot & 15, b >> 4 * slot & 15
        count = min(x + y, meter.cap)
        more = bag.left_by_first[slot] + bag.left_by_second[slot] - meter.degree
        penalty = least_penalty(meter, count, more)
        if (meter.is_limit and x + y > count) or penalty > MOST_PENALTY:
            return False
        out.penalty += (
            penalty + (x + y - count) * meter.overrun
            - least_penalty(meter, x, bag.left_by_first[slot])
            - least_penalty(meter, y, bag.left_by_second[slot])
        )
        if out.penalty > MOST_PENALTY:
            return False
        out.counts ^= <uint64_t>((x | y) ^ count) << 4 * slot
    if bag.leaving != NONE:
        out.cost = charge(bag.tariff, out.counts >> 4 * bag.leaving & 15)
        out.counts &= ~(<uint64_t>15 << 4 * bag.leaving)
    out.sure_penalty = out.penalty
    return out.penalty <= allowance
