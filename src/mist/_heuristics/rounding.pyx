"""Rounding a relaxation's fractional solution to a tree, with local search from there."""
from libc.stdint cimport uint64_t

from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport steps_left
from mist._base.types cimport Edge, Flag
from mist._heuristics.ejection_chains cimport improve_by_chains
from mist._heuristics.leaf_exchange cimport improve_leaves
from mist._heuristics.lin_kernighan cimport search_from, suits_lin_kernighan
from mist._heuristics.shortest_paths cimport round_to_steiner_tree
from mist._model.component cimport DONE, offer
from mist._model.instance cimport has_costs, is_directed
from mist._model.spanning cimport LONG_RUN_EDGES, span, span_arcs

cdef enum:
    LEVELS = 255


cdef int round_scores(Component* component, Context* context, const float* scores) except -1 nogil:
    """Take the edges with high scores (0 to 1) first, and improve that tree until the turn ends."""
    if component.instance.prize:
        return round_to_steiner_tree(component, context, scores)
    if steps_left(context) and suits_lin_kernighan(component):
        return search_from(component, context, scores)
    cdef Mark mark = context.arena.top
    cdef Edge m = component.instance.graph.m, e
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(&context.arena, m, sizeof(Flag))
    for e in range(m):
        rank[e] = <uint64_t>(LEVELS * max(0.0, 1 - scores[e]) + 0.5)
    if m < LONG_RUN_EDGES or not is_directed(&component.instance):
        span(&component.instance, &context.arena, rank, tree)
    elif not span_arcs(&component.instance, &context.arena, rank, rank, tree, context):
        rewind(&context.arena, mark)
        return DONE
    if steps_left(context) and has_costs(&component.instance):
        improve_by_chains(component, context, tree)
    elif steps_left(context):
        improve_leaves(component, context, component.instance.leaf_cost, component.bound, tree)
    offer(component, context, tree)
    rewind(&context.arena, mark)
    return DONE


cdef int round_usage(Component* component, Context* context) except -1 nogil:
    """The subgradient method's trees average to a solution of the relaxation."""
    return round_scores(component, context, component.multipliers.usage)
