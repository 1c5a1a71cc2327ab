"""Optional vertices: the transformation that gives them a root, and facts about such instances.

- With sources, the root is the one that joins them.
- A directed tree's root pays as if it had a parent, and may stay alone. So a given one hangs on an
  added root by a required arc.
- Without directions any terminal is the root.
- Otherwise a hub has an edge to every vertex.
"""
from libc.stdint cimport uint64_t

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.graph cimport Arc, arc_into, degree, link
from mist._base.types cimport NONE
from mist._base.unionfind cimport find, singletons, unite
from mist._model.feasibility cimport FEASIBLE, REQUIRED_CYCLE, UNREACHED, is_solution, spread
from mist._model.instance cimport (
    BOTH_WAYS, FORBIDDEN, NO_LIMIT, OPTIONAL, TERMINAL, add_free_arc, add_free_vertex,
    copy_instance, is_directed, is_terminal,
)
from mist._model.spanning cimport span_arcs

cdef enum:
    MOST_SEARCHES = 64  # for the vertices that reach all terminals


cdef Flag* usable_ways(
    const Instance* instance, const Flag* is_gone, Arena* arena
) except NULL nogil:
    cdef Flag* ways = <Flag*>take(arena, instance.graph.m, sizeof(Flag))
    cdef Edge e
    for e in range(instance.graph.m):
        ways[e] = instance.ways[e] if instance.ways else <Flag>BOTH_WAYS
        if instance.fixing[e] == FORBIDDEN or (is_gone and is_gone[e]):
            ways[e] = 0
    return ways


cdef Flag* reached_from_root(
    const Instance* instance, const Flag* is_gone, Arena* arena
) except NULL nogil:
    """`is_gone` flags edges to leave out beside the forbidden ones, or is NULL."""
    cdef Instance usable = instance[0]
    cdef Flag* seen = <Flag*>take_zeros(arena, instance.graph.n, sizeof(Flag))
    cdef Vertex* queue = <Vertex*>take(arena, instance.graph.n, sizeof(Vertex))
    usable.ways = usable_ways(instance, is_gone, arena)
    spread(&usable, instance.root, True, seen, queue, NULL)
    return seen


cdef Vertex terminal_apart(const Instance* instance, Arena* arena) except -2 nogil:
    """A terminal that no one vertex reaches along with the earlier ones, or NONE. With many
    terminals this may miss one, and the search then finds that there is no tree."""
    cdef Instance usable = instance[0]
    cdef Vertex n = instance.graph.n, searches = 0, terminal, v
    cdef Flag* is_out = <Flag*>take_zeros(arena, n, sizeof(Flag))
    cdef Flag* seen = <Flag*>take_zeros(arena, n, sizeof(Flag))
    cdef Vertex* queue = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef bint any_left
    usable.ways = usable_ways(instance, NULL, arena)
    for terminal in range(instance.root):
        if is_terminal(instance, terminal) and searches < MOST_SEARCHES:
            spread(&usable, terminal, False, seen, queue, NULL)
            searches, any_left = searches + 1, False
            for v in range(instance.root):
                is_out[v], seen[v] = is_out[v] or not seen[v], False
                any_left |= not is_out[v]
            if not any_left:
                return terminal
    return NONE


cdef int holds_required_edges(
    const Instance* instance, const Flag* reached, Arena* arena
) except -1 nogil:
    """A tree with them grows to one on all that the root reaches, so Edmonds's algorithm tells.
    The other vertices are hung on the root for its sake, so a hub may have any number of children
    here. Whether one is enough is left to the search."""
    cdef Instance probe = instance[0]
    cdef Edge m = instance.graph.m, e
    cdef Vertex v
    probe.ways, probe.has_hub = usable_ways(instance, NULL, arena), False
    for e in range(m):
        if not (reached[instance.graph.ends[e].u] and reached[instance.graph.ends[e].v]):
            probe.ways[e] = 0
    copy_instance(&probe, &probe, arena, 0, instance.graph.n)
    for v in range(instance.graph.n):
        if not reached[v]:
            add_free_arc(&probe, instance.root, v, OPTIONAL)
    cdef Flag* tree = <Flag*>take(arena, probe.graph.m, sizeof(Flag))
    cdef void* ranks = take_zeros(arena, probe.graph.m, sizeof(Cost))
    span_arcs(&probe, arena, <uint64_t*>ranks, <uint64_t*>ranks, tree, NULL)
    return is_solution(instance, tree, arena)


