"""The subgradient method, which seeks good multipliers for the bound of `lagrangian.pyx`."""
from libc.math cimport fmax, fmin
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from mist._base.arena cimport Mark, rewind, take, take_zeros
from mist._base.bits cimport bit_length
from mist._base.context cimport PRICE_ROUNDS, UNLIMITED
from mist._base.graph cimport degree
from mist._base.types cimport Cost, Edge, Flag
from mist._bounds.lagrangian cimport (
    SUM_BITS, Subproblem, allocate_subproblem, solve_subproblem, to_cost, vertex_term,
)
from mist._bounds.matching cimport match_children
from mist._bounds.moats cimport Moats, find_moats, spread
from mist._model.component cimport (
    BY_MULTIPLIERS, DONE, Multipliers, certify_bound, must_return, offer,
)
from mist._model.instance cimport (
    COSTS, LIMITS, Instance, has_costs, is_directed, magnitude, most_edges,
)
from mist._model.spanning cimport span

cdef extern from *:
    # The weight of the past in the running averages.
    const float DIRECTION_MEMORY "0.8f"
    const float USAGE_MEMORY "0.95f"
    # The share of the gap that one step tries to close. Without a tree the gap is far too wide.
    const double FIRST_STEP_SIZE "0.1"
    const double STEP_SHRINKAGE "0.6"
    const double LAST_STEP_SIZE "0.001"
    const double SHARE_WITHOUT_TREE "0.1"
    const float LEAST_NORM "0.01f"

cdef enum:
    MOST_FRACTION_BITS = 11  # so that the weights of the textbook problem sort in one pass
    PATIENCE = 30            # iterations without a new record before the step shrinks
    ITERATIONS_PER_ROUNDING = 16
    MOST_SLACK = 64


cdef struct Ascent:
    Component* component
    Context* context
    Subproblem subproblem
    int64_t* multiplier  # the current ones, rounded
    double* low          # past these a multiplier gains nothing
    double* high
    float* slope         # the subgradient
    # Limits are tight where they allow only a few more edges than a tree has, as in a tour. Then
    # one number added to all multipliers changes little. So they move freely, and are then shifted.
    bint has_tight_limits
    int slack            # those few edges, counted at each end
    double* full         # up to this multiplier a vertex wants all the edges that it may have
    Moats moats


cdef int allocate_multipliers(Component* component, Arena* store) except -1 nogil:
    cdef Multipliers* multipliers = &component.multipliers
    cdef Vertex n = component.instance.graph.n
    multipliers.best = <int64_t*>take_zeros(store, n, sizeof(int64_t))
    multipliers.current = <double*>take_zeros(store, n, sizeof(double))
    multipliers.direction = <float*>take_zeros(store, n, sizeof(float))
    multipliers.usage = <float*>take_zeros(store, component.instance.graph.m, sizeof(float))
    cdef int spare_bits = SUM_BITS - bit_length(magnitude(&component.instance))
    multipliers.shift = min(spare_bits, <int>MOST_FRACTION_BITS)
    if not has_costs(&component.instance):
        # Rounding errors add up over the vertices, so only a large component needs fine units.
        multipliers.shift = min(multipliers.shift, bit_length(n) + 2)
    return 0


cdef bint has_converged(const Component* component) noexcept nogil:
    return 0 < component.multipliers.step_size < LAST_STEP_SIZE


cdef int begin(Ascent* self, Component* component, Context* context) except -1 nogil:
    cdef Vertex n = component.instance.graph.n
    self.component, self.context = component, context
    self.multiplier = <int64_t*>take_zeros(&context.arena, n, sizeof(int64_t))
    return allocate_subproblem(&self.subproblem, &component.instance, &context.arena)


cdef int try_multipliers(Ascent* self) except -1 nogil:
    cdef Component* component = self.component
    cdef size_t size = component.instance.graph.n * sizeof(int64_t)
    cdef Cost before = component.bound
    solve_subproblem(&self.subproblem, component, self.context, self.multiplier)
    if self.subproblem.value > component.multipliers.value:
        component.multipliers.value = self.subproblem.value
        memcpy(component.multipliers.best, self.multiplier, size)
        certify_bound(
            component, self.context, to_cost(component, self.subproblem.value), BY_MULTIPLIERS,
            self.multiplier, size,
        )
        component.multipliers.have_helped |= component.bound > before
    return 0


