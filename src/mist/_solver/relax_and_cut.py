"""With optional vertices: relax and cut, and trees from its point.

Branch and cut follows once the bound stalls, and its LP starts from the cuts then in use.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from mist._exact.branch_and_cut.rows import Array
from mist._exact.branch_and_cut.steiner.relax_and_cut import RelaxAndCut
from mist._handle import Handle
from mist._solver.lns import solve_restricted
from mist._solver.scheduler import Effort

TOLERANCES = 0.15, 0.04, 0.01  # each holds until the bound stalls
PATIENCE, LEAST_GAIN = 4, 0.15  # rounds, and the share of the gap that they must close
EDGES_PER_PATIENT_ROUND = 1_000  # at the last tolerance, since the simplex method grows faster
# Beside branch and cut it has more patience, and its steps count more, which lowers its share.
LATE_PATIENCE, LATE_FACTOR = 20, 4
LEAST_DIFFERENCE = 0.05  # between the point and the tree
NEIGHBORHOOD_SHARE = 0.25  # of the work
MOST_REACH = 8
EFFORT = Effort(True, 700, 300_000)  # the treewidth programme joins in the second round


def search(handle: Handle, shared: dict[str, Any]) -> Iterator[int]:
    relaxation, data = RelaxAndCut(handle), handle.instance()
    steps = spent = reach = 0

    def play_rounds(tolerance: float, patience: int, factor: int = 1) -> Iterator[int]:
        nonlocal steps, spent, reach
        values = deque([relaxation.value], patience + 1)
        while len(values) <= patience or is_gaining(values[0], values[-1], handle.best):
            yield steps
            before = handle.steps + spent
            relaxation.play_round(tolerance)
            values.append(max(relaxation.value, values[-1]))
            point = relaxation.arc_values().reshape(-1, 2).sum(axis=1).clip(0, 1)
            handle.suggest(point)
            if spent <= NEIGHBORHOOD_SHARE * handle.steps:
                is_proved, cost = solve_near(handle, data.ends, point, reach)
                spent += cost
                reach = min(max(reach + (1 if is_proved else -1), 0), MOST_REACH)
            steps += factor * (handle.steps + spent - before)

    # It knows nothing of costs on degrees, so with those only its first cuts are of use.
    is_close = not data.degree_costs[:, :3].any()
    patience = PATIENCE + handle.m // EDGES_PER_PATIENT_ROUND
    for tolerance in TOLERANCES if is_close else TOLERANCES[:1]:
        yield from play_rounds(tolerance, patience if tolerance == TOLERANCES[-1] else PATIENCE)
    dual = relaxation.value, relaxation.root, relaxation.reduced_costs(), relaxation.cuts()
    shared["handed over"] = (dual,)
    if is_close:
        yield from play_rounds(TOLERANCES[-1], LATE_PATIENCE * patience, LATE_FACTOR)


def is_gaining(earlier: float, value: float, best: int) -> bool:
    return value - earlier > LEAST_GAIN * max(best - value, 1)


def solve_near(handle: Handle, ends: Array, point: Array, reach: int) -> tuple[bool, int]:
    """On the best tree, and the edges within so many steps of where the point differs from it."""
    tree = handle.tree()
    allowed = abs(point - tree) > LEAST_DIFFERENCE
    for _ in range(reach):
        is_near = np.zeros(handle.n, bool)
        is_near[ends[allowed]] = True
        allowed = is_near[ends[:, 0]] | is_near[ends[:, 1]]
    return solve_restricted(handle, np.zeros_like(tree), tree | allowed, EFFORT)
