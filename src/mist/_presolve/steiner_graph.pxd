from mist._base.arena cimport Arena
from mist._base.types cimport Edge, Flag, Vertex
from mist._model.instance cimport Instance, is_directed
from mist._presolve.presolver cimport Presolver, must_give_up


cdef int carry_over(
    Presolver* presolver, const Instance* block, const Flag* is_gone, Vertex* merged, Instance* rest
) except -1 nogil
cdef int complete_steiner_tree(
    const Presolver* presolver, const Instance* instance, Arena* arena, Flag* tree
) except -1 nogil


cdef inline bint gives_up(Presolver* presolver, const Instance* block) noexcept nogil:
    """Only without directions is there a quick tree to fall back on."""
    return not is_directed(block) and must_give_up(presolver, block.graph.m)


cdef inline bint is_worth_a_pass(const Instance* block, Edge changed) noexcept nogil:
    return changed > block.graph.m // 256
