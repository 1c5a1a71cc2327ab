"""Every question on points and distances has the answer that it has with all links listed."""

import itertools
import math
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import mist
from mist._api import dense, directed_pairs, pairs
from mist._network import complete


def listed(graph):
    plain = nx.empty_graph(graph.vertices)
    links = (link for link in graph.links if link.data["weight"] < math.inf)
    plain.add_edges_from((link.source, link.target, link.data) for link in links)
    return plain


def random_graph(rng, n):
    if rng.random() < 0.5:
        points = {f"p{v}": (rng.randrange(9), rng.randrange(9)) for v in range(n)}
        return mist.from_points(points, rng.choice(["euclidean", "manhattan", "haversine"]))
    gaps, count = rng.choice([0, 0, 0.3]), n * (n - 1) // 2
    return mist.from_distances(
        [math.inf if rng.random() < gaps else rng.randrange(50) for _ in range(count)]
    )


def random_terms(rng, graph):
    """Those that `solve` and `design` share."""
    edges, vertices, terms = graph.edges, graph.vertices, {}
    for name in "required", "forbidden":
        if edges and rng.random() < 0.3:
            terms[name] = [edge[:: rng.choice([1, -1])] for edge in rng.choices(edges, k=2)]
    kind = rng.choice(["plain", "plain", "directed", "root", "sources", "one_way", "forest"])
    if kind in ("sources", "one_way"):
        terms |= {"sources": rng.choices(vertices, k=2), "directed": rng.random() < 0.3}
    if kind == "one_way":
        terms["one_way"] = edges[:2]
    if kind in ("directed", "root"):
        terms |= {"directed": True, "root": rng.choice(vertices) if kind == "root" else None}
    return terms | ({"forest": True} if kind == "forest" else {})


def outcome(ask, graph, **options):
    try:
        return ask(graph, **options)
    except (mist.InfeasibleError, mist.GraphError) as error:
        return type(error)


def check_answer(graph, answer, terms):
    kind = {name: each for name, each in terms.items() if name not in ("required", "forbidden")}
    for each in answer, pickle.loads(pickle.dumps(answer)):
        assert each.optimal and mist.verify(graph, each, **kind) == len(each.internal)
        assert each.links == [graph.links[row] for row in each.edge_indices]
        assert list(map(set, each.edges)) == [{link.source, link.target} for link in each.links]
        assert list(each.unused) == [link for link in graph.links if link not in each.links]


