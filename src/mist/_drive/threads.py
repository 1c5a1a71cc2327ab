"""Sharing threads fairly among lanes. A lane is one engine at work on one piece.

Threads always take the lane that has had the least work, and work is counted in steps, not
seconds, so one thread takes the same turns on every run.
"""

from __future__ import annotations

import heapq
import threading
from collections.abc import Iterator

from mist._drive.job import Job
from mist._improve.handle import Handle

POLL_SECONDS = 0.02
# A thread that is inside a library cannot see a stop. After this long it is left to end by itself.
PATIENCE_SECONDS = 0.1


class Lane:
    """`search` yields the steps that it has done, and ends when it has nothing more to give.

    The lane starts once others have done `entry` steps, and then does `share` for each of theirs.
    """

    def __init__(
        self, handle: Handle, search: Iterator[int], entry: float = 0, share: float = 1
    ) -> None:
        self.handle, self.search, self.entry, self.share = handle, search, entry, share
        self.due = entry  # lanes take their turns in rising order of this
        self.steps = 0

    def take_turn(self) -> bool:
        steps = None if self.handle.is_over() else next(self.search, None)
        if steps is None:
            self.search = iter(())  # so that what it holds, such as a child process, is freed
        else:
            self.steps, self.due = steps, self.entry + steps / self.share
        return steps is not None


class Queue:
    def __init__(self, job: Job, lanes: list[Lane]) -> None:
        self.job = job
        self.waiting = [(lane.due, i, lane) for i, lane in enumerate(lanes)]
        heapq.heapify(self.waiting)
        self.lock = threading.Lock()
        self.failure: BaseException | None = None

    def give_turn(self) -> bool:
        with self.lock:
            if not self.waiting:
                return False
            _, i, lane = heapq.heappop(self.waiting)
        if lane.take_turn():
            with self.lock:
                heapq.heappush(self.waiting, (lane.due, i, lane))
        return True

    def work(self) -> None:
        """A thread that finds nothing waiting can retire, since lanes only ever become fewer."""
        try:
            while self.give_turn():
                pass
        except BaseException as error:
            self.failure = error
            self.job.stop()


def run_lanes(job: Job, lanes: list[Lane], threads: int) -> None:
    """The caller's thread only waits, so that it sees Ctrl-C and runs `on_progress`."""
    queue = Queue(job, lanes)
    workers: list[threading.Thread] = []
    try:
        for _ in range(min(threads, len(lanes))):
            worker = threading.Thread(target=queue.work, name="mist")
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
    if queue.failure:
        raise queue.failure
