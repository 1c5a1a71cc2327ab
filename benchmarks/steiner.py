"""Steiner trees: the heuristic beside networkx's approximation, and large networks.

python benchmarks/steiner.py heuristic [TASKS] [--sample 20]    # files as for costs.py, or seeded
python benchmarks/steiner.py large [GRAPH] --terminals 20000    # with seeded random lengths
"""

import argparse
import random
import time
from pathlib import Path
from statistics import fmean, geometric_mean

import networkx as nx
import numpy as np
from costs import read_tasks, with_terminals
from generators import roads
from networkx.algorithms.approximation import steiner_tree

import mist

LONGEST = 1000  # of the random lengths


def timed(call):
    began = time.perf_counter()
    return call(), time.perf_counter() - began


def both_heuristics(task):
    """Seconds and cost for each. Both start from the same networkx graph."""
    graph, terminals = nx.Graph(), task["terminals"]
    graph.add_weighted_edges_from(sorted(task["rows"], key=lambda row: -row[2]))
    asked = {"edge_cost": "weight", "terminals": terminals, "threads": 1}
    tree, theirs = timed(lambda: steiner_tree(graph, terminals, method="mehlhorn"))
    plan, ours = timed(lambda: mist.design(graph, **asked, method="heuristic"))
    least = task.get("high") or mist.design(graph, **asked, time_limit=60).cost
    return theirs, tree.size("weight") / least - 1, ours, plan.cost / least - 1


def heuristic(arguments):
    families = {path.name.split(".")[0]: read_tasks(path) for path in arguments.paths}
    sizes = 100, 300, 1000, 3000, 10_000
    families = families or {"roads": [with_terminals(n, s) for n in sizes for s in (0.05, 0.3)]}
    both_heuristics(with_terminals(50, 0.2))  # which pays for the imports
    print("| family | tasks | networkx, ms | above | mist, ms | above | faster on | no dearer on |")
    print("| --- |" + " --: |" * 7)
    for family, tasks in families.items():
        tasks = random.Random(0).sample(tasks, min(arguments.sample, len(tasks)))
        theirs, their_excess, ours, our_excess = np.array([both_heuristics(t) for t in tasks]).T
        row = [family, len(tasks)]
        for seconds, excess in (theirs, their_excess), (ours, our_excess):
            row += [f"{1e3 * geometric_mean(seconds):,.1f}", f"{fmean(excess):.2%}"]
        row += [sum(ours < theirs), sum(our_excess <= their_excess)]
        print(f"| {' | '.join(map(str, row))} |")


def large(arguments):
    graphs = {path.name: np.array(mist.read(path).edges) for path in arguments.paths}
    for name, edges in (graphs or {"roads": roads(250_000, 0, 1.4)}).items():
        chance = np.random.default_rng(arguments.seed)
        vertices, edges = np.unique(edges, return_inverse=True)
        edges = chance.permutation(len(vertices))[edges.reshape(-1, 2)]
        edges = np.unique(np.sort(edges, axis=1), axis=0)
        plan = mist.design(
            edges,
            edge_cost=chance.integers(1, LONGEST + 1, len(edges)),
            terminals=chance.choice(len(vertices), arguments.terminals, replace=False),
            time_limit=arguments.limit,
            threads=2,
        )
        gap = plan.cost / plan.bound - 1
        print(f"{name}: {gap:.4%} from the bound after {plan.stats['seconds']:.1f} s")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=["heuristic", "large"])
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--sample", type=int, default=100, help="tasks of each family")
    parser.add_argument("--terminals", type=int, default=20_000)
    parser.add_argument("--limit", type=float, default=60, help="seconds")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    (heuristic if arguments.what == "heuristic" else large)(arguments)


if __name__ == "__main__":
    main()
