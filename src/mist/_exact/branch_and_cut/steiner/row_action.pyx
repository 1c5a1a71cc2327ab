"""An LP of cuts, by the augmented Lagrangian method with Hildreth's row actions.

The point x is pulled toward its last value, the anchor, by a quadratic term. That makes x a simple
function of the multipliers, and each cut in turn moves its own until x just keeps to it. After one
sweep over the cuts the anchor moves to x. A step takes linear time and needs no basis, so this
reaches graphs that the simplex method does not. It only steers: no bound rests on its floats.
"""
from libc.math cimport fabs
from libc.string cimport memcpy, memmove, memset

from mist._base.arena cimport Arena, new_buffer, reserve, take, take_zeros
from mist._base.bits cimport bit, bit_length, scramble
from mist._base.context cimport UNLIMITED
from mist._base.types cimport NONE

cdef float CLOSE_ENOUGH = 0.001  # to 1, for a cut to be left alone
cdef float OVERSHOOT = 0.02

cdef enum:
    MOST_IDLE_ROUNDS = 1
    MOST_CUTS = 1 << 28
    STEPS_PER_CUT = 12


cdef int open_cuts(
    Cuts* self, Context* context, Edge columns, const Cost* cost, double stiffness
) except -1 nogil:
    """The caller sets `trial`, once the first cuts have their multipliers."""
    cdef Arena* arena = &context.arena
    memset(self, 0, sizeof(Cuts))
    self.context, self.columns, self.cost, self.stiffness = context, columns, cost, stiffness
    self.anchor = <float*>take_zeros(arena, columns, sizeof(float))
    self.trial = <float*>take(arena, columns, sizeof(float))
    self.cuts, self.entries, self.index = new_buffer(arena), new_buffer(arena), new_buffer(arena)
    return 0


cdef int32_t* slot_of(const Cuts* self, uint64_t digest) noexcept nogil:
    """Two cuts with one digest count as one, which can only weaken the bound."""
    cdef int32_t* index = <int32_t*>self.index.data
    cdef uint64_t at = digest >> (64 - self.index_bits)
    while index[at] != NONE and cut_at(self, index[at]).digest != digest:
        at = (at + 1) & (bit(self.index_bits) - 1)
    return &index[at]


cdef void reindex(Cuts* self) noexcept nogil:
    cdef int32_t i
    memset(self.index.data, 0xFF, bit(self.index_bits) * sizeof(int32_t))
    for i in range(self.count):
        slot_of(self, cut_at(self, i).digest)[0] = i


cdef bint make_room(Cuts* self, int32_t size) noexcept nogil:
    cdef Arena* arena = &self.context.arena
    cdef int bits = bit_length(self.count + 1) + 1
    if self.count == MOST_CUTS or not reserve(arena, self.cuts, (self.count + 1) * sizeof(Cut)):
        return False
    if bits > self.index_bits:
        if not reserve(arena, self.index, bit(bits) * sizeof(int32_t)):
            return False
        self.index_bits = bits
        reindex(self)
    return reserve(arena, self.entries, (self.size + size) * sizeof(Edge))


cdef Cut* find_or_add(Cuts* self, const Edge* columns, int32_t size) noexcept nogil:
    """NULL where the memory limit leaves no room for it."""
    cdef uint64_t digest = 0, each
    cdef Edge column
    if not make_room(self, size):
        return NULL
    for column in columns[:size]:
        if self.cost[column] < UNLIMITED:
            each = scramble(column + 1)
            digest += scramble(each ^ each >> 32)
    self.context.steps += STEPS_PER_CUT + 2 * size
    cdef int32_t* slot = slot_of(self, digest)
    if slot[0] == NONE:
        memcpy(<Edge*>self.entries.data + self.size, columns, size * sizeof(Edge))
        cut_at(self, self.count)[0] = Cut(self.size, size, 0, digest, 0)
        slot[0], self.count, self.size = self.count, self.count + 1, self.size + size
    return cut_at(self, slot[0])


