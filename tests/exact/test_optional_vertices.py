"""Every technique for optional vertices, against brute force."""

import heapq
import itertools
import random

import pytest
from steiner_cases import REQUIRED, Case, random_case, solved

from mist._exact.branch_and_cut.steiner.relax_and_cut import RelaxAndCut
from mist._solver import roots, scheduler
from mist._solver.job import Job
from mist._solver.techniques import TECHNIQUES, Presolve


def by_one_technique(case, name):
    job = Job(case.data(), None, 1 << 26, 0)
    if job.prepare(Presolve.COMPONENTS):
        return None
    for index in job.open_components():
        job.give_turn(index, TECHNIQUES[name].index, 10_000_000)
    return None if job.infeasible else job.finish()[2:4]


def classical_case(seed, n, m, k, most_cost):
    chance = random.Random(seed)
    ends = {(chance.randrange(max(v - 4, 0), v), v) for v in range(1, n)}
    while len(ends) < m:
        u = chance.randrange(n - 1)
        ends.add((u, chance.randint(u + 1, min(u + 6, n - 1))))
    costs = [(chance.randint(seed % 2, most_cost),) * 2 for _ in ends]
    terminals = chance.sample(range(n), k)
    prizes = [None if v in terminals else 0 for v in range(n)]
    return Case(n, sorted(ends), costs, [0] * m, None, prizes, [0] * n, [0] * n, [n] * n, -1, [])


def dreyfus_wagner(case):
    around = [[] for _ in range(case.n)]
    for (u, v), (cost, _) in zip(case.ends, case.costs, strict=True):
        around[u].append((v, cost))
        around[v].append((u, cost))
    root, *others = (v for v in range(case.n) if case.prizes[v] is None)
    table = {}
    for size in range(1, len(others) + 1):
        for group in map(frozenset, itertools.combinations(others, size)):
            halves = [(table[a], table[group - a]) for a in table if a < group]
            heap = [(a[v] + b[v], v) for a, b in halves for v in range(case.n)] or [(0, *group)]
            heapq.heapify(heap)
            table[group] = best = {}
            while len(best) < case.n:
                cost, u = heapq.heappop(heap)
                if u not in best:
                    best[u] = cost
                    for v, length in around[u]:
                        heapq.heappush(heap, (cost + length, v))
    return table[frozenset(others)][root]


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_all_features_together(first):
    for seed in range(first, first + 100):
        case = random_case(seed, signed=seed % 3 == 0)
        optimum = case.optimum()
        for method, presolve in ("auto", True), ("mip", False):
            found = solved(case, method, presolve)
            assert (found and found[1:]) == (None if optimum is None else (optimum, optimum)), seed
        if optimum is not None:
            assert by_one_technique(case, "dual ascent")[1] <= optimum, seed
        if case.ways is None and (case.sources or None in case.prizes):
            found = by_one_technique(case, "treewidth with optional vertices")
            assert found == (None if optimum is None else (optimum, optimum)), seed


@pytest.mark.parametrize("most_cost", [2, 30])
def test_the_classical_problem(most_cost):
    for seed in range(40):
        case = classical_case(seed, 24, 50, 3 + seed % 4, most_cost)
        optimum = dreyfus_wagner(case)
        assert solved(case)[1:] == (optimum, optimum), seed
        free = case._replace(limits=[2**31 - 1] * case.n)
        for name in "Dijkstra-Steiner", "treewidth with optional vertices":
            assert by_one_technique(free, name) == (optimum, optimum), (seed, name)


def bound_by_relax_and_cut(case, memory=1 << 26):
    """The highest, and how far that is above the one that dual ascent starts it with."""
    job = Job(case.data(), None, memory, 0)
    if job.prepare(Presolve.COMPONENTS) or not job.open_components():
        return None
    handle = job.handle(0, 0)
    if not TECHNIQUES["relax and cut"].suits(handle.features):
        return None
    relaxation, offset = RelaxAndCut(handle), job.best - handle.best
    values = [relaxation.value]
    for _ in range(8):
        relaxation.play_round(0.01)
        values.append(relaxation.value)
    return offset + handle.bound, max(values) - values[0]


def test_relax_and_cut_never_passes_the_optimum():
    found = 0
    for seed in range(400):
        case = random_case(seed, signed=seed % 3 == 0)
        bounds = bound_by_relax_and_cut(case, 1 << 26 if seed % 4 else 600)
        if bounds and (optimum := case.optimum()) is not None:
            assert bounds[0] <= optimum, seed
            found += 1
    assert found > 80


