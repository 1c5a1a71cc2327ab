"""The bound by regions, for a large component in which only leaves cost, and have local causes.

A region is a set of vertices with their edges, whose other ends are free. Any tree of the component
is a forest there, which grows into a spanning one of the region without a new leaf. So the optima
of disjoint regions add up to a bound.

Regions are tried around the leaves of the best tree, at growing sizes, until each leaf lies in
one whose bound accounts for it. Each is a small solve of its own, so the work is about linear.
"""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._handle import Handle
from mist._model.data import InstanceData
from mist._solver.neighborhoods import Neighborhoods
from mist._solver.scheduler import turns_of
from mist._solver.subproblems import Reply, Subproblem, reply_of
from mist._solver.techniques import Presolve

Numbers = NDArray[np.int32]
Flags = NDArray[np.bool_]

FIRST_SIZE, GROWTH = 40, 2.5
MOST_SWELLING = 4  # of a ball, by the regions that it meets
LARGEST_SHARE = 0.6  # of the component
# From this size on, a region's cheaper tree is likely to be more than an effect of its rim.
TRUSTED_SIZE = 500
TRUSTED_SHARE = 0.02  # on a smaller component, where it costs little to try
MOST_LAG = 2  # a gap so many times that of other bounds shows that the causes are not local
NOBODY = -1
MEMORY = 1 << 27
STEPS_PER_PAIR = 100  # of a region's vertices, at most
STEPS_PER_REGION = 300_000  # for cutting it out
WAITING_SECONDS, WAITING_STEPS = 0.001, 10_000_000


class Region(NamedTuple):
    inner: Numbers
    bound: int
    steps: bytes  # of its proof


class RegionTask(NamedTuple):
    subproblem: Subproblem
    floor: int  # a tree that costs no more ends the search
    size: int  # of the region, for the effort


class Attempt(NamedTuple):
    task: RegionTask
    record: Callable[[Handle, Reply], None]


