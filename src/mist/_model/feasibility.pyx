"""Whether an instance has a tree to look for, and whether some edges are one."""
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mist._base.arena cimport Mark, rewind, take, take_nones, take_zeros
from mist._base.blocks cimport Blocks, find_blocks
from mist._base.context cimport check
from mist._base.graph cimport Arc, Ends, Graph, link, look_ahead, span_by_rank
from mist._base.types cimport NONE, Edge
from mist._base.unionfind cimport find, singletons, unite
from mist._model.instance cimport (
    BOTH_WAYS, FORBIDDEN, FORWARD, OPTIONAL, REQUIRED, fixing_of, has_costs, is_directed,
    is_terminal, may_leave, orient, way_from,
)
from mist._model.spanning cimport span_arcs

cdef enum:
    MANY_EDGES = 100_000  # with fewer, a linear pass is too short to be worth stopping


cdef int examine_edges(const Instance* instance, bint forest, Arena* arena) except -1 nogil:
    """The Verdict on an instance without directions, limits aside."""
    cdef const Ends* ends = instance.graph.ends
    cdef Mark mark = arena.top
    cdef Vertex* sets = singletons(arena, instance.graph.n)
    cdef Vertex missing = instance.graph.n - 1
    cdef Edge fixings = instance.graph.m if instance.fixing else 0, e
    cdef bint has_cycle = False, has_cut = False
    for e in range(fixings):
        if instance.fixing[e] == REQUIRED:
            has_cycle |= find(sets, ends[e].u) == find(sets, ends[e].v)
            missing -= unite(sets, ends[e].u, ends[e].v)
    for e in range(instance.graph.m):
        if missing and fixing_of(instance, e) == OPTIONAL:
            missing -= unite(sets, ends[e].u, ends[e].v)
    for e in range(fixings if missing else 0):
        if unite(sets, ends[e].u, ends[e].v):
            has_cut, missing = True, missing - 1
    rewind(arena, mark)
    if missing and not forest:
        return DISCONNECTED
    return REQUIRED_CYCLE if has_cycle else FORBIDDEN_CUT if has_cut else FEASIBLE


cdef int examine_limits(
    const Instance* instance, Context* context, Culprit* culprit
) except -1 nogil:
    """In each block a vertex needs its required edges, and one edge at least. Returns OVER_LIMIT
    where that passes some vertex's limit. A stop may cut this short, since nothing relies on it."""
    cdef Arena* arena = &context.arena
    cdef Vertex n = instance.graph.n, v
    cdef bint limited = False
    for v in range(n if has_costs(instance) else 0):
        if not (instance.has_hub and v == instance.root):  # which lies in one block
            limited |= instance.degree_costs[v].limit < n - 1
    if not limited or (instance.graph.m >= MANY_EDGES and check(context)):
        return FEASIBLE
    cdef Mark mark = arena.top
    cdef Graph usable = Graph(n, 0, <Ends*>take(arena, instance.graph.m, sizeof(Ends)), NULL, NULL)
    cdef Flag* fixing = <Flag*>take(arena, instance.graph.m, sizeof(Flag))
    cdef Vertex* needs = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    cdef Edge* last = <Edge*>take_nones(arena, n, sizeof(Edge))
    cdef Blocks blocks
    cdef Edge i, e
    cdef int kind
    for e in range(instance.graph.m):
        usable.ends[usable.m], fixing[usable.m] = instance.graph.ends[e], fixing_of(instance, e)
        usable.m += instance.ways[e] != 0 if instance.ways else fixing[usable.m] != FORBIDDEN
    link(&usable, arena)
    find_blocks(&usable, arena, &blocks, context)
    if usable.m >= MANY_EDGES and check(context):
        blocks.count = 0
    for i in range(blocks.count):
        for kind in range(<int>REQUIRED, <int>OPTIONAL - 1, -1):
            for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
                for v in (<Vertex*>&usable.ends[e])[:2 if fixing[e] == kind else 0]:
                    needs[v] += kind == REQUIRED or last[v] != i
                    last[v] = i
    for v in range(n - 1, -1, -1):
        if needs[v] > instance.degree_costs[v].limit:
            culprit[0] = Culprit(v, needs[v])
    rewind(arena, mark)
    return FEASIBLE if culprit.vertex == NONE else OVER_LIMIT


cdef void spread(
    const Instance* instance, Vertex start, bint onward, Flag* seen, Vertex* queue, Flag* tree
) noexcept nogil:
    """Flag the vertices that `start` reaches, or that reach it, past none that is flagged. The
    edges that lead to them are flagged in `tree`, unless that is NULL."""
    cdef const Graph* graph = &instance.graph
    cdef Vertex done = 0, size = 1, v
    cdef Arc arc
    queue[0], seen[start] = start, True
    while done < size:
        look_ahead(graph, queue + done, size - done)
        v, done = queue[done], done + 1
        for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
            if not seen[arc.to] and may_leave(instance, arc.edge, v if onward else arc.to):
                queue[size], seen[arc.to], size = arc.to, True, size + 1
                if tree:
                    tree[arc.edge] = True