@pytest.mark.parametrize("most_cost", [30, 10**13])
def test_relax_and_cut_goes_past_dual_ascent(most_cost):
    gains = 0
    for seed in range(12):
        case, chance = classical_case(seed, 40, 110, 6, most_cost), random.Random(seed)
        ends = chance.sample(list(itertools.combinations(range(40), 2)), 110)
        ends = sorted({*ends, *((v - 1, v) for v in range(1, 40))})
        costs = [(chance.randint(most_cost * 3 // 4, most_cost),) * 2 for _ in ends]
        case = case._replace(ends=ends, costs=costs, fixings=[0] * len(ends))
        (bound, gain), optimum = bound_by_relax_and_cut(case), dreyfus_wagner(case)
        assert 0.95 * optimum <= bound <= optimum, seed
        gains += gain > 0.001 * optimum
    assert gains > 0


@pytest.mark.parametrize("threads", [1, 2])
def test_branch_and_cut_goes_on_from_relax_and_cut(monkeypatch, threads):
    monkeypatch.setattr(scheduler, "play_opening", lambda *_: None)
    monkeypatch.setattr(scheduler, "ENDLESS", scheduler.Effort(True, 0, 0))
    for seed in range(30):
        case = random_case(seed, signed=seed % 4 == 0, most_vertices=14, most_edges=22)
        job = Job(case.data(), None, 1 << 26, 0)
        if not job.prepare(Presolve.COMPONENTS):
            scheduler.run(job, "auto", False, threads)
            alone = solved(case, "mip")
            assert (None if job.infeasible else job.finish()[2:4]) == (alone and alone[1:]), seed


def test_root_branching_alone():
    searches = 0
    for seed in range(200):
        case = random_case(seed, signed=seed % 2, most_vertices=7, most_edges=9)
        prizes = [seed % 17 if prize is None else prize for prize in case.prizes]
        costs, fixings = [(cost, cost) for cost, _ in case.costs], [0] * len(case.ends)
        case = case._replace(
            costs=costs, fixings=fixings, ways=None, prizes=prizes, root=-1, sources=[]
        )
        job = Job(case.data(), None, 1 << 26, 0)
        assert not job.prepare(Presolve.COMPONENTS)
        for index in job.open_components():
            searches += len(list(roots.search(job.handle(index, 0), None))) > 2
        ways, root, cost, bound, _, _ = job.finish()
        assert case.cost_of({e for e, way in enumerate(ways) if way}, root) == cost
        assert cost == bound == case.optimum(), seed
    assert searches > 20


def test_presolve_keeps_the_optimum_of_larger_designs():
    for seed in range(60):
        case = random_case(seed, signed=seed % 4 == 0, most_vertices=18, most_edges=22)
        plain, reduced = solved(case, "mip", False), solved(case)
        assert (plain and plain[1:]) == (reduced and reduced[1:]), seed


def test_an_open_root_with_required_arcs():
    """A vertex that nothing enters need not be in the tree, so it does not have to be the root."""
    for seed in range(300):
        case, chance = random_case(seed, most_vertices=5, most_edges=6), random.Random(seed)
        ways = chance.choices([1, 2, 3], [3, 3, 1], k=len(case.ends))
        fixings = chance.choices([0, REQUIRED], [3, 1], k=len(case.ends))
        if case.n > 1:
            case = case._replace(ways=ways, fixings=fixings, root=-1, sources=[])
            found = solved(case)
            assert (found and found[1]) == case.optimum(), seed


def test_a_limit_that_cuts_a_terminal_off():
    path = classical_case(1, 3, 0, 2, 1)._replace(ends=[(0, 1), (1, 2)], fixings=[0, 0])
    assert solved(path._replace(prizes=[None, 0, None], limits=[1, 1, 1])) is None


def test_a_stop_at_any_check_leaves_a_tree_and_a_true_bound():
    case = classical_case(1, 24, 50, 6, 30)
    optimum = dreyfus_wagner(case)
    for stop in range(1, 400, 7):
        job = Job(case.data(), None, 1 << 26, 0)
        job.inject_faults(stop, 0, 0)
        assert not job.prepare(Presolve.FULL)
        job.play_rounds(True, 0, 1_000_000, 1_000_000)
        ways, root, cost, bound, _, _ = job.finish()
        assert bound <= optimum <= cost == case.cost_of({e for e, w in enumerate(ways) if w}, root)
