from mist._exact.cycles.learning.state cimport Learner


cdef bint learn_from_conflict(Learner* self) noexcept nogil
