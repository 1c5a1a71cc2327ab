"""Questions of yes or no, which stop as soon as a tree or a bound settles them."""

from __future__ import annotations

from typing import Any

import numpy as np

from mist._adapters import as_graph
from mist._base.counters import Stage
from mist._core import Presolve
from mist._drive import methods
from mist._errors import DisconnectedError, GraphError
from mist._graph import (
    Graph,
    Label,
    ends_of,
    forest_path,
    from_numbers,
    highest_degree,
    labels_at,
    numbers_of,
    to_bytes,
)
from mist._launch import concluded, integer_option, prepared
from mist._result import Decision, Result

# The paper's decision search is exponential in k, so the pipeline takes over after this many steps.
DECISION_STEPS = 3_000_000
MASK_WIDTH = 64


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
    result = search_for(as_graph(graph), integer_option("k", k, None), time_limit)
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
    ends = [end for end in (source, target) if end is not None]
    numbers = numbers_of(graph) if ends else {}
    for end in ends:
        if end not in numbers:
            raise GraphError(f"{end!r} is not a vertex of the graph")
    # A pendant vertex must end the path, so its neighbour ends the rest.
    pendants = to_bytes([(numbers[end], graph.n + i) for i, end in enumerate(ends)])
    whole = from_numbers(range(graph.n + len(ends)), graph._pairs + pendants)
    try:
        result = search_for(whole, whole.n - 2, time_limit)
    except DisconnectedError:
        return None
    if result.bound < whole.n - 2:
        return None
    if result.value < whole.n - 2:
        raise TimeoutError(f"neither a path nor a proof of none within {time_limit} s")
    first, last = result.leaves[0], result.leaves[-1]
    path = forest_path(ends_of(whole)[result._flags], first, last)
    if source is not None and first != graph.n:
        path.reverse()
    return labels_at(graph, np.array([v for v in path if v < graph.n]))


def search_for(graph: Graph, k: int, time_limit: float | None, threads: int = 1) -> Result:
    """Solve only until the value reaches k or the bound falls below it."""
    wanted = min(max(k, 0), graph.n)
    if graph.n <= MASK_WIDTH and highest_degree(graph) <= 3:
        # The paper's kernel is the first tree: either it has k internal vertices and the job is
        # settled, or n <= 2k, since a subcubic tree has two more leaves than vertices of degree 3.
        job = prepared(graph, Presolve.COMPONENTS, time_limit, wanted=wanted)
        job.run_engine(Stage.SUBCUBIC_DECISION, DECISION_STEPS)
        result = concluded(graph, job)
        if job.settled:
            return result
        if time_limit is not None:
            time_limit = max(0, time_limit - result._seconds)
    job = prepared(graph, Presolve.FULL, time_limit, wanted=wanted)
    try:
        methods.run(job, "auto", True, threads)
    except KeyboardInterrupt as interrupt:
        job.error = interrupt
    return concluded(graph, job)
