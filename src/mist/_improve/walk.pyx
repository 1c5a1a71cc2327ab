"""The exchange walk: Pósa's rotations, for trees.

At a leaf, add an edge and drop the edge of the new cycle whose loss is least. Equal moves are
taken too, so leaves wander until one meets a place where it can vanish. Where equal moves lead
nowhere, a detour takes a loss first, as Lin and Kernighan do for tours.
"""
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memset

from mist._base.arena cimport Arena, Mark, rewind, take, take_nones, take_zeros
from mist._base.context cimport UNLIMITED, random_below
from mist._base.counters cimport MOVES
from mist._base.graph cimport Arc, Graph, degree
from mist._base.piece cimport DONE, copy_tree, is_plain, must_return, offer
from mist._base.types cimport NONE, Edge, Vertex

cdef enum:
    STEPS_PER_MOVE = 30
    STEPS_PER_CYCLE_EDGE = 3
    MEAN_STREAK = 8       # moves that follow one leaf
    INNER_MOVE_ODDS = 8   # one streak in this many starts at any vertex, not at a leaf
    LONGEST_DETOUR = 100  # moves
    DETOUR_SHARE = 4      # detours get one step in this many, once a round has gained nothing
    MOST_ARCS_TRIED = 16  # so that a move at a hub takes constant time
    NEARBY = 8            # edges


cdef struct Node:
    Vertex parent       # the root is its own
    uint32_t visit      # see `climb`


cdef struct Swap:
    Edge added
    Edge dropped


cdef struct Walk:
    const Graph* graph
    const Cost* cost
    Context* context
    Flag* tree
    Cost value          # what the leaves cost now
    Node* nodes
    Edge* parent_edge
    Vertex* degree
    Cost* at_risk       # a vertex's cost where it has degree 2, so that one loss makes it a leaf
    Vertex* leaves      # those that cost something and have another edge to try
    Vertex* place       # of each vertex in `leaves`, or NONE
    Vertex leaf_count
    Vertex* climbed[2]  # the paths from both ends of the new edge to where they meet
    Vertex length[2]    # in edges
    uint32_t clock
    Vertex* ties
    Vertex moved_to     # the leaf that the last move made, or NONE
    Edge dropped
    Swap* log           # the moves of a detour, to take them back


cdef inline void set_degree(Walk* self, Vertex v, Vertex new) noexcept nogil:
    cdef Vertex last
    self.value += self.cost[v] * ((new == 1) - (self.degree[v] == 1))
    self.degree[v] = new
    self.at_risk[v] = self.cost[v] if new == 2 else 0
    if new == 1 and self.cost[v] > 0 and degree(self.graph, v) > 1:
        self.place[v] = self.leaf_count
        self.leaves[self.leaf_count] = v
        self.leaf_count += 1
        self.moved_to = v
    elif self.place[v] != NONE:
        self.leaf_count -= 1
        last = self.leaves[self.leaf_count]
        self.leaves[self.place[v]] = last
        self.place[last] = self.place[v]
        self.place[v] = NONE


cdef int set_up(
    Walk* self, const Graph* graph, const Cost* cost, Context* context, Flag* tree
) except -1 nogil:
    cdef Arena* arena = &context.arena
    cdef Vertex n = graph.n, v, done, reached = 1, edges
    cdef Edge i
    cdef Arc arc
    memset(self, 0, sizeof(Walk))
    self.graph, self.cost, self.context, self.tree = graph, cost, context, tree
    self.nodes = <Node*>take_zeros(arena, n, sizeof(Node))
    self.parent_edge = <Edge*>take(arena, n, sizeof(Edge))
    self.degree = <Vertex*>take_zeros(arena, n, sizeof(Vertex))
    self.at_risk = <Cost*>take(arena, n, sizeof(Cost))
    self.leaves = <Vertex*>take(arena, n, sizeof(Vertex))
    self.place = <Vertex*>take_nones(arena, n, sizeof(Vertex))
    self.climbed[0] = <Vertex*>take(arena, n + 1, sizeof(Vertex))
    self.climbed[1] = <Vertex*>take(arena, n + 1, sizeof(Vertex))
    self.ties = <Vertex*>take(arena, n + 1, sizeof(Vertex))
    self.log = <Swap*>take(arena, LONGEST_DETOUR, sizeof(Swap))
    cdef Vertex* queue = self.ties
    queue[0] = 0
    self.parent_edge[0] = NONE
    for done in range(n):
        v = queue[done]
        edges = 0
        for i in range(graph.first[v], graph.first[v + 1]):
            arc = graph.arcs[i]
            edges += tree[arc.edge]
            if tree[arc.edge] and arc.edge != self.parent_edge[v]:
                self.nodes[arc.to].parent = v
                self.parent_edge[arc.to] = arc.edge
                queue[reached] = arc.to
                reached += 1
        set_degree(self, v, edges)
    return 0


