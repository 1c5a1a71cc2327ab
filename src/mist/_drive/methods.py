"""The methods of `solve`: which stages each one runs."""

from __future__ import annotations

from typing import NamedTuple

from mist._base.counters import Stage
from mist._base.piece import Outcome
from mist._core import Presolve
from mist._errors import LimitError, OptionError
from mist._job import Job


class Effort(NamedTuple):
    """Rounds go on while a piece's turn, in steps, is within either figure."""

    per_edge: int
    any_piece: int


# Before threads and libraries are worth starting.
OPENING = Effort(per_edge=3_000, any_piece=2_000_000)
HEURISTIC = Effort(per_edge=400, any_piece=30_000_000)
BEFORE_AN_ENGINE = Effort(per_edge=4_000, any_piece=0)


class Method(NamedTuple):
    engine: Stage | None
    with_presolve: int = Presolve.FULL
    without_presolve: int = Presolve.COMPONENTS
    takes_costs: bool = True

    def presolve(self, wanted: bool) -> int:
        return self.with_presolve if wanted else self.without_presolve


METHODS = {
    "auto": Method(None),
    "heuristic": Method(None),
    "dp": Method(Stage.DP, without_presolve=Presolve.BARE),
    "subcubic": Method(Stage.SUBCUBIC, Presolve.KEEP_DEGREES, Presolve.BARE, takes_costs=False),
    "branch": Method(Stage.BRANCH, without_presolve=Presolve.BARE),
    "inclusion-exclusion": Method(
        Stage.INCLUSION_EXCLUSION, without_presolve=Presolve.BARE, takes_costs=False
    ),
    "treewidth": Method(Stage.TREEWIDTH),
    "mip": Method(Stage.MIP),
}

REFUSALS: dict[int, str] = {
    Outcome.TOO_MANY_VERTICES: "takes at most 64 vertices, and {what} is larger",
    Outcome.DEGREE_TOO_HIGH: "takes degrees up to 3, and {what} has a higher one",
    Outcome.TOO_WIDE: "takes widths up to 15, and found no such decomposition of {what}",
    Outcome.TABLES_TOO_LARGE: "ran past memory_limit, or its largest table, on {what}",
}


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise OptionError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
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
    if method == "heuristic":
        job.play_rounds(False, *HEURISTIC)
        return
    open_play(job, method, presolve)
    if job.settled:
        return
    engine = METHODS[method].engine
    if engine is None or engine == Stage.MIP:
        from mist._drive.portfolio import prove

        prove(job, threads, mip_only=engine is not None)
    elif refused := job.run_engine(engine):
        outcome, n = refused
        what = f"{'an open piece' if presolve else 'the graph'} ({n:,} vertices)"
        raise refusal(method, REFUSALS[outcome].format(what=what))
