"""Split a graph into pieces: blocks and rules in turn, until neither changes anything.

A spanning tree is a spanning tree of each block, chosen independently. A cut vertex has an edge
in each of its blocks, so it is internal anyway and costs 0 in all of them. With rates, see
`joints.pyx`. With arcs, a block has a root of its own, where it is entered.
"""
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from mist._base.arcs cimport Directions, way_from
from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.context cimport spend
from mist._base.counters cimport RULE_BLOCK
from mist._base.edgeset cimport EdgeSet, empty_set, slot_of, slots_for
from mist._base.graph cimport Arc, Ends, degree, link
from mist._base.piece cimport Piece
from mist._base.rates cimport Tariff
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._proof.text cimport put_word
from mist._reduce.arc_rules cimport close_entries, shrink_arcs
from mist._reduce.blocks cimport Blocks, find_blocks, find_components
from mist._reduce.joints cimport part_at_joints
from mist._reduce.rules cimport settle_ring, shrink
from mist._reduce.sheet cimport (
    add_edge, add_vertex, allocate_names, allocate_sheet, copy_edge_rates,
)
from mist._reduce.trades cimport is_all_flat, settle_by_kruskal, shrink_by_trades

cdef enum:
    # All passes together read at most this many times the input, which keeps the time linear.
    MOST_READINGS = 16
    STEPS_PER_EDGE = 20


cdef int add_piece(Reduction* reduction, const Sheet* block) except -1 nogil:
    cdef Arena* store = reduction.store
    cdef Vertex n = block.graph.n
    cdef Edge m = block.graph.m
    cdef Piece* piece
    if reduction.piece_count == reduction.piece_room:
        reduction.piece_room = 2 * reduction.piece_room + 4
        piece = <Piece*>take(store, reduction.piece_room, sizeof(Piece))
        if reduction.piece_count:
            memcpy(piece, reduction.pieces, reduction.piece_count * sizeof(Piece))
        reduction.pieces = piece
    piece = &reduction.pieces[reduction.piece_count]
    memset(piece, 0, sizeof(Piece))
    piece.graph.n, piece.graph.m = n, m
    piece.graph.ends = <Ends*>copy(store, block.graph.ends, m * sizeof(Ends))
    piece.cost = <Cost*>copy(store, block.cost, n * sizeof(Cost))
    piece.origin = <Edge*>copy(store, block.origin, m * sizeof(Edge))
    piece.tree = <Flag*>take(store, m, sizeof(Flag))
    if block.name:
        piece.name = <Vertex*>copy(store, block.name, n * sizeof(Vertex))
    if block.is_directed:
        pair_arcs(piece, block, reduction)
    link(&piece.graph, store)
    if block.rates.tariff:
        copy_rates(piece, block, store)
    reduction.piece_count += 1
    return 0