cdef inline void climb(Walk* self, Vertex u, Vertex v) noexcept nogil:
    """Find the tree path between u and v by climbing from both in step.

    Each climb stamps the vertices that it passes with a rising clock. A fresh stamp that a climb
    meets is the other's, and tells how far up that climb the meeting point lies.
    """
    cdef Node* nodes = self.nodes
    cdef Vertex* from_u = self.climbed[0]
    cdef Vertex* from_v = self.climbed[1]
    cdef Vertex i, u_length = 0, v_length = 0
    if self.clock > <uint32_t>1 << 31:
        self.clock = 0
        for i in range(self.graph.n):
            nodes[i].visit = 0
    cdef uint32_t start = self.clock + 1
    from_u[0], from_v[0] = u, v
    nodes[u].visit = nodes[v].visit = start
    while True:
        if nodes[u].parent != u:
            u = nodes[u].parent
            u_length += 1
            from_u[u_length] = u
            if nodes[u].visit >= start:
                self.length[0], self.length[1] = u_length, nodes[u].visit - start
                break
            nodes[u].visit = start + u_length
        if nodes[v].parent != v:
            v = nodes[v].parent
            v_length += 1
            from_v[v_length] = v
            if nodes[v].visit >= start:
                self.length[0], self.length[1] = nodes[v].visit - start, v_length
                break
            nodes[v].visit = start + v_length
    self.clock = start + max(u_length, v_length)
    self.context.steps += STEPS_PER_CYCLE_EDGE * <int64_t>(u_length + v_length)


cdef inline void swap(Walk* self, Edge added, int side, Vertex height) noexcept nogil:
    """Add the edge just climbed from, and drop the one above `climbed[side][height]`."""
    cdef const Vertex* path = self.climbed[side]
    cdef Vertex far = self.climbed[1 - side][0], i
    self.dropped = self.parent_edge[path[height]]
    self.tree[self.dropped] = False
    self.tree[added] = True
    for i in range(height, 0, -1):
        self.nodes[path[i]].parent = path[i - 1]
        self.parent_edge[path[i]] = self.parent_edge[path[i - 1]]
    self.nodes[path[0]].parent = far
    self.parent_edge[path[0]] = added
    set_degree(self, far, self.degree[far] + 1)
    set_degree(self, path[0], self.degree[path[0]] + 1)
    set_degree(self, path[height], self.degree[path[height]] - 1)
    set_degree(self, path[height + 1], self.degree[path[height + 1]] - 1)


cdef inline bint exchange(Walk* self, Vertex u, Arc arc, bint at_a_loss) noexcept nogil:
    """Add an edge at u and drop the best edge of its cycle, unless that is a needless loss."""
    cdef Vertex v = arc.to, side, i, tie_count = 0
    cdef const Vertex* path
    cdef Cost* at_risk = self.at_risk
    if arc.to == NONE:
        return False
    climb(self, u, v)
    cdef Cost risk_u = at_risk[u], risk_v = at_risk[v], loss
    at_risk[u] = self.cost[u] if self.degree[u] == 1 else 0
    at_risk[v] = self.cost[v] if self.degree[v] == 1 else 0
    cdef Cost least = UNLIMITED if at_a_loss else at_risk[u] + at_risk[v]
    for side in range(2):
        path = self.climbed[side]
        for i in range(self.length[side]):
            loss = at_risk[path[i]] + at_risk[path[i + 1]]
            if loss < least:
                least, tie_count = loss, 0
            self.ties[tie_count] = 2 * i + side
            tie_count += loss == least
    at_risk[u], at_risk[v] = risk_u, risk_v
    if tie_count:
        i = self.ties[random_below(self.context, tie_count)]
        self.moved_to = NONE
        swap(self, arc.edge, i & 1, i >> 1)
    return tie_count > 0


