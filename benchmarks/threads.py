"""Branch and cut alone on hard designs, with one thread and with two.

python benchmarks/threads.py                          # seeded tasks
python benchmarks/threads.py my.jsonl.gz --match ky   # files as for costs.py

The search differs from run to run, so each task is solved in several numberings.
"""

import argparse
import re
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from costs import by_mist, lengths_of, read_tasks, task_of, timed, warm_up
from generators import roads


def seeded_tasks():
    for seed in range(3):
        edges = roads(220, seed, 1.8)
        yield task_of(f"roads-{seed}", edges, lengths_of(edges, seed), 0, 500)


def renumbered(task, seed):
    order = np.random.default_rng(seed).permutation(task["n"]).tolist()
    rows = sorted([order[u], order[v], *rest] for u, v, *rest in task["rows"])
    sources = {"sources": [order[v] for v in task["sources"]]} if "sources" in task else {}
    return task | {"rows": rows} | sources


def by_branch_and_cut(task, seconds, threads):
    return by_mist(task, seconds, threads, method="mip")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--match", default="", help="a regular expression on the names")
    parser.add_argument("--numberings", type=int, default=3)
    parser.add_argument("--limit", type=float, default=30, help="seconds for each solve")
    arguments = parser.parse_args()
    warm_up()
    ratios = []
    for task in [task for path in arguments.paths for task in read_tasks(path)] or seeded_tasks():
        for seed in range(arguments.numberings if re.search(arguments.match, task["name"]) else 0):
            copy = renumbered(task, seed)
            one, two = (timed(by_branch_and_cut, copy, arguments.limit, k) for k in (1, 2))
            print(f"{task['name']}: {one.seconds:.2f} s on one thread, {two.seconds:.2f} s on two")
            ratios.append(one.seconds / two.seconds)
    print(f"two threads are {geometric_mean(ratios):.2f} times as fast, over {len(ratios)} pairs")


if __name__ == "__main__":
    main()
