"""The lanes that prove a piece which the opening has left."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from functools import partial

from mist._core import Presolve
from mist._drive import districts
from mist._drive.effort import ENDLESS, OPENING, Effort
from mist._drive.job import Job
from mist._drive.narrow import search_windows, solve_narrowed
from mist._drive.parcel import Answer
from mist._drive.threads import Lane, Queue
from mist._exact.cycles.paths import PathSeeker, may_have_a_path
from mist._improve.handle import Handle

# A library's lane starts once the native stages have had about the steps that its set-up takes.
LIBRARY_ENTRY_PER_EDGE = 5_000
# The LP closes most gaps that get this far, but is of little help in finding a path.
MIP_SHARE = 3
MIP_SHARE_FOR_PATHS = 0.1
WINDOWS_SHARE = 0.5
TOUR_SHARE = 3
DISTRICTS_SHARE = 3
# On a larger piece the LP's set-up and pivots are so slow that it joins in later.
LP_EDGES = 5_000
DISTRICT_MEMORY = 1 << 27
DISTRICT_STEPS = 100  # at most, for each pair of its vertices
STEPS_PER_DISTRICT = 300_000  # for cutting it out
WAITING_SECONDS, WAITING_STEPS = 0.001, 10_000_000


def rounds(job: Job, handle: Handle, exact: bool, effort: Effort) -> Iterator[int]:
    while job.play_round(handle, exact, *effort):
        yield handle.steps


def branch_and_cut(handle: Handle) -> Iterator[int]:
    from mist._exact.mip.search import BranchAndCut

    narrowed = None if handle.is_plain else partial(solve_narrowed, handle)
    yield from BranchAndCut(handle, narrowed).run()


def seek_path(handle: Handle, temper: int) -> Iterator[int]:
    seeker = PathSeeker(handle, temper)
    while seeker.take_turn():
        yield handle.steps


def all_engines(job: Job, piece: int, sharing: int, surveyors: int) -> Iterator[Lane]:
    """`sharing` pieces may have tables in memory at once. `surveyors` lanes work on districts."""
    native, mip, seeker = (job.handle(piece, sharing) for _ in range(3))
    entry = LIBRARY_ENTRY_PER_EDGE * native.m
    yield Lane(native, rounds(job, native, True, ENDLESS))
    if not native.is_plain:
        yield Lane(mip, branch_and_cut(mip), 0, MIP_SHARE)
        yield Lane(seeker, search_windows(seeker), entry, WINDOWS_SHARE)
    elif may_have_a_path(native):
        yield Lane(mip, branch_and_cut(mip), entry, MIP_SHARE_FOR_PATHS)
        yield Lane(seeker, seek_path(seeker, 0), 0, TOUR_SHARE)
        other = job.handle(piece, sharing)
        yield Lane(other, seek_path(other, 1), entry, TOUR_SHARE)
    else:
        if surveyors and districts.suit(native):
            survey, lock = districts.Survey(seeker), threading.Lock()
            size = max(1, native.m // LP_EDGES)
            for handle in (job.handle(piece, sharing) for _ in range(min(surveyors, size))):
                share = DISTRICTS_SHARE if size > 1 else 1
                yield Lane(handle, survey_districts(handle, survey, lock), 0, share)
            entry *= size**2
        yield Lane(mip, branch_and_cut(mip), entry, MIP_SHARE)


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
    lanes = [lane for piece in job.open_pieces() for lane in all_engines(job, piece, 1, 0)]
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
