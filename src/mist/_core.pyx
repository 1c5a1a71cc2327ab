from cpython.pystate cimport PyGILState_Ensure
from libc.stdint cimport SIZE_MAX, int64_t, uint64_t
from libc.string cimport memcpy, memset

from mist._base.arena cimport Mark, new_buffer, rewind, take, take_zeros
from mist._base.context cimport PIECES, UNLIMITED, begin_turn, check, spend
from mist._base.graph cimport degree
from mist._base.types cimport Edge
from mist._bounds.lagrangian cimport to_cost
from mist._bounds.subgradient cimport allocate_multipliers, start_multipliers
from mist._heuristics.first_tree cimport first_tree
from mist._heuristics.last_resort cimport span_at_once
from mist._heuristics.shortest_paths cimport Incumbent, first_steiner_tree, follow_scores
from mist._model.component cimport (
    BY_FIRST_BOUND, Certificate, add_to_totals, is_closed, lock, offer, unlock,
)
from mist._model.feasibility cimport FEASIBLE, OVER_LIMIT, is_solution, make_feasible
from mist._model.instance cimport (
    REQUIRED, Evaluation, Instance, evaluate, fixing_of, has_costs, is_directed, magnitude,
)
from mist._model.optional_vertices cimport least_cost
from mist._model.question cimport map_back, transform
from mist._model.sources cimport fill_copies
from mist._model.spanning cimport span
from mist._presolve.decomposition cimport presolve
from mist._presolve.presolve_graph cimport postsolve
from mist._presolve.presolver cimport may_give_up, must_give_up
from mist._presolve.steiner_graph cimport complete_steiner_tree
from mist._proof.text cimport empty_text

cdef enum:
    STEPS_PER_OPENED_EDGE = 20


cdef Cost cost_of(const Solver* solver, Context* context, const Flag* tree) except? -1 nogil:
    cdef Evaluation evaluation
    evaluate(&solver.transformed.instance, tree, &context.arena, &evaluation)
    return UNLIMITED if evaluation.excess else evaluation.cost


cdef Cost two_leaves(const Instance* instance) noexcept nogil:
    """A tree has two leaves or more, and every vertex of degree 1 is among them."""
    cdef Cost forced = 0, cheapest = UNLIMITED, second = UNLIMITED, cost
    cdef Vertex v, pendants = 0
    for v in range(instance.graph.n):
        cost = instance.leaf_cost[v]
        if degree(&instance.graph, v) == 1:
            pendants += 1
            forced += cost
        elif cost < second:
            cheapest, second = min(cheapest, cost), max(cheapest, cost)
    return forced + (cheapest if pendants < 2 else 0) + (second if pendants < 1 else 0)


cdef int offer_start(const Flag* start, Component* component, Context* context) except -1 nogil:
    cdef const Instance* instance = &component.instance
    cdef Mark mark = context.arena.top
    cdef uint64_t* rank = <uint64_t*>take(&context.arena, instance.graph.m, sizeof(uint64_t))
    cdef Flag* tree = <Flag*>take(&context.arena, instance.graph.m, sizeof(Flag))
    cdef Edge e
    for e in range(instance.graph.m):
        rank[e] = not start[instance.origin[e]]
        if is_directed(instance) and start[instance.back_origin[e]]:
            rank[e] = 0
    span(instance, &context.arena, rank, tree)
    offer(component, context, tree)
    rewind(&context.arena, mark)
    return 0


cdef int open_steiner_tree(Solver* solver, Component* component, Context* context) except -1 nogil:
    """The first tree, or one along presolve's best or the caller's start if that is better."""
    cdef const Instance* instance = &component.instance
    cdef const Flag* start = solver.transformed.start
    cdef Mark mark = context.arena.top
    cdef float* scores = <float*>take(&context.arena, instance.graph.m, sizeof(float))
    cdef Incumbent best
    cdef Edge e
    best.tree = component.tree
    best.value = Evaluation(UNLIMITED, UNLIMITED)
    if not check(context):  # after a stop, `follow_scores` gives the tree
        first_steiner_tree(instance, context, &best)
    for e in range(instance.graph.m):
        scores[e] = solver.presolver.favoured[instance.origin[e]]
    follow_scores(instance, context, scores, &best)
    if start:
        for e in range(instance.graph.m):
            scores[e] = start[instance.origin[e]]
        follow_scores(instance, context, scores, &best)
    rewind(&context.arena, mark)
    return 0


