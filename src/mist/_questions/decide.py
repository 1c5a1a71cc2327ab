"""Questions of yes or no, which stop as soon as a tree or a bound settles them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from mist._base.counters import Stage
from mist._base.types import MOST_IN_A_MASK
from mist._core import Presolve
from mist._drive import methods
from mist._network.graph import (
    Graph,
    highest_degree,
)
from mist._proof.file import ProofFile
from mist._questions.launch import concluded, integer_option, prepared, thread_count
from mist._questions.result import Decision, Result
from mist._questions.source import as_graph

if TYPE_CHECKING:
    from os import PathLike

# The paper's decision search is exponential in k, so the pipeline takes over after this many steps.
DECISION_STEPS = 3_000_000


def decide(
    graph: Any,
    k: int,
    time_limit: float | None = None,
    *,
    threads: int | None = 1,
    proof: str | PathLike[str] | None = None,
) -> Decision:
    """Is there a spanning tree with at least ``k`` internal vertices?

    Stops as soon as a tree or a bound settles it, which is often long before the optimum.
    ``proof`` is a path for both, in which `check` confirms ``value >= k`` or ``bound < k``.
    ``threads`` is as in `solve`.

    Examples
    --------
    >>> import mist
    >>> star = [(0, 1), (0, 2), (0, 3)]
    >>> mist.decide(star, 1).answer, mist.decide(star, 2).answer
    (True, False)
    """
    proof_file = None if proof is None else ProofFile(proof, graph)
    wanted, threads = integer_option("k", k, None), thread_count(threads)
    result = search_for(as_graph(graph), wanted, time_limit, threads, proof=proof_file)
    if result.value >= k:
        return Decision(True, result.edges)
    return Decision(False if result.bound < k else None)


def search_for(
    graph: Graph,
    k: int,
    time_limit: float | None,
    threads: int = 1,
    *,
    weights: bytes | None = None,
    forest: bool = False,
    proof: ProofFile | None = None,
) -> Result:
    """Solve only until the value reaches k or the bound falls below it."""
    wanted = min(max(k, 0), graph.n)
    is_plain = weights is None and not forest and proof is None
    if is_plain and graph.n <= MOST_IN_A_MASK and highest_degree(graph) <= 3:
        # The paper's kernel is the first tree: either it has k internal vertices and the job is
        # settled, or n <= 2k, since a subcubic tree has two more leaves than vertices of degree 3.
        job = prepared(graph, Presolve.COMPONENTS, time_limit, wanted=wanted)
        job.run_engine(Stage.SUBCUBIC_DECISION, DECISION_STEPS)
        result = concluded(graph, job)
        if job.settled:
            return result
        if time_limit is not None:
            time_limit = max(0, time_limit - result._seconds)
    job = prepared(
        graph,
        Presolve.FULL,
        time_limit,
        wanted=wanted,
        weights=weights,
        forest=forest,
        proving=proof is not None,
    )
    try:
        methods.run(job, "auto", True, threads)
    except KeyboardInterrupt as interrupt:
        job.error = interrupt
    return concluded(graph, job, proof=proof)
