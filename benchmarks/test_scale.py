"""From ten vertices to a million."""

import json

import networkx as nx
import numpy as np
import pytest
from generators import cubic, grid, matrix_of, points, roads
from scipy.sparse.csgraph import minimum_spanning_tree

import mist


def test_a_small_solve_against_building_the_graph(benchmark, best_time, report):
    edges = cubic(10)
    pairs = list(map(tuple, edges.tolist()))
    assert benchmark(mist.solve, edges).optimal
    ours = best_time(lambda: mist.solve(edges), 20, 1000)[0]
    theirs = best_time(lambda: nx.Graph(pairs), 20, 1000)[0]
    report(f"10 vertices: {1e6 * ours:.1f} µs, {ours / theirs:.2f} of networkx.Graph(edges)")


@pytest.mark.parametrize("n", [100_000, 1_000_000])
def test_roads(benchmark, best_time, peak_memory, report, n):
    edges = roads(n)
    result = benchmark.pedantic(mist.solve, [edges], {"method": "heuristic"})
    matrix = matrix_of(edges, 1 + np.random.default_rng(0).random(len(edges)))
    theirs, tree = best_time(lambda: minimum_spanning_tree(matrix))
    assert len(result.edge_indices) == tree.nnz
    gap = 1 - result.value / result.bound
    seconds, size = benchmark.stats["min"], peak_memory(edges, method="heuristic")
    report(
        f"roads, n = {n:,}: {gap:.2%} from the bound in {seconds:.1f} s, "
        f"{seconds / theirs:.0f} times scipy's spanning tree, {size / len(edges):.0f} bytes an edge"
    )


def test_points_with_a_degree_limit(benchmark, report):
    sites = mist.from_points(np.random.default_rng(0).random((100_000, 2)))
    options = {"edge_cost": "weight", "max_degree": 3, "time_limit": 30, "threads": 2}
    plan = benchmark.pedantic(mist.design, [sites], options)
    assert np.bincount(np.ravel(plan.edges)).max() == 3
    gap, seconds = plan.cost / plan.bound - 1, benchmark.stats["min"]
    report(f"100,000 points, degree 3: {gap:.4%} from the bound in {seconds:.0f} s")


def test_streets_with_houses(benchmark, report, tmp_path):
    def layer(name, kind, drawings):
        geometries = ({"type": kind, "coordinates": each} for each in (drawings / 5).tolist())
        features = [{"type": "Feature", "properties": {}, "geometry": g} for g in geometries]
        (tmp_path / name).write_text(
            json.dumps({"type": "FeatureCollection", "features": features})
        )
        return tmp_path / name

    ends = points(77_000, 0)[roads(77_000)]
    lines = np.stack((ends[:, 0], ends.mean(axis=1), ends[:, 1]), axis=1)
    streets = layer("streets.geojson", "LineString", lines)
    houses = layer("houses.geojson", "Point", np.random.default_rng(1).random((20_000, 2)))
    town = benchmark.pedantic(mist.read, [streets], {"split": True, "attach": houses})
    plan = mist.design(
        town, edge_cost="geometry", terminals=town.terminals, time_limit=20, threads=2
    )
    read = f"{len(lines):,} lines with 20,000 houses are read in {benchmark.stats['min']:.1f} s"
    seconds, gap = plan.stats["seconds"], plan.cost / plan.bound - 1
    report(f"{read}; the plan is {gap:.4%} from the bound in {seconds:.0f} s")


SHAPES = {
    "star": lambda m: np.c_[np.zeros(m, int), np.arange(1, m + 1)],
    "ladder": lambda m: grid(m // 3, 2),
    "cycle": lambda m: np.c_[np.arange(m), np.roll(np.arange(m), 1)],
    "grid": lambda m: grid(int((m / 2) ** 0.5), int((m / 2) ** 0.5)),
    "clique": lambda m: np.column_stack(np.triu_indices(int((2 * m) ** 0.5), 1)),
    "two hubs": lambda m: np.c_[np.arange(m) % 2, 2 + np.arange(m) // 2],
}


@pytest.mark.parametrize("shape", SHAPES)
def test_no_quadratic_surprise(benchmark, best_time, report, shape):
    def shuffled(m):
        rng, edges = np.random.default_rng(0), SHAPES[shape](m)
        return rng.permutation(rng.permutation(edges.max() + 1)[edges])

    small, large = shuffled(100_000), shuffled(1_000_000)
    result = benchmark.pedantic(mist.solve, [large], rounds=3)
    seconds, other = best_time(lambda: mist.solve(small))
    assert result.optimal and other.optimal
    ratio = benchmark.stats["min"] / seconds
    report(f"{shape}: {benchmark.stats['min']:.2f} s at 10^6 edges, {ratio:.0f} times 10^5")


# The header and the rows of our file, and the rows of the one that networkx reads.
FILES = {
    "edge list": ("", "%d %d", "%d %d"),
    "DIMACS": ("p edge 500000 {m}", "e %d %d", "%d %d"),
    "CSV": ("from,to,km", "%d,%d,1.5", "%d %d"),
    "text ids": ("", "n%d n%d", "n%d n%d"),
}


@pytest.mark.parametrize("format", FILES)
def test_reading(benchmark, best_time, report, tmp_path, format):
    edges, ours, plain = roads(500_000) + 1, tmp_path / "ours", tmp_path / "plain"
    header, row, plain_row = FILES[format]
    np.savetxt(ours, edges, row, header=header.format(m=len(edges)), comments="")
    np.savetxt(plain, edges, plain_row)
    graph = benchmark.pedantic(mist.read, [ours], rounds=3)
    kind = type(graph.vertices[0])
    seconds, theirs = best_time(lambda: nx.read_edgelist(plain, nodetype=kind), 2)
    assert (graph.n, graph.m) == (len(theirs), theirs.size())
    report(f"{format}: {seconds / benchmark.stats['min']:.0f} times networkx.read_edgelist")


def test_lengths_alone_against_scipy(benchmark, best_time, report):
    edges = roads(500_000)
    lengths = np.random.default_rng(0).integers(1, 1000, len(edges))
    matrix = matrix_of(edges, lengths)
    plan = benchmark.pedantic(lambda: mist.design(edges, edge_cost=lengths))
    assert plan.cost == minimum_spanning_tree(matrix).sum()
    ours, _ = best_time(lambda: mist.design(edges, edge_cost=lengths))
    theirs, _ = best_time(lambda: minimum_spanning_tree(matrix_of(edges, lengths)))
    report(f"a minimum spanning tree takes {ours / theirs:.1f} times as long as scipy's")
