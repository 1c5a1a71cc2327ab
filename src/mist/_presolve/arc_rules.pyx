"""The reductions for a block of arcs in which only leaves cost. A vertex of cost 0 is free.

Most arguments give a vertex another parent. The result is a tree unless the new parent is a
descendant, and only the old parent can become a leaf.
"""
from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.context cimport RULE_ABSORB, RULE_ADOPT, RULE_LIFT, RULE_PAIR, RULE_PREFER
from mist._base.graph cimport Arc, Ends, Graph, link
from mist._base.types cimport NONE, Cost, Edge, Flag, Vertex
from mist._base.unionfind cimport find, singletons
from mist._model.instance cimport add_edge, add_vertex
from mist._presolve.dominators cimport Dominance, dominates, find_dominators
from mist._presolve.presolver cimport must_give_up, note_step
from mist._proof.steps cimport put_part
from mist._proof.text cimport put_word


cdef struct Shrinking:
    Presolver* presolver
    Instance* block
    Vertex root
    Dominance* dominance
    Flag* gone       # for each arc
    Edge* ins        # for each vertex, its arcs that are not gone
    Edge* outs
    Vertex* merged   # disjoint sets, each led by the vertex that is kept
    Edge changes


cdef int find_root(const Graph* arcs, Arena* arena) except -1 nogil:
    cdef Flag* is_head = <Flag*>take_zeros(arena, arcs.n, sizeof(Flag))
    cdef Vertex root = 0
    cdef Ends ends
    for ends in arcs.ends[:arcs.m]:
        is_head[ends.v] = True
    while is_head[root]:
        root += 1
    return root


cdef inline int note(
    Shrinking* self, int rule, const char* word, Vertex u, Vertex v
) except -1 nogil:
    self.changes += 1
    return note_step(self.presolver, rule, word, self.block, u, v)


cdef inline void delete(Shrinking* self, Edge e) noexcept nogil:
    self.gone[e] = True
    self.outs[self.block.graph.ends[e].u] -= 1
    self.ins[self.block.graph.ends[e].v] -= 1


cdef inline bint enters(const Shrinking* self, Vertex v, Arc arc) noexcept nogil:
    return not self.gone[arc.edge] and self.block.graph.ends[arc.edge].v == v


cdef inline bint is_one_way(const Shrinking* self, Vertex u, Vertex v) noexcept nogil:
    """Has the head of the arc uv no path back to its tail?"""
    return self.dominance[u].component != self.dominance[v].component


cdef void dominate(Shrinking* self) noexcept nogil:
    """A dominator is an ancestor of the vertices that it dominates. So it has a child, and none of
    them is its parent. A vertex without outgoing arcs is a leaf."""
    cdef const Graph* arcs = &self.block.graph
    cdef Cost* cost = self.block.leaf_cost
    cdef Vertex v
    cdef Edge e
    for e in range(arcs.m):
        self.outs[arcs.ends[e].u] += 1
        self.ins[arcs.ends[e].v] += 1
        if dominates(self.dominance, arcs.ends[e].v, arcs.ends[e].u):
            delete(self, e)
            self.changes += 1
    for v in range(arcs.n):
        if cost[v] and (self.dominance[v].size > 1 or self.outs[v] == 0):
            self.presolver.settled += 0 if self.outs[v] else cost[v]
            cost[v] = 0
            self.changes += 1


cdef int adopt(Shrinking* self, Vertex v) except -1 nogil:
    """Let x be a heaviest predecessor of v, with no other arc out and no path from v. If x is not
    the parent of v it is a leaf, and making it the parent saves at least as much as it loses."""
    cdef const Graph* arcs = &self.block.graph
    cdef Cost* cost = self.block.leaf_cost
    cdef Cost heaviest = 0
    cdef Vertex x = NONE
    cdef Arc arc
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        if enters(self, v, arc):
            heaviest = max(heaviest, cost[arc.to])
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1] if heaviest else 0]:
        if enters(self, v, arc) and cost[arc.to] == heaviest and self.outs[arc.to] == 1:
            x = arc.to if is_one_way(self, arc.to, v) else x
    if x == NONE:
        return 0
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        if enters(self, v, arc) and arc.to != x:
            delete(self, arc.edge)
    cost[x] = 0
    return note(self, RULE_ADOPT, "adopt", x, v)


cdef int prefer_dominator(Shrinking* self, Vertex v) except -1 nogil:
    """Where its dominator can be the parent of v, no free vertex needs to be."""
    cdef const Graph* arcs = &self.block.graph
    cdef Vertex above = self.dominance[v].dominator
    cdef Edge before = self.ins[v]
    cdef bint has_arc = False
    cdef Arc arc
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1]]:
        has_arc |= enters(self, v, arc) and arc.to == above
    for arc in arcs.arcs[arcs.first[v]:arcs.first[v + 1] if has_arc else 0]:
        if enters(self, v, arc) and arc.to != above and self.block.leaf_cost[arc.to] == 0:
            delete(self, arc.edge)
    return note(self, RULE_PREFER, "prefer", above, v) if self.ins[v] < before else 0