cdef Flag* close_ways(Instance* instance, Arena* arena) except NULL nogil:
    """Close the ways of forbidden edges, and flag the heads of required edges that have one way.
    Where only leaves cost, such an edge becomes its head's only arc, and so needs no fixing."""
    cdef const Graph* graph = &instance.graph
    cdef Edge fixings = graph.m if instance.fixing else 0, e
    cdef Flag* is_head = <Flag*>take_zeros(arena, graph.n, sizeof(Flag))
    cdef Vertex* head = <Vertex*>take_nones(arena, fixings, sizeof(Vertex))
    cdef Arc arc
    for e in range(fixings):
        if instance.fixing[e] == FORBIDDEN:
            instance.ways[e] = 0
        elif instance.fixing[e] == REQUIRED and instance.ways[e] != BOTH_WAYS:
            head[e] = graph.ends[e].v if instance.ways[e] == FORWARD else graph.ends[e].u
    for e in range(fixings):
        if head[e] == NONE:
            continue
        if not has_costs(instance):
            instance.fixing[e] = OPTIONAL
            for arc in graph.arcs[graph.first[head[e]]:graph.first[head[e] + 1]]:
                if arc.edge != e or is_head[head[e]]:  # two such edges close each other
                    instance.ways[arc.edge] &= way_from(graph, arc.edge, head[e])
        is_head[head[e]] = True
    return is_head


cdef int find_roots(
    Instance* instance, Arena* arena, Flag* roots, Culprit* culprit
) except -1 nogil:
    """Narrow the ways of a linked instance, and flag the vertices that can be its root: the given
    one, or any where that is NONE. Returns a Verdict."""
    cdef Mark mark = arena.top
    cdef Vertex n = instance.graph.n, source = instance.root, v
    cdef const Flag* is_head = close_ways(instance, arena)
    cdef Vertex* queue = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef Flag* seen = <Flag*>take_zeros(arena, n, sizeof(Flag))
    cdef int verdict = REQUIRED_CYCLE
    # If any vertex reaches all, the last that starts a sweep does, and so do those that reach it.
    for v in range(n if instance.root == NONE else 0):
        if not seen[v]:
            source = v
            spread(instance, v, True, seen, queue, NULL)
    if source != 0 or instance.root != NONE:  # else that was the only sweep
        memset(seen, 0, n)
        spread(instance, source, True, seen, queue, NULL)
    roots[source] = True
    if instance.root == NONE:
        spread(instance, source, False, roots, queue, NULL)
    for v in range(n):
        roots[v] &= not is_head[v]
        verdict = FEASIBLE if roots[v] else verdict
    for v in range(n - 1, -1, -1):
        if not seen[v]:
            verdict, culprit[0] = UNREACHED, Culprit(source, v)
    rewind(arena, mark)
    return verdict


cdef int make_feasible(const Instance* instance, Arena* arena, Flag* tree) except -1 nogil:
    """Change the flagged edges into a tree that keeps to the fixings, with the fewest changes."""
    cdef Mark mark = arena.top
    cdef uint64_t* rank = <uint64_t*>take(arena, instance.graph.m, sizeof(uint64_t))
    cdef Edge e
    for e in range(instance.graph.m):
        if fixing_of(instance, e) == OPTIONAL:
            rank[e] = 1 + (not tree[e])
        else:
            rank[e] = 0 if instance.fixing[e] == REQUIRED else 3
    if is_directed(instance):
        span_arcs(instance, arena, rank, rank, tree, NULL)
    else:
        span_by_rank(&instance.graph, arena, rank, tree)
    rewind(arena, mark)
    return 0


cdef int is_steiner_tree(const Instance* instance, const Flag* tree, Arena* arena) except -1 nogil:
    """`is_solution` with optional vertices. A hub's second child only breaks its limit."""
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef Vertex* sets = singletons(arena, graph.n)
    cdef Flag* taken = <Flag*>take(arena, graph.m, sizeof(Flag))
    cdef bint sound = True
    cdef Edge e, size = 0
    cdef Vertex v
    for e in range(graph.m):
        sound &= fixing_of(instance, e) != (FORBIDDEN if tree[e] else REQUIRED)
        if tree[e]:
            sound &= unite(sets, graph.ends[e].u, graph.ends[e].v)
            size += 1
    cdef Vertex leader = find(sets, instance.root)
    sound &= -sets[leader] == size + 1 and size >= instance.has_hub
    for v in range(graph.n):
        sound &= not is_terminal(instance, v) or find(sets, v) == leader
    if sound and is_directed(instance):
        sound = orient(instance, tree, arena, taken) == size + 1
    rewind(arena, mark)
    return sound


cdef bint is_spanning_forest(const Graph* graph, const Flag* tree, Vertex* sets) noexcept nogil:
    cdef bint sound = True
    cdef Edge e, size = 0
    for e in range(graph.m):
        if tree[e]:
            sound &= unite(sets, graph.ends[e].u, graph.ends[e].v)
            size += 1
    for e in range(graph.m if size < graph.n - 1 else 0):
        sound &= not unite(sets, graph.ends[e].u, graph.ends[e].v)
    return sound


cdef int is_solution(const Instance* instance, const Flag* tree, Arena* arena) except -1 nogil:
    """Is this a spanning forest that keeps to the fixings and the directions? Limits aside."""
    if instance.prize:
        return is_steiner_tree(instance, tree, arena)
    cdef const Graph* graph = &instance.graph
    cdef Mark mark = arena.top
    cdef bint sound
    cdef Edge e, children = 0
    if is_directed(instance):
        sound = orient(instance, tree, arena, <Flag*>take(arena, graph.m, 1)) == graph.n
    else:
        sound = is_spanning_forest(graph, tree, singletons(arena, graph.n))
    for e in range(graph.m if instance.fixing else 0):
        sound &= instance.fixing[e] != (FORBIDDEN if tree[e] else REQUIRED)
    for e in range(graph.m if instance.has_hub else 0):
        children += tree[e] != 0 and graph.ends[e].u == instance.root
    rewind(arena, mark)
    return sound and children <= 1
