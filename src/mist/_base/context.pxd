# What one thread needs to work: scratch memory, random numbers, counters and the one stop check.
#
# Effort is counted in steps of a nanosecond or two each, never read from the clock, so a solve
# with no time limit does the same work on every run.
from libc.stdint cimport int64_t, uint32_t, uint64_t

from mist._base.arena cimport Arena
from mist._base.counters cimport COUNTERS, STAGES, Stage

ctypedef bint (*Callback)(void* data) noexcept nogil

cdef extern from "<stdint.h>":
    const int64_t UNLIMITED "(INT64_MAX / 4)"


cdef struct Stop:
    # Shared by all threads of a solve. Once `requested` is set, it stays set.
    bint requested
    double deadline        # on the clock of `now`
    int64_t checks_left    # for tests: when positive, the check this many from now stops
    const Stop* outer      # of the solve that this one serves, or NULL


cdef struct Context:
    Arena arena
    Stop* stop
    Callback callback      # asked now and then whether to stop; may be NULL
    void* callback_data
    double next_callback
    int64_t steps          # done so far
    int64_t next_check     # the step at which to look at the clock, and at `turn_end`
    int64_t turn_end       # the step at which the running stage must give way
    uint64_t random
    Stage stage
    int64_t counts[<int>COUNTERS]
    int64_t closed[<int>STAGES]  # pieces, by the stage that closed them


cdef double now() noexcept nogil
cdef void reset_context(Context* context, Stop* stop, uint64_t seed) noexcept nogil
cdef bint check(Context* context) noexcept nogil


cdef inline bint spend(Context* context, int64_t steps) noexcept nogil:
    """Count work done. True when the stage must return: its turn is over, or the solve is."""
    context.steps += steps
    return context.steps >= context.next_check and check(context)


cdef inline void begin_turn(Context* context, Stage stage, int64_t steps) noexcept nogil:
    context.stage = stage
    context.turn_end = context.steps + steps
    context.next_check = min(context.next_check, context.turn_end)


cdef inline int64_t steps_left(const Context* context) noexcept nogil:
    return max(context.turn_end - context.steps, 0)


cdef inline uint32_t random_below(Context* context, uint32_t limit) noexcept nogil:
    """The high half of Knuth's 64-bit linear congruential generator, scaled to the limit."""
    context.random = context.random * 6364136223846793005ULL + 1442695040888963407ULL
    return ((context.random >> 32) * limit) >> 32
