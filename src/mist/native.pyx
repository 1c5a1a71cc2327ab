"""The entry for other extensions; see `native.pxd` and `mist.h`. Python has nothing to call."""
from cpython.exc cimport PyErr_Clear, PyErr_ExceptionMatches, PyErr_Occurred, PyErr_WriteUnraisable
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, isnan
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from mist._base.arena cimport Arena, clear, destroy, out_of_memory, take, take_zeros
from mist._base.bits cimport bit, first_vertices, has, pop
from mist._base.context cimport UNLIMITED, Context, Stop, now, reset_context
from mist._base.edgeset cimport keep_distinct, slots_for
from mist._base.graph cimport Ends, Graph
from mist._base.types cimport MASK_WIDTH, NONE, Cost, Edge, Mask, Vertex
from mist._core cimport Solver, finish, objective, prepare
from mist._model cimport feasibility
from mist._model.instance cimport TERMINAL, DegreeCosts
from mist._model.parallel_rows cimport Rows, merge_rows, rows_of_tree, start_from_rows
from mist._model.question cimport MOST_COST, Question
from mist._solver.attempts cimport Known, rounds_for, search
from mist._solver.rounds cimport play_rounds
from mist._solver.techniques cimport FULL, choose_presolve

from mist._base import limits

cdef int64_t MOST_VERTICES = limits.VERTICES
cdef int64_t MOST_EDGES = limits.EDGES


cdef struct State:
    Solver solver
    Context context
    const Options* options
    Stop by_caller  # `should_stop` has said so


cdef Workspace* new_workspace_or_null() noexcept nogil:
    return calloc(1, sizeof(State))


cdef Workspace* new_workspace() except NULL nogil:
    cdef void* state = new_workspace_or_null()
    if state == NULL:
        out_of_memory(sizeof(State))
    return state


cdef void free_workspace(Workspace* workspace) noexcept nogil:
    if workspace:
        destroy(&(<State*>workspace).solver.store)
        destroy(&(<State*>workspace).context.arena)
        free(workspace)


cdef Options default_options() noexcept nogil:
    return Options(NULL, NONE, INFINITY, 10_000_000_000LL, 1 << 30, 0, False, NULL, NULL)


cdef bint ask_caller(void* workspace) noexcept nogil:
    cdef State* state = <State*>workspace
    if state.options.should_stop(state.options.data):
        state.by_caller.requested = True
    return state.by_caller.requested


cdef Arena* begin(State* state, const Options* options) noexcept nogil:
    """Forget the last solve, however it ended."""
    clear(&state.solver.store)
    clear(&state.context.arena)
    state.solver.stop.requested = state.by_caller.requested = False
    state.solver.stop.outer, state.options = &state.by_caller, options
    state.solver.stop.deadline = now() + options.time_limit
    reset_context(&state.context, &state.solver.stop, options.seed)
    state.context.arena.table_limit = options.memory_limit
    state.context.callback, state.context.callback_data = NULL, state
    if options.should_stop:
        state.context.callback = ask_caller
    memset(&state.solver.question, 0, sizeof(Question))
    choose_presolve(&state.solver.settings, FULL)
    return &state.solver.store


cdef int run(
    State* state, Graph graph, const uint8_t* fixings, const Options* options, Answer* answer
) except -1 nogil:
    cdef Solver* solver = &state.solver
    cdef Cost total = 0, weight
    cdef Vertex v
    for v in range(graph.n):
        weight = options.weights[v] if options.weights else 1
        if not 0 <= weight <= MOST_COST - total:
            return INVALID
        total += weight
    solver.question.instance.graph, solver.question.instance.fixing = graph, <uint8_t*>fixings
    solver.question.instance.leaf_cost = <Cost*>options.weights
    solver.question.offset, solver.question.forest = -total, options.forest
    solver.settings.has_cutoff = options.cutoff >= 0
    solver.settings.cutoff = -min(max(options.cutoff, 0), total + 1)
    cdef int verdict = prepare(solver, &state.context)
    if verdict == feasibility.DISCONNECTED:
        return DISCONNECTED
    if verdict != feasibility.FEASIBLE:
        return INVALID if verdict == feasibility.TOO_HEAVY else INFEASIBLE
    play_rounds(solver, &state.context, rounds_for(options.effort))
    finish(solver, &state.context)
    answer[0] = Answer(-objective(solver, solver.cost), -objective(solver, solver.totals.bound))
    return SOLVED


