from mist._base.context cimport Context
from mist._base.types cimport Flag
from mist._model.instance cimport Instance


cdef int first_tree(
    const Instance* instance, Context* context, Flag* tree, bint may_fail
) except -1 nogil
