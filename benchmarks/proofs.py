"""What proofs cost: a solve with one against a solve without, the file's size, and the check.

python benchmarks/proofs.py                       # real networks and seeded families
python benchmarks/proofs.py my/graphs --shuffle 1 # any files or folders, renumbered
"""

import argparse
import itertools
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np
from instances import built_in, from_paths

import mist

# The two solves take turns until either figure is reached, and each counts with its median.
MOST_TURNS, ENOUGH_SECONDS = 9, 1.0


class Row(NamedTuple):
    family: str
    optimal: bool
    plain: float
    proving: float
    checking: float
    size: int


def timed(function, *arguments, **options):
    began = time.perf_counter()
    answer = function(*arguments, **options)
    return time.perf_counter() - began, answer


def measure(family, edges, paths, **options):
    plain, proving = [], []
    while len(plain) < MOST_TURNS and sum(plain + proving) < ENOUGH_SECONDS:
        path = next(paths)
        plain.append(timed(mist.solve, edges, **options)[0])
        seconds, result = timed(mist.solve, edges, proof=path, **options)
        proving.append(seconds)
    checking, claim = timed(mist.check, edges, path)
    if (claim.value, claim.bound) != (result.value, result.bound):
        sys.exit(f"{result} has a proof of {claim}")
    size = Path(path).stat().st_size
    return Row(family, result.optimal, median(plain), median(proving), checking, size)


def table(rows):
    heads = "family", "graphs", "proved", "plain, ms", "with proof, ms", "ratio", "slowest, s"
    lines = [[*heads, "median kB", "most kB", "check, 95%, s", "check, most, s"]]
    lines.append(["---"] + ["--:"] * (len(lines[0]) - 1))
    for family in [*sorted({row.family for row in rows}), "all"]:
        some = [row for row in rows if family in (row.family, "all")]
        _, optimal, plain, proving, checking, size = zip(*some, strict=True)
        before, after = geometric_mean(plain), geometric_mean(proving)
        figures = 1e3 * before, 1e3 * after, after / before, max(proving)
        line = [family, len(some), sum(optimal), *(f"{figure:,.2f}" for figure in figures)]
        line += [f"{median(size) / 1e3:,.1f}", f"{max(size) / 1e3:,.0f}"]
        lines.append([*line, f"{np.percentile(checking, 95):.2f}", f"{max(checking):.2f}"])
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", help="graph files or folders")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--shuffle", type=int, default=0, help="a seed to renumber the graphs by")
    parser.add_argument("--folder", help="where the proofs go; default: the temporary folder")
    parser.add_argument("--replace", action="store_true", help="write each proof over the last")
    arguments = parser.parse_args()
    mist.solve([(0, 1), (1, 2), (2, 0)], method="mip", presolve=False)  # pay for the imports
    rows = []
    with tempfile.TemporaryDirectory(dir=arguments.folder) as folder:
        numbers = itertools.repeat(0) if arguments.replace else itertools.count()
        paths = (f"{folder}/{number}.proof" for number in numbers)
        for family, _, edges in from_paths(arguments.paths) if arguments.paths else built_in():
            if arguments.shuffle:
                random = np.random.default_rng(arguments.shuffle)
                edges = random.permutation(random.permutation(edges.max() + 1)[edges])
            options = {"time_limit": arguments.limit, "threads": arguments.threads}
            rows.append(measure(family, edges, paths, **options))
    print(table(rows))


if __name__ == "__main__":
    main()