cdef int open_component(Solver* solver, Component* component, Context* context) except -1 nogil:
    """Give a component its first tree and bound, unless it is stopped and gives up."""
    cdef const Instance* instance = &component.instance
    cdef Evaluation first
    component.totals = &solver.totals
    if solver.settings.proving:
        component.certificate = <Certificate*>take(&solver.store, 1, sizeof(Certificate))
        component.certificate[0] = Certificate(
            BY_FIRST_BOUND, &solver.store, new_buffer(&solver.store), 0
        )
    if instance.prize:
        open_steiner_tree(solver, component, context)
    else:
        first_tree(
            instance, context, component.tree, may_give_up(&solver.presolver, instance.graph.m)
        )
        if must_give_up(&solver.presolver, instance.graph.m):
            return 0
    evaluate(instance, component.tree, &context.arena, &first)
    component.excess = UNLIMITED if solver.settings.bare else first.excess
    component.best = magnitude(instance) if component.excess else first.cost
    if instance.prize:
        component.bound = solver.presolver.bound - solver.presolver.settled
        component.bound = max(component.bound, least_cost(instance))
    elif has_costs(instance):
        allocate_multipliers(component, &solver.store)
        start_multipliers(component, context)
        if must_give_up(&solver.presolver, instance.graph.m):
            return 0
        component.bound = to_cost(component, component.multipliers.value)
    else:
        component.bound = two_leaves(instance)
        if not is_closed(component):
            allocate_multipliers(component, &solver.store)
    solver.totals.lacking += component.excess > 0
    add_to_totals(&solver.totals, component.best, component.bound)
    context.closed[BY_FIRST_TREE] += is_closed(component)
    if solver.transformed.start and not (is_closed(component) or instance.prize):
        offer_start(solver.transformed.start, component, context)
    spend(context, STEPS_PER_OPENED_EDGE * <int64_t>instance.graph.m)
    return 0


cdef int answer_at_once(Solver* solver, Context* context) except -1 nogil:
    """In place of presolve: a whole tree and a bound, and no components."""
    cdef const Instance* instance = &solver.transformed.instance
    cdef Flag* tree = solver.presolver.tree
    cdef Cost bound
    span_at_once(instance, solver.transformed.start, &context.arena, tree, &bound)
    fill_copies(instance, &solver.transformed.copies, tree)
    cdef Cost cost = cost_of(solver, context, tree)
    solver.presolver.count, solver.totals.lacking = 0, cost == UNLIMITED
    solver.totals.best = solver.totals.bound = 0  # some components may have been counted
    add_to_totals(&solver.totals, magnitude(instance) if cost == UNLIMITED else cost, bound)
    return 0


cdef int run_presolve(Solver* solver, Context* context) except -1 nogil:
    cdef const Settings* settings = &solver.settings
    cdef Presolver* presolver = <Presolver*>memset(&solver.presolver, 0, sizeof(Presolver))
    presolver.reductions, presolver.reduction_count = settings.reductions, settings.reduction_count
    presolver.keep_degrees, presolver.store = settings.keep_degrees, &solver.store
    presolver.context = context
    presolver.tree = <Flag*>take_zeros(&solver.store, solver.transformed.instance.graph.m, 1)
    if settings.proving:
        solver.store.table_limit = SIZE_MAX  # certificates are no technique's tables
        solver.steps = empty_text(&solver.store)
        presolver.proof = &solver.steps
    presolve(presolver, &solver.transformed.instance)
    if presolver.gave_up:
        return 0
    add_to_totals(&solver.totals, presolver.settled, presolver.settled)
    context.counts[<int>PIECES] += presolver.count
    context.closed[BY_PRESOLVE] += presolver.count == 0
    return 0