cdef int try_matching(Ascent* self) except -1 nogil:
    cdef Component* component = self.component
    cdef Arena* arena = &self.context.arena
    cdef Vertex n = component.instance.graph.n, v
    cdef Edge m = component.instance.graph.m, e
    cdef Flag* tree = <Flag*>take(arena, m, sizeof(Flag))
    cdef Flag* crowded = <Flag*>take(arena, n, sizeof(Flag))
    cdef uint64_t* rank = <uint64_t*>take(arena, m, sizeof(uint64_t))
    match_children(&component.instance, self.context, tree, crowded)
    for v in range(n):
        self.multiplier[v] = full_multiplier(component, v) * crowded[v]
    try_multipliers(self)
    if self.subproblem.value == -UNLIMITED:  # it was stopped
        return 0
    for e in range(m):
        rank[e] = not tree[e]
    span(&component.instance, arena, rank, tree)
    return offer(component, self.context, tree)


cdef int start_multipliers(Component* component, Context* context) except -1 nogil:
    """With COSTS start from 0, and otherwise from half the costs. Later calls do nothing."""
    cdef Multipliers* multipliers = &component.multipliers
    cdef Mark mark = context.arena.top
    cdef Ascent self
    cdef Vertex v
    cdef Edge e
    if multipliers.step_size > 0:
        return 0
    begin(&self, component, context)
    if has_costs(&component.instance):
        solve_subproblem(&self.subproblem, component, context, self.multiplier)
        multipliers.value = self.subproblem.value
        for e in range(component.instance.graph.m):
            multipliers.usage[e] = self.subproblem.tree[e]
    else:
        # Full multipliers are the best ones where a Hamiltonian path exists.
        for v in range(component.instance.graph.n):
            self.multiplier[v] = full_multiplier(component, v)
            multipliers.current[v] = self.multiplier[v] / 2.0
        try_multipliers(&self)
        if is_directed(&component.instance):
            try_matching(&self)
    multipliers.step_size = FIRST_STEP_SIZE
    rewind(&context.arena, mark)
    return 0


cdef int resume_multipliers(
    Component* component, Context* context, const double* kept, Vertex count, double unit
) except -1 nogil:
    """With COSTS: go on from those of an earlier solve, if their bound is higher. Any multipliers
    give a true bound. `kept` goes by the vertices' names, and a cost of 1 is `unit` there."""
    cdef Multipliers* multipliers = &component.multipliers
    cdef Mark mark = context.arena.top
    cdef double far = largest_multiplier(component), factor = to_units(component, 1) / unit
    cdef int64_t before = multipliers.value
    cdef bint has_any = False
    cdef Vertex n = component.instance.graph.n, v, name
    cdef Ascent self
    begin(&self, component, context)
    for v in range(n):
        name = component.instance.name[v]
        if name < count and kept[name] != 0:
            self.multiplier[v], has_any = <int64_t>fmin(fmax(kept[name] * factor, -far), far), True
    if has_any:
        try_multipliers(&self)
    for v in range(n if multipliers.value > before else 0):
        multipliers.current[v] = self.multiplier[v]
    rewind(&context.arena, mark)
    return 0


cdef void keep_multipliers(
    const Component* component, double* kept, Vertex count, double unit
) noexcept nogil:
    cdef Vertex v, name
    for v in range(component.instance.graph.n):
        name = component.instance.name[v]
        if name < count:
            kept[name] = component.multipliers.best[v] * unit / to_units(component, 1)


