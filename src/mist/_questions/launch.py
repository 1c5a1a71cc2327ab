"""From a graph and checked options to a prepared job, and from a job to its result."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import Any

from mist._base.machine import default_memory_limit
from mist._drive.job import Job
from mist._errors import OptionError
from mist._network import constraints
from mist._network.graph import Graph
from mist._proof.file import ProofFile
from mist._questions.result import Progress, Result
from mist._reduce.model import Verdict

DEFAULT_MEMORY_LIMIT = default_memory_limit()


def prepared(
    graph: Graph,
    presolve: int,
    time_limit: float | None,
    *,
    wanted: int = -1,
    weights: bytes | None = None,
    fixings: bytes | None = None,
    start: bytes | None = None,
    forest: bool = False,
    memory_limit: int | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], bool | None] | None = None,
    proving: bool = False,
) -> Job:
    if time_limit is not None and not (isinstance(time_limit, float | Real) and time_limit >= 0):
        raise OptionError(f"time_limit must be None or seconds, 0 or more, not {time_limit!r}")
    if memory_limit is None:
        memory_limit = DEFAULT_MEMORY_LIMIT
    else:
        memory_limit = min(integer_option("memory_limit", memory_limit, 0), 2**62)
    if type(seed) is not int:
        seed = integer_option("seed", seed, None)
    n = graph.n
    if n > graph.m + 1 and not forest:  # before a header's n makes us allocate
        raise constraints.explain(Verdict.DISCONNECTED, graph, None)
    report = None if on_progress is None else _reporter(on_progress)
    job = Job(
        n,
        graph._pairs,
        weights,
        fixings,
        start,
        forest,
        time_limit,
        memory_limit,
        seed % 2**63,
        report,
    )
    if verdict := job.prepare(presolve, wanted, proving):
        raise constraints.explain(verdict, graph, fixings)
    return job


def _reporter(on_progress: Callable[[Progress], Any]) -> Callable[[float, int, int], Any]:
    if not callable(on_progress):
        raise OptionError(f"on_progress must be a function, not {on_progress!r}")
    return lambda *figures: on_progress(Progress(*figures))


def concluded(
    graph: Graph, job: Job, fixed_links: bytes | None = None, proof: ProofFile | None = None
) -> Result:
    result = Result(graph, *job.finish(), fixed_links)
    if proof is not None and (job.error is None or isinstance(job.error, KeyboardInterrupt)):
        try:
            proof.write(job.proof(), result._seconds)
        except KeyboardInterrupt as interrupt:
            job.error = interrupt
    if job.error is None:
        return result
    if isinstance(job.error, KeyboardInterrupt):
        job.error.result = result  # type: ignore[attr-defined]
    try:
        raise job.error
    finally:
        job.error = None  # its traceback holds the job


def integer_option(name: str, value: Any, least: int | None) -> int:
    try:
        number = int(value)
    except (TypeError, ValueError, OverflowError):
        number = None
    if number is None or number != value:
        raise OptionError(f"{name} must be an integer, not {value!r}")
    if least is not None and number < least:
        raise OptionError(f"{name} must be at least {least}, not {number}")
    return number
