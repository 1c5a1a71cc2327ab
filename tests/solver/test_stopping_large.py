"""A large solve that is stopped in presolve still gives a true tree and a true bound."""

import numpy as np
import pytest

import mist
from mist._api import launch
from mist._solver.job import Job

HUBS = 4
N = 101_000
# Each other vertex has an edge to every hub, and the first hub has a pendant vertex.
EDGES = np.array([(0, N)] + [(hub, v) for v in range(HUBS, N) for hub in range(HUBS)])
ARCS = np.vstack((EDGES, EDGES[:, ::-1]))
LENGTHS = np.random.default_rng(0).integers(1, 9, len(ARCS))
FIXED = {"required": [(3, 7), (2, 7)], "forbidden": [(0, 4)]}


def stop_at(monkeypatch, check):
    def armed(*arguments):
        job = Job(*arguments)
        job.inject_faults(check, 0, 0)
        return job

    monkeypatch.setattr(launch, "Job", armed)


@pytest.mark.parametrize("check", [1, 2, 5, 7])
def test_a_stop_at_any_check_of_presolve(monkeypatch, check):
    stop_at(monkeypatch, check)
    result = mist.solve(EDGES)
    assert result.value <= 2 * HUBS - 1 <= result.bound <= N
    assert result.stats["pieces"] == 0 and not result.stats["closed"]


@pytest.mark.parametrize(
    "graph, terms",
    [(EDGES, {}), (EDGES, {"sources": [1, 9]}), (ARCS, {"directed": True})],
    ids=["plain", "sources", "any root"],
)
def test_no_time_for_presolve(graph, terms):
    result = mist.solve(graph, time_limit=0, **terms)
    assert mist.verify(graph, result, **terms) == result.value < result.bound


@pytest.mark.parametrize("check", [12, 70, 130])
def test_a_stop_on_the_way_to_the_first_arborescence(monkeypatch, check):
    stop_at(monkeypatch, check)
    plan = mist.design(ARCS, edge_cost=LENGTHS, directed=True)
    assert N <= plan.bound < plan.cost


@pytest.mark.parametrize("check", [1, 3])
@pytest.mark.parametrize(
    "terms", [{"terminals": [5, 6]}, {"prize": 0}, {"terminals": [5], "sources": [6], **FIXED}]
)
def test_a_stop_in_presolve_with_optional_vertices(monkeypatch, check, terms):
    stop_at(monkeypatch, check)
    edges = np.vstack((EDGES, [(N + 1, N + 2)]))  # no tree needs this other component
    plan = mist.design(edges, edge_cost=1, **terms)
    assert 0 <= plan.bound <= plan.cost == len(plan.edges) <= 2 * HUBS + 2
    assert set(terms.get("terminals", ())).isdisjoint(plan.omitted)


def test_fixed_edges_are_kept_to():
    edges = mist.solve(EDGES, time_limit=0, **FIXED).edges
    assert (3, 7) in edges and (2, 7) in edges and (0, 4) not in edges


def test_the_bound_of_a_design_is_its_shortest_tree():
    lengths = LENGTHS[: len(EDGES)]
    shortest = mist.design(EDGES, edge_cost=lengths, **FIXED)
    terms = {"edge_cost": lengths, "leaf_cost": 2, "max_degree": {1: 5}, **FIXED}
    plan = mist.design(EDGES, time_limit=0, **terms)
    assert plan.bound == shortest.cost + 2 < plan.cost
    assert sum(1 in edge for edge in plan.edges) == 5


def test_the_bound_of_a_directed_design_is_its_cheapest_arcs():
    plan = mist.design(ARCS, edge_cost=LENGTHS, directed=True, root=0, time_limit=0)
    cheapest = np.full(N + 1, 9)
    np.minimum.at(cheapest, ARCS[:, 1], LENGTHS)
    assert plan.bound == cheapest[1:].sum() < plan.cost
    plan = mist.design(ARCS, edge_cost=LENGTHS, directed=True, time_limit=0)
    assert plan.bound == cheapest.sum() - cheapest.max()
