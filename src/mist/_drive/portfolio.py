"""Proving the pieces that the opening left: all engines on all pieces, in fair turns.

A lane is one engine on one piece. Threads always take the lane that has had the least work, and
work is counted in steps, not seconds, so one thread takes the same turns on every run.
"""

from __future__ import annotations

import heapq
import os
import threading
from typing import Protocol

from mist._exact.handle import Handle
from mist._job import Job

POLL_SECONDS = 0.02
# Loading a piece into SCIP and solving its first LP takes about this many steps, so the native
# stages get as many first.
MIP_ENTRY = int(float(os.environ.get("ENTRY", 1e7)))
MIP_ENTRY_PER_EDGE = int(float(os.environ.get("ENTRYE", 30_000)))
MIP_SHARE = float(os.environ.get("SHARE", 3))


class Lane(Protocol):
    handle: Handle

    @property
    def due(self) -> float:
        """Lanes take their turns in rising order of this."""

    def take_turn(self) -> bool:
        """Work for a while. False where the lane has nothing more to give."""

    def interrupt(self) -> None:
        """End a turn that is under way in another thread, since the piece is over."""

    def close(self) -> None: ...


class NativeLane:
    def __init__(self, job: Job, handle: Handle) -> None:
        self.job, self.handle = job, handle

    @property
    def due(self) -> float:
        return self.handle.steps

    def take_turn(self) -> bool:
        self.job.play_round(self.handle)
        return True

    def interrupt(self) -> None:
        """Native stages see that for themselves."""

    def close(self) -> None:
        pass


class MipLane:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.entry = MIP_ENTRY + MIP_ENTRY_PER_EDGE * handle.m
        self.search = None

    @property
    def due(self) -> float:
        return self.entry + (self.search.steps / MIP_SHARE if self.search else 0)

    def take_turn(self) -> bool:
        if self.search is None:
            from mist._exact.mip.search import PausableSearch

            self.search = PausableSearch(self.handle)
        return self.search.resume(MIP_SHARE * self.due)

    def interrupt(self) -> None:
        if self.search:
            self.search.interrupt()

    def close(self) -> None:
        if self.search:
            self.search.close()


class Portfolio:
    def __init__(self, job: Job, lanes: list[Lane]) -> None:
        self.job = job
        self.waiting = [(lane.due, i, lane) for i, lane in enumerate(lanes)]
        heapq.heapify(self.waiting)
        self.running: set[Lane] = set()
        self.lock = threading.Lock()
        self.changed = threading.Event()
        self.failure: BaseException | None = None

    def work(self) -> None:
        try:
            while turn := self.next_turn():
                i, lane = turn
                more = not lane.handle.is_over() and lane.take_turn()
                with self.lock:
                    self.running.remove(lane)
                    if more:
                        heapq.heappush(self.waiting, (lane.due, i, lane))
                if not more:
                    lane.close()
                self.changed.set()
        except BaseException as error:
            self.failure = error
            self.job.stop()
        self.changed.set()

    def next_turn(self) -> tuple[int, Lane] | None:
        """A thread that finds nothing waiting can retire: lanes only ever become fewer."""
        with self.lock:
            if not self.waiting:
                return None
            _, i, lane = heapq.heappop(self.waiting)
            self.running.add(lane)
        return i, lane

    def watch(self) -> None:
        """The caller's thread only waits, so it sees Ctrl-C and runs `on_progress`."""
        while not self.job.poll():
            self.changed.wait(POLL_SECONDS)
            self.changed.clear()
            with self.lock:
                running = list(self.running)
                if not running and not self.waiting:
                    return
            for lane in running:
                if lane.handle.best == lane.handle.bound:
                    lane.interrupt()


def prove(job: Job, threads: int, mip_only: bool) -> None:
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
        portfolio.watch()
    finally:
        job.stop()
        for lane in lanes:
            lane.interrupt()
        for worker in workers:
            worker.join()
        for lane in lanes:
            lane.close()
            job.add_counts(lane.handle)
    if portfolio.failure:
        raise portfolio.failure
