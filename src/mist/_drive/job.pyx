"""One solve, as Python drives it. Everything here is in vertex and edge numbers."""
cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.pythread cimport PyThread_allocate_lock, PyThread_free_lock
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from mist._base.arcs cimport Directions
from mist._base.arena cimport Mark, destroy, rewind, take_zeros
from mist._base.context cimport UNLIMITED, Context, begin_turn, check, now, reset_context
from mist._base.counters cimport COUNTERS, STAGES, Stage
from mist._base.graph cimport Ends, Graph
from mist._base.piece cimport (
    BY_DEGREES, BY_WRITER, DONE, Piece, is_closed, is_plain, lock, unlock,
)
from mist._base.rates cimport Rates, Tariff
from mist._base.types cimport NONE, Cost, Flag, Vertex
from mist._bound.priced_tree cimport bound_edges
from mist._core cimport (
    Effort, Presolve, Problem, deserves_round, figure, finish, is_settled, play_rounds, prepare,
    root_of, run_engine,
)
from mist._improve.handle cimport Handle
from mist._proof.opening cimport put_opening
from mist._proof.steps cimport put_grounds, put_part, put_piece
from mist._proof.text cimport Text, empty_text, put_bytes, put_step, put_word
from mist._reduce.model cimport Input, count_needs
from mist._schedule cimport give_turn, play_round


cdef const char* data_of(bytes array, size_t size) except? NULL:
    if array is None:
        return NULL
    if <size_t>len(array) != size:
        raise ValueError(f"an array of {len(array)} bytes, not {size}")
    return array


cdef bint call_back(void* job) noexcept nogil:
    with gil:
        return (<Job>job).notify()


