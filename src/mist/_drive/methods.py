"""The methods of `solve`: which stages each one runs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mist._base.counters import Stage
from mist._base.piece import Outcome
from mist._core import Presolve
from mist._drive.effort import BEFORE_AN_ENGINE, HEURISTIC, OPENING
from mist._drive.job import Job
from mist._errors import LimitError, OptionError
from mist._improve.handle import Handle


class Method(NamedTuple):
    engine: Stage | None
    with_presolve: int = Presolve.FULL
    without_presolve: int = Presolve.COMPONENTS
    takes_costs: bool = True
    writes_proofs: bool = False
    takes_rates: bool = True
    takes_arcs: bool = True

    def presolve(self, wanted: bool) -> int:
        return self.with_presolve if wanted else self.without_presolve


METHODS = {
    "auto": Method(None, writes_proofs=True),
    "heuristic": Method(None, writes_proofs=True),
    "dp": Method(Stage.DP, without_presolve=Presolve.BARE, takes_rates=False),
    "subcubic": Method(
        Stage.SUBCUBIC,
        Presolve.KEEP_DEGREES,
        Presolve.BARE,
        takes_costs=False,
        takes_rates=False,
        takes_arcs=False,
    ),
    "branch": Method(Stage.BRANCH, without_presolve=Presolve.BARE),
    "inclusion-exclusion": Method(
        Stage.INCLUSION_EXCLUSION,
        without_presolve=Presolve.BARE,
        takes_costs=False,
        takes_rates=False,
        takes_arcs=False,
    ),
    "treewidth": Method(Stage.TREEWIDTH, takes_arcs=False),
    "mip": Method(Stage.MIP, writes_proofs=True),
}

REFUSALS: dict[int, str] = {
    Outcome.TOO_MANY_VERTICES: "takes at most 64 vertices, and {what} is larger",
    Outcome.DEGREE_TOO_HIGH: "takes degrees up to 3, and {what} has a higher one",
    Outcome.TOO_WIDE: "takes widths up to 15, and found no such decomposition of {what}",
    Outcome.TABLES_TOO_LARGE: "ran past memory_limit, or its largest table, on {what}",
    Outcome.LIMIT_TOO_HIGH: "counts up to 15 edges at a vertex, and {what} has a higher limit",
}


def method_named(name: str, proving: bool = False) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise OptionError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    if proving and not METHODS[name].writes_proofs:
        raise refusal(name, "cannot write a proof")
    return METHODS[name]


def refusal(method: str, reason: str) -> LimitError:
    return LimitError(f"method {method!r} {reason}; method 'auto' has no such limit")


def open_play(job: Job, method: str, presolve: bool) -> None:
    """The first rounds, which close most pieces."""
    if method == "auto":
        job.play_rounds(True, *OPENING)
    elif presolve:
        job.play_rounds(False, *BEFORE_AN_ENGINE)


def run(job: Job, method: str, presolve: bool, threads: int) -> None:
    """Work on a prepared job until it is proved or stopped, or the method has no more to give."""
    if method != "heuristic":
        open_play(job, method, presolve)
    if job.settled:
        return
    engine = METHODS[method].engine
    if method in ("auto", "mip") or (threads > 1 and len(job.open_pieces()) > 1):
        _run_in_lanes(job, method, presolve, threads)
    elif engine is None:
        job.play_rounds(False, *HEURISTIC)
    else:
        _raise_if_refused(job.run_engine(engine), method, presolve)


def _run_in_lanes(job: Job, method: str, presolve: bool, threads: int) -> None:
    from mist._drive.portfolio import branch_and_cut, rounds
    from mist._drive.surveying import all_lanes
    from mist._drive.threads import Lane, run_lanes

    def search(handle: Handle) -> Iterator[int]:
        engine = METHODS[method].engine
        if engine is None:
            yield from rounds(job, handle, False, HEURISTIC)
        elif engine == Stage.MIP:
            yield from branch_and_cut(handle)
        else:
            _raise_if_refused(job.run_engine_on(handle, engine), method, presolve)

    pieces = job.open_pieces()
    sharing = min(threads, len(pieces))
    if method == "auto":
        lanes = [lane for piece in pieces for lane in all_lanes(job, piece, sharing, threads)]
    else:
        handles = (job.handle(piece, sharing) for piece in pieces)
        lanes = [Lane(handle, search(handle)) for handle in handles]
    run_lanes(job, lanes, threads)


def _raise_if_refused(refused: tuple[int, int] | None, method: str, presolve: bool) -> None:
    if refused:
        outcome, n = refused
        what = f"{'an open piece' if presolve else 'the graph'} ({n:,} vertices)"
        raise refusal(method, REFUSALS[outcome].format(what=what))