cdef void take_back(Walk* self, Swap move) noexcept nogil:
    cdef int side
    cdef Vertex i
    climb(self, self.graph.ends[move.dropped].u, self.graph.ends[move.dropped].v)
    for side in range(2):
        for i in range(self.length[side]):
            if self.parent_edge[self.climbed[side][i]] == move.added:
                swap(self, move.dropped, side, i)
                return


cdef inline Arc choose_arc(Walk* self, Vertex v) noexcept nogil:
    """A random edge at v outside the tree, if possible not the one just dropped."""
    cdef const Arc* arcs = self.graph.arcs + self.graph.first[v]
    cdef Vertex choices = degree(self.graph, v), i = random_below(self.context, choices), _
    cdef Arc result = Arc(NONE, NONE)
    for _ in range(min(choices, <Vertex>MOST_ARCS_TRIED)):
        if not self.tree[arcs[i].edge]:
            result = arcs[i]
            if result.edge != self.dropped:
                break
        i = i + 1 if i + 1 < choices else 0
    return result


cdef inline Vertex random_leaf(Walk* self) noexcept nogil:
    return self.leaves[random_below(self.context, self.leaf_count)]


cdef inline Vertex random_vertex(Walk* self) noexcept nogil:
    """Half the time one near a leaf, which may be what holds that leaf in place."""
    cdef const Graph* graph = self.graph
    cdef int _
    if random_below(self.context, 2):
        return random_below(self.context, graph.n)
    cdef Vertex v = random_leaf(self)
    for _ in range(1 + random_below(self.context, NEARBY)):
        v = graph.arcs[graph.first[v] + random_below(self.context, degree(graph, v))].to
    return v


cdef void detour(Walk* self, Vertex v) noexcept nogil:
    """Take a loss at v and follow the new leaf. Unless that wins the loss back, undo it all."""
    cdef Cost before = self.value
    cdef int logged = 0, _
    cdef Arc arc
    for _ in range(1 + random_below(self.context, LONGEST_DETOUR)):
        arc = choose_arc(self, v)
        self.context.steps += STEPS_PER_MOVE
        if exchange(self, v, arc, logged == 0):
            self.log[logged] = Swap(arc.edge, self.dropped)
            logged += 1
            v = self.moved_to
        if self.value <= before or v == NONE:
            break
    if self.value > before:
        while logged:
            logged -= 1
            take_back(self, self.log[logged])
    self.moved_to = NONE


cdef int walk_under(
    const Piece* piece, Context* context, const Cost* cost, Cost enough, Flag* tree
) except -1 nogil:
    """Improve `tree` in place under the given costs, until the turn ends or it is cheap enough."""
    cdef Mark mark = context.arena.top
    cdef Walk self
    cdef Vertex v
    cdef int64_t moves = 0, detour_steps = 0, began = context.steps
    set_up(&self, &piece.graph, cost, context, tree)
    while self.value > enough and self.leaf_count:
        if must_return(piece, context, STEPS_PER_MOVE):
            break
        moves += 1
        v, self.moved_to = self.moved_to, NONE
        if v == NONE or random_below(context, MEAN_STREAK) == 0:
            if piece.idle_rounds and DETOUR_SHARE * detour_steps < context.steps - began:
                detour_steps -= context.steps
                detour(&self, random_vertex(&self))
                detour_steps += context.steps
                continue
            v = random_leaf(&self)
            if random_below(context, INNER_MOVE_ODDS) == 0:
                v = random_vertex(&self)
        exchange(&self, v, choose_arc(&self, v), False)
    context.counts[<int>MOVES] += moves
    rewind(&context.arena, mark)
    return DONE


cdef int walk_from(Piece* piece, Context* context, Flag* tree) except -1 nogil:
    if is_plain(piece):
        walk_under(piece, context, piece.cost, piece.bound, tree)
    return offer(piece, context, tree)


cdef int walk(Piece* piece, Context* context) except -1 nogil:
    cdef Mark mark = context.arena.top
    cdef Flag* tree = <Flag*>take(&context.arena, piece.graph.m, sizeof(Flag))
    copy_tree(piece, tree)
    walk_from(piece, context, tree)
    rewind(&context.arena, mark)
    return DONE
