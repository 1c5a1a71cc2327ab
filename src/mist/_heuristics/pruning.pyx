"""Strong pruning: the cheapest subtree with the root and the terminals, from the leaves up."""
from mist._base.arena cimport Mark, rewind, take
from mist._base.bits cimport prefetch
from mist._base.context cimport UNLIMITED
from mist._base.graph cimport Arc, Graph, arc_into, look_ahead
from mist._base.heap cimport Heap, allocate_heap, pop, push
from mist._base.types cimport NONE, Cost, Edge, Vertex
from mist._model.instance cimport DegreeCosts, cost_at, is_directed, is_terminal
from mist._model.optional_vertices cimport cost_of_arc

cdef enum:
    LOOK_AHEAD = 16  # vertices between asking for memory and using it


cdef struct Subtree:
    # Subtrees are numbered by their places in a search from the root, which suits the cache.
    Vertex parent
    Edge arc       # from its parent
    Cost net       # the least that it costs with that arc, less the prizes that it collects
    bint is_needed
    bint is_kept   # if its parent is


cdef void choose_children(
    const Instance* instance, Vertex v, Subtree* below, Vertex place, Heap* children, Vertex* ranked
) noexcept nogil:
    """Whatever number of children v keeps, the best are those that cost least."""
    cdef const DegreeCosts* costs = &instance.degree_costs[v]
    cdef Vertex count = children.size, fewest = 0, kept = 0, edges = v != instance.root, i
    cdef Cost total = 0, least = UNLIMITED
    for i in range(count):
        ranked[i] = pop(children)
        fewest += below[ranked[i]].is_needed
    below[place].is_needed = fewest > 0 or is_terminal(instance, v)
    if instance.has_hub and v == instance.root:
        fewest = max(fewest, 1)
    elif instance.has_hub and not is_directed(instance):
        edges = below[place].parent != 0
    for i in range(count + 1):
        if i == fewest or (fewest < i <= costs.limit - edges):
            if total + cost_at(costs, edges + i) < least:
                least, kept = total + cost_at(costs, edges + i), i
        total += below[ranked[i]].net if i < count else 0
    for i in range(count):
        below[ranked[i]].is_kept = i < kept
    if v != instance.root:
        below[place].net = least + cost_of_arc(instance, below[place].arc)
        below[place].net -= 0 if is_terminal(instance, v) else instance.prize[v]


cdef Vertex list_subtrees(
    const Instance* instance, const Flag* tree, Vertex* order, Subtree* below
) noexcept nogil:
    """Breadth first, so that a vertex's children lie side by side. Returns their number."""
    cdef const Graph* graph = &instance.graph
    cdef Vertex size = 1, place = 0, v
    cdef Arc arc
    order[0], below[0] = instance.root, Subtree(NONE, NONE, 0, True, True)
    while place < size:
        look_ahead(graph, order + place, size - place)
        v = order[place]
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if tree[arc.edge] and (place == 0 or arc.to != order[below[place].parent]):
                below[size] = Subtree(place, arc_into(graph, v, arc) ^ 1, 0, False, False)
                order[size], size = arc.to, size + 1
        place += 1
    return size


cdef int prune(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    cdef Vertex n = instance.graph.n, place
    cdef Mark mark = arena.top
    cdef Subtree* below = <Subtree*>take(arena, n, sizeof(Subtree))
    cdef Vertex* order = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef Vertex* ranked = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef Heap children
    allocate_heap(&children, arena, n)
    cdef Vertex size = list_subtrees(instance, tree, order, below), child = size - 1
    for place in range(size - 1, -1, -1):
        if place > LOOK_AHEAD:
            prefetch(&instance.degree_costs[order[place - LOOK_AHEAD]])
            prefetch(&instance.prize[order[place - LOOK_AHEAD]])
            prefetch(&instance.edge_cost[below[place - LOOK_AHEAD].arc >> 1])
        while below[child].parent == place:
            push(&children, child, -UNLIMITED if below[child].is_needed else below[child].net)
            child -= 1
        choose_children(instance, order[place], below, place, &children, ranked)
    for place in range(1, size):
        below[place].is_kept &= below[below[place].parent].is_kept
        tree[below[place].arc >> 1] = below[place].is_kept
    rewind(arena, mark)
    return 0
