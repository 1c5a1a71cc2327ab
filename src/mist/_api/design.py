"""`design`: the pipeline of `solve`, with costs for degrees and links."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from mist._api.asked import Asked
from mist._api.design_result import Design
from mist._api.launch import NO_START, Start, check_directed, delivered, reusable, start_of
from mist._api.options import Options
from mist._api.refinement import Reporter, solved
from mist._api.refusals import NO_TREE_WITHIN_LIMITS, NO_TREE_YET, over_limit_with_sources
from mist._api.result import Progress
from mist._api.solution import Finished, restricted
from mist._api.source import as_graph
from mist._api.supply import supply_of
from mist._errors import InfeasibleError
from mist._model.instance import Feature
from mist._network.complete import CompleteGraph, pair_count
from mist._network.constraints import with_fixed_edges
from mist._network.costs import Costs, costs_of
from mist._network.decimals import Exact
from mist._network.directions import ANY_ROOT
from mist._network.graph import Floats, Graph
from mist._network.rounding import Scale
from mist._network.terminals import with_terminals
from mist._network.terms import Terms, terms_of
from mist._solver import scheduler
from mist._solver.job import Job

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from os import PathLike

D = TypeVar("D", bound=Design)

# Pricing pays from this many edges on, if there is one for every SPARSEST pairs or fewer.
DENSE_EDGES, SPARSEST = 10_000, 16


def design(
    graph: Any,
    *,
    leaf_cost: Any = 0,
    branch_cost: Any = 0,
    edge_cost: Any = 0,
    max_degree: Any = None,
    terminals: Any = None,
    prize: Any = None,
    method: str = "auto",
    presolve: bool = True,
    time_limit: float | None = None,
    gap: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = 1,
    seed: int = 0,
    required: Iterable[Any] = (),
    forbidden: Iterable[Any] = (),
    start: Any = None,
    forest: bool = False,
    directed: bool = False,
    root: Any = None,
    sources: Any = None,
    one_way: Iterable[Any] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    executor: Executor | None = None,
    proof: str | PathLike[str] | None = None,
) -> Design:
    """Find the tree whose leaves, branch vertices and links cost least.

    It spans the graph, unless there are ``terminals`` or a ``prize``.

    Each of the costs and the limit is a number, a mapping, a function, a sequence (by vertex, or
    by row of the input), or the name of a column or attribute. The result's cost and bound hold for
    these very numbers. Ctrl-C raises a ``KeyboardInterrupt`` whose ``result`` is the best design so
    far, or None.

    Parameters
    ----------
    graph
        As for `solve`. Of parallel links the cheapest allowed one is taken.
    leaf_cost, branch_cost
        What a vertex costs with fewer than two tree edges, and with more than two.
    edge_cost
        What a link costs in the tree. For points and distances, "weight" is the distance.
        "geometry" is the drawn length, in metres for longitude and latitude.
    max_degree
        The most tree edges that a vertex may have.
    terminals, prize
        With either, only terminals and sources must be in the tree: a Steiner tree. Terminals are
        named as sources are. A vertex that is left out costs its prize, and nothing else. The tree
        has one vertex at least, and a vertex on its own is a leaf.
    method
        "auto", "heuristic", "branch", "treewidth" or "mip".
    directed, root
        True seeks a tree whose arcs point away from ``root``, or from any vertex for None. Each arc
        has its own cost. A leaf then has no child, and a branch vertex two or more.
    sources, one_way
        As for `solve`. A source pays no leaf cost. Its branch cost and limit go by its own edges.
        Pressures, voltages and capacities are not modelled.
    on_progress
        As for `solve`. The best tree costs at most its ``value``, which is infinite until a tree
        keeps the limits.
    presolve, time_limit, gap, memory_limit, threads, seed, required, forbidden, start, forest
        As for `solve`. A start may break the limits.
    executor, proof
        As for `solve`. No proof is written without a tree.

    Raises
    ------
    InfeasibleError
        No tree keeps to the fixed links and the limits.
    TimeoutError
        The search ended before it found a tree within the limits.
    GraphError, DisconnectedError, FormatError, LimitError
        As for `solve`.

    Examples
    --------
    >>> import mist
    >>> pipes = [("a", "b"), ("a", "c"), ("a", "d"), ("c", "d")]
    >>> plan = mist.design(pipes, edge_cost=[1, 1, 1, 3], branch_cost=5)
    >>> plan.cost, plan.optimal, plan.branches
    (5, True, [])
    """
    options = Options(
        time_limit, threads, proof, forest, method, presolve, gap, memory_limit, seed, on_progress,
        executor, graph,
    )  # fmt: skip
    if directed or root is not None:
        check_directed(directed, forest)
    graph = as_graph(graph, directed)
    if isinstance(graph, CompleteGraph) and terminals is None and prize is None:
        from mist._api.pairs import designed_without_links

        given = reusable(leaf_cost, branch_cost, edge_cost, max_degree, required, forbidden, start)
        leaf_cost, branch_cost, edge_cost, max_degree, required, forbidden, start = given
        sources, one_way = reusable(sources, one_way)
        asked = Asked._make((*given, directed, root, sources, one_way))
        if plan := designed_without_links(graph, asked, options, on_progress):
            return plan
    supply = supply_of(graph, sources, one_way, root, forest)
    terms = terms_of(
        graph, None, with_fixed_edges(graph, required), forbidden, directed, root, supply
    )
    terms = with_terminals(graph, terms, terminals, prize, forest)
    check_design_method(method, terms)
    costs = costs_of(graph, terms, leaf_cost, branch_cost, edge_cost, max_degree, prize)
    first = NO_START if start is None else start_of(graph, terms, start)
    options.deduct_elapsed(len(graph._rows) // 8)
    return designed(graph, terms, costs, options, first, on_progress, result=Design)


def check_design_method(method: str, terms: Terms) -> None:
    if method != "auto":
        features = int(Feature.COSTS) | Feature.OPTIONAL_VERTICES * terms.may_omit
        if terms.directions:
            has_hub = terms.directions.root == ANY_ROOT and not terms.supply
            features |= Feature.DIRECTED | Feature.HUB * has_hub
        scheduler.check_features(method, features)


def designed(
    graph: Graph,
    terms: Terms,
    costs: Costs,
    options: Options,
    start: Start,
    on_progress: Callable[[Progress], bool | None] | None,
    cutoff: Exact | None = None,
    multipliers: Floats | None = None,
    *,
    result: Callable[[Graph, Terms, Finished, Costs, Scale], D],
) -> D:
    if graph.m >= DENSE_EDGES and pair_count(graph.n) <= SPARSEST * graph.m and cutoff is None:
        from mist._api.dense import designed_as_table, is_worth_pricing

        if is_worth_pricing(graph.n, costs, options):
            return designed_as_table(graph, terms, costs, options, start, on_progress, result)
    reporter = None if on_progress is None else Reporter(on_progress, costs)
    job, scale, finished, cost, bound, _ = solved(
        graph, terms, costs, options, start, reporter, cutoff, multipliers
    )
    if cost is not None:
        if options.proof is not None:
            options.proof.scale = scale.step()
        plan = restricted(result(graph, terms, finished, costs, scale), graph)
        return delivered(plan, job, options.proof)
    delivered(None, job, None)
    if cutoff is not None and bound > cutoff and not job.infeasible:
        raise InfeasibleError("no tree keeps to max_degree and costs at most the cutoff")
    raise without_tree(job, graph, terms, costs)


def without_tree(job: Job, graph: Graph, terms: Terms, costs: Costs) -> Exception:
    if job.infeasible and terms.supply and not terms.may_omit:
        return over_limit_with_sources(graph, terms, np.frombuffer(costs.limit, np.int32))
    if job.infeasible:
        return InfeasibleError(NO_TREE_WITHIN_LIMITS)
    return TimeoutError(NO_TREE_YET)
