"""The integer programme, and the part of branch and cut that SCIP leaves to us.

The tree is rooted: every other vertex has one parent, an internal vertex has a child, and an edge
serves one direction. "Some arc enters this vertex set" is added on demand.

SCIP never holds a solution. Trees go to the piece, which prices them in integers, and SCIP only
shows that nothing cheaper exists. Its figures are trusted up to MARGIN, always toward safety.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Eventhdlr, Model
from pyscipopt.scip import Expr, ExprCons, Term

from mist._base.counters import Counter, Stage
from mist._exact.handle import Handle
from mist._exact.mip.cuts import violated_cuts

# The least difference between two costs becomes UNIT in the objective, unless a coefficient would
# pass LARGEST. SCIP prunes a node only MARGIN - 1 or more above the dearest tree still wanted,
# which is a million times its feasibility tolerance.
UNIT = 100
LARGEST = 1e6
MARGIN = 2

STEPS_PER_PIVOT_AND_EDGE = 10
STEPS_PER_CALLBACK_AND_EDGE = 1_000
WALK_SHARE = float(os.environ.get("WALK", 0.1))
VERB = os.environ.get("MVERB")

SETTINGS = {
    "misc/catchctrlc": False,
    # These would reason from a model that lacks most of its connectivity constraints.
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "misc/scaleobj": False,
    # What is left after the LP is mostly parity, which {0, 1/2}-cuts close.
    "separating/zerohalf/freq": 1,
    "separating/zerohalf/maxroundsroot": -1,
    "separating/zerohalf/maxsepacutsroot": 500,
    "separating/maxstallroundsroot": 30,
    "constraints/linear/sepafreq": 0,
}
SETTINGS.update(eval(os.environ.get("SET", "{}")))


class Stopped(Exception):
    """The piece is over while its model is still being built."""


class BranchAndCut:
    """`pause` gets the steps done so far, and may block. `solving` gets the model once it has an
    LP, and None before that is freed."""

    def __init__(
        self, handle: Handle, pause: Callable[[float], None], solving: Callable[[Any], None]
    ) -> None:
        self.handle, self.pause, self.solving = handle, pause, solving
        self.costs, self.ends = handle.costs(), handle.ends()
        self.scale = min(UNIT / np.gcd.reduce(self.costs), LARGEST / self.costs.max())
        self.ceiling = handle.ceiling
        self.callbacks = 0
        self.steps = 0.0
        self.walked_at = 0.0
        self.failure: BaseException | None = None
        self.model = Model()
        self.model.hideOutput(not VERB)
        self.model.setHeuristics(SCIP_PARAMSETTING.OFF)
        self.model.setSeparating(SCIP_PARAMSETTING.OFF)
        if not os.environ.get("PRE"):
            self.model.setPresolve(SCIP_PARAMSETTING.OFF)
        self.model.setParams(SETTINGS)

    def checked(self, items: Iterable[Any]) -> Iterable[Any]:
        for i, item in enumerate(items):
            if i % 1024 == 0 and self.handle.is_over():
                raise Stopped
            yield item

    def require(self, variables: list[Any], low: float | None, high: float | None) -> None:
        terms = Expr(dict.fromkeys(map(Term, variables), 1.0))
        self.model.addCons(ExprCons(terms, lhs=low, rhs=high))

    def build(self) -> None:
        n, add = self.handle.n, self.model.addVar
        # A free hub is the best root: it needs no child, and it shortens every cut.
        self.root = int(np.argmax(np.bincount(self.ends.ravel()) + n * (self.costs == 0)))
        heads = self.ends[:, ::-1].ravel().tolist()
        self.arcs = [add(vtype="B", ub=int(head != self.root)) for head in self.checked(heads)]
        self.leaves = {
            v: add(vtype="B", obj=cost * self.scale)
            for v, cost in self.checked(enumerate(self.costs.tolist()))
            if cost
        }
        entering: list[list[int]] = [[] for _ in range(n)]
        for arc, head in self.checked(enumerate(heads)):
            entering[head].append(arc)
        for v, arcs in self.checked(enumerate(entering)):
            if v != self.root:
                self.require([self.arcs[arc] for arc in arcs], 1, 1)
            if v in self.leaves:
                children = [self.arcs[arc ^ 1] for arc in arcs]
                self.require([*children, self.leaves[v]], 1 + (v == self.root), None)
        for e in self.checked(range(self.handle.m)):
            self.require(self.arcs[2 * e : 2 * e + 2], None, 1)
        self.model.includeConshdlr(
            Connectivity(self),
            "connectivity",
            "the arcs form one tree",
            sepapriority=1_000_000,
            enfopriority=-1,  # after integrality
            chckpriority=-10_000_000,
            sepafreq=1,
            needscons=False,
        )
        self.model.includeEventhdlr(NodeWatcher(self), "nodes", "gives way between nodes")

    def run(self) -> None:
        try:
            self.build()
            self.model.setObjlimit(self.ceiling * self.scale + MARGIN)
            self.model.optimizeNogil()
        except Stopped:
            return
        if self.failure:
            raise self.failure
        # A search that was told to stop may have cut corners on its way out.
        if self.model.getStatus() == "infeasible" and not self.handle.is_over():
            self.handle.raise_bound(Stage.MIP, self.ceiling + 1)

    def guarded(self, action: Callable[[], int], fallback: int) -> dict[str, int]:
        """Run a callback. An exception must not unwind through SCIP, so it is kept for later."""
        try:
            if not self.failure and not self.handle.is_over():
                return {"result": action()}
        except BaseException as error:
            self.failure = error
        self.model.interruptSolve()
        return {"result": fallback}

    def exchange_news(self) -> int:
        """Report SCIP's bound, give way to other lanes, and learn of better trees."""
        bound = math.ceil((self.model.getDualbound() - MARGIN) / self.scale)
        self.handle.raise_bound(Stage.MIP, max(0, min(bound, self.ceiling + 1)))
        self.callbacks += 1
        self.steps = self.handle.steps + self.handle.m * (
            STEPS_PER_PIVOT_AND_EDGE * self.model.getNLPIterations()
            + STEPS_PER_CALLBACK_AND_EDGE * self.callbacks
        )
        self.pause(self.steps)
        if self.handle.ceiling < self.ceiling:
            self.ceiling = self.handle.ceiling
            self.model.setObjlimit(self.ceiling * self.scale + MARGIN)
        return int(SCIP_RESULT.DIDNOTFIND)

    def suggest(self, values: Any) -> None:
        steps = int(WALK_SHARE * (self.steps - self.walked_at))
        self.walked_at = self.steps + steps
        self.handle.suggest(Stage.MIP, values[0::2] + values[1::2], max(steps, 0))

    def add_cuts(self, values: Any, force: bool) -> int:
        cuts = violated_cuts(self.handle, self.root, values)
        self.handle.count(Counter.CUTS, len(cuts))
        for cut in cuts:
            row = self.model.createEmptyRowUnspec(lhs=1, local=False)
            self.model.cacheRowExtensions(row)
            for arc in cut:
                self.model.addVarToRow(row, self.arcs[arc], 1)
            self.model.flushRowExtensions(row)
            infeasible = self.model.addCut(row, forcecut=force)
            self.model.addPoolCut(row)
            self.model.releaseRow(row)
            if infeasible:
                return int(SCIP_RESULT.CUTOFF)
        return int(SCIP_RESULT.SEPARATED if cuts else SCIP_RESULT.DIDNOTFIND)

    def lp_values(self) -> Any:
        return np.array([arc.getLPSol() for arc in self.arcs])

    def separate(self) -> int:
        values = self.lp_values()
        self.suggest(values)
        self.exchange_news()
        return self.add_cuts(values, force=bool(os.environ.get("FORCE")))

    def enforce(self) -> int:
        """The LP's solution is whole: cut it off, as no tree or as one that is now known."""
        values = self.lp_values().round()
        self.suggest(values)
        self.exchange_news()
        result = self.add_cuts(values, force=True)
        if result != SCIP_RESULT.DIDNOTFIND:
            return result
        # Any tree with all these leaves costs as much as this one, or more.
        used = self.ends[values[0::2] + values[1::2] > 0]
        leaves = np.flatnonzero((np.bincount(used.ravel()) == 1) & (self.costs > 0)).tolist()
        self.require([self.leaves[v] for v in leaves], None, len(leaves) - 1)
        return int(SCIP_RESULT.CONSADDED)

    def reject(self, solution: Any) -> int:
        """A solution from outside the LP: the piece has it before SCIP is told to pass it over."""
        self.suggest(np.array([self.model.getSolVal(solution, arc) for arc in self.arcs]))
        return int(SCIP_RESULT.INFEASIBLE)


