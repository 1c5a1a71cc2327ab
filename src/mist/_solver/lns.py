"""Large neighbourhood search: better trees from copies of a component with most edges fixed.

Presolve leaves small components of such a copy, and the treewidth programme solves each exactly.
That finds changes of many edges at once, which local search would never try.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mist._handle import Handle
from mist._model.instance import Feature, Fixing
from mist._solver.job import Job
from mist._solver.neighborhoods import Neighborhoods
from mist._solver.scheduler import Effort
from mist._solver.techniques import Presolve

Flags = NDArray[np.bool_]

MEMORY = 1 << 27
STEPS_PER_COPY, STEPS_PER_COPIED_EDGE = 100_000, 200
BRIEF = Effort(True, 0, 300_000, 300_000)
FIRST_SIZE, GROWTH, SHRINKAGE = 16.0, 1.03, 0.9  # in edges beside the tree


def solve_restricted(
    handle: Handle, required: Flags, allowed: Flags, effort: Effort = BRIEF
) -> tuple[bool, int]:
    """Offer the best tree found within these edges. Was it proved to be that, and in what steps?"""
    data = handle.instance()
    fixings = np.where(allowed, Fixing.OPTIONAL, Fixing.FORBIDDEN).astype(np.uint8)
    fixings[required | (data.fixings == Fixing.REQUIRED)] = Fixing.REQUIRED
    data.fixings = fixings
    job = Job(data, None, MEMORY, handle.draw(), start=handle.tree())
    job.serve(handle)
    is_proved = False
    if not job.prepare(Presolve.FULL):
        job.play_rounds(*effort)
        is_proved = job.settled
        handle.suggest(np.frombuffer(job.finish()[0], np.uint8) > 0)
    return is_proved, job.steps + STEPS_PER_COPY + STEPS_PER_COPIED_EDGE * handle.m


def search(handle: Handle, shared: object) -> Iterator[int]:
    """Allow the tree and some edges near each other, as many as have lately been managed."""
    steps, size, promising = 0, FIRST_SIZE, min(2 * handle.n, handle.m - 1)
    neighborhoods = Neighborhoods(handle)
    while True:
        tree = handle.tree()
        others = ~tree
        if not handle.features & Feature.OPTIONAL_VERTICES:  # which have no multipliers
            bounds = handle.edge_bounds()
            others &= bounds <= min(np.partition(bounds, promising)[promising], handle.ceiling)
        near = neighborhoods.edges_near(handle.draw() % handle.n, others, int(size))
        is_proved, spent = solve_restricted(handle, np.zeros_like(tree), tree | near)
        size = min(max(size * (GROWTH if is_proved else SHRINKAGE), 2), handle.m)
        steps += spent
        yield steps
