"""The scheduler: which techniques of the table work on a job's components, and for how long."""

from __future__ import annotations

import heapq
import threading
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from mist._errors import LimitError, OptionError
from mist._handle import Handle
from mist._model.component import Outcome
from mist._model.instance import Feature
from mist._solver.job import Job
from mist._solver.techniques import TECHNIQUES, Presolve, Technique

if TYPE_CHECKING:
    from mist._solver.threads import Worker


class Effort(NamedTuple):
    """Rounds go on while a component's turn, in steps, is within `per_edge` or `any_component`, and
    within `longest`."""

    exact: bool
    per_edge: int
    any_component: int
    longest: int = 2**60


OPENING = Effort(True, 3_000, 500_000, 5_000_000)  # before threads and libraries are worth it
# Regions are many and small, so they play two more rounds before each pays for an LP.
OPENING_OF_SUBPROBLEM = OPENING._replace(any_component=2_000_000)
HEURISTIC = Effort(False, 400, 30_000_000)
HEURISTIC_WITH_OPTIONAL_VERTICES = Effort(False, 700, 0)  # further rounds gain little there
BEFORE_A_METHOD = Effort(False, 4_000, 0)
ENDLESS = Effort(True, 0, 2**60)
# So many edges earn a component one more worker of a technique that can use several.
EDGES_PER_WORKER = 5_000
# An LP takes 4 kB for each edge, and about quadratic time. From this size on it waits until other
# techniques have had a part of that time, even where a thread is free.
EDGES_OF_LARGE_LP, STEPS_PER_PAIR_OF_EDGES = 20_000, 0.25
WAITING_SECONDS, WAITING_STEPS = 0.0005, 20_000_000  # for the technique that another follows

METHODS: dict[str, list[Technique]] = {"auto": [], "heuristic": []}
for _each in sorted(TECHNIQUES.values(), key=lambda technique: technique.key):
    if _each.is_method:
        METHODS.setdefault(_each.key.replace("_", "-"), []).append(_each)

PARTIAL_PRESOLVE = {"subcubic": Presolve.KEEP_DEGREES, "heuristic": Presolve.QUICK}
UNSUPPORTED = {
    Feature.COSTS: "cannot honour the costs of a design",
    Feature.DIRECTED: "cannot take arcs",
    Feature.HUB: "needs a root",
    Feature.WEIGHTS: "cannot honour weights, or required or forbidden edges",
}
REFUSALS: dict[int, str] = {
    Outcome.TOO_MANY_VERTICES: "takes at most 64 vertices, and {what} is larger",
    Outcome.DEGREE_TOO_HIGH: "takes degrees up to 3, and {what} has a higher one",
    Outcome.TOO_WIDE: "takes widths up to 15, and found no such decomposition of {what}",
    Outcome.TABLES_TOO_LARGE: "ran past memory_limit, or its largest table, on {what}",
    Outcome.LIMIT_TOO_HIGH: "counts up to 15 edges or 7 arcs, and {what} has a higher limit",
}


def refusal(method: str, reason: str) -> LimitError:
    return LimitError(f"method {method!r} {reason}; method 'auto' has no such limit")


def technique_for(method: str, features: int) -> Technique:
    """The row behind a method that names one."""
    # A row that needs a feature is the one that was written for it.
    rows = [row for row in METHODS[method] if not row.needs & ~features] or METHODS[method]
    best = max(rows, key=lambda row: row.needs)
    for feature in Feature:
        if features & feature & ~best.supports:
            raise refusal(method, UNSUPPORTED.get(feature, f"cannot take {feature.name.lower()}"))
    return best


def check_features(method: str, features: int) -> None:
    if METHODS[method]:
        technique_for(method, features)


def check_method(method: str, proving: bool = False) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise OptionError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    # The treewidth programme certifies only its short runs, so alone it proves too little.
    if proving and not all(row.writes_proofs and row.start for row in METHODS[method]):
        raise refusal(method, "cannot write a proof")


def presolve_for(method: str, wanted: bool) -> int:
    """Without presolve, a method that needs no multipliers must also find its own tree."""
    if wanted:
        return PARTIAL_PRESOLVE.get(method, Presolve.FULL)
    return (
        Presolve.COMPONENTS
        if method in ("auto", "heuristic", "treewidth", "mip")
        else Presolve.BARE
    )


def play_opening(job: Job, method: str, presolve: bool) -> None:
    """The first rounds, which close most components."""
    if method == "auto":
        job.play_rounds(*OPENING)
    elif presolve:
        job.play_rounds(*BEFORE_A_METHOD)