cdef int pair_arcs(Piece* piece, const Sheet* block, Reduction* reduction) except -1 nogil:
    """Make one edge of an arc and its reverse. The piece has a copy of the arcs so far."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef Edge m = block.graph.m, a
    cdef EdgeSet edges = empty_set(piece.graph.ends, m, take(arena, slots_for(m), sizeof(Edge)))
    cdef Flag* is_head = <Flag*>take_zeros(arena, block.graph.n, sizeof(Flag))
    cdef Flag* ways = <Flag*>take_zeros(reduction.store, m, sizeof(Flag))
    cdef Edge* e
    cdef Ends ends
    piece.graph.m, piece.back_origin = 0, <Edge*>take(reduction.store, m, sizeof(Edge))
    for a in range(m):
        ends = block.graph.ends[a]
        e, is_head[ends.v] = slot_of(&edges, ends), True
        if e[0] == NONE:
            e[0], piece.graph.m = piece.graph.m, piece.graph.m + 1
            piece.graph.ends[e[0]], piece.origin[e[0]] = ends, block.origin[a]
        piece.back_origin[e[0]] = block.origin[a]
        ways[e[0]] |= way_from(&piece.graph, e[0], ends.u)
    piece.directions = Directions(ways, 0, block.hub != NONE)
    while is_head[piece.directions.root]:
        piece.directions.root += 1
    rewind(arena, mark)
    return 0


cdef int copy_rates(Piece* piece, const Sheet* block, Arena* store) except -1 nogil:
    cdef Vertex n = block.graph.n, v, required
    cdef Edge m = block.graph.m
    cdef Arc arc
    piece.rates.tariff = <Tariff*>copy(store, block.rates.tariff, n * sizeof(Tariff))
    piece.rates.edge = <Cost*>copy(store, block.rates.edge, m * sizeof(Cost))
    piece.rates.required = <Flag*>copy(store, block.rates.required, m * sizeof(Flag))
    piece.fewest = <Vertex*>take(store, n, sizeof(Vertex))
    for v in range(n):
        required = 0
        for arc in piece.graph.arcs[piece.graph.first[v]:piece.graph.first[v + 1]]:
            required += piece.rates.required[arc.edge]
        piece.cost[v], piece.fewest[v] = piece.rates.tariff[v].at[0], max(required, 1)
    return 0


cdef inline void* copy(Arena* arena, const void* data, size_t size) except NULL nogil:
    return memcpy(take(arena, size, 1), data, size)


cdef inline Cost cost_in_block(const Sheet* sheet, const Blocks* blocks, Vertex v) noexcept nogil:
    return 0 if blocks.is_cut[v] else sheet.cost[v]


cdef void extract(
    const Sheet* sheet, const Blocks* blocks, Edge i, Vertex* renamed, Sheet* block
) noexcept nogil:
    """Copy group i to `block`. `renamed` is all NONE before and after."""
    cdef Edge e
    cdef Ends ends
    block.graph.n = block.graph.m = 0
    for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
        ends = sheet.graph.ends[e]
        if renamed[ends.u] == NONE:
            renamed[ends.u] = add_vertex(block, cost_in_block(sheet, blocks, ends.u))
        if renamed[ends.v] == NONE:
            renamed[ends.v] = add_vertex(block, cost_in_block(sheet, blocks, ends.v))
        add_edge(block, renamed[ends.u], renamed[ends.v], sheet.origin[e])
    if block.rates.tariff:
        for e in range(block.graph.m):
            ends = sheet.graph.ends[blocks.edges[blocks.start[i] + e]]
            block.rates.tariff[renamed[ends.u]] = sheet.rates.tariff[ends.u]
            block.rates.tariff[renamed[ends.v]] = sheet.rates.tariff[ends.v]
            copy_edge_rates(block, e, sheet, blocks.edges[blocks.start[i] + e])
    block.hub = NONE if sheet.hub == NONE else renamed[sheet.hub]
    if block.name:
        for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
            ends = sheet.graph.ends[e]
            block.name[renamed[ends.u]] = sheet.name[ends.u]
            block.name[renamed[ends.v]] = sheet.name[ends.v]
    for e in blocks.edges[blocks.start[i]:blocks.start[i + 1]]:
        renamed[sheet.graph.ends[e].u] = renamed[sheet.graph.ends[e].v] = NONE


cdef int run_pass(Reduction* reduction, Sheet* sheet, bint by_blocks, Sheet* rest) except -1 nogil:
    """Settle, shrink into `rest` (unless that is NULL) or keep as a piece each part of a sheet."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef Blocks blocks
    cdef Sheet block
    cdef Vertex v
    cdef Edge i, e
    cdef bint with_rates = sheet.rates.tariff != NULL
    link(&sheet.graph, arena)
    if by_blocks:
        find_blocks(&sheet.graph, arena, &blocks)
        reduction.context.counts[<int>RULE_BLOCK] += blocks.count
    else:
        find_components(&sheet.graph, arena, &blocks)
    if with_rates:
        part_at_joints(reduction, sheet, &blocks)
    elif sheet.is_directed:
        close_entries(sheet, &blocks, arena)
    for v in range(sheet.graph.n):
        if degree(&sheet.graph, v) == 0:
            reduction.settled += sheet.cost[v]
    cdef Vertex* renamed = <Vertex*>take_nones(arena, sheet.graph.n, sizeof(Vertex))
    allocate_sheet(&block, arena, sheet.graph.n, sheet.graph.m, with_rates)
    allocate_names(&block, reduction, sheet.graph.n)
    block.is_directed = sheet.is_directed
    for i in range(blocks.count):
        if blocks.start[i + 1] - blocks.start[i] == 1:
            e = blocks.edges[blocks.start[i]]
            reduction.tree[sheet.origin[e]] = True
            reduction.settled += cost_in_block(sheet, &blocks, sheet.graph.ends[e].u)
            reduction.settled += cost_in_block(sheet, &blocks, sheet.graph.ends[e].v)
            continue
        extract(sheet, &blocks, i, renamed, &block)
        if by_blocks and block.graph.n == block.graph.m and not (with_rates or block.is_directed):
            settle_ring(reduction, &block)
        elif rest == NULL or spend(reduction.context, STEPS_PER_EDGE * <int64_t>block.graph.m):
            add_piece(reduction, &block)
        elif block.is_directed:
            if block.hub != NONE or not shrink_arcs(reduction, &block, rest):
                add_piece(reduction, &block)
        elif with_rates:
            if not shrink_by_trades(reduction, &block, rest):
                add_piece(reduction, &block)
        elif not shrink(reduction, &block, rest):
            add_piece(reduction, &block)
    rewind(arena, mark)
    return 0


cdef int reduce_to_pieces(Reduction* reduction, Sheet* whole) except -1 nogil:
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef int64_t allowance = MOST_READINGS * <int64_t>whole.graph.m
    cdef Sheet[2] sheets
    cdef Sheet* sheet = whole
    cdef Sheet* rest
    cdef int turn
    cdef bint with_rates = whole.rates.tariff != NULL
    if with_rates and is_all_flat(whole, arena):
        return settle_by_kruskal(reduction, whole)
    # Only blocks with a cycle are passed on, and those have no more vertices than edges.
    for turn in range(2):
        allocate_sheet(&sheets[turn], arena, whole.graph.m, whole.graph.m, with_rates)
        allocate_names(&sheets[turn], reduction, whole.graph.m)
        sheets[turn].is_directed = whole.is_directed
    if reduction.proof:
        put_word(reduction.proof, "blocks\n")
    while sheet.graph.n:
        allowance -= sheet.graph.m
        if spend(reduction.context, STEPS_PER_EDGE * <int64_t>sheet.graph.m) or allowance < 0:
            run_pass(reduction, sheet, True, NULL)
            break
        rest = &sheets[sheet == &sheets[0]]
        rest.graph.n = rest.graph.m = 0
        run_pass(reduction, sheet, True, rest)
        sheet = rest
    rewind(arena, mark)
    return 0


cdef int split_into_components(Reduction* reduction, Sheet* whole) except -1 nogil:
    if reduction.proof:
        put_word(reduction.proof, "components\n")
    return run_pass(reduction, whole, False, NULL)
