"""Better trees where only leaves cost, from the best tree and the edges that relaxations use most.

Presolve leaves small components of so sparse a graph, and most are then solved exactly. That finds
the changes of many edges at once that remove the last leaf or two.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from mist._handle import Handle
from mist._solver.lns import solve_restricted
from mist._solver.scheduler import Effort

EFFORT = Effort(True, 0, 1_000_000, 1_000_000)
FIRST_SHARE, GROWTH, SHRINKAGE = 0.1, 1.1, 0.95  # edges beside the tree, for each vertex
NOISE = 0.05


def search(handle: Handle, shared: object) -> Iterator[int]:
    """Allow as many edges as have lately been managed."""
    random = np.random.default_rng(handle.draw())
    steps, spare = 0, FIRST_SHARE * handle.n
    while True:
        tree = handle.tree()
        scores = handle.usage() + NOISE * random.random(handle.m) + 2 * tree
        left_out = max(handle.m - handle.n - int(spare), 0)
        allowed = np.ones(handle.m, bool)
        allowed[np.argpartition(scores, left_out)[:left_out]] = False
        is_proved, spent = solve_restricted(handle, np.zeros_like(tree), allowed, EFFORT)
        spare = min(max(spare * (GROWTH if is_proved else SHRINKAGE), 1), handle.m)
        steps += spent
        yield steps
