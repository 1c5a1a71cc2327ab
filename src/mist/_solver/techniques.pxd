from mist._base.context cimport Context
from mist._core cimport Settings
from mist._model.component cimport Component

# Works until the turn ends, and returns an Outcome.
ctypedef int (*Run)(Component* component, Context* context) except -1 nogil
# A factor on a technique's share for this component as it stands. 0 makes it pass.
ctypedef double (*Pace)(const Component* component) noexcept nogil

cpdef enum Presolve:
    FULL
    QUICK         # without the rules that need bounds and trees of their own
    KEEP_DEGREES  # for the subcubic engine
    COMPONENTS    # no reduction
    BARE          # and no credit for the first tree, so that a technique must bring its own


cdef struct Row:
    # The part of a `Technique` that the rounds read without the GIL.
    Run run       # NULL for one that Python drives
    Pace pace
    int supports
    int needs
    bint is_exact
    int joins
    int every
    double share


cdef const Row* native_rows(int* count) noexcept nogil
cdef void choose_presolve(Settings* settings, Presolve presolve) noexcept nogil


cdef inline bint suits(const Row* row, int features) noexcept nogil:
    return not (features & ~row.supports or row.needs & ~features)


cdef inline double share_of(const Row* row, const Component* component) noexcept nogil:
    if not suits(row, component.features):
        return 0
    return row.share * (row.pace(component) if row.pace else 1)