def run(job: Job, method: str, presolve: bool, threads: int) -> None:
    """Work on a prepared job until it is proved or stopped, or the method has no more to give."""
    if method != "heuristic":
        play_opening(job, method, presolve)
    if job.settled:
        return
    components = job.open_components()
    sharing = min(threads, len(components))
    if method == "heuristic" and sharing == 1:
        job.play_rounds(*heuristic_effort(job, components[0]))
    elif method == "auto" or sharing > 1 or METHODS[method][0].start:
        from mist._solver.threads import run_workers

        # Once the others are closed, the largest components can use all threads.
        largest = heapq.nlargest(threads, components, job.size_of)
        crews = (
            workers_for(job, each, method, presolve, sharing, threads if each in largest else 1)
            for each in components
        )
        run_workers(job, [worker for crew in crews for worker in crew], threads)
    else:
        for index in components:
            _run_alone(job, index, method, presolve)


def turns_of(job: Job) -> Iterator[int]:
    """Solve a prepared subproblem in the caller's thread. Yields the steps of each turn."""
    from mist._solver.threads import Queue

    before = job.steps
    job.play_rounds(*OPENING_OF_SUBPROBLEM)
    yield job.steps - before
    workers = [w for i in job.open_components() for w in workers_for(job, i, "auto", True, 1, 0)]
    queue, before = Queue(job, workers), 0
    while queue.give_turn():
        yield queue.steps - before
        before = queue.steps


def heuristic_effort(job: Job, index: int) -> Effort:
    has_optional_vertices = job.size_of(index)[1] & Feature.OPTIONAL_VERTICES
    return HEURISTIC_WITH_OPTIONAL_VERTICES if has_optional_vertices else HEURISTIC


def _run_alone(job: Job, index: int, method: str, presolve: bool, **handle: Any) -> None:
    n, features = job.size_of(index)
    if outcome := job.give_turn(index, technique_for(method, features).index, **handle):
        what = f"{'an open component' if presolve else 'the graph'} ({n:,} vertices)"
        raise refusal(method, REFUSALS[outcome].format(what=what))


def load(technique: Technique) -> Callable[..., Any]:
    """Python's techniques load on first use, since they bring in libraries."""
    module, _, name = (technique.start or "").partition(":")
    return getattr(import_module(module), name)  # type: ignore[no-any-return]


def workers_for(
    job: Job, index: int, method: str, presolve: bool, sharing: int, threads: int
) -> Iterator[Worker]:
    """`sharing` components may have tables in memory at once. With no threads to give, techniques
    that split the component stay out, as they must inside a subproblem."""
    from mist._solver.threads import Worker

    def search(handle: Handle) -> Iterator[int]:
        if METHODS[method]:
            _run_alone(job, index, method, presolve, handle=handle)
        while not METHODS[method] and job.play_turn(handle, *effort):
            yield handle.steps

    effort = ENDLESS if method == "auto" else heuristic_effort(job, index)
    named = technique_for(method, job.size_of(index)[1]) if METHODS[method] else None
    first = job.handle(index, named.index if named else 0, sharing)
    rows = [named] if named and named.start else []
    if not rows:
        yield Worker(first, search(first))
    if method == "auto":
        rows = [row for row in TECHNIQUES.values() if row.start and row.joins >= 0]
        rows = [row for row in rows if row.share_on(first) and (threads or not row.splits)]
    # Where a component splits into work for k workers, the other techniques join k * k times later.
    size = max(1, first.m // EDGES_PER_WORKER) if any(row.splits for row in rows) else 1
    # With costs, the LP of a dense graph holds only a few edges for each vertex.
    lp_edges = min(first.m, 3 * first.n) if first.features & Feature.COSTS else first.m
    dicts: dict[str | None, dict[str, Any]] = {}
    for row in rows:
        shared = dicts[row.name] = dicts.get(row.follows) or {"lock": threading.Lock()}
        copies = min(threads, size) if row.splits else threads if row.is_parallel else 1
        entry: float = row.joins * first.m * size**2
        if waits := row.is_parallel and not named and lp_edges >= EDGES_OF_LARGE_LP:
            entry = max(entry, STEPS_PER_PAIR_OF_EDGES * lp_edges**2)
        for _ in range(max(copies, 1)):
            handle = job.handle(index, row.index, sharing)
            steps = _started(row, handle, shared, row.follows in dicts)
            yield Worker(handle, steps, entry, row.share_on(first), waits)


def _started(
    technique: Technique, handle: Handle, shared: dict[str, Any], follows: bool
) -> Iterator[int]:
    waited = 0
    while follows and "handed over" not in shared:
        time.sleep(WAITING_SECONDS)
        yield (waited := waited + WAITING_STEPS)
    for steps in load(technique)(handle, shared):
        yield waited + steps
