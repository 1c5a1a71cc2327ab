"""The lanes that prove a piece which the opening has left."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from mist._drive.job import Job
from mist._drive.narrow import search_windows, solve_narrowed
from mist._drive.threads import Lane
from mist._exact.cycles.tour import may_have_a_path, search_tour
from mist._improve.handle import Handle

ENDLESS = 2**60  # steps
# A library's lane starts once the native stages have had about the steps that its set-up takes.
LIBRARY_ENTRY_PER_EDGE = 5_000
# The LP closes most gaps that get this far, but is of little help in finding a path.
MIP_SHARE = 3
MIP_SHARE_FOR_PATHS = 0.1
WINDOWS_SHARE = 0.5
TOUR_SHARE = 3


def rounds(job: Job, handle: Handle, exact: bool, per_edge: int, any_piece: int) -> Iterator[int]:
    while job.play_round(handle, exact, per_edge, any_piece):
        yield handle.steps


def branch_and_cut(handle: Handle) -> Iterator[int]:
    from mist._exact.mip.search import BranchAndCut

    narrowed = None if handle.is_plain else partial(solve_narrowed, handle)
    yield from BranchAndCut(handle, narrowed).run()


def all_engines(job: Job, piece: int, sharing: int) -> Iterator[Lane]:
    """`sharing` pieces may have tables in memory at once."""
    native, mip, seeker = (job.handle(piece, sharing) for _ in range(3))
    entry = LIBRARY_ENTRY_PER_EDGE * native.m
    yield Lane(native, rounds(job, native, True, 0, ENDLESS))
    if not native.is_plain:
        yield Lane(mip, branch_and_cut(mip), 0, MIP_SHARE)
        yield Lane(seeker, search_windows(seeker), entry, WINDOWS_SHARE)
    elif may_have_a_path(native):
        yield Lane(mip, branch_and_cut(mip), entry, MIP_SHARE_FOR_PATHS)
        yield Lane(seeker, search_tour(seeker), 0, TOUR_SHARE)
        other = job.handle(piece, sharing)
        yield Lane(other, search_tour(other, temper=1), entry, TOUR_SHARE)
    else:
        yield Lane(mip, branch_and_cut(mip), entry, MIP_SHARE)