cdef void find_range(Ascent* self, Vertex v) noexcept nogil:
    """Past the slopes of its costs a vertex wants all its edges, or its fewest, and a further
    change gains nothing. Only a limit calls for more."""
    cdef const Component* component = self.component
    cdef Vertex fewest = component.least_degree[v], most = most_edges(&component.instance, v), d
    cdef double far = largest_multiplier(component), low = 0, high = 0
    cdef double at_fewest = vertex_term(component, v, 0, fewest)
    cdef double at_most = vertex_term(component, v, 0, most)
    if fewest < most:
        high = (at_fewest - at_most) / (most - fewest)
        low = vertex_term(component, v, 0, most - 1) - at_most
    for d in range(fewest, min(most, fewest + 2)):
        high = max(high, (at_fewest - vertex_term(component, v, 0, d + 1)) / (d + 1 - fewest))
        low = min(low, (vertex_term(component, v, 0, d) - at_most) / (most - d))
    if self.has_tight_limits:
        self.full[v], low, high = low, -far / 2, far / 2
    elif most < degree(&component.instance.graph, v):
        low = -far
    self.low[v], self.high[v] = min(max(low, -far), far), min(max(high, -far), far)


cdef inline Vertex wanted_degree(const Ascent* self, Vertex v) noexcept nogil:
    """A degree that is best for v under its multiplier: the one in the tree, if that is."""
    cdef const Component* component = self.component
    cdef Vertex low = component.least_degree[v], high = most_edges(&component.instance, v), d
    cdef Vertex result = min(self.subproblem.degree[v], high)
    cdef int64_t least = vertex_term(component, v, self.multiplier[v], result)
    cdef Vertex[4] corners = [min(low + 1, high), min(low + 2, high), low, high]
    for d in corners:
        if vertex_term(component, v, self.multiplier[v], d) < least:
            result, least = d, vertex_term(component, v, self.multiplier[v], d)
    return result


cdef bint find_slopes(Ascent* self) noexcept nogil:
    """True where the tree gives each vertex a degree that it wants, and so costs just the bound."""
    cdef const Vertex* degrees = self.subproblem.degree
    cdef float* slope = self.slope
    cdef Vertex n = self.component.instance.graph.n, v
    cdef bint is_tight = has_costs(&self.component.instance)
    if not is_tight:
        for v in range(n):
            slope[v] = 2 - degrees[v]
        return False
    for v in range(n):
        slope[v] = wanted_degree(self, v) - degrees[v] if self.low[v] < self.high[v] else 0
        is_tight &= slope[v] == 0
    return is_tight


cdef void take_step(Ascent* self) noexcept nogil:
    """Move along the running average of the subgradients, by Polyak's step."""
    cdef Component* component = self.component
    cdef Multipliers* multipliers = &component.multipliers
    cdef const Flag* tree = self.subproblem.tree
    cdef double* current = multipliers.current
    cdef float* direction = multipliers.direction
    cdef float* usage = multipliers.usage
    cdef float memory = DIRECTION_MEMORY if multipliers.iterations else 0, norm = 0, slope
    cdef Vertex n = component.instance.graph.n, v
    cdef Edge m = component.instance.graph.m, e
    multipliers.iterations_without_gain += 1
    if self.subproblem.value > multipliers.record or multipliers.iterations == 0:
        multipliers.record, multipliers.iterations_without_gain = self.subproblem.value, 0
    elif multipliers.iterations_without_gain == PATIENCE:
        multipliers.step_size *= STEP_SHRINKAGE
        multipliers.iterations_without_gain = 0
    for e in range(m):
        usage[e] = USAGE_MEMORY * usage[e] + (1 - USAGE_MEMORY) * tree[e]
    for v in range(n):
        slope = direction[v] = memory * direction[v] + (1 - memory) * self.slope[v]
        self.slope[v] = slope = slope * (
            ((slope > 0) & (current[v] < self.high[v])) | ((slope < 0) & (current[v] > self.low[v]))
        )
        norm += slope * slope
    if self.has_tight_limits:
        direction, norm = <float*>memcpy(self.moats.sums, self.slope, n * sizeof(float)), 0
        spread(&self.moats, n)
        for v in range(n):
            norm += self.slope[v] * direction[v]
    cdef double gap = to_units(component, component.best) - self.subproblem.value
    cdef double stride = multipliers.step_size * gap / max(norm, LEAST_NORM)
    stride *= SHARE_WITHOUT_TREE if component.excess else 1
    for v in range(n):
        current[v] = min(max(current[v] + stride * direction[v], self.low[v]), self.high[v])
    multipliers.iterations += 1


