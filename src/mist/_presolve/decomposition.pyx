"""Presolve: split an instance into blocks and reduce each, until neither changes anything.

A spanning tree is a spanning tree of each block. `articulation_points.pyx` says when those can be
chosen independently. With directions a block has a root of its own, where every path enters it.
An instance with optional vertices is reduced as a whole.
"""
from libc.stdint cimport int64_t
from libc.string cimport memchr, memcpy, memset

from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.blocks cimport Blocks, find_blocks, find_components
from mist._base.context cimport RULE_BLOCK, UNLIMITED, Context, spend
from mist._base.edgeset cimport EdgeSet, empty_set, look_ahead, slot_of, slots_for
from mist._base.graph cimport Arc, Ends, degree, link
from mist._base.types cimport NONE, Edge, Flag, Vertex
from mist._model.component cimport Component
from mist._model.instance cimport (
    BOTH_WAYS, LIMITS, WEIGHTS, add_edge, add_vertex, allocate_like, copy_instance, features_of,
    has_costs, is_directed,
)
from mist._model.optional_vertices cimport reached_from_root
from mist._presolve.articulation_points cimport (
    close_entries, gives_up_at, settle_articulation_points,
)
from mist._presolve.presolve_graph cimport build_presolve_graph
from mist._presolve.presolver cimport (
    Reduction, drop_directions, may_give_up, merge_last_edge, must_give_up,
)
from mist._presolve.steiner_graph cimport carry_over, gives_up
from mist._proof.text cimport put_word

cdef enum:
    # All passes together read at most this many times the input, which keeps the time linear.
    MOST_READINGS = 16
    STEPS_PER_EDGE = 20
    # With optional vertices passes gain less each, and matter more.
    MOST_STEINER_READINGS = 100


cdef int copy_directed_edges(
    Presolver* presolver, Instance* to, const Instance* block
) except -1 nogil:
    """An arc and its reverse become one edge. Also finds the root."""
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Edge m = block.graph.m, e
    cdef EdgeSet edges = empty_set(to.graph.ends, m, take(arena, slots_for(m), sizeof(Edge)))
    cdef Flag* is_head = <Flag*>take_zeros(arena, block.graph.n, sizeof(Flag))
    cdef bint differs = False
    cdef Edge* slot
    cdef Ends ends
    for e in range(m):
        if gives_up_at(presolver, e, m):
            return 0
        look_ahead(&edges, block.graph.ends + e, m - e)
        ends = block.graph.ends[e]
        slot, is_head[ends.v] = slot_of(&edges, ends), True
        is_head[ends.u] |= block.ways[e] == BOTH_WAYS
        differs |= block.back_cost != NULL and block.back_cost[e] != block.edge_cost[e]
        add_edge(to, ends.u, ends.v, block, e)
        if slot[0] == NONE:
            slot[0] = to.graph.m - 1
        else:
            merge_last_edge(to, slot[0])
    while is_head[to.root]:
        to.root += 1
    to.has_hub, to.back_cost = block.has_hub, to.back_cost if differs else NULL
    rewind(arena, mark)
    return 0


cdef int survey(Presolver* presolver, Component* component) except -1 nogil:
    """Find a component's features, and the least degree of each vertex."""
    cdef const Instance* instance = &component.instance
    cdef Vertex n = instance.graph.n, v, required
    cdef Arc arc
    component.features = features_of(instance) & ~(WEIGHTS | LIMITS)
    if not has_costs(instance):
        for v in range(n):
            component.features |= WEIGHTS * (instance.leaf_cost[v] > 1)
        return 0
    component.least_degree = <Vertex*>take(presolver.store, n, sizeof(Vertex))
    for v in range(n):
        required = 0
        for arc in instance.graph.arcs[instance.graph.first[v]:instance.graph.first[v + 1]]:
            required += instance.fixing[arc.edge]
        component.least_degree[v] = required if instance.prize else max(required, 1)
        component.features |= LIMITS * (instance.degree_costs[v].limit < degree(&instance.graph, v))
        presolver.infeasible |= instance.degree_costs[v].limit < component.least_degree[v]
    return 0


