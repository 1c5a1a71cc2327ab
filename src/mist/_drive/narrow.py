"""Better trees for a piece with rates, from narrowed copies of it.

With most edges fixed, the rules leave small pieces, and the tables solve each of these exactly.
That finds changes of many edges at once, which the walk would never try.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mist._base.counters import Stage
from mist._core import Presolve
from mist._drive.job import Job
from mist._improve.handle import Handle
from mist._improve.windows import edges_near
from mist._reduce.model import Fixing

Flags = NDArray[np.bool_]

MEMORY = 1 << 27
STEPS_PER_COPY, STEPS_PER_COPIED_EDGE = 100_000, 200
LONGEST_TURN = 300_000  # steps
FIRST_WINDOW, GROWTH, SHRINKAGE = 16.0, 1.03, 0.9  # in edges beside the tree


def solve_narrowed(handle: Handle, required: Flags, allowed: Flags) -> tuple[bool, int]:
    """Offer the best tree found within these edges. Was it proved to be that, and in what steps?"""
    fixings = np.where(allowed, Fixing.OPTIONAL, Fixing.FORBIDDEN).astype(np.uint8)
    fixings[required | (handle.required() > 0)] = Fixing.REQUIRED
    job = Job(
        handle.n,
        handle.ends().tobytes(),
        None,
        fixings.tobytes(),
        handle.tree().tobytes(),
        False,
        None,
        MEMORY,
        handle.draw(),
        None,
    )
    job.serve(handle)
    job.set_costs(handle.tariffs().tobytes(), handle.edge_costs().tobytes())
    is_proved = False
    if not job.prepare(Presolve.FULL):
        job.play_rounds(True, 0, LONGEST_TURN)
        is_proved = job.settled
        handle.suggest(Stage.SHAKE, np.frombuffer(job.finish()[0], np.uint8).astype(float), 0)
    return is_proved, job.steps + STEPS_PER_COPY + STEPS_PER_COPIED_EDGE * handle.m


def search_windows(handle: Handle) -> Iterator[int]:
    """Allow the tree and some edges near each other, as many as the tables have lately managed."""
    steps, size, promising = 0, FIRST_WINDOW, min(2 * handle.n, handle.m - 1)
    while True:
        tree = handle.tree() > 0
        bounds = handle.edge_bounds()
        most = min(np.partition(bounds, promising)[promising], handle.ceiling)
        window = edges_near(handle, ~tree & (bounds <= most), int(size))
        is_proved, spent = solve_narrowed(handle, np.zeros_like(tree), tree | window)
        size = min(max(size * (GROWTH if is_proved else SHRINKAGE), 2), handle.m)
        steps += spent
        yield steps
