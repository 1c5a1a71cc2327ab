"""How a graph's best tree fares under failures: many solves, without the GIL."""
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from mist cimport native

import numpy as np


cdef class Solver:
    """Holds one workspace, so use it from one thread at a time."""

    cdef native.Workspace* workspace
    cdef native.Options options
    cdef object interrupt

    def __cinit__(self, double time_limit=60):
        self.workspace = native.new_workspace()
        self.options = native.default_options()
        self.options.time_limit = time_limit
        self.options.should_stop, self.options.data = should_stop, <void*>self

    def __dealloc__(self):
        native.free_workspace(self.workspace)

    cdef int raise_if_interrupted(self) except -1:
        error, self.interrupt = self.interrupt, None
        if error is not None:
            raise error
        return 0

    def values_without_each_edge(self, int32_t n, const int32_t[:, ::1] edges):
        """For each edge, the value and the bound when it is forbidden; -1 where no tree is left."""
        cdef int32_t m = edges.shape[0], e
        cdef uint8_t[::1] fixings = np.zeros(m, np.uint8), tree = np.zeros(m, np.uint8)
        cdef int64_t[:, ::1] figures = np.full((m, 2), -1, np.int64)
        cdef native.Answer answer
        cdef int status
        self.options.cutoff = -1
        for e in range(m):
            fixings[e] = native.FORBIDDEN
            with nogil:
                status = native.solve_edges(
                    self.workspace, n, m, &edges[0, 0], &fixings[0], &self.options, &tree[0],
                    &answer,
                )
            fixings[e] = native.OPTIONAL
            self.raise_if_interrupted()
            if status == native.INVALID:
                raise ValueError("the edges must join vertices from 0 to n - 1")
            if status == native.SOLVED:
                figures[e, 0], figures[e, 1] = answer.value, answer.bound
        return np.asarray(figures)

    def path_through(self, const uint64_t[::1] adjacent, int u, int v):
        """A Hamiltonian path that uses the edge uv, as neighbour masks, or None."""
        cdef int32_t n = adjacent.shape[0]
        if not (0 <= u < n <= 64 and 0 <= v < n):
            raise ValueError("this takes up to 64 vertices, with u and v among them")
        cdef uint64_t[::1] required = np.zeros(n, np.uint64), tree = np.zeros(n, np.uint64)
        cdef native.Answer answer
        cdef int status
        required[u] = <uint64_t>1 << v
        self.options.cutoff = n - 2  # stop as soon as a tree or a bound settles it
        with nogil:
            status = native.solve_masks(
                self.workspace, n, &adjacent[0], &required[0], NULL, &self.options, &tree[0],
                &answer,
            )
        self.raise_if_interrupted()
        if status == native.SOLVED and answer.value < n - 2 <= answer.bound:
            raise TimeoutError
        return list(tree) if status == native.SOLVED and answer.value >= n - 2 else None


cdef bint should_stop(void* solver) noexcept with gil:
    try:
        PyErr_CheckSignals()
    except BaseException as error:
        (<Solver>solver).interrupt = error
        return True
    return False
