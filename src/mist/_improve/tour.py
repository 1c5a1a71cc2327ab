"""Hamiltonian cycles by SAT, for a piece whose bound says that a path may exist.

CaDiCaL picks two edges at every vertex. While they form several cycles, each cycle's boundary gets
clauses and the solver goes on. Every choice also seeds the walk, which often joins the last few
cycles itself. This only finds trees: a refutation proves nothing about paths, and is not used.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from mist._base import gate
from mist._base.counters import Stage
from mist._improve.handle import Handle
from mist._improve.sat import Solver

CONFLICTS_PER_CALL = 400
STEPS_PER_CALL = 2_000_000
STEPS_PER_CALL_AND_EDGE = 2_000
WALK_STEPS_PER_EDGE = 200
MOST_SPELLED_OUT = 8  # literals; longer counts are encoded with extra variables
VERTICES_PER_CALL = 2_000  # while encoding


def may_have_a_path(handle: Handle) -> bool:
    """Would a path between the two cheapest vertices meet the bound?"""
    if not handle.is_plain:
        return False
    cheapest = np.sort(handle.costs())[:3]
    return bool(cheapest[2] > 0 and handle.bound == cheapest[0] + cheapest[1])


def search_tour(handle: Handle) -> Iterator[int]:
    """Yields the steps done so far, often. Variable e + 1 says that edge e is in the cycle."""
    with contextlib.closing(Solver(handle.is_over)) as solver:
        yield from _search(handle, solver)


def _search(handle: Handle, solver: Solver) -> Iterator[int]:
    ends, costs, steps = handle.ends(), handle.costs(), 0
    first, second, third = np.argsort(costs, kind="stable")[:3]
    if costs[second] < costs[third]:  # the path's ends are known, so an added edge closes it
        ends = np.vstack((ends, [first, second])).astype(np.int32)
        solver.add([[len(ends)]])
    top = len(ends)
    for v, edges in enumerate(_boundaries(ends, np.arange(handle.n))):
        top = _exactly_two(solver, edges, top)
        if v % VERTICES_PER_CALL == 0:
            yield steps
    while may_have_a_path(handle):
        satisfiable, values = solver.solve(CONFLICTS_PER_CALL, len(ends))
        if satisfiable is False:
            return
        if satisfiable:
            chosen = np.frombuffer(values, bool)
            scores = chosen[: handle.m].astype(float)
            handle.suggest(Stage.SAT, scores, WALK_STEPS_PER_EDGE * handle.m)
            cycle_of = np.frombuffer(gate.components(handle.n, ends[chosen].tobytes())[0], np.int32)
            if (cycle_of == cycle_of[0]).all():
                return
            for edges in _boundaries(ends, cycle_of):
                solver.add(_at_least_two(edges))
        steps += STEPS_PER_CALL + STEPS_PER_CALL_AND_EDGE * handle.m
        yield steps


def _boundaries(ends: Any, group_of: Any) -> Iterator[list[int]]:
    """For each group of vertices, the variables of the edges that leave it."""
    groups = group_of[ends]
    crossing = np.flatnonzero(groups[:, 0] != groups[:, 1])
    owners, variables = groups[crossing].ravel(), np.repeat(crossing + 1, 2)
    order = np.argsort(owners, kind="stable")
    for part in np.split(variables[order], np.flatnonzero(np.diff(owners[order])) + 1):
        yield part.tolist()


def _at_least_two(literals: list[int]) -> list[list[int]]:
    """For a long list only "at least one", since parity then brings the second."""
    if not 2 <= len(literals) <= MOST_SPELLED_OUT:
        return [literals]
    return [list(rest) for rest in itertools.combinations(literals, len(literals) - 1)]


def _exactly_two(solver: Solver, literals: list[int], top: int) -> int:
    """Returns the highest variable in use."""
    from pysat.card import CardEnc, EncType

    if len(literals) <= MOST_SPELLED_OUT:
        solver.add(_at_least_two(literals))
        solver.add([[-a, -b, -c] for a, b, c in itertools.combinations(literals, 3)])
        return top
    formula = CardEnc.equals(literals, 2, top_id=top, encoding=EncType.seqcounter)
    solver.add(formula.clauses)
    return max(top, int(formula.nv))
