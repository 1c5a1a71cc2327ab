"""What `design` returns."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._api.solution import Finished, Solution
from mist._base.wording import counted
from mist._network.complete import CompleteGraph
from mist._network.costs import Costs, Prizes, costs_from, with_gains
from mist._network.graph import Graph, Integers, Label, labels_at
from mist._network.rounding import Scale
from mist._network.terms import Terms

COST_ARRAYS = "leaf", "branch", "link"


class Design(Solution):
    """A tree, its cost, and how far from the cheapest it can be.

    Attributes
    ----------
    cost : int or float
        Of the tree's leaves, branch vertices and links, and the prizes of ``omitted``, in the
        numbers given. It is an int where all costs are whole.
    bound : int or float
        No tree within the limits costs less.
    unit : int or float
        The search rounded each cost down to a multiple of this.
    """

    __module__ = "mist"

    def __init__(
        self, graph: Graph, terms: Terms, finished: Finished, costs: Costs, scale: Scale
    ) -> None:
        """The objective and the bound are exact, and in the numbers given."""
        Solution.__init__(self, graph, terms, finished)
        cost, bound = finished[2:4]
        self._by_way = costs, graph, finished[0]
        self.cost, self.bound = costs.amount(cost), costs.amount(bound)
        self.unit: float = 1 / 10**scale.decimals if scale.decimals > 0 else 10**-scale.decimals
        self._optimal = costs.is_optimal(graph, *finished[:4])
        self._is_rounded = not scale.is_lossless

    @cached_property
    def _costs(self) -> Costs:
        """With directions this reads all links, which a time limit should not wait for."""
        costs, graph, ways = self._by_way
        return costs.along(graph, ways)

    @property
    def optimal(self) -> bool:
        """Is it proved that no tree is cheaper? Where costs have more than six decimals, one may
        be cheaper by one part in 100,000."""
        return self._optimal

    @cached_property
    def omitted(self) -> list[Label]:
        """The vertices that the tree leaves out, which it may with ``terminals`` or ``prize``."""
        return labels_at(self._graph, np.flatnonzero(self._omitted))

    @property
    def _missed(self) -> Integers:
        """Those with a prize, and those that the graph calls terminals."""
        prizes = self._costs.prizes
        matters = prizes.values > 0 if prizes else np.zeros(self._graph.n, bool)
        matters[np.frombuffer(self._graph._details.terminals or b"", np.int32)] = True
        return np.flatnonzero(matters & self._omitted)

    @cached_property
    def _link_rows(self) -> NDArray[np.intp]:
        return self._costs.rows[self._flags].astype(np.intp)

    def _restrict(self, whole: CompleteGraph) -> Integers:
        costs, edges, n = self._costs, super()._restrict(whole), whole.n
        self.__dict__.pop("_by_way", None)  # it holds every pair
        own = costs.leaf[:n], costs.branch[:n], costs.link[costs.rows[edges]], costs.limit[: 4 * n]
        self._costs = costs_from(
            self._graph, *own, self._fixed_links, prizes=costs.prizes
        )._replace(is_whole=costs.is_whole, gains=costs.gains)
        return edges

    def _figures(self) -> dict[str, Any]:
        parts = self._costs.split(self._degrees, self._link_rows, self._omitted)
        spent = dict(zip(("edge_cost", "leaf_cost", "branch_cost", "prize"), parts, strict=False))
        status = self._status(self.bound, self.optimal)
        omitted = {"omitted": self.omitted} if self._optional else {}
        return {"cost": self.cost, **status, "unit": self.unit, **spent, **omitted}

    def _headline(self) -> str:
        digits = "," if self._costs.is_whole else ",.10g"
        if self.optimal and self.bound != self.cost:  # within the tolerance, which would puzzle
            return f"Cost {self.cost:{digits}} (optimal)"
        verdict = "optimal" if self.optimal else "not proved optimal"
        return f"Cost {self.cost:{digits}}, bound {self.bound:{digits}} ({verdict})"

    def __repr__(self) -> str:
        return (
            f"<mist.Design: cost {self.cost:,}, "
            f"{'optimal' if self.optimal else f'bound {self.bound:,}'}, "
            f"{counted(int((self._degrees < 2).sum()), 'leaf', 'leaves')} and "
            f"{counted(int((self._degrees > 2).sum()), 'branch', 'branches')} of "
            f"{counted(len(self._inside), 'vertex', 'vertices')}"
            + (f", {self._omitted.sum():,} omitted>" if self._optional else ">")
        )

    def __getstate__(self) -> dict[str, Any]:
        costs = self._costs
        prizes = {"prize": costs.prizes.values.tobytes()} if costs.prizes else {}
        return super().__getstate__() | {
            "costs": {name: getattr(costs, name).tobytes() for name in COST_ARRAYS} | prizes,
            "limit": costs.limit,
            "asked": costs.asked,
            "figures": (self.cost, self.bound, self.unit, self._optimal, self._is_rounded),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _from_format_1(state) if state["format"] == 1 else state
        super().__setstate__(state)
        self.cost, self.bound, self.unit, self._optimal, self._is_rounded = state["figures"]
        leaf, branch, link = (np.frombuffer(state["costs"][name]) for name in COST_ARRAYS)
        flags = self._optional
        prizes = flags and Prizes(np.frombuffer(state["costs"]["prize"]), flags[0])
        costs = costs_from(
            self._graph, leaf, branch, link, state["limit"], state["asked"], prizes=prizes
        )
        self._costs = with_gains(costs)._replace(is_whole=isinstance(self.cost, int))
        self._fixed_links = costs.asked


def _from_format_1(state: dict[str, Any]) -> dict[str, Any]:
    """It kept only the rounded costs, in units of 10^-decimals, so its figures stay in those."""
    costs, (cost, bound) = state["costs"], state["units"]
    decimals = costs["decimals"]
    arrays = {name: np.frombuffer(costs[name], np.int64) / 10.0**decimals for name in COST_ARRAYS}
    amounts = [units / 10**decimals if decimals else units for units in (cost, bound, 1)]
    return state | {
        "costs": {name: array.tobytes() for name, array in arrays.items()},
        "limit": costs["limit"],
        "asked": costs["asked"],
        "figures": (*amounts, cost == bound, costs["is_rounded"]),
    }