cdef int merge_fixings(
    const Edge* edge_of, const uint8_t* fixings, Edge rows, uint8_t* merged
) noexcept nogil:
    """A fixing on any copy of an edge holds for the edge."""
    cdef Edge i, e
    for i in range(rows):
        e = edge_of[i]
        if fixings[i] > FORBIDDEN:
            return INVALID
        if e != NONE:
            merged[e] |= fixings[i]
        if (fixings[i] == REQUIRED) if e == NONE else (merged[e] == REQUIRED | FORBIDDEN):
            return INFEASIBLE
    return SOLVED


cdef bint are_vertices(const int32_t* vertices, int64_t count, int32_t n) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        if vertices == NULL or not 0 <= vertices[i] < n:
            return False
    return True


cdef bint is_graph(int32_t n, int32_t m, const int32_t* ends) noexcept nogil:
    return 1 <= n <= MOST_VERTICES and 0 <= m <= MOST_EDGES and are_vertices(ends, 2 * m, n)


cdef int solve_edges(
    Workspace* workspace, int32_t n, int32_t m, const int32_t* ends, const uint8_t* fixings,
    const Options* options, uint8_t* tree, Answer* answer,
) except -1 nogil:
    if not (workspace and options and answer and (tree or m == 0) and is_graph(n, m, ends)):
        return INVALID
    cdef State* state = <State*>workspace
    cdef Arena* arena = begin(state, options)
    cdef uint8_t* merged = NULL
    cdef int status = SOLVED
    cdef Edge e
    cdef Graph graph = Graph(n, 0, <Ends*>take(arena, m, sizeof(Ends)), NULL, NULL)
    cdef Edge* position = <Edge*>take(arena, m, sizeof(Edge))
    cdef void* slots = take(&state.context.arena, slots_for(m), sizeof(Edge))
    cdef Edge* edge_of = <Edge*>take(&state.context.arena, m, sizeof(Edge)) if fixings else NULL
    graph.m = keep_distinct(<const Ends*>ends, m, slots, graph.ends, position, edge_of)
    if fixings:
        merged = <uint8_t*>take_zeros(arena, graph.m, sizeof(uint8_t))
        status = merge_fixings(edge_of, fixings, m, merged)
    clear(&state.context.arena)
    if status == SOLVED:
        status = run(state, graph, merged, options, answer)
    if status == SOLVED and m:
        memset(tree, 0, m)
        for e in range(graph.m):
            tree[position[e]] = state.solver.ways[e]
    return status


cdef inline bint joins(const Mask* masks, Vertex u, Vertex v) noexcept nogil:
    return masks != NULL and (has(masks[u], v) or has(masks[v], u))


