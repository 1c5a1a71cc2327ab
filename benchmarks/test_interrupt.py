"""How long Ctrl-C and a time limit take to come back, in each engine and on large graphs."""

import os
import signal
import threading
import time
from functools import partial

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


def delays_of_ctrl_c(call, moments):
    previous, delays = signal.signal(signal.SIGINT, signal.default_int_handler), []
    for after in moments:
        timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
        began = time.perf_counter()
        timer.start()
        try:
            call(threads=2)
        except KeyboardInterrupt:
            delays.append(time.perf_counter() - began - after)
        timer.cancel()
    signal.signal(signal.SIGINT, previous)
    assert delays
    return delays


@pytest.mark.parametrize("method", CASES)
def test_ctrl_c(benchmark, report, method):
    presolve = method in ("auto", "heuristic")
    call = partial(mist.solve, CASES[method](), method=method, presolve=presolve)
    delays = benchmark.pedantic(delays_of_ctrl_c, (call, (0.03, 0.3, 1, 3)))
    report(f"Ctrl-C in {method}: at most {max(delays):.2f} s, over {len(delays)} interrupts")


LARGE_CALLS = "solve", "design", "sources", "directed", "directed design", "terminals"


@pytest.fixture(scope="module")
def large_calls():
    """On a million vertices, numbered at random, which is the worst case for the cache."""
    rng, edges = np.random.default_rng(0), roads(1_000_000)
    edges = rng.permutation(rng.permutation(edges.max() + 1)[edges])
    arcs, lengths = np.vstack((edges, edges[:, ::-1])), rng.integers(1, 100, len(edges))
    design = partial(mist.design, leaf_cost=50, branch_cost=30)
    return {
        "solve": partial(mist.solve, edges),
        "design": partial(design, edges, edge_cost=lengths),
        "sources": partial(design, edges, edge_cost=lengths, sources=[0, 1, 2]),
        "directed": partial(mist.solve, arcs, directed=True, root=0),
        "directed design": partial(design, arcs, edge_cost=np.tile(lengths, 2), directed=True),
        "terminals": partial(
            mist.design, edges, edge_cost=lengths, terminals=np.arange(0, edges.max(), 50)
        ),
    }


@pytest.mark.parametrize("call", LARGE_CALLS)
def test_time_limit_on_a_million_vertices(benchmark, report, large_calls, call):
    def delay(limit):
        began = time.perf_counter()
        large_calls[call](time_limit=limit, threads=2)
        return time.perf_counter() - began - limit

    delays = benchmark.pedantic(lambda: [delay(limit) for limit in (1, 1.5, 2, 3, 6)])
    report(f"time_limit in {call}, on a million vertices: at most {max(delays):.2f} s late")


@pytest.mark.parametrize("call", LARGE_CALLS)
def test_ctrl_c_on_a_million_vertices(benchmark, report, large_calls, call):
    delays = benchmark.pedantic(delays_of_ctrl_c, (large_calls[call], (0.3, 0.7, 1, 2, 4)))
    report(f"Ctrl-C in {call}, on a million vertices: at most {max(delays):.2f} s late")