cdef int add_component(Presolver* presolver, const Instance* block) except -1 nogil:
    cdef Arena* store = presolver.store
    cdef Component* component
    if presolver.count == presolver.room:
        presolver.room = 2 * presolver.room + 4
        component = <Component*>take(store, presolver.room, sizeof(Component))
        if presolver.count:
            memcpy(component, presolver.components, presolver.count * sizeof(Component))
        presolver.components = component
    component = <Component*>memset(&presolver.components[presolver.count], 0, sizeof(Component))
    cdef Instance* instance = &component.instance
    copy_instance(instance, block, store, 0, 0)
    if is_directed(block) and block.prize == NULL:
        instance.graph.m = instance.root = 0
        copy_directed_edges(presolver, instance, block)
        if presolver.gave_up:
            return 0
    link(&instance.graph, store)
    component.tree = <Flag*>take(store, instance.graph.m, sizeof(Flag))
    survey(presolver, component)
    presolver.count += 1
    return 0


cdef void extract(
    Presolver* presolver, Instance whole, const Edge* edges, Edge m, Vertex* renamed,
    Instance* result,
) noexcept nogil:
    """Copy these edges to the empty `result`. `renamed` is all NONE before and after."""
    cdef Instance block = result[0]  # the compiler can keep such copies in registers
    cdef bint has_root = False
    cdef Edge e
    cdef Ends ends
    for e in edges[:m]:
        if gives_up_at(presolver, e, m):
            return
        ends = whole.graph.ends[e]
        if renamed[ends.u] == NONE:
            renamed[ends.u] = add_vertex(&block, &whole, ends.u)
        if renamed[ends.v] == NONE:
            renamed[ends.v] = add_vertex(&block, &whole, ends.v)
        add_edge(&block, renamed[ends.u], renamed[ends.v], &whole, e)
    for e in edges[:m if whole.ways else 0]:
        has_root |= whole.ways[e] != BOTH_WAYS
    block.has_hub = whole.has_hub and renamed[whole.root] != NONE
    if not has_root:  # an earlier pass has shown that directions do not matter here
        drop_directions(&block)
    result[0] = block
    if block.graph.n == whole.graph.n:
        memset(renamed, 0xFF, whole.graph.n * sizeof(Vertex))
        return
    for e in edges[:m]:
        renamed[whole.graph.ends[e].u] = renamed[whole.graph.ends[e].v] = NONE


cdef int reduce(Presolver* presolver, Instance* block, Instance* rest) except -1 nogil:
    """Try the reductions that suit a block until one takes it. The whole comes without `rest`."""
    cdef const Reduction* row
    cdef int i, features
    for i in range(presolver.reduction_count):
        row, features = &presolver.reductions[i], features_of(block)
        if features & ~row.supports or row.needs & ~features or row.on_whole != (rest == NULL):
            continue
        if (row.writes_proofs or presolver.proof == NULL) and row.apply(presolver, block, rest):
            return True
    return False


cdef int run_pass(Presolver* presolver, Instance* whole, Instance* rest) except -1 nogil:
    """Settle each block, reduce it into `rest` (unless that is NULL), or keep it as a component."""
    cdef Arena* arena = &presolver.context.arena
    cdef Blocks blocks
    cdef Instance empty, block
    cdef Edge i, m
    cdef Context* poller = presolver.context if may_give_up(presolver, whole.graph.m) else NULL
    if must_give_up(presolver, whole.graph.m):
        return 0
    link(&whole.graph, arena)
    if presolver.reduction_count:
        find_blocks(&whole.graph, arena, &blocks, poller)
        presolver.context.counts[<int>RULE_BLOCK] += blocks.count
    else:
        find_components(&whole.graph, arena, &blocks)
    if must_give_up(presolver, whole.graph.m):
        return 0
    if is_directed(whole):
        close_entries(presolver, whole, &blocks)
    if must_give_up(presolver, whole.graph.m):
        return 0
    settle_articulation_points(presolver, whole, &blocks)
    if must_give_up(presolver, whole.graph.m):
        return 0
    cdef Vertex* renamed = <Vertex*>take_nones(arena, whole.graph.n, sizeof(Vertex))
    allocate_like(&empty, whole, arena, whole.graph.n, whole.graph.m)
    for i in range(blocks.count):
        m, block = blocks.start[i + 1] - blocks.start[i], empty
        if m == 1:
            presolver.tree[whole.origin[blocks.edges[blocks.start[i]]]] = True
            continue
        extract(presolver, whole[0], blocks.edges + blocks.start[i], m, renamed, &block)
        if must_give_up(presolver, m):
            break
        if rest == NULL or spend(presolver.context, STEPS_PER_EDGE * <int64_t>m):
            add_component(presolver, &block)
        elif not reduce(presolver, &block, rest) and not must_give_up(presolver, m):
            add_component(presolver, &block)
        if must_give_up(presolver, m):
            break
    return 0


