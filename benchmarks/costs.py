"""Run designs and out-trees beside SCIP, check that they agree, and print a table.

python benchmarks/costs.py                            # seeded tasks
python benchmarks/costs.py my.jsonl.gz --sample 10    # a family for each file

A file has a task on each line, in JSON: "name", "n", "rows" of [u, v, length] with vertices from 0,
"leaf_cost", "branch_cost", and "max_degree", which may be null. Costs are integers, or lists by
vertex. Where a task has a "root", its rows are arcs, and a vertex without a child costs 1 or its
listed leaf cost. With "sources" the answer is a forest, and a row with a fourth entry leads only
from u to v. With "terminals" the others may be left out, at the costs in any "prize" of [v, cost].
"""

import argparse
import gc
import gzip
import json
import math
import random
import sys
import time
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from compare import Run
from generators import matrix_of, points, roads, sparse
from peers import scip_arborescence
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import Delaunay

import mist

NO_TREE = math.inf


def task_of(name, edges, lengths, leaf_cost=0, branch_cost=0, max_degree=None):
    rows = np.column_stack((edges, lengths)).tolist()
    costs = {"leaf_cost": leaf_cost, "branch_cost": branch_cost, "max_degree": max_degree}
    return {"name": name, "n": int(edges.max()) + 1, "rows": rows, **costs}


def lengths_of(edges, seed):
    """Between the points that the generators use. Neighbours are about 100 apart."""
    xy = points(int(edges.max()) + 1, seed)
    distances = np.linalg.norm(xy[edges[:, 0]] - xy[edges[:, 1]], axis=1)
    return (100 * len(xy) ** 0.5 * distances).round().astype(int)


def with_one_way_streets(n):
    """Half of the roads are one-way, in a direction that lets vertex 0 reach all."""
    edges = roads(n, n + 2)
    place = np.argsort(breadth_first_order(matrix_of(edges), 0, False, False))
    arcs = np.where((place[edges[:, :1]] < place[edges[:, 1:]]), edges, edges[:, ::-1])
    arcs = np.vstack((arcs, arcs[np.random.default_rng(n).random(len(arcs)) < 0.5, ::-1]))
    return task_of(f"streets-{n}", arcs, 0 * arcs[:, 0]) | {"root": 0}


def with_sources(n, count):
    """A tenth of the pipes are one-way, in a direction that lets the first source reach all."""
    edges, chance = roads(n, n + 3, 1.2), np.random.default_rng(n)
    sources = chance.choice(edges.max() + 1, count, replace=False).tolist()
    place = np.argsort(breadth_first_order(matrix_of(edges), sources[0], False, False))
    edges = np.where((place[edges[:, :1]] < place[edges[:, 1:]]), edges, edges[:, ::-1])
    task = task_of(f"{count}-sources-{n}", edges, lengths_of(edges, n + 3), 300, 100)
    rows = [row + [1] * (chance.random() < 0.1) for row in task["rows"]]
    return task | {"rows": rows, "sources": sources}


def with_terminals(n, share, **costs):
    edges, chance = roads(n, n + 4, 1.5), np.random.default_rng(n)
    terminals = chance.choice(edges.max() + 1, int(share * n), replace=False).tolist()
    task = task_of(f"{len(terminals)}-of-{n}", edges, lengths_of(edges, n + 4), **costs)
    return task | {"terminals": terminals}


