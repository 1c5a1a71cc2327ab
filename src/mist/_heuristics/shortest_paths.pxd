from mist._base.context cimport Context
from mist._base.types cimport Flag
from mist._model.component cimport Component
from mist._model.instance cimport Evaluation, Instance


cdef struct Incumbent:
    Flag* tree
    Evaluation value


cdef int first_steiner_tree(
    const Instance* instance, Context* context, Incumbent* best
) except -1 nogil
cdef int try_shortest_paths(
    const Instance* instance, Context* context, const float* scores, Incumbent* best
) except -1 nogil
cdef int follow_scores(
    const Instance* instance, Context* context, const float* scores, Incumbent* best
) except -1 nogil
cdef int try_nearby_tree(
    const Instance* instance, Context* context, const Flag* tree, Incumbent* best
) except -1 nogil
cdef int round_to_steiner_tree(
    Component* component, Context* context, const float* scores
) except -1 nogil
cdef int search_by_shortest_paths(Component* component, Context* context) except -1 nogil
cdef int ascend_and_round(Component* component, Context* context) except -1 nogil
