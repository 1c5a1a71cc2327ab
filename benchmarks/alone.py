"""`mist` by itself on a caller's graphs, renumbered at random: a row each, and a summary.

python benchmarks/alone.py solve ROADS... --limit 60        # large networks, the hard tier
python benchmarks/alone.py cycle FOLDER --sample 100 --limit 20
python benchmarks/alone.py weights FOLDER                   # from 1 to 100, against none
"""

import argparse
import random
import resource
import time
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from instances import from_paths

import mist


def gap_of(edges, options, weights=None):
    result = mist.solve(edges, weights=weights, **options)
    return result.bound - result.value


def cycle_gap(edges, options):
    """0 once it is settled. A cycle is checked."""
    try:
        cycle = mist.hamiltonian_cycle(edges, **options)
    except TimeoutError:
        return 1
    if cycle:
        steps = set(map(frozenset, zip(cycle, np.roll(cycle, 1).tolist(), strict=True)))
        assert len(set(cycle)) == edges.max() + 1 and steps <= set(map(frozenset, edges.tolist()))
    return 0


def timed(question, *arguments):
    """The gap, and the least time of up to five runs within 0.05 s."""
    times = []
    while len(times) < 5 and sum(times) < 0.05:
        began = time.perf_counter()
        gap = question(*arguments)
        times.append(time.perf_counter() - began)
    return gap, min(times)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("question", choices=("solve", "cycle", "weights"))
    parser.add_argument("paths", nargs="+", type=Path, help="graph files or folders")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each graph")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--sample", type=int, help="so many of the files")
    parser.add_argument("--seed", type=int, default=1, help="for the sample and the renumbering")
    arguments = parser.parse_args()
    files = [
        f for path in arguments.paths for f in sorted(path.rglob("*")) or [path] if f.is_file()
    ]
    if arguments.sample:
        files = random.Random(arguments.seed).sample(files, arguments.sample)
    rng, rows = np.random.default_rng(arguments.seed), []
    options = {"time_limit": arguments.limit, "threads": arguments.threads}
    mist.solve([(0, 1), (1, 2), (2, 0)], method="mip", presolve=False)  # pay for the imports
    for _, name, edges in from_paths(files):
        n = int(edges.max()) + 1
        edges = rng.permutation(rng.permutation(n)[edges])
        runs = [timed(cycle_gap if arguments.question == "cycle" else gap_of, edges, options)]
        if arguments.question == "weights":
            runs.append(timed(gap_of, edges, options, rng.integers(1, 101, n)))
        print(name, f"n = {n:,}", *(f"gap {gap:,} in {seconds:.4f} s" for gap, seconds in runs))
        rows.append(runs)
    for runs in zip(*rows, strict=True):
        gaps, times = zip(*runs, strict=True)
        mean = f"geometric mean {1e3 * geometric_mean(times):,.2f} ms"
        print(f"{gaps.count(0)} of {len(gaps)} settled, {mean}, longest {max(times):.1f} s")
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000:,} MB")


if __name__ == "__main__":
    main()
