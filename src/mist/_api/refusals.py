"""Why a job has no tree to look for, in the caller's words."""

from __future__ import annotations

import numpy as np

from mist._errors import DisconnectedError, InfeasibleError, MistError
from mist._model.data import InstanceData
from mist._model.feasibility import Verdict
from mist._model.instance import Fixing
from mist._network import constraints
from mist._network.caveats import links_not_read
from mist._network.directions import Directions, directed_fixings
from mist._network.flow import against_arcs, no_forest
from mist._network.graph import Graph, Integers, components, ends_of
from mist._network.terminals import cut_off, omitted_by
from mist._network.terms import Terms, instance_of
from mist._solver.job import Job
from mist._solver.techniques import Presolve

NO_TREE_WITHIN_LIMITS = "no tree keeps to max_degree, though no vertex alone is the cause"
NO_TREE_YET = "the search ended before it found a tree that keeps to max_degree"
NO_TREE_ALONG_REQUIRED = "no tree has all the required links, pointing away from its root"


def explain(verdict: int, job: Job, graph: Graph, terms: Terms, data: InstanceData) -> MistError:
    if terms.terminals and terms.may_omit:
        if verdict == Verdict.OVER_LIMIT:
            return InfeasibleError(NO_TREE_WITHIN_LIMITS)
        if verdict in (Verdict.UNREACHED, Verdict.DISCONNECTED) and not terms.supply:
            return _terminals_apart(graph, terms, terms.terminals)
    if verdict == Verdict.OVER_LIMIT and terms.supply:
        return over_limit_with_sources(graph, terms, data.degree_costs[:, 3])
    if verdict == Verdict.OVER_LIMIT:
        return _over_limit(graph, *job.culprit, data)
    if terms.supply and verdict != Verdict.TOO_HEAVY:
        return no_forest(graph, terms, terms.supply)
    if terms.directions and verdict != Verdict.TOO_HEAVY:
        if terms.may_omit:
            return InfeasibleError(NO_TREE_ALONG_REQUIRED)
        return _no_out_tree(graph, job, verdict, terms.directions.root)
    return constraints.explain(verdict, graph, terms.fixings)


def too_few_edges(graph: Graph, terms: Terms) -> MistError:
    """In memory that does not grow with the graph's vertices."""
    if not terms.directions:
        return constraints.explain(Verdict.DISCONNECTED, graph, None)
    root = terms.directions.root
    touched, ends = np.unique(np.append(ends_of(graph), [max(root, 0)] * 2), return_inverse=True)
    leaders = components(len(touched), ends.reshape(-1, 2))[0]
    reached = touched[leaders == leaders[ends[-1]]]
    missed = np.setdiff1d(np.arange(len(reached) + 1), reached)[0]
    return _unreached(graph, root, max(root, 0), missed)


def bare_job(graph: Graph, directions: Directions) -> tuple[Job, int]:
    """A job for any tree along these ways, and its Verdict."""
    data = InstanceData(graph.n, graph._pairs, None, None, -graph.n)
    data.ways, data.root = directions.by_edge, directions.root
    job = Job(data, 0, 0, 0)
    return job, job.prepare(Presolve.COMPONENTS)


def _terminals_apart(graph: Graph, terms: Terms, terminals: bytes) -> MistError:
    """The graph's own fault, if it has one, and else that of the fixed links."""
    ends, kinds = ends_of(graph), np.frombuffer(terms.fixings or bytes(graph.m), np.uint8)
    own = np.frombuffer(terminals, np.bool_)
    needed = ~omitted_by(graph, kinds == Fixing.REQUIRED, -1, terminals)
    if own.any() and (cause := cut_off(graph, ends, own)):
        return DisconnectedError(f"{cause}; {links_not_read(graph)}".removesuffix("; "))
    if terms.directions:
        given = directed_fixings(graph, None)[2]._replace(root=terms.directions.root)
        if cause := against_arcs(graph, given, own):
            return DisconnectedError(cause)
        cause = against_arcs(graph, terms.directions, needed)
    else:
        cause = cut_off(graph, ends[kinds != Fixing.FORBIDDEN], needed)
    if not cause:
        return InfeasibleError(NO_TREE_ALONG_REQUIRED)
    return InfeasibleError(f"with these required and forbidden links, {cause}")


def _over_limit(graph: Graph, v: int, needs: int, data: InstanceData) -> InfeasibleError:
    if not 0 <= v < graph.n or needs <= data.degree_costs[v, 3]:
        return InfeasibleError(NO_TREE_WITHIN_LIMITS)
    return InfeasibleError(
        f"no tree keeps to max_degree: {graph._labels[v]!r} may have degree "
        f"{data.degree_costs[v, 3]}, and has at least {needs} in every tree"
    )


def over_limit_with_sources(graph: Graph, terms: Terms, limits: Integers) -> InfeasibleError:
    """The solver spreads a source's edges over copies to price its branch, which hides the cause.
    So this asks again without costs. A source also has an edge to the common root."""
    data = instance_of(graph, terms)
    data.edge_costs = np.zeros(graph.m, np.int64)
    data.degree_costs = np.zeros((graph.n, 4), np.int64)
    data.degree_costs[:, 3] = limits
    job = Job(data, 0, 0, 0)
    job.prepare(Presolve.COMPONENTS)
    v, needs = job.culprit
    return _over_limit(graph, v, needs - (v in data.sources), data)


def _unreached(graph: Graph, root: int, source: int, target: int) -> DisconnectedError:
    whole = "no root reaches every vertex" if root < 0 else "the root does not reach every vertex"
    labels = graph._labels
    return DisconnectedError(
        f"{whole}: no path leads from {labels[source]!r} to {labels[target]!r}"
    )


def _no_out_tree(graph: Graph, job: Job, verdict: int, root: int) -> MistError:
    """The graph's own fault, if it has one, and else that of the fixed links."""
    bare, fault = bare_job(graph, directed_fixings(graph, None)[2]._replace(root=root))
    if fault:
        return _unreached(graph, root, *bare.culprit)
    if verdict == Verdict.UNREACHED:
        cause = _unreached(graph, root, *job.culprit)
        return InfeasibleError(f"with these required and forbidden links, {cause}")
    return InfeasibleError(NO_TREE_ALONG_REQUIRED)
