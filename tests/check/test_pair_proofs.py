"""Proofs about complete graphs: the checker's own distances, and a forgery for each condition."""

import ast
import math
import random
import re
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest
from pair_cases import random_pair_task

import mist
from mist._api.check import stated, worth_of
from mist._api.complete import driver
from mist._api.source import as_graph
from mist._check import distances, pairs, pricing, steps
from mist._complete.distances import METRICS, Distances

# The pairs 01, 02, 03, 12, 13 and 23. The shortest tree is the star at 0, and costs 3.
TABLE = [1, 1, 1, 5, 5, 5]
PATH = [(0, 1), (1, 2), (2, 3)]


class Forgery(NamedTuple):
    """An honest proof about the `listed` links alone, after the steps in `front`."""

    fault: str
    front: str
    listed: list = PATH
    terms: dict = {}  # noqa: RUF012
    told: dict | None = None  # the terms of the honest proof, where they are others
    lies: bool = True  # is the claim false once the condition is waived?


LISTED = "pairs 0 1\npairs 1 2\npairs 2 3\n"
STAR = [(0, 1), (0, 2), (0, 3)]
FORGERIES = [
    Forgery("a pair outside is too cheap", LISTED + "priced 0 0 1 11 11 0 0 0 0\n"),
    Forgery("a pair outside is too cheap", LISTED + "traded 0\n"),
    # The forest is the shortest, but a pair outside is within the gap that the proof claims.
    Forgery(
        "a pair outside is too cheap",
        "pairs 0 1 2 3\npriced 0 0 1 3 13 0 0 0 0\n",
        STAR,
        {"branch_cost": 10},
    ),
    Forgery("a pair outside is too cheap", "pairs 0 1 2 3\ntraded 0\n", STAR, {"branch_cost": 10}),
    Forgery("a pair outside is too cheap", "pairs 0 1 2 3\ntraded 0\n", STAR, {"leaf_cost": 9}),
    # A trade may not raise the degree of a vertex that has a limit.
    Forgery(
        "a pair outside is too cheap",
        "pairs 0 1 2 3\npairs 1 2\ntraded 0\n",
        [*STAR, (1, 2)],
        {"max_degree": 2},
        lies=False,
    ),
    Forgery(
        "the multipliers do not give this bound", "pairs 0 1 2 3\npriced 0 0 1 4 0 0 0 0 0\n", STAR
    ),
    Forgery("the scale is not positive", LISTED + "priced 0 0 -1 0 11 0 0 0 0\n", lies=False),
    Forgery("the unit or the cap is out of range", LISTED + "traded 301\n", lies=False),
    Forgery(
        "a required link is missing", LISTED, terms={"required": [(0, 3)]}, told={}, lies=False
    ),
    Forgery("the links do not span the graph", "pairs 0 1\n", PATH[:1], lies=False),
    Forgery("a pair is no usable link", LISTED, terms={"forbidden": [(0, 1)]}, told={}, lies=False),
    Forgery("a pair is no usable link", "pairs 1 0\n", lies=False),
    Forgery("there are too many pairs to look at", LISTED, lies=False),
    Forgery(
        "the open root could save a leaf's cost",
        LISTED,
        terms={"directed": True, "leaf_cost": 1},
        told={"leaf_cost": 1},
        lies=False,
    ),
    Forgery(
        "the root could pay for a branch",
        LISTED,
        terms={"directed": True, "root": 1, "branch_cost": 1},
        told={"branch_cost": 1},
        lies=False,
    ),
    Forgery(
        "pairs cannot be priced where links have directions",
        LISTED,
        terms={"sources": [0], "one_way": [(1, 0)]},
        told={"sources": [0]},
        lies=False,
    ),
]


def forged(forgery, path):
    length = dict(zip(combinations(range(4), 2), TABLE, strict=True))
    matrix = np.zeros((4, 4))
    for u, v in forgery.listed:
        matrix[u, v] = matrix[v, u] = length[u, v]
    terms = forgery.terms if forgery.told is None else forgery.told
    costs = {pair: length[pair] for pair in forgery.listed}
    mist.design(matrix > 0, edge_cost=costs, forest="sources" not in terms, proof=path, **terms)
    path.write_text(path.read_text().replace("\n", "\n" + forgery.front, 1))
    return mist.from_distances(np.array(TABLE)), forgery.terms | {"edge_cost": "weight"}