cdef int solve_masks(
    Workspace* workspace, int32_t n, const uint64_t* adjacent, const uint64_t* required,
    const uint64_t* forbidden, const Options* options, uint64_t* tree, Answer* answer,
) except -1 nogil:
    if not (workspace and adjacent and options and tree and answer and 1 <= n <= MASK_WIDTH):
        return INVALID
    cdef State* state = <State*>workspace
    cdef Arena* arena = begin(state, options)
    cdef Vertex u, v
    cdef Edge e
    cdef Mask later
    cdef Graph graph = Graph(n, 0, <Ends*>take(arena, n * n // 2, sizeof(Ends)), NULL, NULL)
    cdef uint8_t* fixings = NULL
    if required or forbidden:
        fixings = <uint8_t*>take(arena, n * n // 2, sizeof(uint8_t))
    for u in range(n):
        if adjacent[u] & ~first_vertices(n):
            return INVALID
        later = first_vertices(n) & ~first_vertices(u + 1)
        while later:
            v = pop(&later)
            if joins(required, u, v) and (joins(forbidden, u, v) or not joins(adjacent, u, v)):
                return INFEASIBLE
            if joins(adjacent, u, v):
                if fixings:
                    fixings[graph.m] = (
                        REQUIRED * joins(required, u, v) + FORBIDDEN * joins(forbidden, u, v)
                    )
                graph.ends[graph.m] = Ends(u, v)
                graph.m += 1
    cdef int status = run(state, graph, fixings, options, answer)
    if status == SOLVED:
        memset(tree, 0, n * sizeof(Mask))
        for e in range(graph.m):
            if state.solver.ways[e]:
                tree[graph.ends[e].u] |= bit(graph.ends[e].v)
                tree[graph.ends[e].v] |= bit(graph.ends[e].u)
    return status


cdef inline bint fits(const Cost* costs, int32_t i, Cost* room) noexcept nogil:
    """Take a cost's absolute value from the room that is left."""
    cdef Cost cost = costs[i] if costs else 0
    if not -room[0] <= cost <= room[0]:
        return False
    room[0] -= max(cost, -cost)
    return True


cdef inline bint has_optional_vertices(const Problem* problem) noexcept nogil:
    return problem.terminals != NULL or problem.prize != NULL


cdef inline bint is_needed(const Problem* problem, Vertex v) noexcept nogil:
    return problem.terminals != NULL and problem.terminals[v]


cdef bint has_valid_arrays(const Problem* problem) noexcept nogil:
    cdef Cost room = MOST_COST
    cdef uint8_t fixing
    cdef Vertex v
    cdef Edge e
    for v in range(problem.n):
        if not (fits(problem.leaf_cost, v, &room) and fits(problem.branch_cost, v, &room)):
            return False
        if not (is_needed(problem, v) or fits(problem.prize, v, &room)):
            return False
        if problem.max_degree and problem.max_degree[v] < 0:
            return False
    for e in range(problem.m):
        fixing = problem.fixings[e] if problem.fixings else <uint8_t>OPTIONAL
        if fixing > FORBIDDEN or (problem.start and problem.start[e] > BACKWARD):
            return False
        if fixing != FORBIDDEN and problem.ends[2 * e] != problem.ends[2 * e + 1]:
            if not fits(problem.edge_cost, e, &room):
                return False
    return are_vertices(problem.sources, problem.source_count, problem.n)


cdef bint is_valid(const Problem* problem, const Options* options) noexcept nogil:
    if not is_graph(problem.n, problem.m, problem.ends):
        return False
    cdef bint has_root = problem.one_way != NULL and problem.source_count == 0
    return (
        0 <= problem.source_count <= MOST_VERTICES
        and NONE <= problem.root < (problem.n if has_root else 0)
        and problem.proving_threads >= 0
        and not (options.weights or options.cutoff >= 0 or isnan(options.time_limit))
        and not (options.forest and (problem.one_way or problem.source_count))
        and not (options.forest and has_optional_vertices(problem))
        and has_valid_arrays(problem)
    )


cdef DegreeCosts* degree_costs_of(const Problem* problem, Arena* store) except NULL nogil:
    cdef DegreeCosts* costs = <DegreeCosts*>take_zeros(store, problem.n, sizeof(DegreeCosts))
    cdef Vertex v
    for v in range(problem.n):
        costs[v].at[0] = problem.leaf_cost[v] if problem.leaf_cost else 0
        costs[v].at[2] = problem.branch_cost[v] if problem.branch_cost else 0
        costs[v].limit = min(problem.max_degree[v], problem.n) if problem.max_degree else problem.n
    return costs


cdef Cost* prizes_of(const Problem* problem, Arena* store) except NULL nogil:
    cdef Cost* prizes = <Cost*>take(store, problem.n, sizeof(Cost))
    cdef Vertex v
    for v in range(problem.n):
        prizes[v] = TERMINAL if is_needed(problem, v) else problem.prize[v] if problem.prize else 0
    return prizes


cdef void flag_omitted(const Problem* problem, const uint8_t* tree, Vertex root) noexcept nogil:
    cdef Vertex v
    cdef Edge e
    memset(problem.omitted, has_optional_vertices(problem), problem.n)
    for e in range(problem.m):
        if tree[e]:
            problem.omitted[problem.ends[2 * e]] = problem.omitted[problem.ends[2 * e + 1]] = False
    for v in range(problem.source_count):
        problem.omitted[problem.sources[v]] = False
    if root != NONE:
        problem.omitted[root] = False


cdef bint read_problem(const Problem* given, Problem* problem) noexcept nogil:
    """A caller that was built for version 1 knows the fields before `terminals`."""
    cdef size_t first_size = <char*>&problem.terminals - <char*>problem
    if given == NULL or given.size not in (first_size, sizeof(Problem)):
        return False
    memset(problem, 0, sizeof(Problem))
    memcpy(problem, given, given.size)
    return True


cdef int solve_or_raise(
    State* state, const Problem* given, const Options* options, uint8_t* tree, Answer* answer
) except -1 nogil:
    cdef Problem whole
    cdef const Problem* problem = &whole
    if not (state and options and answer and read_problem(given, &whole)):
        return INVALID
    if not is_valid(problem, options) or (problem.m and not tree):
        return INVALID
    cdef bint must_span = not (options.forest or has_optional_vertices(problem))
    if must_span and problem.m + max(problem.source_count, 1) < problem.n:
        return INFEASIBLE  # before a large n makes us allocate
    cdef Arena* store = begin(state, options)
    cdef Solver* solver = &state.solver
    cdef Question* question = &solver.question
    cdef Rows rows = Rows(
        problem.m, <const Ends*>problem.ends, problem.one_way, problem.fixings, problem.edge_cost,
        NULL, NULL,
    )
    if problem.n == 1:
        rows.one_way = NULL  # a lone vertex is a leaf, though a root with children is never one
    question.instance.graph.n, question.instance.root = problem.n, problem.root
    question.instance.degree_costs = degree_costs_of(problem, store)
    if has_optional_vertices(problem):
        question.instance.prize = prizes_of(problem, store)
    question.sources, question.source_count = problem.sources, problem.source_count
    question.forest, question.start_root = options.forest, NONE
    if merge_rows(&rows, &question.instance, store, &state.context.arena) != feasibility.FEASIBLE:
        return INFEASIBLE
    if problem.start:
        start_from_rows(&rows, problem.start, question, store)
    solver.settings.has_cutoff = problem.has_cutoff != 0
    solver.settings.cutoff = min(max(problem.cutoff, -MOST_COST - 1), MOST_COST)
    cdef Known known
    if search(
        solver, &state.context, options.effort, problem.proving_threads, options.seed, &known
    ) == feasibility.TOO_HEAVY:
        return INVALID
    if known.bound == UNLIMITED:
        return INFEASIBLE
    if known.cost == UNLIMITED:
        answer[0] = Answer(INT64_MAX, known.bound)
        return NO_TREE_YET
    rows_of_tree(&rows, question, known.ways, tree)
    if problem.omitted:
        flag_omitted(problem, tree, known.root)
    answer[0] = Answer(known.cost, known.bound)
    return SOLVED


# Cython can catch an exception only while it holds the GIL. So the solves are called through these
# types, which hide that they raise, and `without_exception` takes the GIL only after a failure.
ctypedef int (*SolveEdges)(
    Workspace*, int32_t, int32_t, const int32_t*, const uint8_t*, const Options*, uint8_t*, Answer*
) noexcept nogil
ctypedef int (*SolveMasks)(
    Workspace*, int32_t, const uint64_t*, const uint64_t*, const uint64_t*, const Options*,
    uint64_t*, Answer*,
) noexcept nogil
ctypedef int (*SolveOrRaise)(
    State*, const Problem*, const Options*, uint8_t*, Answer*
) noexcept nogil


cdef int status_of_exception() noexcept with gil:
    # A thread that Python does not know loses its exception along with the GIL.
    if PyErr_Occurred() == NULL or PyErr_ExceptionMatches(MemoryError):
        PyErr_Clear()
        return OUT_OF_MEMORY
    PyErr_WriteUnraisable("mist.native")
    return FAILED


cdef inline int without_exception(int status) noexcept nogil:
    return status_of_exception() if status == -1 else status


cdef int solve_problem(
    Workspace* workspace, const Problem* problem, const Options* options, uint8_t* tree,
    Answer* answer,
) noexcept nogil:
    cdef SolveOrRaise solve = <SolveOrRaise>solve_or_raise
    return without_exception(solve(<State*>workspace, problem, options, tree, answer))


cdef int solve_edges_for_c(
    Workspace* workspace, int32_t n, int32_t m, const int32_t* ends, const uint8_t* fixings,
    const Options* options, uint8_t* tree, Answer* answer,
) noexcept nogil:
    cdef SolveEdges solve = <SolveEdges>solve_edges
    return without_exception(solve(workspace, n, m, ends, fixings, options, tree, answer))


cdef int solve_masks_for_c(
    Workspace* workspace, int32_t n, const uint64_t* adjacent, const uint64_t* required,
    const uint64_t* forbidden, const Options* options, uint64_t* tree, Answer* answer,
) noexcept nogil:
    cdef SolveMasks solve = <SolveMasks>solve_masks
    return without_exception(
        solve(workspace, n, adjacent, required, forbidden, options, tree, answer)
    )


cdef struct Api:
    # `MistApi` of mist.h. A new function, or a new field of `Problem`, raises the version.
    int version
    void* new_workspace
    void* free_workspace
    void* default_options
    void* solve_edges
    void* solve_masks
    void* solve_problem


cdef Api table = Api(
    2, <void*>new_workspace_or_null, <void*>free_workspace, <void*>default_options,
    <void*>solve_edges_for_c, <void*>solve_masks_for_c, <void*>solve_problem,
)
_C_API = PyCapsule_New(&table, "mist.native._C_API", NULL)
