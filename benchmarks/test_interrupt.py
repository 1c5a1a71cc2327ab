"""How long Ctrl-C takes to come back, in each engine."""

import os
import signal
import threading
import time

import numpy as np
import pytest
from generators import cubic, roads

import mist


def unbalanced(n):
    return np.array([(u, v) for u in range(n // 2 - 4) for v in range(n // 2 - 4, n)])


def blowup(n):
    """A cubic graph with each vertex replaced by a Petersen graph less one vertex."""
    gadget = np.array([(i, (i + 1) % 9) for i in range(9)] + [(1, 5), (4, 8), (7, 2)])
    doors = [iter((9 * v, 9 * v + 3, 9 * v + 6)) for v in range(n)]
    between = [(next(doors[u]), next(doors[v])) for u, v in cubic(n)]
    return np.vstack([between, *(gadget + 9 * v for v in range(n))])


CASES = {
    "auto": lambda: roads(30_000, edges_per_vertex=1.5),
    "heuristic": lambda: roads(300_000),
    "dp": lambda: cubic(40),
    "subcubic": lambda: blowup(6),
    "branch": lambda: unbalanced(60),
    "inclusion-exclusion": lambda: cubic(40),
    "treewidth": lambda: blowup(60),
    "mip": lambda: roads(30_000, edges_per_vertex=1.5),
}


@pytest.mark.parametrize("method", CASES)
def test_ctrl_c(benchmark, report, method):
    edges, delays = CASES[method](), []

    def interrupted(after):
        timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
        began = time.perf_counter()
        timer.start()
        try:
            mist.solve(edges, method=method, presolve=method in ("auto", "heuristic"), threads=2)
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - began - after)
        timer.cancel()

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    benchmark.pedantic(lambda: [interrupted(after) for after in (0.03, 0.3, 1, 3)])
    signal.signal(signal.SIGINT, previous)
    assert delays
    report(f"Ctrl-C in {method}: at most {max(delays):.2f} s, over {len(delays)} interrupts")
