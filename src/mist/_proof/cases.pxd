from mist._base.context cimport Context
from mist._base.graph cimport Graph
from mist._base.types cimport Vertex
from mist._proof.text cimport Text

cdef enum:
    LARGEST_CLUSTER = 24
    HIGHEST_DEGREE = 8  # of a vertex in a cluster


cdef int put_cluster(
    Text* text, const Graph* graph, Context* context, const Vertex* members, Vertex size,
    const Vertex* position,
) except -1 nogil