cdef int try_halves(Ascent* self) except -1 nogil:
    """Where only leaves cost, the best multipliers are often multiples of a half. The method only
    circles those, so round to them now and then."""
    cdef int64_t half = to_units(self.component, 1) // 2
    cdef Vertex v
    for v in range(self.component.instance.graph.n):
        self.multiplier[v] = min((self.multiplier[v] + half // 2) & -half, <int64_t>self.high[v])
    return try_multipliers(self)


cdef int find_slack(Ascent* self) except -1 nogil:
    cdef const Instance* instance = &self.component.instance
    cdef Vertex n = instance.graph.n, v
    cdef int64_t slack = 2 - 2 * n
    self.has_tight_limits = False
    if self.component.features != COSTS | LIMITS:
        return 0
    for v in range(n):
        slack += most_edges(instance, v)
    if 0 <= slack <= min(n // 4, <int>MOST_SLACK):
        self.has_tight_limits, self.slack = True, slack
        self.full = <double*>take(&self.context.arena, n, sizeof(double))
        find_moats(&self.moats, instance, self.context)
    return 0


cdef double balancing_shift(const Ascent* self) noexcept nogil:
    """The least shift after which vertices want at most `slack` edges fewer than they may have."""
    cdef const Component* component = self.component
    cdef double[MOST_SLACK + 1] highest
    cdef double excess
    cdef Vertex v, i, _
    for i in range(self.slack + 1):
        highest[i] = -largest_multiplier(component)
    for v in range(component.instance.graph.n):
        excess = component.multipliers.current[v] - self.full[v]
        for _ in range(most_edges(&component.instance, v) - component.least_degree[v]):
            i = self.slack
            if excess <= highest[i]:
                break
            while i and highest[i - 1] < excess:
                highest[i], i = highest[i - 1], i - 1
            highest[i] = excess
    return highest[self.slack] + 1


cdef void round_multipliers(Ascent* self) noexcept nogil:
    cdef const double* current = self.component.multipliers.current
    cdef double shift = balancing_shift(self) if self.has_tight_limits else 0, multiplier
    cdef double far = largest_multiplier(self.component)
    cdef Vertex v
    for v in range(self.component.instance.graph.n):
        multiplier = min(max(current[v] - shift, -far), far)
        self.multiplier[v] = <int64_t>(multiplier + (0.5 if multiplier > 0 else -0.5))


cdef int raise_multipliers(Component* component, Context* context) except -1 nogil:
    start_multipliers(component, context)
    cdef Mark mark = context.arena.top
    cdef bint only_leaves = not has_costs(&component.instance)
    cdef Vertex n = component.instance.graph.n, v
    cdef Ascent self
    begin(&self, component, context)
    self.low = <double*>take_zeros(&context.arena, n, sizeof(double))
    self.high = <double*>take(&context.arena, n, sizeof(double))
    self.slope = <float*>take(&context.arena, n, sizeof(float))
    cdef int64_t largest = largest_multiplier(component)
    find_slack(&self)
    for v in range(n):
        if only_leaves:
            self.high[v] = min(to_units(component, component.instance.leaf_cost[v]), largest)
        else:
            find_range(&self, v)
    while not has_converged(component) and not must_return(component, context, 0):
        round_multipliers(&self)
        try_multipliers(&self)
        if self.subproblem.value == -UNLIMITED:  # it was stopped
            break
        if find_slopes(&self):
            offer(component, context, self.subproblem.tree)
        take_step(&self)
        context.counts[<int>PRICE_ROUNDS] += 1
        if only_leaves and component.multipliers.iterations % ITERATIONS_PER_ROUNDING == 0:
            try_halves(&self)
    rewind(&context.arena, mark)
    return DONE