def test_a_cost_that_overflows_in_a_fine_unit_is_still_compared(tmp_path):
    path, big = tmp_path / "proof", 10**9
    mist.design(PATH, edge_cost=[big, 5 * big, 5 * big], proof=path)
    least = 11 * big * 10**300
    front = f"{LISTED}priced 300 0 1 {least} {least} 0 0 0 0\n"
    path.write_text(path.read_text().replace("\n", "\n" + front, 1))
    with pytest.raises(mist.InvalidProofError, match="a pair outside is too cheap"):
        mist.check(mist.from_distances(big * np.array(TABLE)), path, edge_cost="weight")


def test_every_condition_has_a_forgery():
    trees = [ast.parse(Path(each.__file__).read_text("utf-8")) for each in (pairs, pricing)]
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    faults = {call.args[1].value for call in calls if getattr(call.func, "id", "") == "require"}
    assert faults == {forgery.fault for forgery in FORGERIES}


@pytest.mark.parametrize("forgery", FORGERIES, ids=lambda forgery: forgery.fault)
def test_a_forgery_is_stopped(forgery, tmp_path, monkeypatch):
    graph, terms = forged(forgery, path := tmp_path / "proof")
    if "too many" in forgery.fault:
        monkeypatch.setattr(pricing, "MOST_VERTICES", 3)
    if "root" in forgery.fault:  # so that the checker's own condition is reached
        read = mist._api.check.complete_question
        monkeypatch.setattr(mist._api.check, "complete_question", lambda *given, **_: read(*given))
    with pytest.raises(mist.InvalidProofError, match=rf"^step \d+.*: {re.escape(forgery.fault)}$"):
        mist.check(graph, path, **terms)
    if forgery.lies:
        monkeypatch.setattr(
            pricing,
            "require",
            lambda holds, fault: steps.require(holds or fault == forgery.fault, fault),
        )
        assert mist.check(graph, path, **terms).bound > mist.design(graph, **terms).cost


def test_without_a_cover_the_bound_is_zero(tmp_path):
    graph, terms = forged(Forgery("", LISTED), path := tmp_path / "proof")
    claim = mist.check(graph, path, **terms)
    assert (claim.cost, claim.bound, claim.optimal) == (11, 0, False)


def test_no_altered_cover_confirms_a_false_bound(tmp_path):
    """The listed pairs are those of a poor tree, so only the cover keeps the bound honest."""
    path, confirmed = tmp_path / "proof", 0
    for seed in range(16):
        task, rng = random_pair_task(seed, 5), random.Random(seed)
        trees = [tree for tree in task.trees() if task.cost_of(tree) < 1e9]
        if not trees:
            continue
        best, listed = task.optimum(), sorted({*rng.choice(trees), *rng.choice(trees)})
        matrix = np.zeros((5, 5), bool)
        matrix[tuple(np.transpose(listed))] = True
        costs = {pair: task.length[pair] for pair in listed}
        mist.design(
            matrix | matrix.T, **task.terms | {"forbidden": ()}, edge_cost=costs, proof=path
        )
        head, rest = path.read_text().split("\n", 1)
        for _ in range(20):
            goals = [math.ceil(best) + rng.randint(-2, 2) * rng.randrange(2) for _ in range(2)]
            multipliers = [rng.randint(-40, 5) * rng.randrange(2) for _ in range(5)]
            numbers = " ".join(map(str, [goals[0] * rng.randrange(2), goals[1], *multipliers]))
            cover = rng.choice([f"priced 0 {rng.choice([0, 9])} 2 {numbers}"] * 9 + ["traded 1"])
            lines = [head, *(f"pairs {u} {v}" for u, v in listed), cover, rest]
            path.write_text("\n".join(lines))
            try:
                claim = mist.check(task.graph, path, edge_cost="weight", **task.terms)
            except mist.InvalidProofError:
                continue
            confirmed += 1
            assert claim.bound <= best * (1 + 1e-12)
    assert confirmed >= 5


