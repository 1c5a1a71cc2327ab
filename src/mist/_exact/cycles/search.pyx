"""The search for a Hamiltonian cycle in a graph of any size.

The graph is split at its cuts of two edges. Each part goes in turns of doubling length to the
learning search, and to the tables where it is narrow enough for them.
"""
import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from mist._base.arena cimport Mark, rewind, take
from mist._base.context cimport UNLIMITED, Context, begin_turn
from mist._base.counters cimport SAT
from mist._base.graph cimport Ends, Graph, link
from mist._base.types cimport NONE, Edge, Flag, Vertex
from mist._exact.cycles.finding cimport HAS_CYCLE, NO_CYCLE, OUT_OF_ROOM, UNSETTLED
from mist._exact.cycles.learning.search cimport learn, new_learner
from mist._exact.cycles.learning.state cimport Learner
from mist._exact.cycles.tables cimport cycle_by_tables
from mist._exact.treewidth.elimination cimport Decomposition, decompose
from mist._improve.handle cimport Handle
from mist._reduce.edge_cuts cimport SPLIT, STOPPED, Part, Parts, split_at_edge_cuts

cdef enum:
    FIRST_TURN_PER_EDGE = 1_000  # steps
    LONGEST_SPELL = 50_000_000   # of learning, so that other lanes get their turns
    STEPS_PER_DECOMPOSED_EDGE = 2_000


cpdef enum Means:
    LEARNING = 1
    TABLES = 2


@cython.final
cdef class TourSearch:
    """All its memory is in the arena of the handle, which it must have to itself."""

    cdef Handle handle
    cdef Context* context
    cdef Graph graph
    cdef Parts parts
    cdef Vertex solved     # parts
    cdef int finding
    cdef int temper
    cdef int means
    cdef readonly object cycle  # a flag for each edge
    # For the part in hand.
    cdef Mark mark
    cdef Learner* learner
    cdef Flag* chosen
    cdef int64_t turn
    cdef int64_t learnt    # steps, since the tables had their turn
    cdef bint is_narrow

    def __init__(
        self, Handle handle not None, Vertex n, const Vertex[:, ::1] ends, int temper=0,
        int means=LEARNING | TABLES,
    ):
        """For a simple graph with three vertices or more. Unlike tempers begin in unlike ways."""
        cdef Edge m = ends.shape[0], e
        self.handle, self.context, self.temper, self.means = handle, &handle.context, temper, means
        self.graph = Graph(n, m, <Ends*>take(&self.context.arena, m, sizeof(Ends)), NULL, NULL)
        for e in range(m):
            if not (0 <= ends[e, 0] < n and 0 <= ends[e, 1] < n):
                raise ValueError(f"edge {e} has an end outside 0 to {n - 1}")
            self.graph.ends[e] = Ends(ends[e, 0], ends[e, 1])
        begin_turn(self.context, SAT, UNLIMITED)
        with nogil:
            link(&self.graph, &self.context.arena)
            outcome = split_at_edge_cuts(&self.graph, self.context, &self.parts)
        self.finding = {SPLIT: UNSETTLED, STOPPED: OUT_OF_ROOM}.get(outcome, NO_CYCLE)
        self.mark = self.context.arena.top

    cdef int by_tables(self, const Part* part) except -1 nogil:
        cdef Mark mark = self.context.arena.top
        cdef Decomposition plan
        cdef int64_t attempts = 1 + self.turn // STEPS_PER_DECOMPOSED_EDGE // part.graph.m
        cdef int finding = UNSETTLED
        begin_turn(self.context, SAT, self.turn)
        decompose(&part.graph, self.context, attempts, &plan)
        if plan.weight < INFINITY:
            finding = cycle_by_tables(&part.graph, part.required, &plan, self.context, self.chosen)
        rewind(&self.context.arena, mark)
        self.is_narrow = finding != OUT_OF_ROOM
        return finding if self.is_narrow else UNSETTLED

    cdef int work_on(self, const Part* part) except -1 nogil:
        if self.learner == NULL:
            self.chosen = <Flag*>take(&self.context.arena, part.graph.m, sizeof(Flag))
            self.learner = new_learner(&part.graph, part.required, self.context, self.temper)
            self.turn, self.learnt = FIRST_TURN_PER_EDGE * <int64_t>part.graph.m, 0
            self.is_narrow = self.means & TABLES
        cdef int64_t spell = min(self.turn, <int64_t>LONGEST_SPELL)
        if self.learnt >= self.turn or self.means == TABLES:
            self.turn, self.learnt = 2 * self.turn, 0
            return self.by_tables(part) if self.is_narrow else UNSETTLED
        self.learnt += spell
        begin_turn(self.context, SAT, spell)
        return learn(self.learner, self.chosen)

    cdef int advance(self) except -1 nogil:
        """A cycle's edges gather in the flags of the cuts."""
        cdef const Part* part
        cdef int finding
        cdef Edge e
        while self.solved < self.parts.count:
            part = &self.parts.at[self.solved]
            finding = self.work_on(part)
            if finding != HAS_CYCLE:
                return finding
            for e in range(part.graph.m):
                if part.origin[e] != NONE:
                    self.parts.in_cut[part.origin[e]] = self.chosen[e]
            rewind(&self.context.arena, self.mark)
            self.solved, self.learner = self.solved + 1, NULL
        return HAS_CYCLE

    def take_turn(self) -> bool:
        """False once it has nothing more to do."""
        if self.finding == UNSETTLED:
            with nogil:
                self.finding = self.advance()
        if self.finding == HAS_CYCLE:
            self.cycle = np.frombuffer((<char*>self.parts.in_cut)[:self.graph.m], np.uint8)
        return self.finding == UNSETTLED

    @property
    def is_refuted(self) -> bool:
        return self.finding == NO_CYCLE
