"""The checker against forged, altered and damaged proofs."""

import ast
import gzip
import random
import re
import sys
import tracemalloc
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest
from arc_design_cases import random_task
from forgeries import (
    ACCEPTS,
    CRASHES,
    DIRECTED_FORGERIES,
    FORGERIES,
    LIES,
    confirmed,
    is_true,
    optimum,
    question_of,
    spelled,
)
from oracle import value_of
from path_cases import TOUR_FORGERIES, tour_proofs
from specimens import honest_proofs, mutated, picked

import mist
from mist._check import pricing, proof, steiner, steps, table

CHECKER = Path(proof.__file__).parent
ALL_FORGERIES = FORGERIES + TOUR_FORGERIES + DIRECTED_FORGERIES
EACH_FORGERY = pytest.mark.parametrize("forgery", ALL_FORGERIES, ids=lambda forgery: forgery.fault)


@pytest.fixture
def waive(monkeypatch):
    """Switch one condition off."""

    def waive(waived):
        strict = steps.require
        modules = [each for name, each in sys.modules.items() if name.startswith("mist._check.")]
        for module in (each for each in modules if hasattr(each, "require")):
            monkeypatch.setattr(
                module, "require", lambda holds, fault: strict(holds or fault == waived, fault)
            )

    return waive


@pytest.fixture
def small_limits(monkeypatch, forgery):
    """So that passing the limit in question takes no time."""
    limits = {"the tables are too large": "MOST_ENTRIES", "a bag is too wide": "WIDEST_BAG"}
    if forgery.fault in limits:
        monkeypatch.setattr(table, limits[forgery.fault], 4)
    if "too much work for its size" in forgery.fault:
        for name in ("FREE_WORK", "WORK_PER_ITEM", "WORK_PER_BYTE"):
            monkeypatch.setattr(steps, name, 1)


def directed_designs(path):
    for task in map(random_task, count()):
        for options in ({}, {"method": "mip", "presolve": False}):
            with suppress(mist.InfeasibleError, mist.DisconnectedError):
                task.design(proof=path, **options)
                if b"out-design" in (text := path.read_bytes()):
                    yield question_of([row[:2] for row in task.rows]), text, task


@pytest.fixture(scope="module")
def specimens(tmp_path_factory):
    path, words = (
        tmp_path_factory.mktemp("proofs") / "specimen",
        "orient undirect take merge table star",
    )
    tours = picked("tour dominoes", tour_proofs(path))
    return honest_proofs(path) + picked(words, directed_designs(path)) + tours


def test_every_condition_has_a_forgery():
    """test_pair_proofs.py and test_steiner_proofs.py have those of their own modules."""
    others = "pairs", "pricing", "steiner", "steiner_rows"
    paths = [path for path in CHECKER.glob("*.py") if path.stem not in others]
    trees = [ast.parse(path.read_text("utf-8")) for path in paths]
    calls = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]
    faults = [call.args[1].value for call in calls if getattr(call.func, "id", "") == "require"]
    assert sorted(faults) == sorted(forgery.fault for forgery in FORGERIES + TOUR_FORGERIES)


@EACH_FORGERY
def test_a_forgery_is_stopped(small_limits, forgery):
    with pytest.raises(mist.InvalidProofError, match=rf"^step \d+.*: {re.escape(forgery.fault)}$"):
        confirmed(forgery.question, forgery.data, forgery.task)


@pytest.mark.parametrize(
    "forgery", [each for each in ALL_FORGERIES if each.outcome], ids=lambda forgery: forgery.fault
)
def test_no_other_condition_stops_it(small_limits, waive, forgery):
    waive(forgery.fault)
    if forgery.outcome == CRASHES:
        with pytest.raises((LookupError, ValueError, ZeroDivisionError)) as caught:
            confirmed(forgery.question, forgery.data, forgery.task)
        assert not isinstance(caught.value, mist.MistError)
        return
    claim = confirmed(forgery.question, forgery.data, forgery.task)
    best = optimum(forgery.question, forgery.task)
    assert forgery.outcome == (ACCEPTS if is_true(claim, best, forgery.task) else LIES)


def test_the_specimens_have_every_kind_of_step(specimens):
    words = {line.split()[0].decode() for each in specimens for line in each.text.splitlines()}
    folder = Path(__file__).parents[2] / "docs" / "proof-format"
    pages = "".join(page.read_text("utf-8") for page in folder.glob("*.md"))
    words |= {*pricing.WORDS, *steiner.WORDS}
    assert words == set(re.findall(r"^(?:\| |\*\*)`([a-z-]+)", pages, re.M))