cdef int run_passes(Presolver* presolver, Instance* whole) except -1 nogil:
    cdef int64_t allowance = MOST_READINGS * <int64_t>whole.graph.m
    cdef Instance[2] rests
    cdef Instance* rest
    cdef Mark mark
    cdef int turn
    # Only blocks with a cycle are passed on, and those have no more vertices than edges.
    for turn in range(2):
        allocate_like(&rests[turn], whole, &presolver.context.arena, whole.graph.m, whole.graph.m)
    mark = presolver.context.arena.top
    while whole.graph.n and not presolver.gave_up:
        allowance -= whole.graph.m
        if spend(presolver.context, STEPS_PER_EDGE * <int64_t>whole.graph.m) or allowance < 0:
            return run_pass(presolver, whole, NULL)
        rest = &rests[whole == &rests[0]]
        rest.graph.n = rest.graph.m = 0
        run_pass(presolver, whole, rest)
        rewind(&presolver.context.arena, mark)
        whole = rest
    return 0


cdef int run_steiner_passes(Presolver* presolver, Instance* whole) except -1 nogil:
    """Leaves one component, or none where only the root is left and no proof is wanted."""
    cdef Arena* arena = &presolver.context.arena
    cdef int64_t allowance = MOST_STEINER_READINGS * <int64_t>whole.graph.m
    cdef Instance other
    cdef Instance* rest = &other
    allocate_like(rest, whole, arena, whole.graph.n, whole.graph.m)
    cdef Mark mark = arena.top
    link(&whole.graph, arena)
    # A component that is sent to another process must keep its numbers there.
    if memchr(reached_from_root(whole, NULL, arena), 0, whole.graph.n):
        carry_over(presolver, whole, NULL, NULL, rest)
        whole, rest = rest, whole
    while whole.graph.m and allowance > 0 and not gives_up(presolver, whole):
        rewind(arena, mark)
        rest.graph.n = rest.graph.m = 0
        allowance -= whole.graph.m
        if spend(presolver.context, STEPS_PER_EDGE * <int64_t>whole.graph.m):
            break
        link(&whole.graph, arena)
        if not reduce(presolver, whole, rest):
            break
        whole, rest = rest, whole
    if presolver.gave_up:
        return 0
    if whole.graph.m or presolver.proof:
        return add_component(presolver, whole)
    presolver.settled += whole.degree_costs[0].at[0]
    return 0


cdef int presolve_steiner_tree(Presolver* presolver, const Instance* instance) except -1 nogil:
    cdef Edge m = instance.graph.m, e
    cdef Instance whole
    if gives_up(presolver, instance):
        return 0
    presolver.along = <Edge*>take(presolver.store, m, sizeof(Edge))
    presolver.bound = -UNLIMITED
    presolver.favoured = <Flag*>take_zeros(presolver.store, m, sizeof(Flag))
    for e in range(m):
        presolver.along[e] = e
    cdef Mark mark = presolver.context.arena.top
    build_presolve_graph(instance, &presolver.context.arena, presolver.proof, &whole)
    run_steiner_passes(presolver, &whole)
    rewind(&presolver.context.arena, mark)
    return 0


cdef int presolve(Presolver* presolver, const Instance* instance) except -1 nogil:
    """With no reductions, this only splits the instance into its connected parts."""
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Instance whole
    if instance.prize:
        return presolve_steiner_tree(presolver, instance)
    if must_give_up(presolver, instance.graph.m):
        return 0
    build_presolve_graph(instance, arena, presolver.proof, &whole)
    if not reduce(presolver, &whole, NULL):
        if presolver.proof:
            put_word(presolver.proof, "blocks\n" if presolver.reduction_count else "components\n")
        if presolver.reduction_count:
            run_passes(presolver, &whole)
        else:
            run_pass(presolver, &whole, NULL)
    rewind(arena, mark)
    return 0