cdef inline float positive(float value) noexcept nogil:
    return value if value > 0 else 0


cdef inline float shift_for(const Cuts* self, const Cut* cut) noexcept nogil:
    """What to add to the cut's columns so that they sum to 1, by Newton's method."""
    cdef const Edge* columns = columns_of(self, cut)
    cdef const float* trial = self.trial
    cdef float total = 0, highest = trial[columns[0]], shift, value
    cdef int32_t used = 0, before
    cdef Edge column
    for column in columns[:cut.size]:
        value = trial[column]
        total, used, highest = total + positive(value), used + (value > 0), max(highest, value)
    if (total >= 1 and cut.multiplier == 0) or fabs(total - 1) < CLOSE_ENOUGH:
        return 0
    shift = (1 - total) / used if used else 1 - highest
    while shift > 0:  # more columns may come into use, and then it has gone too far
        before, used, total = used, 0, 0
        for column in columns[:cut.size]:
            value = trial[column] + shift
            total, used = total + positive(value), used + (value > 0)
        self.context.steps += cut.size
        if used == before or total < 1 + OVERSHOOT:
            break
        shift += (1 - total) / used
    return shift


cdef void project(Cuts* self, Cut* cut, double* capacity) noexcept nogil:
    """Move the cut's multiplier, and x with it. Unless it is NULL, `capacity` follows x on arcs."""
    cdef const Edge* columns = columns_of(self, cut)
    cdef float* trial = self.trial
    cdef float shift = shift_for(self, cut)
    cdef Edge column
    self.context.steps += STEPS_PER_CUT + cut.size
    if shift == 0:
        return
    if shift * self.stiffness <= -cut.multiplier:
        shift, cut.multiplier = -cut.multiplier / self.stiffness, 0
    else:
        cut.multiplier += shift * self.stiffness
    for column in columns[:cut.size - 1 if capacity else 0]:
        capacity[column] += positive(trial[column] + shift) - positive(trial[column])
    for column in columns[:cut.size]:
        trial[column] += shift


cdef void take_step(Cuts* self) noexcept nogil:
    cdef float* trial = self.trial
    cdef float* anchor = self.anchor
    cdef float x
    cdef int32_t i
    for i in range(self.count):
        project(self, cut_at(self, i), NULL)
    for i in range(self.columns):
        x = positive(trial[i])
        trial[i], anchor[i] = trial[i] + (x - anchor[i]), x
    self.context.steps += self.columns // 2


cdef void drop_idle_cuts(Cuts* self) noexcept nogil:
    cdef Edge* entries = <Edge*>self.entries.data
    cdef int32_t count = self.count, i
    cdef Cut cut
    self.count = self.size = 0
    for i in range(count):
        cut = cut_at(self, i)[0]
        cut.idle = 0 if cut.multiplier > 0 else cut.idle + 1
        if cut.idle <= MOST_IDLE_ROUNDS:
            memmove(entries + self.size, entries + cut.start, cut.size * sizeof(Edge))
            cut.start = self.size
            cut_at(self, self.count)[0] = cut
            self.count, self.size = self.count + 1, self.size + cut.size
    if count:
        reindex(self)


cdef void find_reduced_costs(
    const Cuts* self, Cost scale, Cost* reduced, Cost* total
) noexcept nogil:
    """In integers, with each multiplier times `scale` rounded down. `total` gets their sum."""
    cdef const Cut* cut
    cdef Cost multiplier
    cdef Edge column
    cdef int32_t i
    total[0] = 0
    memset(reduced, 0, self.columns * sizeof(Cost))
    for i in range(self.count):
        cut = cut_at(self, i)
        multiplier = <Cost>(cut.multiplier * scale)
        total[0] += multiplier
        for column in columns_of(self, cut)[:cut.size if multiplier else 0]:
            reduced[column] -= multiplier
    for i in range(self.columns):
        reduced[i] = UNLIMITED if self.cost[i] == UNLIMITED else reduced[i] + scale * self.cost[i]
    self.context.steps += self.size + 2 * self.columns
