"""The SAT solver's child process."""

import itertools
import sys

import pytest
from oracle import cubic_graph

from mist._core import Presolve
from mist._drive.job import Job
from mist._improve import sat, sat_worker
from mist._improve.tour import search_tour
from mist._network.graph import to_bytes


def pigeons(holes):
    """One pigeon too many, which takes far longer to refute than any test runs."""
    seats = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = (itertools.combinations(hole, 2) for hole in zip(*seats, strict=True))
    return seats + [[-a, -b] for a, b in itertools.chain(*pairs)]


@pytest.fixture
def children(monkeypatch):
    started = []

    class Watched(sat.Child):
        def __init__(self):
            super().__init__()
            started.append(self.process)

    monkeypatch.setattr(sat, "Child", Watched)
    monkeypatch.setattr(sat, "LONGEST_CALL_HERE", float("inf"))
    yield started
    assert all(process.returncode is not None for process in started)


@pytest.fixture
def calls_here(monkeypatch):
    calls, answer = [], sat_worker.Cadical.answer
    monkeypatch.setattr(sat_worker.Cadical, "answer", lambda *a: calls.append(1) or answer(*a))
    return calls


def search(before_turn=lambda turn: None):
    """The tree after each turn of a search that takes several."""
    job = Job(2000, to_bytes(cubic_graph(2000)), None, None, None, False, None, 1 << 30, 0, None)
    job.prepare(Presolve.COMPONENTS)
    piece, trees = job.handle(0, 1), []
    for turn, _ in enumerate(search_tour(piece)):
        trees.append(piece.tree().tobytes())
        before_turn(turn)
    return trees, piece.tree().tobytes(), piece.best == piece.bound


def test_the_search_is_the_same_wherever_it_runs(monkeypatch, children, calls_here):
    monkeypatch.setattr("mist._improve.tour.WALK_STEPS_PER_EDGE", 0)
    expected = search()
    assert expected[2] and len(calls_here) > 4 and not children

    def slow_down(turn):
        if turn == 2:
            monkeypatch.setattr(sat, "LONGEST_CALL_HERE", -1)

    calls_here.clear()
    assert search(slow_down) == expected
    assert (len(calls_here), len(children)) == (3, 1)
    monkeypatch.setattr(sat, "MOST_CLAUSES_HERE", 100)
    assert search() == expected
    assert (len(calls_here), len(children)) == (3, 2)


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (sys, "frozen", True),
        (sys, "executable", None),
        (sys, "executable", "no folder/python"),
        (sat_worker, "__file__", "no script.py"),
        (sat, "MOST_CHILDREN", 0),
    ],
)
def test_without_a_child_the_search_runs_here(
    monkeypatch, children, calls_here, owner, name, value
):
    monkeypatch.setattr(sat, "MOST_CLAUSES_HERE", 100)
    monkeypatch.setattr(owner, name, value, raising=False)
    assert search()[2]
    assert calls_here


def test_a_large_formula_can_be_stopped_within_a_call(children, calls_here):
    polls = itertools.count()
    solver = sat.Solver(lambda: next(polls) > 30)
    solver.add(pigeons(30))
    assert solver.solve(2**30, 0) == sat.GIVEN_UP
    assert len(children) == 1 and not calls_here


def test_a_killed_child_is_reported(children):
    solver = sat.Solver(lambda: False)
    solver.add(pigeons(30))
    assert solver.solve(10, 0) == (None, b"")
    children[0].kill()
    with pytest.warns(RuntimeWarning, match="process has died"):
        assert solver.solve(10, 0) == sat.GIVEN_UP


def test_a_child_ends_with_its_parent(children):
    child = sat.Child()
    child.process.stdin.close()
    assert child.process.wait() == 0
    child.close()
