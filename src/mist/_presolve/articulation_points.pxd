from mist._base.blocks cimport Blocks
from mist._base.types cimport Edge
from mist._model.instance cimport Instance
from mist._presolve.presolver cimport Presolver, must_give_up


cdef int close_entries(Presolver* presolver, Instance* whole, Blocks* blocks) except -1 nogil
cdef int settle_articulation_points(
    Presolver* presolver, Instance* whole, Blocks* blocks
) except -1 nogil


cdef inline bint gives_up_at(Presolver* presolver, Edge e, Edge edges_left) noexcept nogil:
    """`must_give_up` for a loop over edges in any order. It looks only at one edge in 65,536."""
    return e & 0xFFFF == 0 and must_give_up(presolver, edges_left)
