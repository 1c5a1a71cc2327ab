"""Candidate pairs, and the jobs that run single techniques on them.

Their jobs have no presolve, so that the multipliers keep their meaning for all pairs.
"""

from __future__ import annotations

import time

import numpy as np

from mist._api.complete.incumbent import Incumbent
from mist._api.complete.relaxation import units_for
from mist._complete.pairs import Pairs, among, united
from mist._model.data import InstanceData
from mist._network.costs import as_float
from mist._network.decimals import MOST_EXACT, Exact
from mist._solver.job import Job
from mist._solver.techniques import TECHNIQUES, Presolve


class Candidates:
    """Pairs that connect whatever all do, with multipliers in the numbers given."""

    def __init__(self, best: Incumbent, pairs: Pairs, forest: Pairs) -> None:
        self.best, self.pairs, self.forest = best, pairs, forest
        self.multipliers = np.zeros(len(best.question.limit))
        self.choose_units()

    def choose_units(self) -> None:
        best, n = self.best, len(self.multipliers)
        cost = best.paid_by(self.forest).sum() * n if best.cost is None else as_float(best.cost)
        self.units = units_for(best.question, self.pairs, float(cost))

    def job(self, deadline: float) -> Job | None:
        """None where these pairs allow no tree."""
        best, units, n = self.best, self.units, len(self.multipliers)
        question, options = best.question, best.options
        pairs = self.pairs = self.pairs if best.tree is None else united(self.pairs, best.tree)
        lengths = units.down(question.distances.between(pairs))
        vertices = np.zeros((n, 4), np.int64)
        vertices[:, 0], vertices[:, 2] = units.down(question.leaf), units.down(question.branch)
        if question.sources is not None:
            vertices[question.sources, 2] = 0  # or the source would get a copy
        if lengths.sum(dtype=float) + vertices.sum(dtype=float) >= MOST_EXACT:
            cap = MOST_EXACT // (len(pairs) + 2 * n)
            lengths, vertices = np.minimum(lengths, cap), np.minimum(vertices, cap)
        vertices[:, 3] = question.limit
        data = InstanceData(n, pairs, None, among(pairs, question.required), 0, vertices, lengths)
        data.sources = question.sources
        start = None if best.tree is None else among(pairs, best.tree)
        seconds = max(min(deadline - time.monotonic(), best.seconds_left), 0)
        job = Job(data, seconds, options.memory_limit, options.seed + len(pairs), True, start)
        job.serve(None)
        if best.on_progress:
            job.on_progress = lambda *_: best.tell()
        if job.prepare(Presolve.COMPONENTS):
            return None
        job.resume_multipliers(self.multipliers, float(units.unit))
        return job

    def finish(self, job: Job) -> int:
        """Returns the job's bound, which holds for these pairs alone."""
        tree, _, _, bound, _, counts = job.finish()
        self.best.error = self.best.error or job.error
        self.best.offer(self.pairs[np.frombuffer(tree, np.uint8) > 0])
        self.best.count(counts)
        return bound

    def raise_multipliers(self, steps: int, deadline: float) -> Exact:
        """Returns their bound for these pairs alone."""
        if (job := self.job(deadline)) is None:
            return 0
        question, multipliers = self.best.question, self.multipliers
        for index in job.open_components():
            job.give_turn(index, TECHNIQUES["subgradient"].index, steps * job.size_of(index)[0])
        job.keep_multipliers(multipliers, float(self.units.unit))
        # A negative multiplier pays for a branch, and a vertex may get more edges than these.
        is_sparse = np.bincount(self.pairs.ravel(), minlength=len(multipliers)) <= question.limit
        least = -question.branch / np.maximum(
            np.minimum(question.limit, len(multipliers) - 1) - 2, 1
        )
        multipliers[is_sparse] = np.maximum(multipliers, least)[is_sparse]
        return self.finish(job) * self.units.unit
