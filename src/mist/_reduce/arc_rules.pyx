"""The rules that shrink one block of arcs. A vertex of cost 0 is called free.

Most arguments give a vertex another parent. That leaves a tree unless the new parent is below it,
and can make a leaf only of the old one.
"""
from mist._base.arena cimport Mark, rewind, take, take_nones, take_zeros
from mist._base.counters cimport RULE_FORK, RULE_LINK, RULE_RING, RULE_SERIES, RULE_SPARE
from mist._base.graph cimport Arc, Ends, Graph, link
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._base.unionfind cimport find, singletons
from mist._proof.steps cimport put_part
from mist._proof.text cimport put_step, put_word
from mist._reduce.dominators cimport Standing, dominates, find_standings
from mist._reduce.sheet cimport add_edge, add_vertex


cdef struct Shrinking:
    Reduction* reduction
    Sheet* block
    Vertex root
    Standing* standings
    Flag* gone       # for each arc
    Edge* ins        # for each vertex, its arcs that are not gone
    Edge* outs
    Vertex* merged   # disjoint sets, each led by the vertex that is kept
    Edge changes


cdef Vertex* list_roots(const Graph* arcs, Arena* arena, Vertex* count) except NULL nogil:
    """The vertices without an arc in. The list has room for all."""
    cdef Vertex* listed = <Vertex*>take_zeros(arena, arcs.n, sizeof(Vertex))
    cdef Vertex v
    cdef Ends ends
    for ends in arcs.ends[:arcs.m]:
        listed[ends.v] = True
    count[0] = 0
    for v in range(arcs.n):
        if not listed[v]:
            listed[count[0]] = v
            count[0] += 1
    return listed


cdef int close_entries(const Sheet* sheet, Blocks* blocks, Arena* arena) except -1 nogil:
    """Every path from the root enters a block at one vertex, so arcs of the block into it go."""
    cdef const Graph* arcs = &sheet.graph
    cdef Mark mark = arena.top
    cdef Vertex* time = <Vertex*>take_nones(arena, arcs.n, sizeof(Vertex))
    cdef Vertex done = 0, size, v, entry
    cdef Vertex* queue = list_roots(arcs, arena, &size)
    cdef Edge i, e, first = 0, kept = 0
    cdef Arc arc
    for v in queue[:size]:
        time[v] = 0
    while done < size:
        v, done = queue[done], done + 1
        for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
            if time[arc.to] == NONE:
                queue[size], time[arc.to], size = arc.to, size, size + 1
    for i in range(blocks.count):
        entry = arcs.ends[blocks.edges[first]].u
        for e in blocks.edges[first:blocks.start[i + 1]]:
            entry = arcs.ends[e].u if time[arcs.ends[e].u] < time[entry] else entry
        for e in blocks.edges[first:blocks.start[i + 1]]:
            if arcs.ends[e].v != entry:
                blocks.edges[kept], kept = e, kept + 1
        first, blocks.start[i + 1] = blocks.start[i + 1], kept
    rewind(arena, mark)
    return 0


cdef inline int note(
    Shrinking* self, int rule, const char* word, Vertex u, Vertex v
) except -1 nogil:
    self.changes += 1
    self.reduction.context.counts[rule] += 1
    if self.reduction.proof:
        put_step(self.reduction.proof, word, self.block.name[u], self.block.name[v])
    return 0


cdef inline void delete(Shrinking* self, Edge e) noexcept nogil:
    self.gone[e] = True
    self.outs[self.block.graph.ends[e].u] -= 1
    self.ins[self.block.graph.ends[e].v] -= 1


cdef inline bint enters(const Shrinking* self, Vertex v, Arc arc) noexcept nogil:
    return not self.gone[arc.edge] and self.block.graph.ends[arc.edge].v == v


cdef inline bint is_one_way(const Shrinking* self, Vertex u, Vertex v) noexcept nogil:
    """Has the head of the arc uv no path back to its tail?"""
    return self.standings[u].component != self.standings[v].component