class Connectivity(Conshdlr):  # type: ignore[misc]
    def __init__(self, search: BranchAndCut) -> None:
        self.search = search

    def consinitsol(self, *_: Any) -> None:
        self.search.solving(self.model)

    def consexitsol(self, *_: Any) -> None:
        self.search.solving(None)

    def conssepalp(self, *_: Any) -> dict[str, int]:
        return self.search.guarded(self.search.separate, SCIP_RESULT.DIDNOTRUN)

    def consenfolp(self, *_: Any) -> dict[str, int]:
        return self.search.guarded(self.search.enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *_: Any) -> dict[str, int]:
        return self.conscheck(None, None)

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, int]:
        return self.search.guarded(lambda: self.search.reject(solution), SCIP_RESULT.INFEASIBLE)

    def conslock(self, _constraint: Any, kind: int, positive: int, negative: int) -> None:
        """No variable may be rounded either way without asking this handler."""
        for variable in (*self.search.arcs, *self.search.leaves.values()):
            self.model.addVarLocksType(variable, kind, positive + negative, positive + negative)


class NodeWatcher(Eventhdlr):  # type: ignore[misc]
    def __init__(self, search: BranchAndCut) -> None:
        self.search = search

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

    def eventexec(self, _event: Any) -> None:
        self.search.guarded(self.search.exchange_news, SCIP_RESULT.DIDNOTRUN)