cdef int prepare(Solver* solver, Context* context) except -1 nogil:
    """Transform the question, presolve it, and open its components. Returns a Verdict."""
    cdef Transformed* transformed = &solver.transformed
    cdef Totals* totals = <Totals*>memset(&solver.totals, 0, sizeof(Totals))
    solver.prepared, solver.presolver.count, totals.stop = False, 0, &solver.stop
    begin_turn(context, UNLIMITED)
    cdef int verdict = transform(&solver.question, &solver.store, context, transformed)
    if verdict != FEASIBLE:
        return verdict
    if transformed.start:
        solver.known_cost = cost_of(solver, context, transformed.start)
    else:
        solver.known_cost = UNLIMITED
    solver.tree = <Flag*>take(&solver.store, transformed.instance.graph.m, sizeof(Flag))
    solver.ways = <Flag*>take(&solver.store, transformed.instance.graph.m, sizeof(Flag))
    context.technique = BY_FIRST_TREE
    run_presolve(solver, context)
    if solver.presolver.infeasible:
        return OVER_LIMIT
    cdef int i
    for i in range(solver.presolver.count):
        if not solver.presolver.gave_up:
            open_component(solver, component_at(solver, i), context)
    if solver.presolver.gave_up:
        answer_at_once(solver, context)
    cdef Cost room = solver.settings.cutoff - transformed.offset, unit = transformed.unit
    totals.has_cutoff, totals.cutoff = solver.settings.has_cutoff, room // unit - (room % unit < 0)
    totals.gap, totals.offset = solver.settings.gap, <double>transformed.offset / unit
    add_to_totals(totals, 0, 0)
    solver.prepared = True
    return FEASIBLE


cdef bint keeps_to(const Instance* asked, const Flag* ways) noexcept nogil:
    """Has the tree all required edges and only allowed ways, as they were before any was closed?"""
    cdef Edge e
    for e in range(asked.graph.m if is_directed(asked) else 0):
        if ways[e] & ~asked.ways[e] or (ways[e] == 0 and fixing_of(asked, e) == REQUIRED):
            return False
    return True


cdef int report_defect() except -1 with gil:
    PyGILState_Ensure()  # as in `out_of_memory`
    raise RuntimeError("mist's own check rejected its answer; please report this graph as a bug")


cdef int finish(Solver* solver, Context* context) except -1 nogil:
    """Put the components' trees together, check the result in linear time, and map it back."""
    cdef const Instance* instance = &solver.transformed.instance
    cdef Flag* tree = <Flag*>memcpy(solver.tree, solver.presolver.tree, instance.graph.m)
    cdef int i
    lock(&solver.totals)
    cdef Cost claimed = UNLIMITED if solver.totals.lacking else solver.totals.best
    unlock(&solver.totals)
    for i in range(solver.presolver.count):
        postsolve(component_at(solver, i), &context.arena, tree)
    if instance.prize and not solver.presolver.gave_up:
        complete_steiner_tree(&solver.presolver, instance, &context.arena, tree)
    elif instance.fixing and not has_costs(instance):  # a middle vertex may have been a leaf
        make_feasible(instance, &context.arena, tree)
    fill_copies(instance, &solver.transformed.copies, tree)
    solver.cost = cost_of(solver, context, tree)
    if solver.transformed.start and solver.known_cost <= solver.cost:
        memcpy(tree, solver.transformed.start, instance.graph.m)
        solver.cost = solver.known_cost
    # The tree is no worse than was claimed, and no better than was proved possible.
    cdef bint sound = solver.totals.bound <= solver.cost <= claimed
    sound &= solver.cost == UNLIMITED or not solver.totals.infeasible
    sound &= is_solution(instance, tree, &context.arena)
    if not sound:
        return report_defect()
    cdef const Question* question = &solver.question
    solver.root = map_back(question, &solver.transformed, &context.arena, tree, solver.ways) - 1
    return 0 if keeps_to(&question.instance, solver.ways) else report_defect()