cdef void dominate(Shrinking* self) noexcept nogil:
    """A dominator is above the vertices that it dominates. So it has a child, and none of those is
    its parent. A vertex without arcs out is a leaf."""
    cdef const Graph* arcs = &self.block.graph
    cdef Cost* cost = self.block.cost
    cdef Vertex v
    cdef Edge e
    for e in range(arcs.m):
        self.outs[arcs.ends[e].u] += 1
        self.ins[arcs.ends[e].v] += 1
        if dominates(self.standings, arcs.ends[e].v, arcs.ends[e].u):
            delete(self, e)
            self.changes += 1
    for v in range(arcs.n):
        if cost[v] and (self.standings[v].size > 1 or self.outs[v] == 0):
            self.reduction.settled += 0 if self.outs[v] else cost[v]
            cost[v] = 0
            self.changes += 1


cdef int adopt(Shrinking* self, Vertex v) except -1 nogil:
    """Let x be a dearest tail at v, with no other arc and not below v. If it is not the parent it
    is a leaf, and making it the parent saves as much as that can lose."""
    cdef const Graph* arcs = &self.block.graph
    cdef Cost* cost = self.block.cost
    cdef Cost dearest = 0
    cdef Vertex x = NONE
    cdef Arc arc
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        if enters(self, v, arc):
            dearest = max(dearest, cost[arc.to])
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1] if dearest else 0]:
        if enters(self, v, arc) and cost[arc.to] == dearest and self.outs[arc.to] == 1:
            x = arc.to if is_one_way(self, arc.to, v) else x
    if x == NONE:
        return 0
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        if enters(self, v, arc) and arc.to != x:
            delete(self, arc.edge)
    cost[x] = 0
    return note(self, RULE_FORK, "adopt", x, v)


cdef int prefer_dominator(Shrinking* self, Vertex v) except -1 nogil:
    """Where its dominator can be the parent of v, no free vertex needs to be."""
    cdef const Graph* arcs = &self.block.graph
    cdef Vertex above = self.standings[v].dominator
    cdef Edge before = self.ins[v]
    cdef bint has_arc = False
    cdef Arc arc
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        has_arc |= enters(self, v, arc) and arc.to == above
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1] if has_arc else 0]:
        if enters(self, v, arc) and arc.to != above and self.block.cost[arc.to] == 0:
            delete(self, arc.edge)
    return note(self, RULE_SPARE, "prefer", above, v) if self.ins[v] < before else 0


cdef inline Vertex other_neighbour(const Shrinking* self, Vertex x, Vertex y) noexcept nogil:
    """NONE unless x has just one besides y."""
    cdef const Graph* arcs = &self.block.graph
    cdef Vertex other = NONE
    cdef Arc arc
    for arc in arcs.arcs[arcs.first[x]:arcs.first[x + 1]]:
        if not self.gone[arc.edge] and arc.to != y and arc.to != other:
            if other != NONE:
                return NONE
            other = arc.to
    return other


cdef int series(Shrinking* self, Vertex x, Vertex y, Flag* is_taken) except -1 nogil:
    """As `series` in `rules.pyx`, where xy is one edge of the input with both its ways."""
    cdef const Graph* arcs = &self.block.graph
    cdef const Cost* cost = self.block.cost
    cdef Edge origin = NONE, ways = 0
    cdef Arc arc
    if is_taken[x] or is_taken[y] or cost[x] != cost[y] or cost[x] == 0:
        return 0
    if max(self.ins[x], self.outs[x], self.ins[y], self.outs[y]) > 2:
        return 0
    cdef Vertex a = other_neighbour(self, x, y), b = other_neighbour(self, y, x)
    if a == NONE or b == NONE or min(cost[a], cost[b]) > cost[x]:
        return 0
    for arc in arcs.arcs[arcs.first[x]:arcs.first[x + 1]]:
        if arc.to == y and not self.gone[arc.edge]:
            ways += origin == NONE or origin == self.block.origin[arc.edge]
            origin = self.block.origin[arc.edge]
    if ways < 2:
        return 0
    is_taken[x] = is_taken[y] = self.reduction.tree[origin] = True
    self.merged[y] = x
    return note(self, RULE_SERIES, "pair", x, y)


