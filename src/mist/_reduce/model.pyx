"""Weights and fixed edges as leaf costs.

A forbidden edge is left out. A required edge gets a middle vertex that costs more than any two
others. Where that vertex is a leaf, adding its other edge and dropping an optional edge of the new
cycle makes the tree cheaper. So the model's optimum has every required edge, and any tree of the
model turns into a feasible one that costs no more. With rates, a required edge is just flagged.

With directions the model is a list of arcs, and a middle vertex costs more than all others.
"""
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mist._base.arcs cimport BACKWARD, FORWARD, span_arcs
from mist._base.arena cimport Mark, rewind, take, take_nones, take_zeros
from mist._base.graph cimport Ends, link, span_by_rank
from mist._base.rates cimport Tariff
from mist._base.types cimport NONE, Edge
from mist._base.unionfind cimport singletons, unite
from mist._proof.text cimport end_step, put_number, put_pair, put_word
from mist._reduce.blocks cimport Blocks, find_blocks
from mist._reduce.sheet cimport add_edge, add_vertex, allocate_sheet


cdef inline Flag fixing_of(const Input* given, Edge e) noexcept nogil:
    return given.fixing[e] if given.fixing else <Flag>OPTIONAL


cdef Edge count_required(const Input* given) noexcept nogil:
    cdef Edge e, required = 0
    if given.fixing:
        for e in range(given.graph.m):
            required += given.fixing[e] == REQUIRED
    return required


cdef Cost middle_cost(const Input* given) noexcept nogil:
    cdef Cost heaviest = 0, total = 0
    cdef Vertex v
    for v in range(given.graph.n):
        heaviest, total = max(heaviest, weight_of(given, v)), total + weight_of(given, v)
    return 1 + (total if given.directions.ways else 2 * heaviest)


cdef bint is_too_heavy(const Input* given) noexcept nogil:
    cdef Cost room = MOST_COST
    cdef Vertex v
    if given.weight == NULL:
        return False
    for v in range(given.graph.n):
        if given.weight[v] > room:
            return True
        room -= given.weight[v]
    return count_required(given) > room // middle_cost(given)


cdef Cost divide_weights(Input* given, Arena* store) except -1 nogil:
    """By their greatest common factor, which is returned. Bounds then round up to its multiples."""
    cdef Cost factor = 0, rest
    cdef Vertex v
    for v in range(given.graph.n if given.weight else 0):
        rest = given.weight[v]
        while rest and factor != 1:
            factor, rest = rest, factor % rest
    if factor <= 1:
        return 1
    cdef Cost* divided = <Cost*>take(store, given.graph.n, sizeof(Cost))
    for v in range(given.graph.n):
        divided[v] = given.weight[v] // factor
    given.weight = divided
    return factor


cdef Edge unite_all(const Input* given, Vertex* sets, Fixing fixing) noexcept nogil:
    """Add the edges of one kind to a forest, and count those that fit."""
    cdef Edge e, added = 0
    for e in range(given.graph.m):
        if fixing_of(given, e) == fixing:
            added += unite(sets, given.graph.ends[e].u, given.graph.ends[e].v)
    return added


cdef int count_needs(const Input* given, Arena* arena, Vertex* needs) except -1 nogil:
    """Add the fewest edges that a tree can have at each vertex: in each block the required ones,
    and one at least."""
    cdef Mark mark = arena.top
    cdef Sheet model
    cdef Blocks blocks
    cdef Edge* last = <Edge*>take_nones(arena, given.graph.n, sizeof(Edge))
    cdef Edge i, e
    cdef Vertex v
    cdef int required
    build_model(given, arena, &model, NULL)
    link(&model.graph, arena)
    find_blocks(&model.graph, arena, &blocks)
    for i in range(blocks.count):
        for required in range(1, -1, -1):
            for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
                if model.rates.required[e] == required:
                    for v in (<Vertex*>&model.graph.ends[e])[:2]:
                        needs[v] += required == 1 or last[v] != i
                        last[v] = i
    rewind(arena, mark)
    return 0


cdef int is_over_limit(const Input* given, Arena* arena) except -1 nogil:
    """Does one vertex alone rule out every tree?"""
    cdef Mark mark = arena.top
    cdef Vertex* needs = <Vertex*>take_zeros(arena, given.graph.n, sizeof(Vertex))
    cdef Vertex v
    cdef bint limited = False, over = False
    for v in range(given.graph.n):
        limited |= given.rates.tariff[v].limit < given.graph.n - 1
    if limited:
        count_needs(given, arena, needs)
        for v in range(given.graph.n):
            over |= needs[v] > given.rates.tariff[v].limit
    rewind(arena, mark)
    return over


