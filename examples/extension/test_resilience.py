"""After installing this extension: python -m pytest examples/extension"""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from resilience import Solver

import mist


def graphs(count):
    return [
        nx.connected_watts_strogatz_graph(6 + seed, 2 + seed % 2 * 2, 0.4, seed=seed)
        for seed in range(count)
    ]


def python_value(graph, **options):
    try:
        return mist.solve(graph, **options).value
    except mist.InfeasibleError:
        return -1


def test_edge_arrays_agree_with_python_in_several_threads():
    def check(graph):
        edges = [*graph.edges, (0, 0), next(iter(graph.edges))]  # a loop and a repeat
        figures = Solver().values_without_each_edge(len(graph), np.array(edges, np.int32))
        expected = [python_value(graph, forbidden=[e] * (e[0] != e[1])) for e in edges]
        assert figures.tolist() == [[value, value] for value in expected]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(check, graphs(70)[::3]))


def test_masks_with_a_cutoff_and_a_required_edge():
    solver, answers = Solver(), set()
    for graph in graphs(59):
        n, (u, v) = len(graph), next(iter(graph.edges))
        masks = np.array([sum(1 << w for w in graph[x]) for x in range(n)], np.uint64)
        path = solver.path_through(masks, u, v)
        answers.add(path is None)
        assert (path is not None) == (python_value(graph, required=[(u, v)]) == n - 2)
        if path:
            edges = [(a, b) for a in range(n) for b in range(a) if path[a] >> b & 1]
            assert mist.verify(graph, edges) == n - 2
            assert path[u] >> v & 1
    assert answers == {False, True}


def test_bad_input_is_a_status():
    with pytest.raises(ValueError, match="from 0 to n - 1"):
        Solver().values_without_each_edge(2, np.array([[0, 2]], np.int32))
    assert Solver().values_without_each_edge(3, np.array([[0, 1]], np.int32)).tolist() == [[-1, -1]]


def test_the_callback_stops_a_solve_and_the_workspace_goes_on():
    solver = Solver()
    edges = np.array(nx.random_regular_graph(3, 100_000, seed=1).edges, np.int32)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solver.values_without_each_edge(100_000, edges)
    signal.signal(signal.SIGINT, previous)
    ring = np.array([[0, 1], [1, 2], [2, 0]], np.int32)
    assert solver.values_without_each_edge(3, ring).tolist() == [[1, 1]] * 3