class RegionBound:
    """One thread at a time may use it."""

    def __init__(self, handle: Handle) -> None:
        data = handle.instance()
        self.handle, self.ends, self.costs = handle, data.ends, data.leaf_costs
        self.neighborhoods = Neighborhoods(handle)
        # Replaced whole at each change, so that a proof can be written at any time.
        self.regions: dict[int, Region] = {}  # by their first vertices
        self.owner = np.full(handle.n, NOBODY)
        self.bound = self.unanswered = 0
        self.to_repair: list[Numbers] = []  # the edges of regions that had a cheaper tree
        self.is_repaired = np.zeros(handle.n, bool)  # in this pass
        self.attempts = self.passes()

    def passes(self) -> Iterator[Attempt | None]:
        """None while a pass waits for its answers. Each larger size comes after the smaller ones
        again, since the leaves that are left may have moved."""
        growing = (int(FIRST_SIZE * GROWTH**i) for i in itertools.count())
        sizes = list(itertools.takewhile(lambda s: s < LARGEST_SHARE * self.handle.n, growing))
        for size in (size for top in range(len(sizes)) for size in sizes[: top + 1]):
            yield from self.one_pass(size)
            while self.unanswered or self.to_repair:
                yield from self.repairs() if self.to_repair else [None]
            if size >= TRUSTED_SIZE and self.lag() > MOST_LAG:
                return

    def lag(self) -> float:
        """The gap that the regions leave, as a multiple of the component's."""
        best = self.handle.best
        return max(best - self.bound, 1) / max(best - self.handle.bound, 1)

    def one_pass(self, size: int) -> Iterator[Attempt]:
        tree = self.handle.tree()
        paid = self.costs * (np.bincount(self.ends[tree].ravel()) < 2)
        is_tried, self.is_repaired = np.zeros((2, self.handle.n), bool)
        for leaf in np.flatnonzero(paid).tolist():
            home = self.regions.get(self.owner[leaf])
            if is_tried[leaf] or (home and home.bound >= paid[home.inner].sum()):
                continue
            ball = self.neighborhoods.ball(leaf, size)
            is_tried[ball[: size // 4]] = True
            ball = ball[self.costs[ball] > 0]
            met = self.met_by(ball)
            inner = np.concatenate([ball[self.owner[ball] == NOBODY], *(d.inner for d in met)])
            if len(inner) <= MOST_SWELLING * size:
                yield self.bounding(inner, tree, sum(d.bound for d in met), int(paid[inner].sum()))
            yield from self.repairs()

    def met_by(self, vertices: Numbers) -> list[Region]:
        names = np.unique(self.owner[vertices]).tolist()
        return [self.regions[name] for name in names if name != NOBODY]

    def bounding(self, inner: Numbers, tree: Flags, floor: int, paid: int) -> Attempt:
        """`floor` is what regions give for these vertices already, and `paid` is the tree's."""
        vertices, edges, ends = self.neighborhoods.cut_out(inner)
        costs = self.costs[vertices] * (np.arange(len(vertices)) < len(inner))

        def record(handle: Handle, reply: Reply) -> None:
            self.unanswered -= 1
            self.admit(handle, inner, vertices, reply)
            trusted = min(TRUSTED_SIZE, TRUSTED_SHARE * handle.n)
            is_new = 2 * np.count_nonzero(self.is_repaired[inner]) < len(inner)
            if reply.bound < paid and len(inner) >= trusted and is_new:
                self.is_repaired[inner] = True
                self.to_repair.append(edges)

        self.unanswered += 1
        data = InstanceData(len(vertices), ends.tobytes(), costs)
        return Attempt(RegionTask(Subproblem(data, tree[edges]), floor, len(inner)), record)

    def admit(self, handle: Handle, inner: Numbers, vertices: Numbers, reply: Reply) -> None:
        """A region replaces those that it meets, where that raises the sum."""
        met = self.met_by(inner)
        if (gain := reply.bound - sum(d.bound for d in met)) <= 0:
            return
        regions, steps = self.regions.copy(), b""
        for each in met:
            del regions[int(each.inner[0])]
            self.owner[each.inner] = NOBODY
        if reply.steps:
            numbers = " ".join(map(str, [len(inner), *vertices.tolist()]))
            steps = f"district {numbers}\n".encode() + reply.steps + b"back\n"
        regions[int(inner[0])] = Region(inner, reply.bound, steps)
        self.regions, self.owner[inner], self.bound = regions, inner[0], self.bound + gain
        handle.raise_bound(self.bound, self.write)

    def repairs(self) -> Iterator[Attempt]:
        while self.to_repair:
            yield self.repair(self.to_repair.pop())

    def repair(self, edges: Numbers) -> Attempt:
        """Seek a better tree among these edges and the best tree's. Presolve shrinks the rest."""
        best, tree = self.handle.best, self.handle.tree()
        allowed = tree.copy()
        allowed[edges] = True

        def record(handle: Handle, reply: Reply) -> None:
            self.unanswered -= 1
            scores = np.zeros(handle.m)
            scores[allowed] = reply.tree
            handle.suggest(scores)

        self.unanswered += 1
        data = InstanceData(self.handle.n, self.ends[allowed], self.costs)
        subproblem = Subproblem(data, tree[allowed])
        return Attempt(RegionTask(subproblem, best - 1, len(edges) // 4), record)

    def write(self, goal: int) -> bytes:
        return b"".join(each.steps for each in self.regions.values()) + b"total\n"


def solve_region(
    task: RegionTask, proving: bool, seconds: float, outer: Handle | None = None
) -> tuple[Reply, int]:
    """Also returns the steps that it took."""
    job = task.subproblem.job(seconds, MEMORY, 0, outer)
    job.prepare(Presolve.FULL, proving)
    steps = job.steps
    for spent in turns_of(job):
        steps += spent
        if steps >= STEPS_PER_PAIR * task.size**2 or job.best <= task.floor:
            break
    return reply_of(job, "argument"), steps


def search(handle: Handle, shared: dict[str, Any]) -> Iterator[int]:
    """The workers of a component share one `RegionBound`."""
    lock, steps = shared["lock"], 0
    while True:
        with lock:
            if "bound" not in shared:
                shared["bound"] = RegionBound(handle)
            try:
                attempt = next(shared["bound"].attempts)
            except StopIteration:
                return
        if attempt is None:
            time.sleep(WAITING_SECONDS)
            steps += WAITING_STEPS
        else:
            reply, spent = solve_region(
                attempt.task, handle.job.proving, handle.seconds_left, handle
            )
            with lock:
                attempt.record(handle, reply)
            # Regions that lag behind other bounds gain nothing for now, so their time counts more.
            steps += int(min(shared["bound"].lag(), MOST_LAG) ** 2 * (STEPS_PER_REGION + spent))
        yield steps
