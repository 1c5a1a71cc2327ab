"""A problem in numbers that is solved apart from its piece, perhaps on another machine."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mist._drive.job import Job
from mist._improve.handle import Handle

PAST_ALL_COSTS = 2**60


class Answer(NamedTuple):
    tree: bytes
    bound: int  # on the cost
    grounds: bytes  # for a proof: the steps that give that bound

    def write(self, goal: int) -> bytes:
        return self.grounds


class Parcel(NamedTuple):
    n: int
    ends: bytes
    costs: bytes  # of the leaves, or the tariffs
    tree: bytes
    edge_costs: bytes | None = None  # where the piece has rates
    fixings: bytes | None = None
    directions: tuple[bytes, int, bool] | None = None

    @staticmethod
    def of(handle: Handle) -> Parcel:
        ends, tree = handle.ends().tobytes(), handle.tree().tobytes()
        if handle.is_plain:
            return Parcel(
                handle.n, ends, handle.costs().tobytes(), tree, directions=handle.directions()
            )
        rates = handle.edge_costs().tobytes(), handle.required().tobytes()
        return Parcel(handle.n, ends, handle.tariffs().tobytes(), tree, *rates)

    def job(self, seconds: float, memory_limit: int, seed: int) -> Job:
        n, ends, costs, start, edge_costs, fixings, directions = self
        weights = costs if edge_costs is None else None
        job = Job(n, ends, weights, fixings, start, True, seconds, memory_limit, seed, None)
        if edge_costs is not None:
            job.set_costs(costs, edge_costs)
        if directions is not None:
            job.set_directions(*directions)
        return job

    def outcome(self, job: Job) -> tuple[bytes, int]:
        """The job's tree, and its bound as a cost."""
        if job.error:
            raise job.error
        tree, _, bound, _, _ = job.finish()
        if self.edge_costs is None:
            return tree, int(np.frombuffer(self.costs, np.int64).sum()) - bound
        return tree, PAST_ALL_COSTS if job.hopeless else bound
