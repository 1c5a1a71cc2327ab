"""Solving districts, and the lanes that do it beside the engines."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator

from mist._core import Presolve
from mist._drive import districts
from mist._drive.effort import OPENING
from mist._drive.job import Job
from mist._drive.parcel import Answer
from mist._drive.portfolio import all_engines
from mist._drive.threads import Lane, Queue
from mist._improve.handle import Handle

# Each so many edges of a piece earn it a lane for districts, and make its slow LP join in later.
EDGES_PER_LANE = 5_000
SHARE = 3  # of such a lane, where there are several
DISTRICT_MEMORY = 1 << 27
DISTRICT_STEPS = 100  # at most, for each pair of its vertices
STEPS_PER_DISTRICT = 300_000  # for cutting it out
WAITING_SECONDS, WAITING_STEPS = 0.001, 10_000_000


def all_lanes(job: Job, piece: int, sharing: int, threads: int) -> Iterator[Lane]:
    handle, size = job.handle(piece, sharing), 1
    if districts.suit(handle):
        survey, lock = districts.Survey(handle), threading.Lock()
        size = max(1, handle.m // EDGES_PER_LANE)
        for each in (job.handle(piece, sharing) for _ in range(min(threads, size))):
            yield Lane(each, survey_districts(each, survey, lock), 0, SHARE if size > 1 else 1)
    yield from all_engines(job, piece, sharing, size**2)


def solve_district(
    question: districts.Question, proving: bool, seconds: float, outer: Handle | None = None
) -> tuple[Answer, int]:
    """Also returns the steps that it took."""
    parcel, floor, size = question
    job = parcel.job(seconds, DISTRICT_MEMORY, 0)
    if outer:
        job.serve(outer)
    job.prepare(Presolve.FULL, proving=proving, keeps_unit=True)
    job.play_rounds(True, *OPENING)
    lanes = [lane for piece in job.open_pieces() for lane in all_engines(job, piece, 1)]
    queue, steps = Queue(job, lanes), job.steps
    while steps < DISTRICT_STEPS * size**2 and job.cost > floor and queue.give_turn():
        steps = job.steps + sum(lane.steps for lane in lanes)
    return Answer(*parcel.outcome(job), job.proof(whole=False) if proving else b""), steps


def survey_districts(
    handle: Handle, survey: districts.Survey, lock: threading.Lock
) -> Iterator[int]:
    steps = 0
    while True:
        with lock:
            try:
                attempt = next(survey.attempts)
            except StopIteration:
                return
        if attempt is None:
            time.sleep(WAITING_SECONDS)
            steps += WAITING_STEPS
        else:
            answer, spent = solve_district(
                attempt.question, handle.proving, handle.seconds_left, handle
            )
            with lock:
                attempt.record(handle, answer)
            steps += STEPS_PER_DISTRICT + spent
        yield steps
