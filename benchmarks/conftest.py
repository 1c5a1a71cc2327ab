"""Shared by the pytest benchmarks, which print their figures and assert only on answers."""

import subprocess
import sys
import time

import pytest

FIGURES = []
PEAK_MEMORY = """
import sys, numpy, mist
def status(name):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if name in line) * 1024
edges = numpy.load(sys.argv[1])
mist.solve([(0, 1)])
before = status("VmRSS")
mist.solve(edges, **{options})
print(status("VmHWM") - before)
"""


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in FIGURES:
        terminalreporter.line(line)


@pytest.fixture
def report(benchmark):
    def report(text):
        benchmark.extra_info["figures"] = text
        FIGURES.append(text)

    return report


@pytest.fixture
def best_time():
    """The least time of a few calls, and the last answer: the other side of a ratio."""

    def best_time(function, rounds=3, calls=1):
        times = []
        for _ in range(rounds):
            began = time.perf_counter()
            for _ in range(calls):
                answer = function()
            times.append((time.perf_counter() - began) / calls)
        return min(times), answer

    return best_time


@pytest.fixture
def peak_memory(tmp_path):
    """The bytes that one solve adds to a fresh process. Linux only."""
    import numpy as np

    def peak_memory(edges, **options):
        np.save(tmp_path / "edges.npy", edges)
        script = PEAK_MEMORY.format(options=options)
        return int(subprocess.check_output([sys.executable, "-c", script, tmp_path / "edges.npy"]))

    return peak_memory