def test_no_mutation_confirms_a_false_claim(specimens):
    """The last step is mended after each mutation, so that it cannot hide the others' faults."""
    rng, outcomes = random.Random(1), Counter()
    for each in specimens:
        for _ in range(80):
            claim = each.claim_of(mutated(rng, each.text))
            outcomes[claim is None] += 1
            assert claim is None or is_true(claim, each.best, each.task)
    assert min(outcomes[True], outcomes[False]) > 200


def test_no_goal_can_be_raised_past_the_truth(specimens):
    raised = 0
    for each in specimens:
        for goal in re.finditer(rb"(?<=piece )-?\d+", each.text):
            text = b"%s%d%s" % (
                each.text[: goal.start()],
                int(goal[0]) + 1,
                each.text[goal.end() :],
            )
            assert each.claim_of(text) is None
            raised += 1
    assert raised > 20


def test_a_poor_tree_cannot_be_called_optimal(specimens):
    rng, poor = random.Random(2), 0
    for each in (each for each in specimens if b"out-" not in each.text):
        tree = each.random_tree(rng)
        value = each.task.cost_of(tree) if each.task else value_of(tree, each.question.weights)
        if value is None:
            continue
        body = re.sub(rb"tree.*", f"tree {spelled(*tree)}".encode(), each.text).rsplit(b"end", 1)[0]
        honest = b"%send %d %d\n" % (body, value, each.best)
        assert confirmed(each.question, honest, each.task)[0] == value
        for claim in ((value, value), (each.best, each.best)) if value != each.best else ():
            poor += 1
            with pytest.raises(mist.InvalidProofError, match=r"\(end\)"):
                confirmed(each.question, b"%send %d %d\n" % (body, *claim), each.task)
    assert poor > 20


@pytest.mark.parametrize("absurd", [b"-1", b"-2", b"9" * 30, b"9" * 5000, b"1e3", b"0.5"])
def test_an_absurd_number_is_a_fault_of_its_step(specimens, absurd):
    """Scales, goals, costs, prices and factors are left alone: there any number can be right."""
    rng, tried = random.Random(3), Counter()
    places = {b"middle": [1, 2], b"sum": slice(2, None, 2), b"cut": slice(2, None, 2)}
    places |= {
        b"piece": slice(2, None),
        b"prices": [],
        b"unit": [],
        b"scale": [],
        b"table": [-2],
        b"arcs": [1],
        b"star": [1],
        b"tour": [],
        b"dominoes": [1],
        b"fix": [1],
    }
    for each in specimens:
        lines = each.text.splitlines()
        for i in rng.sample(range(len(lines)), min(len(lines), 12)):
            words = lines[i].split()
            where = places.get(words[0], slice(1, None))
            if options := where if isinstance(where, list) else range(len(words))[where]:
                words[rng.choice(options)] = absurd
                text = b"\n".join([*lines[:i], b" ".join(words), *lines[i + 1 :], b""])
                with pytest.raises(mist.InvalidProofError, match=rf"^step {i + 1} \("):
                    confirmed(each.question, text, each.task)
                tried[words[0]] += 1
    assert len(tried) > 14


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_proof_that_is_cut_short_anywhere(specimens, pack):
    each = max(
        specimens, key=lambda each: len(each.text) * (len(each.text) < 400 and not each.task)
    )
    data = pack(each.text)
    assert confirmed(each.question, data) == (each.best, each.best)
    for size in range(len(data)):
        with pytest.raises(mist.InvalidProofError, match=r"^step \d+"):
            confirmed(each.question, data[:size])


def test_damaged_gzip_is_a_fault_and_windows_line_ends_are_none(specimens):
    each = specimens[0]
    assert confirmed(each.question, each.text.replace(b"\n", b"\r\n")) == (each.best, each.best)
    data = gzip.compress(each.text)
    for i in range(10, len(data) - 9):  # between the header and the last byte, which has spare bits
        with pytest.raises(mist.InvalidProofError):
            confirmed(each.question, data[:i] + bytes([data[i] ^ 255]) + data[i + 1 :])


@pytest.mark.unsanitized
@pytest.mark.parametrize("filler", [b"1", b" 1", b"\n"])
def test_a_bomb_takes_little_memory(filler):
    triangle = question_of([(0, 1), (0, 2), (1, 2)])
    text = next(forgery for forgery in FORGERIES if "way round" in forgery.fault).data
    data = gzip.compress(text[: text.index(b"\nenter")] + filler * (20_000_000 // len(filler)), 6)
    tracemalloc.start()
    try:
        with pytest.raises(mist.InvalidProofError):
            confirmed(triangle, data)
        assert tracemalloc.get_traced_memory()[1] < 50_000_000
    finally:
        tracemalloc.stop()
