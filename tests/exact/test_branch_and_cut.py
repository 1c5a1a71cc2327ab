"""Cuts keep every tree, and bounds hold whatever the LP solver gives."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest
from driver import handles, job_for, leaves_job, pairs_of, run_alone
from oracle import (
    best_value,
    random_graph,
    random_weights,
    spanning_trees,
)

import mist
from mist._exact.branch_and_cut import relaxation
from mist._exact.branch_and_cut.branching import PseudoCosts
from mist._exact.branch_and_cut.rows import at_least_one
from mist._exact.branch_and_cut.trees import connectivity_cuts, zero_half_cuts
from mist._exact.branch_and_cut.trees.edmonds import cuts_of_lightest_tree
from mist._exact.branch_and_cut.trees.formulation import Arborescences
from mist._model.data import InstanceData
from mist._solver.techniques import Presolve


def as_columns(formulation, edges, tree):
    """A tree as a point of the integer programme."""
    x, reached = np.zeros(len(formulation.costs)), {formulation.root}
    while len(reached) < formulation.n:
        for u, v in tree:
            if (u in reached) != (v in reached):
                x[2 * edges.index((u, v)) + (v in reached)] = 1
                reached |= {u, v}
    for v, degree in Counter(itertools.chain(*tree)).items():
        x[2 * formulation.m + v] = degree == 1 and formulation.costs[2 * formulation.m + v] > 0
    return x


def test_no_cut_removes_a_tree():
    rng, found = random.Random(6), Counter()
    for _ in range(200):
        n = rng.randint(7, 10)
        job = leaves_job(n, random_graph(rng, n, 4), [rng.choice([0, 1, 1, 1]) for _ in range(n)])
        run_alone(job, "subgradient", 20_000)
        for component in handles(job):
            formulation, edges = Arborescences(component), pairs_of(component)
            lp = relaxation.Relaxation(formulation)
            found["seed"] += lp.rows.size - formulation.rows.size
            for _ in range(6):  # random objectives reach vertices of the LP that are no trees
                costs = np.array([rng.uniform(-1, 1) for _ in lp.lp_columns])
                lp.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
                lp.pivot(10_000)
                lp.read_point()
                parity = zero_half_cuts.separate(formulation, lp)
                connectivity = connectivity_cuts.separate(formulation, lp)
                found.update(parity=parity.size, connectivity=connectivity.size)
                lp.add(parity.then(connectivity))
            for tree in spanning_trees(n, edges):
                assert (lp.rows.times(as_columns(formulation, edges, tree)) >= lp.rows.side).all()
    assert min(found[kind] for kind in ("seed", "parity", "connectivity")) > 0


def test_the_cuts_of_edmonds_are_enough_for_the_lightest_tree():
    rng = random.Random(5)
    for _ in range(60):
        n = rng.randint(4, 7)
        for component in handles(leaves_job(n, random_graph(rng, n, 4), [1] * n)):
            formulation, edges = Arborescences(component), pairs_of(component)
            arcs, root = 2 * formulation.m, formulation.root
            weights = np.array([rng.uniform(-1, 1) for _ in range(arcs)])
            lists = cuts_of_lightest_tree(component, root, weights, np.ones(arcs), np.zeros(arcs))
            formulation.first_cuts = lambda lists=lists: at_least_one(lists)
            lp = relaxation.Relaxation(formulation)
            costs = np.append(weights, np.zeros(n))[lp.lp_columns]
            lp.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
            lp.pivot(10_000)
            trees = (as_columns(formulation, edges, tree) for tree in spanning_trees(n, edges))
            least = min(tree[:arcs] @ weights for tree in trees)
            assert lp.highs.getObjectiveValue() == pytest.approx(least)


def test_wrong_multipliers_cannot_make_a_false_bound(leaf_cases):
    noise = np.random.default_rng(7)
    for n, edges, weights, best in leaf_cases[-200:]:
        job = leaves_job(n, edges, weights)
        for component in handles(job) if any(weights) else []:
            formulation = Arborescences(component)
            lp = relaxation.Relaxation(formulation)
            lp.pivot(10_000)
            duals = np.array(lp.highs.getSolution().row_dual) * lp.unit
            for size in (0, 1e-9, 1e-3, 10):
                wrong = duals + size * max(weights) * noise.normal(size=len(duals))
                assert lp.bound_from(wrong, formulation.costs).value <= sum(weights) - best


def test_the_mip_stays_exact_when_the_lp_solver_gives_nothing(monkeypatch):
    monkeypatch.setattr(relaxation.Relaxation, "pivot", lambda self, most: True)
    rng = random.Random(8)
    for _ in range(25):
        edges, weights = random_graph(rng, 5, 2), random_weights(rng, 5)
        result = mist.solve(edges, method="mip", presolve=False, weights=weights)
        assert result.value == result.bound == best_value(5, edges, weights)


def dear_junctions(rng, n, extra, pendants):
    """Pendant vertices force a branch vertex, of which the LP pays only a fraction."""
    edges = random_graph(rng, n, extra)
    edges += [(v, n + i) for i, v in enumerate(rng.sample(range(n), pendants))]
    lengths = [rng.randrange(3) for _ in edges]
    return edges, {"edge_cost": lengths, "leaf_cost": 3, "branch_cost": 40}


def test_splits_on_counts_agree_with_brute_force_and_the_checker(monkeypatch, tmp_path):
    def counts_first(self, items, *_):
        yield from ()
        return int(items.max())

    monkeypatch.setattr(PseudoCosts, "choose", counts_first)
    rng, proof, splits = random.Random(9), tmp_path / "proof", 0
    for _ in range(40):
        edges, costs = dear_junctions(rng, 7, 6, pendants := rng.randint(2, 4))
        lengths = dict(zip(edges, costs["edge_cost"], strict=True))
        best = min(
            sum(map(lengths.get, tree))
            + sum((0, 3, 0, 40)[min(d, 3)] for d in Counter(itertools.chain(*tree)).values())
            for tree in spanning_trees(7 + pendants, edges)
        )
        plan = mist.design(edges, **costs, method="mip", proof=proof)
        assert plan.cost == plan.bound == mist.check(edges, proof, **costs).bound == best
        assert mist.design(edges, **costs, method="mip").bound == best
        splits += "\ncase " in proof.read_text()
    assert splits


def test_dear_junctions_take_few_nodes():
    """Splits on single vertices and edges take hundreds of nodes on these."""
    rng = random.Random(10)
    for _ in range(4):
        edges, costs = dear_junctions(rng, 30, 50, 3)
        plan = mist.design(edges, **costs, method="mip", threads=1, time_limit=60)
        assert plan.optimal
        assert plan.stats["nodes"] < 40


def test_the_lp_sees_small_costs_once_a_tree_avoids_the_huge_ones():
    rng = random.Random(11)
    edges = random_graph(rng, 12, 20)
    lengths = [10**13 if i < 3 else rng.randint(1, 9) for i in range(len(edges))]
    at_vertices = np.tile([5, 0, 7, 12], (12, 1))
    data = InstanceData(
        12, np.array(edges, np.int32), degree_costs=at_vertices, edge_costs=np.array(lengths)
    )
    component = handles(job_for(data, Presolve.COMPONENTS))[0]
    lp = relaxation.Relaxation(Arborescences(component))
    lp.scale_costs(10**13)
    coarse = lp.unit
    lp.follow(component.ceiling)
    lp.pivot(10_000)
    assert lp.unit < coarse / 1e6
    assert abs(lp.certify().value - lp.estimate) < 0.1
