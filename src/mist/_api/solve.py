"""`solve`. Labels stop here: everything below works on numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from mist._api.launch import (
    NO_START,
    Report,
    check_directed,
    delivered,
    prepared,
    reusable,
    start_of,
    worked,
)
from mist._api.options import Options
from mist._api.result import Progress, Result
from mist._api.solution import restricted
from mist._api.source import as_graph
from mist._api.supply import supply_of
from mist._model.instance import Feature
from mist._network.complete import one_ring
from mist._network.constraints import weight_array
from mist._network.graph import Graph, highest_degree
from mist._network.naming import vertex_numbers
from mist._network.selection import listed_links
from mist._network.sources import source_numbers
from mist._network.terms import NO_TERMS, Terms, instance_of, terms_of
from mist._solver import scheduler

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
    sources: Any = None,
    one_way: Iterable[Any] | None = None,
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
        They work on components side by side, and in "auto" also prove one while improving it.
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
    sources
        Vertices, or "KEY=VALUE" for all with that in their data. The answer is then a forest with
        one source in each tree. A source may stay alone, and always counts as internal.
    one_way
        Links, named as in ``required``, that flow from a source may use only from their first end
        to their second. A pair gives the direction itself. None is a water model's pumps, check
        valves, PRVs and PSVs.
    on_progress
        Gets a `Progress` in the calling thread: at the start, at the end and up to 50 times a
        second. Returning True stops the solve.
    executor
        A ``concurrent.futures.Executor`` that takes the hard components.
    proof
        A path for the tree and the whole argument for the bound, which `check` confirms. A name
        that ends in ".gz" is compressed. The method must be "auto", "heuristic" or "mip".

    Raises
    ------
    GraphError, DisconnectedError, FormatError
        The input is no usable graph, or has a vertex that no source reaches.
    InfeasibleError
        The required edges form a cycle or join two sources, or the forbidden ones a cut.
    LimitError
        The named engine cannot take this graph, or write a proof; or the call needs a link for each
        pair of too many points.

    Examples
    --------
    >>> import mist
    >>> result = mist.solve([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d"), ("c", "e")])
    >>> result.value, result.optimal, len(result.leaves)
    (2, True, 3)
    """
    options = Options(
        time_limit, threads, proof, forest, method, presolve, gap, memory_limit, seed, on_progress,
        executor, graph,
    )  # fmt: skip
    graph, terms = as_graph(graph, directed), NO_TERMS
    if directed or root is not None:
        check_directed(directed, forest)
    given = graph
    if type(graph) is not Graph:
        required, forbidden, weights, sources = reusable(required, forbidden, weights, sources)
        is_free = all(each in (None, (), []) for each in map(listed_links, (required, forbidden)))
        if is_free and proof is start is one_way is None:
            graph = _best_ring(graph, weights, sources, root)
    if not sources is one_way is None:
        supply = supply_of(graph, sources, one_way, root, forest)
        terms = terms_of(graph, weights, required, forbidden, directed, root, supply)
    elif directed or weights is not None or not required is forbidden is _NOTHING:
        terms = terms_of(graph, weights, required, forbidden, directed, root)
    if method != "auto":
        check_solve_method(method, graph, terms)
    first = NO_START if start is None else start_of(graph, terms, start)
    report = None if on_progress is None else as_values(on_progress)
    if time_limit is not None:
        options.deduct_elapsed(len(graph._rows) // 8)
    job = worked(prepared(graph, terms, instance_of(graph, terms), options, first, report), options)
    result = Result(graph, terms, job.finish())
    return delivered(
        result if type(given) is Graph else restricted(result, given), job, options.proof
    )


def _best_ring(graph: Graph, weights: Any, sources: Any, root: Any) -> Graph:
    """No tree beats a path that ends at the lightest vertices, or leads to one from the root or a
    source. So a complete graph needs only a ring on which all of those stand in a row."""
    array = np.frombuffer(weight_array(graph, {} if weights is None else weights), np.int64)
    if sources is not None:
        first = source_numbers(graph, sources).tolist()
    else:
        first = [int(array.argmin())] if root is None else vertex_numbers(graph, [root])
    others = np.setdiff1d(np.arange(graph.n), first)
    return one_ring(graph, first + others[np.argsort(array[others])[:1]].tolist())


def as_values(on_progress: Callable[[Progress], object]) -> Report:
    return lambda elapsed, best, bound: on_progress(Progress(elapsed, -best, -bound))


def check_solve_method(method: str, graph: Graph, terms: Terms) -> None:
    """A required edge gets a middle vertex with a high weight, and each source has one."""
    is_weighted = terms.weights is not None or terms.fixings is not None or bool(terms.supply)
    scheduler.check_features(
        method, Feature.WEIGHTS * is_weighted | Feature.DIRECTED * bool(terms.directions)
    )
    if method == "subcubic" and (degree := highest_degree(graph)) > 3:
        raise scheduler.refusal(method, f"takes degrees up to 3, and the graph has degree {degree}")