cdef int examine_terminals(
    const Instance* instance, bint has_required, Arena* arena, Culprit* culprit
) except -1 nogil:
    cdef const Flag* reached = reached_from_root(instance, NULL, arena)
    cdef Vertex v
    for v in range(instance.graph.n):
        if is_terminal(instance, v) and not reached[v]:
            culprit.other = v
            return UNREACHED
    if instance.has_hub:
        culprit.other = terminal_apart(instance, arena)
        if culprit.other != NONE:
            return UNREACHED
    if has_required and not holds_required_edges(instance, reached, arena):
        return REQUIRED_CYCLE
    return FEASIBLE


cdef void add_root(Instance* instance, Vertex child) noexcept nogil:
    """With NONE for its child, a hub. With directions its edge counts, so limits rise by one."""
    cdef Vertex root = add_free_vertex(instance), v
    for v in range(root):
        if child == NONE or child == v:
            add_free_arc(instance, root, v, OPTIONAL if child == NONE else REQUIRED)
            if is_directed(instance) and instance.degree_costs[v].limit < NO_LIMIT:
                instance.degree_costs[v].limit += 1
    instance.root, instance.has_hub = root, child == NONE
    if child == NONE:
        instance.degree_costs[root].limit = 1
    else:
        instance.prize[child] = TERMINAL


cdef int root_steiner_tree(
    Instance* instance, bint has_root, Arena* store, Arena* arena, Culprit* culprit
) except -1 nogil:
    """Replace the instance by a linked copy with a root, unless it has that. Returns a Verdict."""
    cdef Vertex n = instance.graph.n, first = NONE, v
    cdef bint has_required = False
    cdef Edge e
    if instance.fixing == NULL:
        instance.fixing = <Flag*>take_zeros(store, instance.graph.m, sizeof(Flag))
    copy_instance(instance, instance, store, 1, n)
    for e in range(instance.graph.m):
        if instance.fixing[e] == REQUIRED:
            instance.prize[instance.graph.ends[e].u] = TERMINAL
            instance.prize[instance.graph.ends[e].v] = TERMINAL
            has_required = True
    for v in range(n - 1, -1, -1):
        first = v if is_terminal(instance, v) else first
    if not has_root:
        culprit.vertex = instance.root if is_directed(instance) else first
        if is_directed(instance) or first == NONE:
            add_root(instance, culprit.vertex)
        else:
            instance.root = first
    link(&instance.graph, store)
    cdef Mark mark = arena.top
    cdef int verdict = examine_terminals(instance, has_required, arena, culprit)
    rewind(arena, mark)
    if verdict != UNREACHED:
        culprit.vertex = NONE
    return verdict


cdef int drop_stray_edges(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """Keep only the edges that are connected to the root."""
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Edge e
    for e in range(graph.m):
        if tree[e]:
            unite(sets, graph.ends[e].u, graph.ends[e].v)
    for e in range(graph.m):
        tree[e] = tree[e] and find(sets, graph.ends[e].u) == find(sets, instance.root)
    rewind(arena, mark)
    return 0


cdef bint may_be_leaf(const Instance* instance, Vertex v) noexcept nogil:
    """Some cheapest tree has no leaves but such vertices. A hub's child can never be dropped."""
    cdef const Graph* graph = &instance.graph
    cdef Arc arc
    if instance.has_hub or is_terminal(instance, v):
        return True
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        if is_allowed(instance, arc_into(graph, v, arc)):
            if not is_useless_leaf(instance, arc_into(graph, v, arc)):
                return True
    return False


cdef bint is_classical(const Instance* instance) noexcept nogil:
    """Are there no directions, required edges, negative costs, or degrees that matter?"""
    cdef const DegreeCosts* costs
    cdef Vertex v
    cdef Edge e
    for v in range(instance.graph.n):
        costs = &instance.degree_costs[v]
        if costs.at[0] | costs.at[1] | costs.at[2] or costs.limit < degree(&instance.graph, v):
            return False
    for e in range(instance.graph.m):
        if instance.fixing[e] != OPTIONAL or instance.edge_cost[e] < 0:
            return False
    return not is_directed(instance)


cdef Cost least_cost(const Instance* instance) noexcept nogil:
    """A first bound: every vertex and edge adds the least that it can."""
    cdef const DegreeCosts* costs = instance.degree_costs
    cdef Cost total = 0, least
    cdef Vertex v
    cdef Edge e
    for v in range(instance.graph.n):
        least = costs[v].at[0] if degree(&instance.graph, v) < 2 else least_at(&costs[v])
        total += min(least, instance.prize[v])
    for e in range(instance.graph.m):
        total += sure_cost(instance, e)
    return total