@cython.final
@cython.no_gc_clear
cdef class Job:
    """Arrays come as bytes: int32 pairs for the edges of a simple graph, int64 weights, and a
    byte an edge for fixings and the start."""

    cdef Problem problem
    cdef Context context
    cdef tuple arrays
    cdef dict writers  # see `Handle`
    cdef double began
    cdef readonly uint64_t seed
    cdef object on_progress
    cdef public object error  # what stopped the solve: Ctrl-C, or what `on_progress` raised

    def __init__(
        self, Vertex n, bytes ends, bytes weights, bytes fixings, bytes start, bint forest,
        time_limit, size_t memory_limit, uint64_t seed, on_progress,
    ):
        cdef size_t m = len(ends) // sizeof(Ends)
        self.arrays = (ends, weights, fixings, start)
        self.problem.given = Input(
            Graph(n, m, <Ends*>data_of(ends, m * sizeof(Ends)), NULL, NULL),
            <const Cost*>data_of(weights, n * sizeof(Cost)),
            <const Flag*>data_of(fixings, m),
            <const Flag*>data_of(start, m),
            forest,
            Rates(NULL, NULL, NULL),
            Directions(NULL, NONE, False),
        )
        self.began, self.seed, self.on_progress = now(), seed, on_progress
        self.problem.stop.deadline = INFINITY if time_limit is None else self.began + time_limit
        reset_context(&self.context, &self.problem.stop, seed)
        self.context.arena.table_limit = memory_limit
        self.context.callback, self.context.callback_data = call_back, <void*>self

    def __dealloc__(self):
        destroy(&self.context.arena)
        destroy(&self.problem.store)
        if self.problem.tally.lock:
            PyThread_free_lock(self.problem.tally.lock)

    def set_costs(self, bytes tariffs not None, bytes edge_costs not None) -> None:
        """Before `prepare`, for a design: four int64 for each vertex, as in `Tariff`, and one for
        each edge. All figures are then costs, where they would be values."""
        cdef Input* given = &self.problem.given
        self.arrays += (tariffs, edge_costs)
        given.rates.edge = <Cost*>data_of(edge_costs, given.graph.m * sizeof(Cost))
        given.rates.tariff = <Tariff*>data_of(tariffs, given.graph.n * sizeof(Tariff))

    def set_directions(
        self, bytes ways not None, Vertex root, bint is_hub=False, Vertex start_root=NONE
    ) -> None:
        """Before `prepare`, with two vertices or more: each edge's Ways, and the root or -1."""
        cdef Input* given = &self.problem.given
        if not NONE <= root < given.graph.n or given.graph.n < 2:
            raise ValueError(f"{given.graph.n} vertices cannot have the root {root}")
        self.arrays += (ways,)
        given.directions = Directions(<Flag*>data_of(ways, given.graph.m), root, is_hub)
        self.problem.start_root = start_root

    @property
    def unreached(self) -> tuple:
        """After that Verdict: a vertex that reaches most, and one that it does not."""
        return self.problem.unreached.source, self.problem.unreached.target

    @property
    def directions(self) -> tuple:
        """After `finish`: the root, and for each edge the Way that the tree takes, or 0."""
        return root_of(&self.problem), (<char*>self.problem.taken)[:self.problem.asked.graph.m]

    cdef bint notify(self) noexcept:
        cdef Cost best, bound
        try:
            PyErr_CheckSignals()
            if self.on_progress is None or not self.problem.prepared:
                return False
            lock(&self.problem.tally)
            best = UNLIMITED if self.problem.tally.lacking else self.problem.tally.best
            bound = self.problem.tally.bound
            unlock(&self.problem.tally)
            best = min(best, self.problem.start_cost)
            if self.problem.given.rates.tariff == NULL:
                best = min(best, self.problem.total_weight)
            value = None if best == UNLIMITED else figure(&self.problem, best)
            return bool(self.on_progress(now() - self.began, value, figure(&self.problem, bound)))
        except BaseException as error:
            self.error = error
            return True

    @property
    def settled(self) -> bool:
        return is_settled(&self.problem)

    @property
    def steps(self) -> int:
        return self.context.steps

    @property
    def cost(self) -> int:
        """Of the best tree so far, at most."""
        return self.problem.tally.best * self.problem.unit

    @property
    def memory_limit(self) -> int:
        return self.context.arena.table_limit

    @property
    def proving(self) -> bool:
        return self.problem.proving

    @property
    def has_tree(self) -> bool:
        """After `finish`: does its tree keep to the limits?"""
        return self.problem.cost != UNLIMITED

    @property
    def hopeless(self) -> bool:
        """Is it proved that no tree does?"""
        return self.problem.tally.hopeless

    def needs(self) -> bytes:
        """For a design, an int32 for each vertex: the fewest edges that a tree can have there."""
        cdef Mark mark = self.context.arena.top
        cdef size_t n = self.problem.given.graph.n
        if self.problem.given.rates.tariff == NULL:
            raise ValueError("the job has no limits")
        cdef Vertex* needs = <Vertex*>take_zeros(&self.context.arena, n, sizeof(Vertex))
        count_needs(&self.problem.given, &self.context.arena, needs)
        result = (<char*>needs)[:n * sizeof(Vertex)]
        rewind(&self.context.arena, mark)
        return result

    def stop(self) -> None:
        self.problem.stop.requested = True

    def poll(self) -> bool:
        """The stop check, for a caller that waits while others work. True once settled."""
        begin_turn(&self.context, self.context.stage, UNLIMITED)
        check(&self.context)
        return is_settled(&self.problem)

    def report(self) -> None:
        if self.on_progress is not None and self.error is None and self.notify():
            self.stop()

    def serve(self, Handle handle not None) -> None:
        """Stop when the handle's solve does."""
        self.arrays += (handle,)
        self.problem.stop.outer = handle.context.stop

    def set_gap(self, double gap, bint is_design) -> None:
        """Before `prepare`."""
        self.problem.gap, self.problem.is_design = gap, is_design

    def prepare(
        self, int presolve, Cost wanted=NONE, bint proving=False, bint keeps_unit=False
    ) -> int:
        cdef int verdict
        self.problem.keeps_unit = keeps_unit
        if proving:
            self.problem.proving, self.writers = True, {}
        with nogil:
            verdict = prepare(&self.problem, &self.context, <Presolve>presolve, wanted)
        return verdict

    def play_rounds(
        self, bint exact, int64_t per_edge, int64_t any_piece, int64_t longest=UNLIMITED
    ) -> None:
        cdef Effort effort = Effort(exact, per_edge, any_piece, 0, longest)
        if not is_settled(&self.problem):
            with nogil:
                play_rounds(&self.problem, &self.context, effort)

    def run_engine(self, int stage, int64_t steps=UNLIMITED):
        """None, or the engine's refusal and the number of vertices of the piece that it refused."""
        cdef Piece* refused = NULL
        cdef int outcome
        with nogil:
            outcome = run_engine(&self.problem, &self.context, <Stage>stage, steps, &refused)
        return None if outcome == DONE else (outcome, refused.graph.n)

    def open_pieces(self) -> list:
        cdef Piece* pieces = self.problem.pieces
        return [i for i in range(self.problem.piece_count) if not is_closed(&pieces[i])]

    def handle(self, int index, int threads) -> Handle:
        """A hold on a piece for one of `threads` threads, with its share of the memory."""
        if not 0 <= index < self.problem.piece_count:
            raise IndexError(index)
        if self.problem.tally.lock == NULL:
            self.problem.tally.lock = PyThread_allocate_lock()
            if self.problem.tally.lock == NULL:
                raise MemoryError()
        cdef Handle handle = Handle()
        handle.owner, handle.piece = self, &self.problem.pieces[index]
        handle.index, handle.writers, handle.bound_edges = index, self.writers, bound_edges
        self.seed += 1
        reset_context(&handle.context, &self.problem.stop, self.seed)
        handle.context.arena.table_limit = self.context.arena.table_limit // threads
        return handle

    def play_round(
        self, Handle handle not None, bint exact, int64_t per_edge, int64_t any_piece,
        int64_t longest,
    ):
        """Give one piece a round, if it is due one at this effort. False where it is not."""
        if not deserves_round(handle.piece, Effort(exact, per_edge, any_piece, 0, longest)):
            return False
        with nogil:
            play_round(handle.piece, &handle.context, exact)
            destroy(&handle.context.arena)  # thousands of handles may wait for their turns
        return True

    def run_engine_on(self, Handle handle not None, int stage):
        """Like `run_engine`, for one piece."""
        cdef int outcome
        with nogil:
            outcome = give_turn(handle.piece, &handle.context, <Stage>stage, UNLIMITED)
            destroy(&handle.context.arena)
        return None if outcome == DONE else (outcome, handle.n)

    def add_counts(self, Handle handle not None) -> None:
        cdef int i
        for i in range(<int>COUNTERS):
            self.context.counts[i] += handle.context.counts[i]
        for i in range(<int>STAGES):
            self.context.closed[i] += handle.context.closed[i]

    def finish(self) -> tuple:
        """The tree as a byte an edge, its value, the bound, the seconds, and the raw counters."""
        with nogil:
            # A thread may outlast the solve, and the proof must be of the bound that is returned.
            lock(&self.problem.tally)
            self.problem.tally.sealed = True
            unlock(&self.problem.tally)
            finish(&self.problem, &self.context)
        return (
            (<char*>self.problem.tree)[:self.problem.asked.graph.m],
            figure(&self.problem, self.problem.cost),
            figure(&self.problem, self.problem.tally.bound),
            now() - self.began,
            (<char*>self.context.counts)[:sizeof(self.context.counts)]
            + (<char*>self.context.closed)[:sizeof(self.context.closed)],
        )

    cdef int put_bound(self, Text* text, int index) except -1:
        """The steps that follow a piece's `piece` step."""
        cdef const Piece* piece = &self.problem.pieces[index]
        cdef bytes steps
        if piece.grounds.basis != BY_WRITER:
            return put_grounds(text, piece)
        steps = self.writers[index](piece.bound)
        return put_bytes(text, steps, len(steps))

    def grounds(self, int index) -> bytes:
        """After `finish`, for a piece that another solve sent: nothing for a bound by degrees."""
        cdef Mark mark = self.context.arena.top
        cdef Text text = empty_text(&self.context.arena)
        if not (self.problem.tally.sealed and self.problem.proving):
            raise ValueError("the job is not finished, or keeps no proof")
        if not 0 <= index < self.problem.piece_count:
            raise IndexError(index)
        self.put_bound(&text, index)
        steps = text.data[:text.size] if text.size else b""
        rewind(&self.context.arena, mark)
        return steps

    cdef int put_argument(self, Text* text) except -1:
        cdef const Problem* problem = &self.problem
        cdef const Piece* piece
        cdef int i
        put_bytes(text, problem.reductions.data, problem.reductions.size)
        for i in range(problem.piece_count):
            piece = &problem.pieces[i]
            if piece.bound == 0 and is_plain(piece):
                continue
            put_part(text, piece.name, piece.graph.n)
            if piece.grounds.basis == BY_DEGREES and is_plain(piece):
                put_word(text, "ends\n")
            else:
                put_piece(text, piece)
                self.put_bound(text, i)
        return 0

    def proof(self, bint whole=True) -> bytes:
        """After `finish`: the proof of the value and the bound that it returned, or only its steps
        from the first split to the last part."""
        cdef const Problem* problem = &self.problem
        cdef const Input* given = &problem.asked
        cdef Mark mark = self.context.arena.top
        cdef Text text = empty_text(&self.context.arena)
        if not (problem.tally.sealed and problem.proving):
            raise ValueError("the job is not finished, or keeps no proof")
        if whole:
            put_opening(
                &text, &given.graph, given.weight, problem.unit, &given.rates, given.fixing,
                &given.directions, problem.tree, root_of(problem),
            )
        self.put_argument(&text)
        if whole:
            put_step(
                &text, "end", figure(problem, problem.cost), figure(problem, problem.tally.bound)
            )
        steps = text.data[:text.size]
        rewind(&self.context.arena, mark)
        return steps

    def inject_faults(self, int64_t stop, int64_t allocation, int64_t kept_allocation) -> None:
        """For tests: stop at the given check, or fail the given allocation. 0 is never."""
        self.problem.stop.checks_left = stop
        self.context.arena.failing_in = allocation
        self.problem.store.failing_in = kept_allocation
