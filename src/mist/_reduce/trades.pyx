"""The rules that shrink one block that has rates. A vertex is free if its degree is of no concern.

Each argument trades one edge of a cheapest tree for another. A vertex's rise is the most that one
more edge can cost it, which has no end where its limit binds. Its fall is the most that one fewer
can.
"""
from libc.stdint cimport uint64_t

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.context cimport UNLIMITED
from mist._base.counters cimport RULE_FORK, RULE_LINK, RULE_RING, RULE_SERIES, RULE_SPARE
from mist._base.graph cimport (
    Arc, Ends, Graph, degree, find_bottlenecks, link, sort_by_key, span_by_rank,
)
from mist._base.rates cimport Tariff, charge, is_flat, rank_by_weight
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._base.unionfind cimport find, singletons, unite
from mist._proof.steps cimport put_part
from mist._proof.text cimport Text, end_step, put_pair, put_step, put_word
from mist._reduce.sheet cimport append_simple, is_free, make_free


cdef struct Trading:
    Reduction* reduction
    Sheet* block
    Cost* rise         # UNLIMITED where a limit binds
    Cost* fall
    Flag* dropped
    Edge changes


cdef int is_all_flat(const Sheet* sheet, Arena* arena) except -1 nogil:
    cdef Mark mark = arena.top
    cdef Vertex* degrees = <Vertex*>take_zeros(arena, sheet.graph.n, sizeof(Vertex))
    cdef Vertex v
    cdef Ends ends
    cdef bint flat = True
    for ends in sheet.graph.ends[:sheet.graph.m]:
        degrees[ends.u] += 1
        degrees[ends.v] += 1
    for v in range(sheet.graph.n):
        flat &= degrees[v] == 0 or is_flat(&sheet.rates.tariff[v], 1, degrees[v])
    rewind(arena, mark)
    return flat