cdef int examine(const Input* given, Arena* arena) except -1 nogil:
    """The Verdict on whether there is a tree to look for."""
    cdef Mark mark = arena.top
    cdef Vertex* sets = singletons(arena, given.graph.n)
    cdef Edge required = unite_all(given, sets, REQUIRED)
    cdef Edge optional = unite_all(given, sets, OPTIONAL)
    cdef Edge forbidden = unite_all(given, sets, FORBIDDEN)
    rewind(arena, mark)
    if required + optional + forbidden < given.graph.n - 1 and not given.forest:
        return DISCONNECTED
    if required < count_required(given):
        return REQUIRED_CYCLE
    if forbidden:
        return FORBIDDEN_CUT
    if given.rates.tariff:
        return OVER_LIMIT if is_over_limit(given, arena) else FEASIBLE
    return TOO_HEAVY if is_too_heavy(given) else FEASIBLE


cdef int add_with_rates(const Input* given, Arena* arena, Sheet* model) except -1 nogil:
    cdef Edge e
    cdef Vertex _
    allocate_sheet(model, arena, given.graph.n, given.graph.m, True)
    memcpy(model.rates.tariff, given.rates.tariff, given.graph.n * sizeof(Tariff))
    for _ in range(given.graph.n):
        add_vertex(model, 0)
    for e in range(given.graph.m):
        if fixing_of(given, e) != FORBIDDEN:
            model.rates.edge[model.graph.m] = given.rates.edge[e]
            model.rates.required[model.graph.m] = fixing_of(given, e) == REQUIRED
            add_edge(model, given.graph.ends[e].u, given.graph.ends[e].v, e)
    return 0


cdef inline void add_ways(
    Sheet* model, const Input* given, Vertex u, Vertex v, Edge e
) noexcept nogil:
    if not model.is_directed or given.directions.ways[e] & FORWARD:
        add_edge(model, u, v, e)
    if model.is_directed and given.directions.ways[e] & BACKWARD:
        add_edge(model, v, u, e)


cdef int add_plain(const Input* given, Arena* arena, Sheet* model, Text* proof) except -1 nogil:
    cdef Edge e, required = count_required(given)
    cdef Cost dear = middle_cost(given) if required else 0
    cdef Vertex v
    cdef Ends ends
    cdef bint is_directed = given.directions.ways != NULL
    cdef Edge room = (given.graph.m + required) << is_directed
    allocate_sheet(model, arena, given.graph.n + required, room, False)
    model.is_directed = is_directed
    model.hub = given.directions.root if given.directions.is_hub else NONE
    for v in range(given.graph.n):
        add_vertex(model, weight_of(given, v))
    for e in range(given.graph.m):
        ends = given.graph.ends[e]
        if fixing_of(given, e) == OPTIONAL:
            add_ways(model, given, ends.u, ends.v, e)
        elif fixing_of(given, e) == REQUIRED:
            v = add_vertex(model, dear)
            add_ways(model, given, ends.u, v, e)
            add_ways(model, given, v, ends.v, e)
            if proof:
                put_word(proof, "middle")
                put_pair(proof, ends.u, ends.v)
                put_number(proof, dear)
                end_step(proof)
    return 0


cdef int build_model(const Input* given, Arena* arena, Sheet* model, Text* proof) except -1 nogil:
    cdef Vertex v
    if given.rates.tariff:
        add_with_rates(given, arena, model)
    else:
        add_plain(given, arena, model, proof)
    if proof:
        model.name = <Vertex*>take(arena, model.graph.n, sizeof(Vertex))
        for v in range(model.graph.n):
            model.name[v] = v
    return 0


cdef int make_feasible(
    const Input* given, Arena* arena, const Flag* edges, Flag* tree
) except -1 nogil:
    """The feasible tree that keeps as many of the flagged edges as it can. Works in place too."""
    cdef Mark mark = arena.top
    cdef uint64_t* rank = <uint64_t*>take(arena, given.graph.m, sizeof(uint64_t))
    cdef Edge e
    # An out-tree's ranks add up, and one required edge must outweigh all others.
    cdef uint64_t optional = given.graph.n if given.directions.ways else 1
    for e in range(given.graph.m):
        if fixing_of(given, e) == OPTIONAL:
            rank[e] = optional + (not edges[e])
        else:
            rank[e] = 0 if fixing_of(given, e) == REQUIRED else optional + 2
    if given.directions.ways:
        span_arcs(&given.graph, &given.directions, arena, rank, tree)
    else:
        span_by_rank(&given.graph, arena, rank, tree)
    rewind(arena, mark)
    return 0
