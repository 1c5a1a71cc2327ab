"""With optional vertices: delete the edges that dual ascent rules out of any better tree.

A tree with the arc uv has a path from the root to u, and one from v to a leaf. So it costs at least
the bound plus the reduced costs of these. The edges of the best known tree stay, and so one
cheapest tree always does.
"""
from mist._base.arena cimport Arena, Mark, rewind, take, take_zeros
from mist._base.context cimport RULE_DROP, UNLIMITED, Context, spend
from mist._base.graph cimport Graph
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._bounds.dual_ascent cimport Dual, ascend, distances_from, random_root, scores_of
from mist._heuristics.shortest_paths cimport (
    Incumbent, first_steiner_tree, follow_scores, try_nearby_tree, try_shortest_paths,
)
from mist._model.optional_vertices cimport head_of, may_be_leaf, tail_of
from mist._presolve.steiner_graph cimport carry_over, is_worth_a_pass

cdef enum:
    MOST_ASCENTS = 8
    IDLE_ASCENTS = 2  # after which a pass that has dropped nothing ends
    TREES_PER_ASCENT = 3
    # A pass takes no further ascent after so many steps, and a block that is larger takes none.
    MOST_STEPS = 100_000_000
    MOST_EDGES = 1_000_000


cdef int raise_edge_bounds(
    const Instance* block, const Dual* dual, Arena* arena, Cost* bounds
) except -1 nogil:
    cdef const Graph* graph = &block.graph
    cdef Vertex* leaves = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    cdef Vertex count = 0, v
    for v in range(graph.n):
        leaves[count], count = v, count + (v != dual.root and may_be_leaf(block, v))
    cdef const Cost* before = distances_from(graph, dual.reduced, &dual.root, 1, False, arena)
    cdef const Cost* after = distances_from(graph, dual.reduced, leaves, count, True, arena)
    cdef Cost least, paths
    cdef Edge e, a
    for e in range(graph.m):
        least = UNLIMITED
        for a in range(2 * e, 2 * e + 2):
            paths = before[tail_of(graph, a)] + after[head_of(graph, a)]
            least = min(least, paths + dual.reduced[a])
        bounds[e] = max(bounds[e], dual.bound + least)
    return 0


cdef int recall_tree(Presolver* presolver, const Instance* block, Incumbent* best) except -1 nogil:
    """Find a first tree, and one along what is left of the last pass's."""
    cdef Context* context = presolver.context
    cdef float* scores = <float*>take(&context.arena, block.graph.m, sizeof(float))
    cdef Edge e
    best.tree = <Flag*>take(&context.arena, block.graph.m, sizeof(Flag))
    first_steiner_tree(block, context, best)
    for e in range(block.graph.m):
        scores[e] = presolver.favoured[block.origin[e]]
    return follow_scores(block, context, scores, best)


cdef int apply_bound_tests(Presolver* presolver, Instance* block, Instance* rest) except -1 nogil:
    cdef Context* context = presolver.context
    cdef Arena* arena = &context.arena
    cdef Edge m = block.graph.m, dropped = 0, e
    if m > MOST_EDGES:
        return False
    cdef Cost* bounds = <Cost*>take(arena, m, sizeof(Cost))
    cdef Flag* is_gone = <Flag*>take_zeros(arena, m, sizeof(Flag))
    cdef Cost last_step = context.steps + MOST_STEPS
    cdef Incumbent best
    cdef Dual dual
    cdef int ascent, _tree
    recall_tree(presolver, block, &best)
    for e in range(m):
        bounds[e] = -UNLIMITED
    cdef Mark mark = arena.top
    for ascent in range(MOST_ASCENTS):
        if ascent >= IDLE_ASCENTS and dropped == 0:
            break
        if best.value.excess or spend(context, 0) or context.steps > last_step or 4 * dropped > m:
            break
        ascend(block, context, random_root(block, context), 0, &dual, NULL)
        presolver.bound = max(presolver.bound, presolver.settled + dual.bound)
        try_shortest_paths(block, context, scores_of(block, context, &dual), &best)
        for _tree in range(TREES_PER_ASCENT if dual.bound < best.value.cost else 0):
            try_nearby_tree(block, context, best.tree, &best)
        if spend(context, 0):
            break
        raise_edge_bounds(block, &dual, arena, bounds)
        rewind(arena, mark)
        dropped = 0
        for e in range(m):
            is_gone[e] = bounds[e] >= best.value.cost and not best.tree[e]
            dropped += is_gone[e]
    for e in range(m):
        presolver.favoured[block.origin[e]] = best.tree[e]
    if not is_worth_a_pass(block, dropped):
        return False
    context.counts[<int>RULE_DROP] += dropped
    return carry_over(presolver, block, is_gone, NULL, rest)