@pytest.mark.parametrize("seed", range(3))
def test_designs(seed, monkeypatch, tmp_path):
    monkeypatch.setattr(pairs, "FEW_PAIRS", 1 if seed else math.inf)
    rng, solved = random.Random(seed), 0
    for _ in range(40):
        graph = random_graph(rng, rng.choice([1, 2, 3, 6, 9, 13, 14]))
        terms = random_terms(rng, graph)
        costs = {
            "edge_cost": rng.choice(["weight"] * 4 + [2, lambda link: link.data["weight"] // 3]),
            "leaf_cost": rng.choice([0, 0, 4]),
            "branch_cost": rng.choice([0, 0, 2.5]),
            "max_degree": rng.choice([None, 2, [rng.randint(1, 4) for _ in graph.vertices]]),
        }
        plan, known = (outcome(mist.design, g, **costs, **terms) for g in (graph, listed(graph)))
        if isinstance(known, type):
            assert plan is known
            continue
        assert plan.cost == pytest.approx(known.cost, rel=1e-5) and plan.bound <= known.cost + 1e-6
        figures = plan._figures()
        assert sum(figures[name] for name in list(costs)[:3]) == pytest.approx(plan.cost)
        check_answer(graph, plan, terms)
        again = mist.design(graph, **costs, **terms, start=plan, time_limit=0)
        assert again.cost <= plan.cost + 1e-6 or terms.get("directed") or "one_way" in terms
        if solved % 2:
            proved = mist.design(graph, **costs, **terms, proof=tmp_path / "proof")
            claim = mist.check(graph, tmp_path / "proof", **costs, **terms)
            assert claim.optimal and claim.cost == proved.cost == pytest.approx(plan.cost, 1e-5)
        solved += 1
    assert solved > 25


def test_fewest_leaves():
    rng = random.Random(0)
    for _ in range(80):
        graph = random_graph(rng, rng.randint(1, 8))
        terms, weights = random_terms(rng, graph), {v: rng.randrange(9) for v in graph.vertices}
        found, known = (
            outcome(mist.solve, g, weights=weights, **terms) for g in (graph, listed(graph))
        )
        if isinstance(known, type):
            assert found is known
        else:
            assert found.value == known.value
            check_answer(graph, found, terms)


def test_links_are_named_as_on_any_graph():
    graph = mist.from_distances([1, 2, 3, 4, 5, 9])
    for name in [(3, 2)], graph.links[5], "weight=9", np.array([[2, 3]]), iter([{2, 3}]):
        assert mist.design(graph, edge_cost="weight", required=name).cost == 12
    for costs in [6, 5, 4, 3, 2, 1], dict(zip(graph.edges, [6, 5, 4, 3, 2, 1], strict=True)):
        assert mist.design(graph, edge_cost=costs).edge_indices.tolist() == [2, 4, 5]
    with pytest.raises(mist.GraphError, match="required: 7 is not a vertex"):
        mist.design(graph, edge_cost="weight", required=[(0, 7)])
    with pytest.raises(mist.InfeasibleError, match="both required and forbidden"):
        mist.design(graph, edge_cost="weight", required=[(0, 1)], forbidden=[(1, 0)])
    with pytest.raises(mist.InvalidTreeError, match="start: the tree does not span"):
        mist.design(graph, edge_cost="weight", start=[(0, 1), (2, 3)])
    with pytest.raises(mist.GraphError, match="the distance is 'weight'"):
        mist.design(graph, edge_cost="length")


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("n", [4, 70])
def test_a_wrong_name_of_a_link_is_never_ignored(n, directed):
    graph = mist.from_distances([1, math.inf] + [2] * (n * (n - 1) // 2 - 2))
    for links in [("no", "such")], [(0, 0)], [(0, 1, 2)], ["pipe"], 5:
        for name in "required", "forbidden":
            with pytest.raises(mist.GraphError, match=name):
                mist.design(graph, edge_cost="weight", directed=directed, **{name: links})
    with pytest.raises(mist.GraphError, match=r"required: \(0, 2\) is not an"):
        mist.design(graph, edge_cost="weight", directed=directed, required=[(0, 2)])


@pytest.mark.parametrize("directed", [False, True])
def test_a_pair_may_be_an_iterator(directed):
    graph, required = mist.from_distances([1, 5, 1]), [map(int, ["0", "2"])]
    assert mist.design(graph, edge_cost="weight", directed=directed, required=required).cost == 6


def test_models_and_alternatives():
    graph = mist.from_distances([1, 2, 3, 4, math.inf, 9])
    model = pickle.loads(pickle.dumps(mist.Model(graph)))
    for _ in range(2):
        plan = model.design([5, 5, 1, -1, 0, 2], max_degree=2, fixings=[0, 2, 0, 0, 0, 0])
        assert (plan.cost, plan.edge_indices.tolist()) == (2, [2, 3, 5])
        assert len(model.solve().unused) == 3
    ranked, known = (list(mist.alternatives(g, edge_cost="weight")) for g in (graph, listed(graph)))
    assert [plan.cost for plan in ranked] == [plan.cost for plan in known]
    assert len({tuple(plan.edge_indices) for plan in ranked}) == 8


def test_executors():
    graph = mist.from_points(np.random.default_rng(0).random((20, 2)))
    with ThreadPoolExecutor(1) as pool:
        assert mist.tour(graph, executor=pool).cost == pytest.approx(mist.tour(graph).cost, 1e-5)
        (result,) = mist.solve_many([graph], pool)
    assert result.value == 18 and result.links == [graph.links[i] for i in result.edge_indices]


def test_no_question_builds_all_pairs(monkeypatch, tmp_path):
    monkeypatch.setattr(complete, "MOST_PAIRS", 0)
    monkeypatch.setattr(pairs, "FEW_PAIRS", 0)
    monkeypatch.setattr(directed_pairs, "MOST_LISTED", 0)
    graph = mist.from_points(np.random.default_rng(0).random((30, 2)))
    fixed = {"edge_cost": "weight", "required": [(0, 1)], "forbidden": [graph.links[1]]}
    plan, found = (
        mist.design(graph, max_degree=3, leaf_cost=0.1, **fixed),
        mist.tour(graph, **fixed),
    )
    answers = [
        plan,
        found,
        mist.design(graph, edge_cost="weight", sources=[3, 4], one_way=(), start=plan),
        mist.design(graph, edge_cost="weight", directed=True, root=5, leaf_cost=0.1, start=found),
        mist.design(graph, directed=True, root=5, branch_cost=0.1, **fixed),
        mist.design(graph, directed=True, leaf_cost=0.1, **fixed),
        mist.design(graph, sources=[3, 4], one_way=plan.edges, **fixed),
        mist.tour(graph, closed=False, source=3, start=found),
        mist.solve(graph, weights=range(30)),
    ]
    for answer, kind in itertools.product(answers, ["csv", "txt", "json", "graphml", "geojson"]):
        answer.write(tmp_path / f"answer.{kind}")
    assert len(nx.read_graphml(tmp_path / "answer.graphml").edges) == 29
    assert mist.verify(graph, plan) == len(plan.internal) and mist.verify(graph, found) == 30
    assert mist.hamiltonian_path(graph, 7, 3)[::29] == [7, 3]
    assert len(mist.hamiltonian_cycle(graph)) == 30
    assert [mist.decide(graph, k).answer for k in (2, 28, 29)] == [True, True, False]
    assert len(pickle.dumps(plan)) < 8 * graph.m
    pyplot = pytest.importorskip("matplotlib.pyplot")
    for answer in answers[:4]:
        lines = mist.plot(answer, pyplot.Figure().subplots()).collections[0]
        assert len(lines.get_segments()) == len(answer.edges)
    with pytest.raises(mist.LimitError, match="each pair of the 30 points"):
        mist.design(graph, edge_cost=lambda u, v: 1)


@pytest.mark.parametrize("seed", range(4))
def test_dense_links_are_priced_like_a_table(seed, monkeypatch, tmp_path):
    rng, calls, priced = random.Random(seed), [], dense.designed_complete
    monkeypatch.setattr(dense, "designed_complete", lambda *a: calls.append(a) or priced(*a))
    monkeypatch.setattr("mist._api.design.DENSE_EDGES", 50)
    arcs = rng.sample(list(itertools.permutations(range(16), 2)), 150)
    rows = [(u, v, rng.randrange(100)) for u, v in arcs]
    terms = {"edge_cost": "weight", "required": arcs[:1], "forbidden": arcs[1:2]}
    costs = {"max_degree": 3, "leaf_cost": 5, "sources": [2, 9] if seed % 2 else None}
    for ask, options in (mist.design, terms | costs), (mist.tour, terms):
        found, known = (
            ask(rows, **options, proof=tmp_path / "proof"),
            ask(rows, **options, method="mip"),
        )
        claim = mist.check(rows, tmp_path / "proof", **options, cycle=ask is mist.tour)
        assert found.optimal and claim.optimal and found.cost == claim.cost == known.cost
        assert mist.verify(rows, found, sources=options.get("sources")) == len(found.internal)
        assert sum(rows[i][2] for i in found.edge_indices) == found._figures()["edge_cost"]
        if found.source_of:
            assert sorted(v for _, v in found.edges) == sorted({*range(16)} - {2, 9})
    assert len(calls) == 2


def test_a_forest_is_verified_without_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    graph = mist.from_distances([1, 2, 3])
    assert mist.verify(graph, [(1, 2)], sources=[0, 1]) == 2
    with pytest.raises(mist.InvalidTreeError, match="no source reaches 2"):
        mist.verify(graph, [], sources=[0, 1])


def test_the_reports_on_a_directed_design_are_true(monkeypatch):
    monkeypatch.setattr(pairs, "FEW_PAIRS", 0)
    graph, reports = mist.from_distances(np.random.default_rng(2).integers(1, 99, 91)), []
    tree = mist.design(graph, edge_cost="weight", directed=True, root=0)
    terms = {"directed": True, "root": 0, "branch_cost": 9, "required": [tree.edges[-1][::-1]]}
    known = mist.design(listed(graph), edge_cost="weight", **terms).cost
    assert mist.design(graph, edge_cost="weight", on_progress=reports.append, **terms).cost == known
    assert all(each.bound <= known <= each.value for each in reports)
    assert reports[-1][1:] == (known, known)

    def interrupt(progress):
        if progress.value < math.inf:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        mist.design(graph, edge_cost="weight", on_progress=interrupt, **terms)
    assert caught.value.result.bound <= known <= caught.value.result.cost