def seeded_tasks():
    families = {"junctions": [], "fittings": [], "limits": []}
    for n in 50, 100, 200, 400, 800:
        for kind, edges in ("roads", roads(n, n)), ("sparse", sparse(n // 2, n)):
            families["junctions"].append(task_of(f"{kind}-{n}", edges, 0 * edges[:, 0], 0, 1))
        edges = roads(n, n + 1, 1.2)
        lengths = lengths_of(edges, n + 1)
        families["fittings"].append(task_of(f"ends-{n}", edges, lengths, 300, 100))
        families["fittings"].append(task_of(f"tees-{n}", edges, lengths, 0, 500, 4))
        sides = Delaunay(points(n // 2, n)).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        edges = np.unique(np.sort(sides, axis=1), axis=0)
        lengths = lengths_of(edges, n)
        families["limits"] += [task_of(f"{n // 2}-{d}", edges, lengths, 0, 0, d) for d in (2, 3)]
    families["directed"] = [with_one_way_streets(n) for n in (200, 400, 800, 1600, 3200)]
    families["supply"] = [with_sources(50 * 2**i, 2 + i) for i in range(5)]
    sizes = 100, 200, 400, 800, 1600
    families["steiner"] = [with_terminals(n, 0.1) for n in sizes]
    families["customers"] = [with_terminals(n, 0.2, leaf_cost=100, branch_cost=50) for n in sizes]
    return families


def read_tasks(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return [json.loads(line) for line in file]


def cost_at(task, key, v):
    return task[key][v] if isinstance(task[key], list) else task[key]


def weights_of(task):
    return task["leaf_cost"] if isinstance(task["leaf_cost"], list) else None


def by_mist(task, seconds, threads, method="auto"):
    options = {"time_limit": seconds, "threads": threads, "method": method}
    rows = np.array([row[:3] for row in task["rows"]])
    if (root := task.get("root")) is not None:
        weights = weights_of(task)
        result = mist.solve(rows[:, :2], directed=True, root=root, weights=weights, **options)
        total = sum(weights) if weights else task["n"]
        return total - result.bound, total - result.value
    costs = {key: task[key] for key in ("leaf_cost", "branch_cost", "max_degree")}
    if "sources" in task:
        costs |= {"sources": task["sources"], "one_way": [r[:2] for r in task["rows"] if r[3:]]}
    costs |= {"terminals": task.get("terminals"), "prize": dict(task.get("prize", ())) or None}
    try:
        plan = mist.design(rows[:, :2], edge_cost=rows[:, 2], **costs, **options)
    except mist.InfeasibleError:
        return NO_TREE, NO_TREE
    except TimeoutError:
        return 0, NO_TREE
    return plan.bound, plan.cost


def out_tree_model(task, seconds):
    from pyscipopt import quicksum

    arcs = np.unique([row[:2] for row in task["rows"] if row[0] != row[1]], axis=0)
    model, _, _, out = scip_arborescence(task["n"], arcs, seconds, task["root"])
    for children, weight in zip(out, weights_of(task) or [1] * task["n"], strict=True):
        model.addCons(quicksum(children) + model.addVar(vtype="B", obj=weight) >= 1)
    return model


def degree_costs(model, task, v, degree, most, is_source=False):
    """A vertex has a second edge or is a leaf, and has a third only as a branch vertex."""
    leaf_cost, branch_cost = cost_at(task, "leaf_cost", v), cost_at(task, "branch_cost", v)
    if leaf_cost and not is_source:
        leaf = model.addVar(vtype="B")
        model.addCons(degree + leaf + 2 * model.data.get(v, 0) >= 2)
        yield leaf_cost * leaf
    if branch_cost and most > 2:
        branch = model.addVar(vtype="B")
        model.addCons(degree <= 2 + (most - 2) * branch)
        yield branch_cost * branch
    elif degree.degree():  # it is no constant
        model.addCons(degree <= most)


def design_model(task, seconds):
    from pyscipopt import quicksum

    n, lengths = task["n"], {}
    for u, v, length in sorted(task["rows"], key=lambda row: -row[2]):
        if u != v:
            lengths[min(u, v), max(u, v)] = length
    model, root, x, out = scip_arborescence(n, np.array(list(lengths)), seconds)
    terms = [lengths[min(arc), max(arc)] * used for arc, used in x.items()]
    degrees = np.bincount(np.ravel(list(lengths))).clip(max=task["max_degree"] or n).tolist()
    for v, most in enumerate(degrees):
        terms += degree_costs(model, task, v, quicksum(out[v]) + (v != root), most)
    model.setObjective(quicksum(terms))
    return model


def supply_model(task, seconds):
    """A new root has an arc to each source, which no other arc enters. With terminals alone, the
    first one is a source that pays as a leaf."""
    from pyscipopt import quicksum

    n, sources = task["n"], set(task.get("sources") or task["terminals"][:1])
    listed, prizes = dict(task.get("prize", ())), {}
    if "terminals" in task or "prize" in task:
        prizes = {v: listed.get(v, 0) for v in {*range(n)} - {*sources, *task.get("terminals", ())}}
    lengths = {(n, source): 0 for source in sources}
    for u, v, length, *is_one_way in sorted(task["rows"], key=lambda row: -row[2]):
        for tail, head in [(u, v)] if is_one_way else [(u, v), (v, u)]:
            if tail != head and head not in sources:
                lengths[tail, head] = length
    model, _, x, out = scip_arborescence(n + 1, np.array(list(lengths)), seconds, n, prizes)
    terms = [lengths[arc] * used for arc, used in x.items()]
    for v in range(n):
        parents = int(v not in sources)
        most = min(len(out[v]) + parents, task["max_degree"] or n)
        omitted, children = model.data.get(v, 0), quicksum(out[v])
        is_source = v in task.get("sources", ())
        terms += degree_costs(model, task, v, children + parents - omitted, most, is_source)
        terms.append(prizes.get(v, 0) * omitted)
        if prizes.get(v) == 0 and not task["leaf_cost"]:  # it is useless as a leaf
            model.addCons(children + omitted >= 1)
    model.setObjective(quicksum(terms))
    return model


def by_scip(task, seconds, threads):
    build = design_model if task.get("root") is None else out_tree_model
    model = (supply_model if {"sources", "terminals"} & task.keys() else build)(task, seconds)
    model.optimize()
    if model.getStatus() == "infeasible":
        return NO_TREE, NO_TREE
    high = round(model.getObjVal()) if model.getNSols() else NO_TREE
    if model.getStatus() == "optimal":
        return high, high
    return min(high, math.ceil(max(0, model.getDualbound()) * (1 - 1e-9) - 1e-6)), high


def timed(solve, task, limit, threads):
    began = time.perf_counter()
    low, high = solve(task, limit, threads)
    seconds = time.perf_counter() - began
    if solve is by_scip:
        gc.collect()  # or its model would be freed during the next run
    return Run(low, high, min(seconds, limit) if low == high else limit)


def table(results):
    """A run without a proof counts as the limit."""
    heads = "family", "tasks", "SCIP proved", "mist proved", "SCIP, ms", "mist, ms", "ratio"
    rows = [[*heads, "least ratio"], ["---"] + ["--:"] * len(heads)]
    everything = [pair for pairs in results.values() for pair in pairs]
    for family, pairs in [*results.items(), ("all", everything)]:
        sides = list(zip(*pairs, strict=True))
        ratios = [peer.seconds / ours.seconds for peer, ours in pairs]
        row = [family, len(pairs), *(sum(run.proved for run in runs) for runs in sides)]
        row += [f"{1e3 * geometric_mean(run.seconds for run in runs):,.1f}" for runs in sides]
        rows.append([*row, f"{geometric_mean(ratios):,.0f}", f"{min(ratios):.1f}"])
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


def warm_up():
    """Pay for the imports."""
    triangle = np.array([(0, 1), (1, 2), (2, 0)])
    mist.solve(triangle, method="mip", presolve=False)
    for solve in by_scip, by_mist:
        solve(task_of("triangle", triangle, [1, 2, 3], 1, 1), 10, 1)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="*", type=Path, help="files of tasks")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each task")
    parser.add_argument("--threads", type=int, default=1, help="for mist; SCIP has one")
    parser.add_argument("--sample", type=int, default=sys.maxsize, help="tasks of each family")
    parser.add_argument("--seed", type=int, default=0, help="for the sample")
    arguments = parser.parse_args()
    families = {path.name.split(".")[0]: read_tasks(path) for path in arguments.paths}

    warm_up()
    results, disputed = {}, []
    for family, tasks in (families or seeded_tasks()).items():
        for task in random.Random(arguments.seed).sample(tasks, min(arguments.sample, len(tasks))):
            peer, ours = (
                timed(solve, task, arguments.limit, arguments.threads)
                for solve in (by_scip, by_mist)
            )
            print(f"{family}/{task['name']}: SCIP {peer}, mist {ours}", file=sys.stderr)
            results.setdefault(family, []).append((peer, ours))
            if max(peer.low, ours.low) > min(peer.high, ours.high):
                disputed.append(f"{family}/{task['name']}")
    print(table(results))
    if disputed:
        sys.exit(f"the solvers disagree on {', '.join(disputed)}")


if __name__ == "__main__":
    main()
