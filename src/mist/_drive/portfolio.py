"""Proving the pieces that the opening left: all engines on all pieces, in fair turns.

A lane is one engine on one piece. Threads always take the lane that has had the least work, and
work is counted in steps, not seconds, so one thread takes the same turns on every run.
"""

from __future__ import annotations

import heapq
import threading
from collections.abc import Iterator

from mist._exact.handle import Handle
from mist._exact.tour import may_have_a_path, search_tour
from mist._job import Job

POLL_SECONDS = 0.02
# A thread that is inside a library cannot see a stop. After this long it is left to end by itself.
PATIENCE_SECONDS = 0.1
# A library's lane starts once the native stages have had about the steps that its set-up takes.
LIBRARY_ENTRY_PER_EDGE = 5_000
# A lane's steps for each step of the native stages. The LP is of little help in finding a path.
MIP_SHARE = 3
MIP_SHARE_FOR_PATHS = 0.1
SAT_SHARE = 1


class Lane:
    """`search` yields the steps that it has done, and ends when it has nothing more to give."""

    def __init__(self, handle: Handle, search: Iterator[int], entry: float, share: float) -> None:
        self.handle, self.search, self.entry, self.share = handle, search, entry, share
        self.due = entry  # lanes take their turns in rising order of this

    def take_turn(self) -> bool:
        steps = None if self.handle.is_over() else next(self.search, None)
        if steps is not None:
            self.due = self.entry + steps / self.share
        return steps is not None


def native_rounds(job: Job, handle: Handle) -> Iterator[int]:
    while True:
        job.play_round(handle)
        yield handle.steps


def branch_and_cut(handle: Handle) -> Iterator[int]:
    from mist._exact.mip.search import BranchAndCut

    yield from BranchAndCut(handle).run()


def lanes_for(job: Job, piece: int, threads: int, mip_only: bool) -> Iterator[Lane]:
    handle = job.handle(piece, threads)
    entry = LIBRARY_ENTRY_PER_EDGE * handle.m
    seeks_path = not mip_only and may_have_a_path(handle)
    yield Lane(
        handle, branch_and_cut(handle), entry, MIP_SHARE_FOR_PATHS if seeks_path else MIP_SHARE
    )
    if not mip_only:
        handle = job.handle(piece, threads)
        yield Lane(handle, native_rounds(job, handle), 0, 1)
    if seeks_path:
        handle = job.handle(piece, threads)
        yield Lane(handle, search_tour(handle), entry, SAT_SHARE)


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
                if lane.take_turn():
                    with self.lock:
                        heapq.heappush(self.waiting, (lane.due, i, lane))
        except BaseException as error:
            self.failure = error
            self.job.stop()


def prove(job: Job, threads: int, mip_only: bool) -> None:
    """The caller's thread only waits, so that it sees Ctrl-C and runs `on_progress`."""
    lanes = [lane for i in job.open_pieces() for lane in lanes_for(job, i, threads, mip_only)]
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