cdef int settle_by_kruskal(Reduction* reduction, const Sheet* sheet) except -1 nogil:
    """Where no degree matters, a minimum spanning forest is a cheapest one."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef uint64_t* rank = <uint64_t*>take(arena, sheet.graph.m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(arena, sheet.graph.m, sizeof(Flag))
    cdef Edge e
    cdef Vertex v
    rank_by_weight(sheet.graph.m, sheet.rates.edge, sheet.rates.required, rank)
    span_by_rank(&sheet.graph, arena, rank, tree)
    for e in range(sheet.graph.m):
        reduction.tree[sheet.origin[e]] = tree[e]
        reduction.settled += sheet.rates.edge[e] * tree[e]
    for v in range(sheet.graph.n):
        reduction.settled += sheet.rates.tariff[v].at[0]
    reduction.context.counts[<int>RULE_RING] += 1
    rewind(arena, mark)
    return put_word(reduction.proof, "span\n") if reduction.proof else 0


cdef inline int note_step(Trading* self, const char* word, Vertex u, Vertex v) except -1 nogil:
    self.changes += 1
    if self.reduction.proof:
        put_step(self.reduction.proof, word, self.block.name[u], self.block.name[v])
    return 0


cdef inline Vertex count_required(const Sheet* block, Vertex v) noexcept nogil:
    cdef Vertex result = 0
    cdef Arc arc
    for arc in block.graph.arcs[block.graph.first[v]:block.graph.first[v + 1]]:
        result += block.rates.required[arc.edge]
    return result


cdef void level(Trading* self, Vertex v) noexcept nogil:
    """Find the rise and the fall of v. A cost that is linear in the degree is a constant and a cost
    for each optional edge, so then v is freed."""
    cdef Sheet* block = self.block
    cdef Tariff* tariff = &block.rates.tariff[v]
    cdef Vertex required = count_required(block, v), low = max(required, 1), d
    cdef Vertex edges = degree(&block.graph, v)
    cdef Cost slope = charge(tariff, min(low + 1, edges)) - charge(tariff, low)
    cdef Arc arc
    self.rise[v], self.fall[v] = slope, -slope
    for d in range(low + 1, min(edges, 4)):
        self.rise[v] = max(self.rise[v], charge(tariff, d + 1) - charge(tariff, d))
        self.fall[v] = max(self.fall[v], charge(tariff, d) - charge(tariff, d + 1))
    if tariff.limit < edges:
        self.rise[v] = UNLIMITED
    elif self.rise[v] + self.fall[v] == 0:
        self.reduction.settled += charge(tariff, low) - slope * (low - required)
        for arc in block.graph.arcs[block.graph.first[v]:block.graph.first[v + 1]]:
            block.rates.edge[arc.edge] += 0 if block.rates.required[arc.edge] else slope
        self.rise[v] = self.fall[v] = 0
        make_free(tariff)


cdef int require_best_edge(Trading* self, Vertex u) except -1 nogil:
    """A tree without uv can add it and drop the cycle's other edge uw, which leaves the degree of
    u alone. So require uv if for every w that is allowed and costs nothing."""
    cdef const Graph* graph = &self.block.graph
    cdef const Cost* cost = self.block.rates.edge
    cdef Cost least = UNLIMITED, second = UNLIMITED, saving
    cdef Arc arc
    for arc in graph.arcs[graph.first[u]:graph.first[u + 1]]:
        if self.block.rates.required[arc.edge]:
            return 0
        saving = cost[arc.edge] - self.fall[arc.to]
        least, second = min(least, saving), min(second, max(least, saving))
    for arc in graph.arcs[graph.first[u]:graph.first[u + 1]]:
        saving = second if cost[arc.edge] - self.fall[arc.to] == least else least
        if cost[arc.edge] + self.rise[arc.to] <= saving:
            self.block.rates.required[arc.edge] = True
            self.reduction.context.counts[<int>RULE_LINK] += 1
            return note_step(self, "take", u, arc.to)
    return 0


cdef inline int note_in_list(Trading* self, const char* word, Edge count, Edge e) except -1 nogil:
    cdef Ends ends = self.block.graph.ends[e]
    self.changes += 1
    if self.reduction.proof:
        if count == 0:
            put_word(self.reduction.proof, word)
        put_pair(self.reduction.proof, self.block.name[ends.u], self.block.name[ends.v])
    return 0


cdef int require_cheap_edges(Trading* self) except -1 nogil:
    """Run Kruskal's algorithm on what each edge is sure to save, and require the edges between free
    vertices that it takes. A tree without one can trade it for the last edge of the new cycle."""
    cdef Arena* arena = &self.reduction.context.arena
    cdef const Graph* graph = &self.block.graph
    cdef Flag* required = self.block.rates.required
    cdef Cost* saving = <Cost*>take(arena, graph.m, sizeof(Cost))
    cdef uint64_t* rank = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(arena, graph.m, sizeof(Flag))
    cdef Edge e, count = 0
    cdef Vertex u, v
    for e in range(graph.m):
        u, v = graph.ends[e].u, graph.ends[e].v
        saving[e] = self.block.rates.edge[e] - self.fall[u] - self.fall[v]
        saving[e] = 2 * saving[e] + (not (is_free(self.block, u) and is_free(self.block, v)))
    rank_by_weight(graph.m, saving, required, rank)
    span_by_rank(graph, arena, rank, tree)
    for e in range(graph.m):
        if tree[e] and not required[e] and not saving[e] & 1:
            required[e] = True
            note_in_list(self, "keep", count, e)
            count += 1
    self.reduction.context.counts[<int>RULE_FORK] += count
    return end_step(self.reduction.proof) if count and self.reduction.proof else 0


cdef int drop_dear_edges(Trading* self) except -1 nogil:
    """A tree with uv can trade it for some edge of any other path from u to v, and not a required
    one. So drop uv if along one path no edge costs more to add than uv is sure to save."""
    cdef Arena* arena = &self.reduction.context.arena
    cdef const Graph* graph = &self.block.graph
    cdef const Cost* cost = self.block.rates.edge
    cdef const Flag* required = self.block.rates.required
    cdef Text* proof = self.reduction.proof
    cdef Cost* dearest = <Cost*>take(arena, graph.m, sizeof(Cost))
    cdef uint64_t* rank = <uint64_t*>take(arena, graph.m, sizeof(uint64_t))
    cdef Edge* order = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Edge* neck = <Edge*>take(arena, graph.m, sizeof(Edge))
    cdef Edge e, count = 0
    cdef Vertex u, v
    for e in range(graph.m):
        u, v = graph.ends[e].u, graph.ends[e].v
        dearest[e] = UNLIMITED
        if max(self.rise[u], self.rise[v]) < UNLIMITED:
            dearest[e] = cost[e] + self.rise[u] + self.rise[v]
    rank_by_weight(graph.m, dearest, required, rank)
    sort_by_key(arena, rank, graph.m, order)
    find_bottlenecks(graph, arena, order, neck)
    for e in range(graph.m):
        u, v = graph.ends[e].u, graph.ends[e].v
        self.dropped[e] = neck[e] != e and (
            required[neck[e]] or dearest[neck[e]] <= cost[e] - self.fall[u] - self.fall[v]
        )
        if self.dropped[e]:
            note_in_list(self, "drop", count, e)
            count += 1
    self.reduction.context.counts[<int>RULE_SPARE] += count
    return end_step(proof) if count and proof else 0


cdef int merge_free_ends(Trading* self, Vertex* merged) except -1 nogil:
    """Two free vertices on a required edge act as one."""
    cdef Sheet* block = self.block
    cdef Vertex u, v, kept
    cdef Edge e
    for e in range(block.graph.m):
        u, v = find(merged, block.graph.ends[e].u), find(merged, block.graph.ends[e].v)
        if block.rates.required[e] and is_free(block, u) and is_free(block, v):
            unite(merged, u, v)
            kept = find(merged, u)
            self.reduction.tree[block.origin[e]] = True
            self.reduction.settled += block.rates.edge[e]
            self.reduction.context.counts[<int>RULE_SERIES] += 1
            note_step(self, "merge", kept, u ^ v ^ kept)
    return 0


cdef int shrink_by_trades(Reduction* reduction, Sheet* block, Sheet* rest) except -1 nogil:
    """Apply the rules once. Returns 0 where the block is left as a piece, whose proof then goes on
    from a part that waits again."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef Vertex n = block.graph.n, v
    cdef Edge m = block.graph.m, e
    link(&block.graph, arena)
    if reduction.proof:
        put_part(reduction.proof, block.name, n)
        put_word(reduction.proof, "level\n")
    cdef Trading self = Trading(reduction, block, NULL, NULL, NULL, 0)
    self.rise = <Cost*>take(arena, n, sizeof(Cost))
    self.fall = <Cost*>take(arena, n, sizeof(Cost))
    for v in range(n):
        level(&self, v)
    if is_all_flat(block, arena):
        settle_by_kruskal(reduction, block)
        rewind(arena, mark)
        return 1
    self.dropped = <Flag*>take(arena, m, sizeof(Flag))
    cdef Vertex* merged = singletons(arena, n)
    cdef Ends* ends = <Ends*>take(arena, m, sizeof(Ends))
    for v in range(n):
        require_best_edge(&self, v)
    require_cheap_edges(&self)
    drop_dear_edges(&self)
    merge_free_ends(&self, merged)
    if self.changes:
        for e in range(m):
            ends[e].u = find(merged, block.graph.ends[e].u)
            ends[e].v = ends[e].u if self.dropped[e] else find(merged, block.graph.ends[e].v)
        append_simple(block, merged, ends, arena, rest)
    if reduction.proof:
        put_word(reduction.proof, "blocks\n" if self.changes else "components\n")
    rewind(arena, mark)
    return self.changes > 0
