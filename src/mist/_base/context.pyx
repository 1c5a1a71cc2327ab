from cpython.time cimport monotonic
from libc.string cimport memset

from mist._base.bits cimport scramble

cdef enum:
    STEPS_BETWEEN_CHECKS = 50_000

# A callback may have to wait for the GIL, so it is asked far less often than the clock.
cdef double SECONDS_BETWEEN_CALLBACKS = 0.02


cdef double now() noexcept nogil:
    return monotonic()


cdef void reset_context(Context* context, Stop* stop, uint64_t seed) noexcept nogil:
    """Ready the context for a new solve. Its arena and callback stay."""
    context.stop = stop
    context.next_callback = 0
    context.steps = 0
    context.gain = 0
    context.next_check = 0
    context.turn_end = UNLIMITED
    context.random = scramble(seed + 1)
    memset(context.counts, 0, sizeof(context.counts))
    memset(context.closed, 0, sizeof(context.closed))


cdef bint check(Context* context) noexcept nogil:
    """The one stop check: deadline, callback (which sees Ctrl-C), other threads, end of turn."""
    cdef Stop* stop = context.stop
    cdef const Stop* outer = stop.outer
    cdef double time = now()
    cdef int64_t interval = STEPS_BETWEEN_CHECKS
    if stop.checks_left > 0:
        interval = 0
        stop.checks_left -= 1
        if stop.checks_left == 0:
            stop.requested = True
    while outer and not outer.requested:
        outer = outer.outer
    if time >= stop.deadline or outer:
        stop.requested = True
    if context.callback and not stop.requested and time >= context.next_callback:
        if context.next_callback > 0 and context.callback(context.callback_data):
            stop.requested = True
        context.next_callback = time + SECONDS_BETWEEN_CALLBACKS
    context.next_check = 0 if stop.requested else min(context.steps + interval, context.turn_end)
    return stop.requested or context.steps >= context.turn_end
