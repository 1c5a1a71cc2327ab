from mist._base.arcs cimport Directions
from mist._base.graph cimport Graph
from mist._base.rates cimport Rates
from mist._base.types cimport Cost, Flag, Vertex
from mist._proof.text cimport Text


cdef int put_opening(
    Text* text, const Graph* graph, const Cost* weight, Cost unit, const Rates* rates,
    const Flag* fixing, const Directions* directions, const Flag* tree, Vertex root,
) except -1 nogil
