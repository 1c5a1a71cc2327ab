"""Proving the pieces that the opening left: all engines on all pieces, in fair turns.

A lane is one engine on one piece. Threads always take the lane that has had the least work, and
work is counted in steps, not seconds, so one thread takes the same turns on every run.
"""

from __future__ import annotations

import heapq
import os
import threading
from collections.abc import Iterator
from typing import Protocol

from mist._exact.handle import Handle
from mist._job import Job

POLL_SECONDS = 0.02
# A thread that is inside a library cannot see a stop. After this long it is left to end by itself.
PATIENCE_SECONDS = 0.1
# Loading a piece into SCIP and solving its first LP takes about this many steps, so the native
# stages get as many first.
MIP_ENTRY = int(float(os.environ.get("ENTRY", 1e7)))
MIP_ENTRY_PER_EDGE = int(float(os.environ.get("ENTRYE", 30_000)))
MIP_SHARE = float(os.environ.get("SHARE", 3))


class NativeLane:
    """The native stages, a round at a time."""

    def __init__(self, job: Job, handle: Handle) -> None:
        self.job, self.handle = job, handle
        self.due = 0.0

    def take_turn(self) -> bool:
        self.job.play_round(self.handle)
        self.due = self.handle.steps
        return True


class MipLane:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.due = self.entry = MIP_ENTRY + MIP_ENTRY_PER_EDGE * handle.m
        self.search: Iterator[int] | None = None

    def take_turn(self) -> bool:
        if self.search is None:
            from mist._exact.mip.search import BranchAndCut

            self.search = BranchAndCut(self.handle).run()
        steps = next(self.search, None)
        if steps is None:
            return False
        self.due = self.entry + steps / MIP_SHARE
        return True


class Lane(Protocol):
    handle: Handle
    due: float  # lanes take their turns in rising order of this

    def take_turn(self) -> bool:
        """Work for a while. False where the lane has nothing more to give."""


class Portfolio:
    def __init__(self, job: Job, lanes: list[Lane]) -> None:
        self.job = job
        self.waiting = [(lane.due, i, lane) for i, lane in enumerate(lanes)]
        heapq.heapify(self.waiting)
        self.lock = threading.Lock()
        self.failure: BaseException | None = None

    def work(self) -> None:
        """A thread that finds nothing waiting can retire, since lanes only ever become fewer."""
        try:
            while True:
                with self.lock:
                    if not self.waiting:
                        return
                    _, i, lane = heapq.heappop(self.waiting)
                if not lane.handle.is_over() and lane.take_turn():
                    with self.lock:
                        heapq.heappush(self.waiting, (lane.due, i, lane))
        except BaseException as error:
            self.failure = error
            self.job.stop()


def prove(job: Job, threads: int, mip_only: bool) -> None:
    """The caller's thread only waits, so that it sees Ctrl-C and runs `on_progress`."""
    lanes: list[Lane] = []
    for piece in job.open_pieces():
        if not mip_only:
            lanes.append(NativeLane(job, job.handle(piece, threads)))
        lanes.append(MipLane(job.handle(piece, threads)))
    portfolio = Portfolio(job, lanes)
    workers: list[threading.Thread] = []
    try:
        for _ in range(min(threads, len(lanes))):
            worker = threading.Thread(target=portfolio.work, name="mist")
            worker.start()
            workers.append(worker)
        for worker in workers:
            while worker.is_alive() and not job.poll():
                worker.join(POLL_SECONDS)
    finally:
        job.stop()
        for worker in workers:
            worker.join(PATIENCE_SECONDS / len(workers))
        for lane in lanes:
            job.add_counts(lane.handle)
    if portfolio.failure:
        raise portfolio.failure
