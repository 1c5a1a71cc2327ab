"""The lanes that prove a piece which the opening has left."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from mist._drive.effort import ENDLESS, Effort
from mist._drive.job import Job
from mist._drive.narrow import search_windows, solve_narrowed
from mist._drive.threads import Lane
from mist._exact.cycles.paths import PathSeeker, may_have_a_path
from mist._improve.handle import Handle

# A library's lane starts once the native stages have had about the steps that its set-up takes.
LIBRARY_ENTRY_PER_EDGE = 5_000
# The LP closes most gaps that get this far, but is of little help in finding a path.
MIP_SHARE = 3
MIP_SHARE_FOR_PATHS = 0.1
WINDOWS_SHARE = 0.5
TOUR_SHARE = 3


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


def all_engines(job: Job, piece: int, sharing: int, delay: int = 1) -> Iterator[Lane]:
    """`sharing` pieces may have tables in memory at once. `delay` holds back a plain piece's LP."""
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
        yield Lane(mip, branch_and_cut(mip), entry * delay, MIP_SHARE)
