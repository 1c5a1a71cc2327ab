"""With optional vertices: rules for vertices with one or two edges, and for required edges.

A vertex that a rule removes has its cost settled, and is left without edges and without a prize.
"""
from mist._base.arena cimport Arena, take, take_zeros
from mist._base.context cimport RULE_DROP, RULE_MERGE, RULE_SERIES, RULE_TAKE
from mist._base.graph cimport Arc, Ends, Graph, degree
from mist._base.types cimport Cost, Edge, Flag, Vertex
from mist._base.unionfind cimport find, singletons, unite
from mist._model.instance cimport (
    NO_LIMIT, REQUIRED, TERMINAL, DegreeCosts, is_directed, is_free, is_terminal,
)
from mist._model.optional_vertices cimport cost_of_arc, is_allowed, is_useless_leaf, tail_of
from mist._presolve.presolver cimport is_symmetric
from mist._presolve.steiner_graph cimport carry_over, gives_up


cdef struct Peeling:
    Presolver* presolver
    Instance* block
    Flag* is_gone     # for each edge
    Edge* paths       # disjoint sets of edges, whose leader stands for them all
    Vertex* degrees
    Vertex* waiting   # each vertex comes at most twice: with two edges, and with one
    size_t size
    bint has_changed


cdef inline void count(Peeling* self, int rule) noexcept nogil:
    self.presolver.context.counts[rule] += 1
    self.has_changed = True


cdef void remove(Peeling* self, Edge arc, Cost settled) noexcept nogil:
    """The head of this arc, which has no other edge."""
    cdef Vertex u = tail_of(&self.block.graph, arc), v = tail_of(&self.block.graph, arc ^ 1)
    self.presolver.settled += settled
    self.is_gone[arc >> 1], self.degrees[v], self.block.prize[v] = True, 0, 0
    self.degrees[u] -= 1
    if 1 <= self.degrees[u] <= 2:
        self.waiting[self.size], self.size = u, self.size + 1


cdef void test_pendant(Peeling* self, Vertex v, Edge arc) noexcept nogil:
    """A terminal needs its parent u, whose costs shift by one degree. That is wrong for a root that
    is not free, since it can stay alone. Another vertex goes if it is useless. If it gains, and u
    is free, a tree has it whenever it has u, so the gain joins u's prize."""
    cdef Instance* block = self.block
    cdef Vertex u = tail_of(&block.graph, arc)
    cdef DegreeCosts* costs = &block.degree_costs[u]
    cdef Cost cost = cost_of_arc(block, arc) + block.degree_costs[v].at[0]
    if is_useless_leaf(block, arc):
        count(self, RULE_DROP)
        remove(self, arc, block.prize[v])
        return
    if block.degree_costs[v].limit < 1 or not is_allowed(block, arc):
        return
    if is_terminal(block, v) and (is_free(costs) or (u != block.root and costs.limit > 1)):
        costs.at[0], costs.at[1] = costs.at[1], costs.at[2]
        costs.limit -= costs.limit < NO_LIMIT
        block.prize[u] = TERMINAL
    elif is_free(costs):
        block.prize[u] += 0 if is_terminal(block, u) else block.prize[v] - cost
    else:
        return
    count(self, RULE_TAKE)
    cdef const Edge* origin = block.back_origin if arc & 1 and block.ways else block.origin
    self.presolver.tree[origin[arc >> 1]] = True
    remove(self, arc, cost)


cdef void test_series(Peeling* self, Vertex v, Edge first, Edge second) noexcept nogil:
    """Where v is useless as a leaf, a tree has both of these arcs into it or neither. So they
    become one edge."""
    cdef Instance* block = self.block
    cdef Edge* along = self.presolver.along
    cdef Edge e = first >> 1, f = second >> 1
    cdef Ends ends = Ends(tail_of(&block.graph, first), tail_of(&block.graph, second))
    if not (is_useless_leaf(block, first) and is_useless_leaf(block, second)):
        return
    if block.degree_costs[v].limit < 2 or not (is_symmetric(block, e) and is_symmetric(block, f)):
        return
    count(self, RULE_SERIES)
    if ends.u == ends.v:
        remove(self, first, block.prize[v])
        remove(self, second, 0)
        return
    self.presolver.settled += block.prize[v]
    block.edge_cost[e] += block.edge_cost[f] + block.degree_costs[v].at[1] - block.prize[v]
    if block.back_cost:
        block.back_cost[e] = block.edge_cost[e]
    block.graph.ends[e], block.prize[v], self.degrees[v] = ends, 0, 0
    self.is_gone[f], self.paths[f] = True, e
    e, f = block.origin[e], block.origin[f]
    along[e], along[f] = along[f], along[e]


cdef void test_vertex(Peeling* self, Vertex v) noexcept nogil:
    cdef const Graph* graph = &self.block.graph
    cdef Edge[2] arcs
    cdef Edge e, found = 0
    cdef Arc arc
    for arc in graph.arcs[graph.first[v]:graph.first[v + 1]]:
        e = find(self.paths, arc.edge)
        if found < self.degrees[v] and not self.is_gone[e]:
            arcs[found], found = 2 * e + (graph.ends[e].u == v), found + 1
    if found == 1:
        test_pendant(self, v, arcs[0])
    elif found == 2:
        test_series(self, v, arcs[0], arcs[1])


cdef Vertex* merge_required_edges(Peeling* self) except NULL nogil:
    """Without directions, a required edge between free vertices is contracted."""
    cdef Instance* block = self.block
    cdef Vertex* merged = singletons(&self.presolver.context.arena, block.graph.n)
    cdef Ends ends
    cdef Edge e
    for e in range(0 if is_directed(block) else block.graph.m):
        ends = block.graph.ends[e]
        if block.fixing[e] == REQUIRED and not self.is_gone[e]:
            if is_free(&block.degree_costs[ends.u]) and is_free(&block.degree_costs[ends.v]):
                count(self, RULE_MERGE)
                unite(merged, ends.u, ends.v)
                self.presolver.settled += block.edge_cost[e]
                self.presolver.tree[block.origin[e]] = True
    return merged


cdef int apply_degree_tests(Presolver* presolver, Instance* block, Instance* rest) except -1 nogil:
    cdef const Graph* graph = &block.graph
    cdef Arena* arena = &presolver.context.arena
    cdef Peeling self
    cdef Vertex v
    self.presolver, self.block, self.size, self.has_changed = presolver, block, 0, False
    self.is_gone = <Flag*>take_zeros(arena, graph.m, sizeof(Flag))
    self.paths = singletons(arena, graph.m)
    self.degrees = <Vertex*>take(arena, graph.n, sizeof(Vertex))
    self.waiting = <Vertex*>take(arena, 2 * <size_t>graph.n, sizeof(Vertex))
    for v in range(graph.n):
        self.degrees[v] = degree(graph, v)
        if block.degree_costs[v].limit >= self.degrees[v]:
            block.degree_costs[v].limit = NO_LIMIT
        if self.degrees[v] <= 2:
            self.waiting[self.size], self.size = v, self.size + 1
    while self.size:
        self.size -= 1
        if self.waiting[self.size] & 0xFFFF == 0 and gives_up(presolver, block):
            return True
        if self.waiting[self.size] != block.root:
            test_vertex(&self, self.waiting[self.size])
    cdef Vertex* merged = merge_required_edges(&self)
    return self.has_changed and carry_over(presolver, block, self.is_gone, merged, rest)
