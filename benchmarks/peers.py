"""The solvers under comparison. Each takes n, an (m, 2) array, seconds and threads, and returns the
range in which it has placed the least number of leaves.

Both models root the tree at a vertex of the highest degree, and know that a tree has two leaves.
"""

import math

import numpy as np


def arcs_of(n, edges, root=None):
    """The root, the arcs that do not enter it, and the arcs into and out of each vertex. With a
    given root the edges are arcs."""
    if root is None:
        root, edges = int(np.bincount(edges.ravel()).argmax()), np.hstack((edges, edges[:, ::-1]))
    arcs = [(u, v) for u, v in edges.reshape(-1, 2).tolist() if v != root]
    into, out = [[] for _ in range(n)], [[] for _ in range(n)]
    for arc in arcs:
        out[arc[0]].append(arc)
        into[arc[1]].append(arc)
    return root, arcs, into, out


def by_mist(n, edges, seconds, threads):
    import mist

    result = mist.solve(edges, time_limit=seconds, threads=threads)
    return n - result.bound, n - result.value


def by_cp_sat(n, edges, seconds, threads):
    """An arborescence in which a child lies deeper than its parent."""
    from ortools.sat.python import cp_model

    model, total = cp_model.CpModel(), cp_model.LinearExpr.sum
    root, arcs, into, out = arcs_of(n, edges)
    x = {arc: model.new_bool_var("") for arc in arcs}
    leaf = [model.new_bool_var("") for _ in range(n)]
    depth = [model.new_int_var(0, 0 if v == root else n - 1, "") for v in range(n)]
    for v in range(n):
        if v != root:
            model.add_exactly_one(x[arc] for arc in into[v])
        model.add(total([x[arc] for arc in out[v]]) + leaf[v] >= 1 + (v == root))
    for u, v in arcs:
        model.add(depth[v] >= depth[u] + 1).only_enforce_if(x[u, v])
        if u < v and (v, u) in x:
            model.add_at_most_one(x[u, v], x[v, u])
    model.add(total(leaf) >= 2)
    model.minimize(total(leaf))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.parameters.subsolvers.append("max_lp")
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 2, n
    return max(2, math.ceil(solver.best_objective_bound - 1e-6)), round(solver.objective_value)


def add_lazy_cuts(model, variables, violated, least, seconds):
    """`violated(solution)` lists sets of variables, by number, whose sum must reach `least`."""
    from pyscipopt import SCIP_RESULT, Conshdlr, quicksum

    def cut_off(otherwise):
        cuts = violated(None)
        for cut in cuts:
            model.addCons(quicksum(variables[i] for i in cut) >= least)
        return {"result": SCIP_RESULT.CONSADDED if cuts else otherwise}

    class Connected(Conshdlr):
        def conscheck(self, _constraints, solution, *_):
            bad = violated(solution)
            return {"result": SCIP_RESULT.INFEASIBLE if bad else SCIP_RESULT.FEASIBLE}

        def consenfolp(self, *_):
            return cut_off(SCIP_RESULT.FEASIBLE)

        def consenfops(self, *_):
            return self.conscheck(None, None)

        def conssepalp(self, *_):
            return cut_off(SCIP_RESULT.DIDNOTFIND)

        def conslock(self, _constraint, kind, positive, negative):
            for variable in variables:
                model.addVarLocksType(variable, kind, positive, negative)

    priorities = {"sepapriority": 1000, "enfopriority": -1, "chckpriority": -10_000_000}
    model.includeConshdlr(Connected(), "connected", "", sepafreq=1, needscons=False, **priorities)
    # Symmetry and components would reason from the model without its lazy constraints.
    unsafe = {"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0}
    model.setParams({"limits/time": seconds, "constraints/components/propfreq": -1, **unsafe})


def scip_arborescence(n, edges, seconds, root=None, prizes=None):
    """A model in which each cycle that turns up gets "some arc enters this set". Also its root, its
    variable for each arc, and those for the arcs out of each vertex. The vertices in `prizes` may
    be left out, and `model.data` has a variable for each that says so."""
    from pyscipopt import Model, quicksum
    from scipy.sparse import coo_array, csgraph

    model = Model()
    model.hideOutput()
    root, arcs, into, out = arcs_of(n, edges, root)
    x = {arc: model.addVar(vtype="B") for arc in arcs}
    model.data = omitted = {v: model.addVar(vtype="B") for v in prizes or ()}
    for v in range(n):
        if v != root:
            model.addCons(quicksum(x[arc] for arc in into[v]) + omitted.get(v, 0) == 1)
    for u, v in arcs:
        if u in omitted or (u < v and (v, u) in x):
            model.addCons(x[u, v] + x.get((v, u), 0) + omitted.get(u, 0) <= 1)
    variables, (tails, heads) = [*x.values(), *omitted.values()], np.array(arcs, np.int32).T
    column = np.full(n, -1)
    column[list(omitted)] = np.arange(len(arcs), len(variables))

    def unentered_sets(solution):
        """For each strong component of the used arcs that nothing enters, the arcs that could."""
        values = np.array([model.getSolVal(solution, variable) for variable in variables] + [0])
        used = values[: len(arcs)] > 1e-6
        support = coo_array((np.ones(used.sum()), (tails[used], heads[used])), shape=(n, n))
        _, owner = csgraph.connected_components(support, connection="strong")
        crossing = owner[tails] != owner[heads]
        entered = [owner[root], *owner[heads[crossing & used]]]
        inside = np.flatnonzero((values[column] < 1 - 1e-4) & ~np.isin(owner, entered))
        inside = inside[np.argsort(values[column[inside]], kind="stable")]
        firsts = inside[np.unique(owner[inside], return_index=True)[1]]
        cuts = [np.flatnonzero(crossing & (owner[heads] == owner[v])) for v in firsts]
        return [
            [*cut, column[v]] if v in omitted else cut for cut, v in zip(cuts, firsts, strict=True)
        ]

    add_lazy_cuts(model, variables, unentered_sets, 1, seconds)
    return model, root, x, [[x[arc] for arc in arcs] for arcs in out]


def by_scip(n, edges, seconds, threads):
    from pyscipopt import quicksum

    model, root, _, out = scip_arborescence(n, edges, seconds)
    leaf = [model.addVar(vtype="B", obj=1) for _ in range(n)]
    for v in range(n):
        model.addCons(quicksum(out[v]) + leaf[v] >= 1 + (v == root))
    model.addCons(quicksum(leaf) >= 2)
    model.optimize()
    high = round(model.getObjVal()) if model.getNSols() else n
    return min(high, math.ceil(max(2, model.getDualbound() - 1e-6))), high


SOLVERS = {"SCIP": by_scip, "CP-SAT": by_cp_sat, "mist": by_mist}
