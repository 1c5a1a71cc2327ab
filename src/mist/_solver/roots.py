"""Branching on the root, for an undirected tree with prizes and no terminal.

Presolve and the best bounds need a vertex that is sure to be in the tree. A tree has the vertex
with the highest prize, and is then rooted there, or else it does not, and the next one is tried.
Each vertex that is ruled out makes the remaining trees dearer, so few roots are needed.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator

import numpy as np

from mist._handle import Handle
from mist._model.instance import TERMINAL, Fixing
from mist._solver.job import Job
from mist._solver.lns import STEPS_PER_COPIED_EDGE, STEPS_PER_COPY
from mist._solver.scheduler import turns_of
from mist._solver.techniques import TECHNIQUES, Presolve

MEMORY_SHARE = 8  # so many roots can use all the memory that is allowed


class Roots:
    """Every tree is in a rooted case that waits, or among the rest, or no cheaper than the best."""

    def __init__(self, handle: Handle) -> None:
        self.handle, self.data = handle, handle.instance()
        self.is_out = np.zeros(handle.n, bool)  # of the remaining trees
        self.waiting: list[tuple[int, int, Job, Iterator[int]]] = []  # by bound, with the root
        self.steps = 0
        self.rest = self.bound_on_rest()

    @property
    def bound(self) -> int:
        return min([self.rest, *(case[0] for case in self.waiting[:1])])

    def job_for(self, root: int | None) -> Job:
        """The remaining trees, or those of them that have this root."""
        data, is_out = self.handle.instance(), self.is_out.copy()
        if root is not None:
            prizes, is_out[data.root] = data.prizes.copy(), True
            prizes[data.root], prizes[root] = 0, TERMINAL
            data.prizes, data.root, data.has_hub = prizes, root, False
        is_gone = is_out[data.ends].any(axis=1)
        data.fixings = np.where(is_gone, Fixing.FORBIDDEN, Fixing.OPTIONAL).astype(np.uint8)
        job = Job(data, None, self.handle.job.memory_limit // MEMORY_SHARE, self.handle.draw())
        job.serve(self.handle)
        self.steps += STEPS_PER_COPY + STEPS_PER_COPIED_EDGE * self.handle.m
        return job

    def split(self) -> None:
        """The next root is in the best tree, where that has one left."""
        data, is_inside = self.data, np.zeros(self.handle.n, bool)
        is_inside[data.ends[self.handle.tree()]] = True
        left = np.setdiff1d(np.flatnonzero(~self.is_out), data.root)
        root = int(left[np.lexsort((data.prizes[left], is_inside[left]))[-1]])
        job = self.job_for(root)
        if not job.prepare(Presolve.FULL):
            heapq.heappush(self.waiting, (self.rest, root, job, turns_of(job)))
        self.is_out[root] = True
        self.steps += job.steps
        self.rest = self.handle.best if len(left) == 1 else max(self.rest, self.bound_on_rest())

    def bound_on_rest(self) -> int:
        job = self.job_for(None)
        job.prepare(Presolve.COMPONENTS)
        for index in job.open_components():
            job.give_turn(index, TECHNIQUES["dual ascent"].index)
        self.steps += job.steps
        return job.best - job.gap

    def advance(self) -> None:
        """The rooted case with the least bound."""
        bound, root, job, turns = heapq.heappop(self.waiting)
        self.steps += next(turns, 0)
        if job.best < self.handle.best:
            tree = np.frombuffer(job.finish()[0], np.uint8) > 0
            self.handle.suggest(tree | np.isin(self.data.ends, (root, self.data.root)).all(axis=1))
        if not job.infeasible and (bound := max(bound, job.best - job.gap)) < self.handle.best:
            heapq.heappush(self.waiting, (bound, root, job, turns))


def search(handle: Handle, shared: object) -> Iterator[int]:
    roots = Roots(handle)
    while roots.bound < handle.best:
        handle.raise_bound(roots.bound)
        yield roots.steps
        if roots.waiting and roots.waiting[0][0] <= roots.rest:
            roots.advance()
        else:
            roots.split()
    handle.raise_bound(roots.bound)
