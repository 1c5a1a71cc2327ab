"""The lanes that prove a piece which the opening has left."""

from __future__ import annotations

from collections.abc import Iterator

from mist._drive.job import Job
from mist._drive.threads import Lane
from mist._improve.handle import Handle
from mist._improve.tour import may_have_a_path, search_tour

ENDLESS = 2**60  # steps
# A library's lane starts once the native stages have had about the steps that its set-up takes.
LIBRARY_ENTRY_PER_EDGE = 5_000
# The LP closes most gaps that get this far, but is of little help in finding a path.
MIP_SHARE = 3
MIP_SHARE_FOR_PATHS = 0.1


def rounds(job: Job, handle: Handle, exact: bool, per_edge: int, any_piece: int) -> Iterator[int]:
    while job.play_round(handle, exact, per_edge, any_piece):
        yield handle.steps


def branch_and_cut(handle: Handle) -> Iterator[int]:
    from mist._exact.mip.search import BranchAndCut

    yield from BranchAndCut(handle).run()


def all_engines(job: Job, piece: int, sharing: int) -> Iterator[Lane]:
    """`sharing` pieces may have tables in memory at once."""
    native, mip, sat = (job.handle(piece, sharing) for _ in range(3))
    entry, seeks_path = LIBRARY_ENTRY_PER_EDGE * native.m, may_have_a_path(native)
    yield Lane(native, rounds(job, native, True, 0, ENDLESS))
    yield Lane(mip, branch_and_cut(mip), entry, MIP_SHARE_FOR_PATHS if seeks_path else MIP_SHARE)
    if seeks_path:
        yield Lane(sat, search_tour(sat), entry)