@pytest.mark.parametrize("metric", sorted(METRICS.keys() - {"table", "constant"}))
def test_the_checker_and_the_solver_have_the_same_distances(metric):
    points = np.random.default_rng(1).uniform(-89, 89, (30, METRICS[metric][2] or 4))
    points[:10], points[-1] = points[:10].round(), points[0].round()
    ends, cost = list(combinations(range(30), 2)), distances.of_points(metric, points.tolist())
    assert [cost(v, u) for u, v in ends] == Distances(metric, points, 30).between(ends).tolist()


def test_a_proof_that_is_too_large_to_check_is_refused_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(driver, "search", None)
    graph = mist.from_points(np.zeros((driver.MOST_PROVED + 1, 2)))
    with pytest.raises(mist.LimitError, match="10,001 vertices would be too large to check"):
        mist.tour(graph, proof=tmp_path / "proof")
    assert driver.MOST_PROVED + 1 == pricing.MOST_VERTICES
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("is_sparse", [False, True])
def test_tours_are_checked_and_other_tours_valued(is_sparse, tmp_path):
    points, path = np.random.default_rng(2).integers(0, 99, (14, 2)), tmp_path / "proof"
    graph = mist.from_points(points, metric="manhattan")
    if is_sparse:
        lengths = abs(points[:, None] - points).sum(axis=2)
        links = [
            (u, v, {"weight": int(lengths[u, v])}) for u, v in graph.edges if v - u not in (5, 6)
        ]
        graph = as_graph(nx.Graph(links))
    fixed = {"required": [(0, 1), (0, 13)], "forbidden": [(0, 2), (3, 7)]}
    found = mist.tour(graph, proof=path, **fixed)
    terms = fixed | {"edge_cost": "weight", "cycle": True}
    claim = mist.check(graph, path, source=4, **terms)
    assert (claim.cost, claim.optimal) == (found.cost, True)
    with pytest.raises(mist.InvalidProofError):
        mist.check(graph, path, edge_cost="weight", cycle=True)
    ring = [(v, (v + 1) % 14) for v in range(14)]
    length = abs(points - np.roll(points, 1, axis=0)).sum()
    assert worth_of(graph, stated(graph, **terms), ring) == length
    two_rings = [*ring[:1], (1, 13), ring[13], *ring[2:12], (12, 2)]
    for links in ring[1:], two_rings:
        with pytest.raises(mist.InvalidTreeError):
            worth_of(graph, stated(graph, **terms), links)
    found = mist.tour(graph, closed=False, source=3, target=4, proof=path)
    claim = mist.check(graph, path, edge_cost="weight", max_degree=2, source=3, target=4)
    assert (claim.cost, claim.optimal) == (found.cost, True)
    with pytest.raises(mist.InvalidProofError):
        mist.check(graph, path, edge_cost="weight", max_degree=2)


def test_a_directed_design_and_a_forest_are_checked(tmp_path):
    graph, path = mist.from_points(np.random.default_rng(3).random((15, 2))), tmp_path / "proof"
    terms = {"edge_cost": "weight", "leaf_cost": 0.1, "directed": True, "root": 2}
    found = mist.design(graph, proof=path, **terms)
    claim = mist.check(graph, path, **terms)
    assert (claim.cost, claim.optimal) == (found.cost, True)
    table = np.where(np.arange(15)[:, None] % 3 == np.arange(15) % 3, 1 - np.eye(15), math.inf)
    graph, terms = mist.from_distances(table), {"edge_cost": "weight", "max_degree": 2}
    found = mist.design(graph, forest=True, proof=path, **terms)
    claim = mist.check(graph, path, **terms)
    assert (found.cost, claim.cost, claim.optimal) == (12, 12, True)
    assert worth_of(graph, stated(graph, **terms), found.edges) == 12
    with pytest.raises(mist.InvalidTreeError, match="do not span"):
        worth_of(graph, stated(graph, **terms), found.edges[1:])
