"""`solve`. Labels stop here: everything below works on numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from mist._drive import methods
from mist._network import constraints
from mist._network.directions import ANY_ROOT, directed_terms, links_along, root_of_start
from mist._network.graph import Graph, highest_degree
from mist._proof.file import ProofFile
from mist._questions.launch import (
    check_directed,
    concluded,
    delivered,
    prepared,
    thread_count,
    work,
)
from mist._questions.result import Progress, Result
from mist._questions.source import as_graph

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from os import PathLike

_NOTHING = ()


def solve(
    graph: Any,
    *,
    method: str = "auto",
    presolve: bool = True,
    time_limit: float | None = None,
    gap: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = 1,
    seed: int = 0,
    weights: Mapping[Any, int] | Callable[[Any], int] | Iterable[int] | None = None,
    required: Iterable[Any] = _NOTHING,
    forbidden: Iterable[Any] = _NOTHING,
    start: Result | Iterable[Any] | None = None,
    forest: bool = False,
    directed: bool = False,
    root: Any = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    executor: Executor | None = None,
    proof: str | PathLike[str] | None = None,
) -> Result:
    """Find a spanning tree with the most internal vertices, so the fewest leaves.

    Optimal trees are seldom unique. With one thread and no time limit, the same input and seed
    give the same one. Ctrl-C raises a ``KeyboardInterrupt`` whose ``result`` is the best so far.

    Parameters
    ----------
    graph
        Pairs of vertices, an (m, 2) array, a dense or sparse adjacency matrix, a mapping to
        neighbours, a networkx, igraph or rustworkx graph, a `Graph`, or a path to a file.
        Loops are ignored and repeated edges count once. One vertex has value 0.
    method
        "auto" ends with a proof. "heuristic" stops after bounds and local search. "dp",
        "subcubic", "branch", "inclusion-exclusion", "treewidth" and "mip" each name one engine.
    presolve
        False skips the reductions, and hands the whole graph straight to a named engine.
    time_limit
        Seconds, after which the best tree and bound so far come back.
    gap
        Stop once the value is within this share of the bound: 0.001 is a tenth of a percent.
    memory_limit
        Bytes for the engines' tables. The default is a quarter of the machine's memory.
    threads
        They work on pieces side by side, and in "auto" also prove one piece while improving it.
        None is every core that this process may use.
    weights
        Maximise the weight of the internal vertices. Non-negative integers, as a mapping (a vertex
        left out weighs 1), a function, or a sequence where the vertices are 0 to n - 1.
    required, forbidden
        Links that the tree must and must not use: ids, (u, v, id or key), `Link` objects, or
        "KEY=VALUE" for all links with that in their data. A pair (u, v) is any link between the
        two when required, and all of them when forbidden.
    start
        A spanning tree or an earlier result to improve on. It is mended where it breaks
        ``required`` or ``forbidden``.
    forest
        True solves each component of a disconnected graph.
    directed, root
        True seeks a tree whose arcs point away from ``root``, or from any vertex for None. A vertex
        is then internal if it has a child. Rows are arcs, and an undirected edge is one each way.
    on_progress
        Gets a `Progress` in the calling thread: at the start, at the end and up to 50 times a
        second. Returning True stops the solve.
    executor
        A ``concurrent.futures.Executor`` that takes the hard pieces.
    proof
        A path for the tree and the whole argument for the bound, which `check` confirms. A name
        that ends in ".gz" is compressed. The method must be "auto", "heuristic" or "mip".

    Raises
    ------
    GraphError, DisconnectedError, FormatError
        The input is no usable graph.
    InfeasibleError
        The required edges form a cycle, or the forbidden ones a cut.
    LimitError
        The named engine cannot take this graph, or write a proof. "auto" never raises it.

    Examples
    --------
    >>> import mist
    >>> result = mist.solve([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("c", "e")])
    >>> result.value, result.optimal, len(result.leaves)
    (2, True, 3)
    """
    plan = methods.method_named(method, proof is not None)
    if threads != 1:
        threads = thread_count(threads)
    proof_file = None if proof is None else ProofFile(proof, graph)
    graph = as_graph(graph, directed)
    terms, directions, start_root = constraints.NO_TERMS, None, ANY_ROOT
    if directed or root is not None:
        check_directed(directed, forest)
        if not plan.takes_arcs:
            raise methods.refusal(method, "cannot take arcs")
        terms, directions = directed_terms(graph, root, weights, required, forbidden)
        start = list(start) if isinstance(start, Iterator) else start
        start_root = ANY_ROOT if start is None else root_of_start(graph, start)
    elif weights is not None or required is not _NOTHING or forbidden is not _NOTHING:
        terms = constraints.terms_of(graph, weights, required, forbidden)
    if not plan.takes_costs:
        _check_plain(method, graph, terms.weights, terms.fixings)
    job = prepared(
        graph,
        plan.presolve(presolve),
        time_limit,
        weights=terms.weights,
        fixings=terms.fixings,
        start=None if start is None else constraints.start_array(graph, start),
        forest=forest,
        gap=gap,
        memory_limit=memory_limit,
        seed=seed,
        on_progress=on_progress,
        proving=proof is not None,
        directions=directions,
        start_root=start_root,
    )
    work(job, method, presolve, threads, executor)
    if directions is None:
        return concluded(graph, job, terms.links, proof_file)
    result = Result(graph, *job.finish())
    result._directions = job.directions if graph.n > 1 else (0, b"")
    result._fixed_links = links_along(terms, directions, result._directions[1])
    return delivered(result, result._seconds, job, proof_file)


def _check_plain(method: str, graph: Graph, weights: bytes | None, fixings: bytes | None) -> None:
    """The arguments behind these engines hold for costs 0 and 1 only."""
    if weights is not None:
        raise methods.refusal(method, "cannot honour weights")
    if fixings is not None:
        raise methods.refusal(method, "cannot honour required or forbidden edges")
    if method == "subcubic" and (degree := highest_degree(graph)) > 3:
        raise methods.refusal(method, f"takes degrees up to 3, and the graph has degree {degree}")