cdef inline Vertex other_neighbour(const Shrinking* self, Vertex x, Vertex y) noexcept nogil:
    """Return the only neighbour of x besides y, or NONE if there is not exactly one."""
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
    """As `series` in `leaf_rules.pyx`, where xy is one edge of the input with both its ways."""
    cdef const Graph* arcs = &self.block.graph
    cdef const Cost* cost = self.block.leaf_cost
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
    is_taken[x] = is_taken[y] = self.presolver.tree[origin] = True
    self.merged[y] = x
    return note(self, RULE_PAIR, "pair", x, y)


cdef int absorb(Shrinking* self) except -1 nogil:
    """The only arc into a free vertex is in every tree, and its two ends act as one free vertex.

    A path of such arcs is absorbed from its top, so that a proof's checker moves no arc twice.
    """
    cdef const Instance* block = self.block
    cdef const Ends* ends = block.graph.ends
    cdef Arena* arena = &self.presolver.context.arena
    cdef Edge* only_arc = <Edge*>take_nones(arena, block.graph.n, sizeof(Edge))
    cdef Edge* path = <Edge*>take(arena, block.graph.n, sizeof(Edge))
    cdef Vertex size, bottom, u, v
    cdef Edge e
    for e in range(block.graph.m):
        u, v = find(self.merged, ends[e].u), ends[e].v
        if not (self.gone[e] or self.ins[v] > 1 or block.leaf_cost[v] or block.leaf_cost[u]):
            only_arc[v] = e
    for bottom in range(block.graph.n):
        size, v = 0, bottom
        while only_arc[v] != NONE:
            path[size], only_arc[v] = only_arc[v], NONE
            size, v = size + 1, find(self.merged, ends[path[size]].u)
        while size:
            size -= 1
            u, v = find(self.merged, ends[path[size]].u), ends[path[size]].v
            self.presolver.tree[block.origin[path[size]]], self.merged[v] = True, u
            note(self, RULE_ABSORB, "absorb", u, v)
    return 0


cdef int append_rest(Shrinking* self, Instance* rest) except -1 nogil:
    """Copy what is left, without loops and parallel arcs. A free tail that its head cannot reach
    is as good a parent as the root, so its arc is moved to the root."""
    cdef const Instance* block = self.block
    cdef Arena* arena = &self.presolver.context.arena
    cdef Vertex n = block.graph.n, u, v
    cdef Vertex* renamed = <Vertex*>take(arena, n, sizeof(Vertex))
    cdef Vertex* last_head = <Vertex*>take_nones(arena, n, sizeof(Vertex))  # of each tail
    cdef Edge* first_in = <Edge*>take_nones(arena, n, sizeof(Edge))
    cdef Edge* following = <Edge*>take(arena, block.graph.m, sizeof(Edge))
    cdef Edge e
    for v in range(n):
        if self.merged[v] < 0:
            renamed[v] = add_vertex(rest, block, v)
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
                if u != self.root and block.leaf_cost[u] == 0 and is_one_way(self, u, v):
                    note(self, RULE_LIFT, "lift", u, v)
                    u = NONE if last_head[self.root] == v else self.root
                    last_head[self.root] = v
                if u != NONE:
                    add_edge(rest, renamed[u], renamed[v], block, e)
            e = following[e]
    return 0


cdef int apply_rules(Shrinking* self, Instance* rest) except -1 nogil:
    cdef const Graph* arcs = &self.block.graph
    cdef Flag* is_taken = <Flag*>take_zeros(&self.presolver.context.arena, arcs.n, sizeof(Flag))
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
    absorb(self)
    return append_rest(self, rest)


cdef int apply_arc_rules(Presolver* presolver, Instance* block, Instance* rest) except -1 nogil:
    cdef Arena* arena = &presolver.context.arena
    cdef Mark mark = arena.top
    cdef Vertex n = block.graph.n
    cdef Graph before = rest.graph
    cdef size_t written = presolver.proof.size if presolver.proof else 0
    cdef Shrinking self
    link(&block.graph, arena)
    self.presolver, self.block, self.changes = presolver, block, 0
    self.root = find_root(&block.graph, arena)
    self.dominance = find_dominators(&block.graph, self.root, presolver.context)
    if must_give_up(presolver, block.graph.m):
        return False
    self.gone = <Flag*>take_zeros(arena, block.graph.m, sizeof(Flag))
    self.ins = <Edge*>take_zeros(arena, n, sizeof(Edge))
    self.outs = <Edge*>take_zeros(arena, n, sizeof(Edge))
    self.merged = singletons(arena, n)
    if presolver.proof:
        put_part(presolver.proof, block.name, n)
        put_word(presolver.proof, "dominate\n")
    apply_rules(&self, rest)
    if not self.changes:
        rest.graph = before
    if presolver.proof and self.changes:
        put_word(presolver.proof, "blocks\n")
    elif presolver.proof:
        presolver.proof.size = written
    rewind(arena, mark)
    return self.changes > 0
