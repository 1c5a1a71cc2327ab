"""The questions that mist answers. Labels stop here: everything below works on numbers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from mist import _constraints
from mist._adapters import as_graph
from mist._base.counters import Stage
from mist._core import Presolve
from mist._drive import methods
from mist._errors import DisconnectedError, GraphError, OptionError
from mist._graph import Graph, Label, ends_of, from_numbers, labels_at, numbers_of, to_bytes
from mist._job import Job
from mist._machine import default_memory_limit, usable_cores
from mist._reduce.model import Verdict
from mist._result import Decision, Progress, Result

if TYPE_CHECKING:
    from concurrent.futures import Executor

DEFAULT_MEMORY_LIMIT = default_memory_limit()
# The paper's decision search is exponential in k, so the pipeline takes over after this many steps.
DECISION_STEPS = 3_000_000


def solve(
    graph: Any,
    *,
    method: str = "auto",
    presolve: bool = True,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = 1,
    seed: int = 0,
    weights: Mapping[Any, int] | Callable[[Any], int] | Iterable[int] | None = None,
    required: Iterable[Any] = (),
    forbidden: Iterable[Any] = (),
    start: Result | Iterable[Any] | None = None,
    forest: bool = False,
    on_progress: Callable[[Progress], bool | None] | None = None,
    executor: Executor | None = None,
) -> Result:
    """Find a spanning tree with the most internal vertices, so the fewest leaves.

    Optimal trees are seldom unique. With one thread and no time limit, the same input and seed
    give the same one. Ctrl-C raises a ``KeyboardInterrupt`` whose ``result`` is the best so far.

    Parameters
    ----------
    graph
        Pairs of vertices, an (m, 2) array, a dense or sparse adjacency matrix, a mapping to
        neighbours, a networkx, igraph or rustworkx graph, a `Graph`, or a path to a file. It must
        be undirected. Loops are ignored and repeated edges count once. One vertex has value 0.
    method
        "auto" ends with a proof. "heuristic" stops after bounds and local search. "dp",
        "subcubic", "branch", "inclusion-exclusion", "treewidth" and "mip" each name one engine.
    presolve
        False skips the reductions, and hands the whole graph straight to a named engine.
    time_limit
        Seconds, after which the best tree and bound so far come back.
    memory_limit
        Bytes for the engines' tables. The default is a quarter of the machine's memory.
    threads
        They work on pieces side by side, and in "auto" also prove one piece while improving it.
        None is every core that this process may use.
    weights
        Maximise the weight of the internal vertices. Non-negative integers, as a mapping (a vertex
        left out weighs 1), a function, or a sequence where the vertices are 0 to n - 1.
    required, forbidden
        Edges that the tree must and must not use.
    start
        A spanning tree or an earlier result to improve on. It is mended where it breaks
        ``required`` or ``forbidden``.
    forest
        True solves each component of a disconnected graph.
    on_progress
        Gets a `Progress` in the calling thread: at the start, at the end and up to 50 times a
        second. Returning True stops the solve.
    executor
        A ``concurrent.futures.Executor`` that takes the hard pieces.

    Raises
    ------
    GraphError, DisconnectedError, FormatError
        The input is no usable graph.
    InfeasibleError
        The required edges form a cycle, or the forbidden ones a cut.
    LimitError
        The named engine cannot take this graph. "auto" never raises it.

    Examples
    --------
    >>> import mist
    >>> result = mist.solve([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("c", "e")])
    >>> result.value, result.optimal, len(result.leaves)
    (2, True, 3)
    """
    plan = methods.method_named(method)
    if threads != 1:
        threads = usable_cores() if threads is None else _integer("threads", threads, 1)
    graph = as_graph(graph)
    fixings = None
    if type(required) is not tuple or type(forbidden) is not tuple or required or forbidden:
        fixings = _constraints.fixing_array(graph, required, forbidden)
    costs = None if weights is None else _constraints.weight_array(graph, weights)
    if not plan.takes_costs:
        _check_plain(method, graph, costs, fixings)
    job = _prepared(
        graph,
        plan.presolve(presolve),
        time_limit,
        weights=costs,
        fixings=fixings,
        start=None if start is None else _constraints.start_array(graph, start),
        forest=forest,
        memory_limit=memory_limit,
        seed=seed,
        on_progress=on_progress,
    )
    try:
        job.report()
        if executor is None:
            methods.run(job, method, presolve, threads)
        else:
            from mist._drive.remote import run_on

            run_on(executor, job, method, presolve, threads)
        job.report()
    except KeyboardInterrupt as interrupt:
        job.error = interrupt
    return _conclude(graph, job)


def decide(graph: Any, k: int, time_limit: float | None = None) -> Decision:
    """Is there a spanning tree with at least ``k`` internal vertices?

    Stops as soon as a tree or a bound settles it, which is often long before the optimum.

    Examples
    --------
    >>> import mist
    >>> star = [(0, 1), (0, 2), (0, 3)]
    >>> mist.decide(star, 1).answer, mist.decide(star, 2).answer
    (True, False)
    """
    result = search_for(as_graph(graph), _integer("k", k, None), time_limit)
    if result.value >= k:
        return Decision(True, result.edges)
    return Decision(False if result.bound < k else None)


def hamiltonian_path(
    graph: Any, source: Any = None, target: Any = None, time_limit: float | None = None
) -> list[Label] | None:
    """A path through all vertices, as a list of them, or None where there is none.

    ``source`` and ``target`` fix its first and last vertex. A disconnected graph has no such path.
    Raises ``TimeoutError`` where ``time_limit`` passes first.

    Examples
    --------
    >>> import mist
    >>> mist.hamiltonian_path([(0, 1), (1, 2), (2, 3), (3, 0)], source=0, target=1)
    [0, 3, 2, 1]
    """
    graph = as_graph(graph)
    numbers = numbers_of(graph)
    for end in (source, target):
        if end is not None and end not in numbers:
            raise GraphError(f"{end!r} is not a vertex of the graph")
    # A pendant vertex must end the path, so its neighbour ends the rest.
    fixed = [numbers[end] for end in (source, target) if end is not None]
    pendants = to_bytes([(v, graph.n + i) for i, v in enumerate(fixed)])
    whole = from_numbers(range(graph.n + len(fixed)), graph._pairs + pendants)
    try:
        result = search_for(whole, whole.n - 2, time_limit)
    except DisconnectedError:
        return None
    if result.bound < whole.n - 2:
        return None
    if result.value < whole.n - 2:
        raise TimeoutError(f"neither a path nor a proof of none within {time_limit} s")
    first, last = result.leaves[0], result.leaves[-1]
    path = _constraints.forest_path(ends_of(whole)[result._flags], first, last)
    if source is not None and first != graph.n:
        path.reverse()
    return labels_at(graph, np.array([v for v in path if v < graph.n]))


def search_for(graph: Graph, k: int, time_limit: float | None, threads: int = 1) -> Result:
    """Solve only until the value reaches k or the bound falls below it."""
    wanted = min(max(k, 0), graph.n)
    if graph.n <= 64 and _highest_degree(graph) <= 3:
        job = _prepared(graph, Presolve.COMPONENTS, time_limit, wanted=wanted)
        job.run_engine(Stage.SUBCUBIC_DECISION, DECISION_STEPS)
        result = _conclude(graph, job)
        if job.settled:
            return result
        if time_limit is not None:
            time_limit = max(0, time_limit - result._seconds)
    job = _prepared(graph, Presolve.FULL, time_limit, wanted=wanted)
    try:
        methods.run(job, "auto", True, threads)
    except KeyboardInterrupt as interrupt:
        job.error = interrupt
    return _conclude(graph, job)


def _prepared(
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
) -> Job:
    if time_limit is not None and not (isinstance(time_limit, float | Real) and time_limit >= 0):
        raise OptionError(f"time_limit must be None or seconds, 0 or more, not {time_limit!r}")
    if memory_limit is None:
        memory_limit = DEFAULT_MEMORY_LIMIT
    else:
        memory_limit = min(_integer("memory_limit", memory_limit, 0), 2**62)
    if type(seed) is not int:
        seed = _integer("seed", seed, None)
    n = len(graph._labels)
    if n > len(graph._pairs) // 8 + 1 and not forest:  # before a header's n makes us allocate
        raise _constraints.explain(Verdict.DISCONNECTED, graph, None)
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
    if verdict := job.prepare(presolve, wanted):
        raise _constraints.explain(verdict, graph, fixings)
    return job


def _reporter(on_progress: Callable[[Progress], Any]) -> Callable[[float, int, int], Any]:
    if not callable(on_progress):
        raise OptionError(f"on_progress must be a function, not {on_progress!r}")
    return lambda *figures: on_progress(Progress(*figures))


def _conclude(graph: Graph, job: Job) -> Result:
    result = Result(graph, *job.finish())
    if job.error is None:
        return result
    if isinstance(job.error, KeyboardInterrupt):
        job.error.result = result  # type: ignore[attr-defined]
    try:
        raise job.error
    finally:
        job.error = None  # its traceback holds the job


def _integer(name: str, value: Any, least: int | None) -> int:
    try:
        number = operator.index(int(value) if value == int(value) else value)
    except (TypeError, ValueError, OverflowError):
        raise OptionError(f"{name} must be an integer, not {value!r}") from None
    if least is not None and number < least:
        raise OptionError(f"{name} must be at least {least}, not {number}")
    return number


def _highest_degree(graph: Graph) -> int:
    return int(np.bincount(ends_of(graph).ravel(), minlength=1).max())


def _check_plain(method: str, graph: Graph, weights: bytes | None, fixings: bytes | None) -> None:
    """The arguments behind these engines hold for costs 0 and 1 only."""
    if weights is not None:
        raise methods.refusal(method, "cannot honour weights")
    if fixings is not None:
        raise methods.refusal(method, "cannot honour required or forbidden edges")
    if method == "subcubic" and (degree := _highest_degree(graph)) > 3:
        raise methods.refusal(method, f"takes degrees up to 3, and the graph has degree {degree}")
