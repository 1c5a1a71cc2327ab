"""Windows: edges that lie close together."""
import numpy as np

from mist._base.arena cimport Arena, Mark, rewind, take, take_zeros
from mist._base.context cimport random_below
from mist._base.graph cimport Arc, Graph
from mist._base.types cimport Edge, Flag, Vertex
from mist._improve.handle cimport Handle


def edges_near(Handle handle not None, wanted, Edge count):
    """Flags for the `count` wanted edges that are nearest to a random vertex."""
    cdef const Graph* graph = &handle.piece.graph
    cdef Arena* arena = &handle.context.arena
    cdef Mark mark = arena.top
    cdef const Flag[::1] is_wanted = wanted.view(np.uint8)
    if is_wanted.shape[0] != graph.m:
        raise ValueError(f"{is_wanted.shape[0]} flags for {graph.m} edges")
    result = np.zeros(graph.m, bool)
    cdef Flag[::1] chosen = result.view(np.uint8)
    cdef Flag* seen = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef Vertex* queue = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex done = 0, size = 1, v
    cdef Arc arc
    with nogil:
        queue[0] = random_below(&handle.context, graph.n)
        seen[queue[0]] = True
        while done < size and count > 0:
            v = queue[done]
            done += 1
            for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
                if is_wanted[arc.edge] and not chosen[arc.edge] and count > 0:
                    chosen[arc.edge] = True
                    count -= 1
                if not seen[arc.to]:
                    seen[arc.to], queue[size] = True, arc.to
                    size += 1
    rewind(arena, mark)
    return result