cdef int absorb(Shrinking* self, Edge e) except -1 nogil:
    """The only arc into a free vertex is in every tree, and its two ends act as one free vertex."""
    cdef Vertex v = self.block.graph.ends[e].v, u = find(self.merged, self.block.graph.ends[e].u)
    if self.ins[v] > 1 or self.block.cost[v] or self.block.cost[u]:
        return 0
    self.reduction.tree[self.block.origin[e]], self.merged[v] = True, u
    return note(self, RULE_LINK, "absorb", u, v)


cdef int append_rest(Shrinking* self, Sheet* rest) except -1 nogil:
    """Copy what is left, without loops and repeats. On the way, a free tail that is not below its
    head is as good a parent as the root, so its arc moves there."""
    cdef const Sheet* block = self.block
    cdef Arena* arena = &self.reduction.context.arena
    cdef Vertex n = block.graph.n, u, v
    cdef Vertex* renamed = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef Vertex* last_head = <Vertex*>take_nones(arena, n, sizeof(Vertex))  # of each tail
    cdef Edge* first_in = <Edge*>take_nones(arena, n, sizeof(Edge))
    cdef Edge* following = <Edge*>take(arena, block.graph.m, sizeof(Edge))
    cdef Edge e
    for v in range(n):
        if self.merged[v] < 0:
            renamed[v] = add_vertex(rest, block.cost[v])
            if rest.name:
                rest.name[renamed[v]] = block.name[v]
    for e in range(block.graph.m):
        if not self.gone[e]:
            v = find(self.merged, block.graph.ends[e].v)
            following[e], first_in[v] = first_in[v], e
    for v in range(n):
        e = first_in[v]
        while e != NONE:
            u = find(self.merged, block.graph.ends[e].u)
            if u != v and last_head[u] != v:
                last_head[u] = v
                if u != self.root and block.cost[u] == 0 and is_one_way(self, u, v):
                    note(self, RULE_RING, "lift", u, v)
                    u = NONE if last_head[self.root] == v else self.root
                    last_head[self.root] = v
                if u != NONE:
                    add_edge(rest, renamed[u], renamed[v], block.origin[e])
            e = following[e]
    return 0


cdef int apply_rules(Shrinking* self, Sheet* rest) except -1 nogil:
    cdef const Graph* arcs = &self.block.graph
    cdef Flag* is_taken = <Flag*>take_zeros(&self.reduction.context.arena, arcs.n, sizeof(Flag))
    cdef Vertex v
    cdef Edge e
    dominate(self)
    for v in range(arcs.n):
        adopt(self, v)
    for v in range(arcs.n):
        prefer_dominator(self, v)
    for e in range(arcs.m):
        if not self.gone[e]:
            series(self, arcs.ends[e].u, arcs.ends[e].v, is_taken)
    for e in range(arcs.m):
        if not self.gone[e]:
            absorb(self, e)
    return append_rest(self, rest)


cdef int shrink_arcs(Reduction* reduction, Sheet* block, Sheet* rest) except -1 nogil:
    """Apply the rules once. If any applied, append the result to `rest` and return 1."""
    cdef Arena* arena = &reduction.context.arena
    cdef Mark mark = arena.top
    cdef Vertex n = block.graph.n, count
    cdef Graph before = rest.graph
    cdef size_t written = reduction.proof.size if reduction.proof else 0
    cdef Shrinking self
    link(&block.graph, arena)
    self.reduction, self.block, self.changes = reduction, block, 0
    self.root = list_roots(&block.graph, arena, &count)[0]
    self.standings = find_standings(&block.graph, self.root, reduction.context)
    self.gone = <Flag*>take_zeros(arena, block.graph.m, sizeof(Flag))
    self.ins = <Edge*>take_zeros(arena, n, sizeof(Edge))
    self.outs = <Edge*>take_zeros(arena, n, sizeof(Edge))
    self.merged = singletons(arena, n)
    if reduction.proof:
        put_part(reduction.proof, block.name, n)
        put_word(reduction.proof, "dominate\n")
    apply_rules(&self, rest)
    if not self.changes:
        rest.graph = before
    if reduction.proof and self.changes:
        put_word(reduction.proof, "blocks\n")
    elif reduction.proof:
        reduction.proof.size = written
    rewind(arena, mark)
    return self.changes > 0
