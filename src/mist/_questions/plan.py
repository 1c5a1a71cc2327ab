"""What `design` returns."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._network.costs import Costs
from mist._network.graph import Graph
from mist._network.links import link_for_each_edge
from mist._questions.answer import Answer


class Design(Answer):
    """A spanning tree, its cost, and how far from the cheapest it can be.

    Attributes
    ----------
    cost
        Of the tree's leaves, branch vertices and links, in the unit that the costs came in.
    bound
        No spanning tree within the limits costs less.
    unit
        Each cost was rounded to a multiple of this. It is 1 where all were whole.
    """

    __module__ = "mist"

    def __init__(
        self,
        graph: Graph,
        tree: bytes,
        cost: int,
        bound: int,
        seconds: float,
        counts: bytes,
        costs: Costs,
    ) -> None:
        self._graph, self._tree, self._seconds, self._counts = graph, tree, seconds, counts
        self._take(costs, cost, bound)

    def _take(self, costs: Costs, cost: int, bound: int) -> None:
        self._costs, self._fixed_links, self._units = costs, costs.asked, (cost, bound)
        self.cost, self.bound, self.unit = costs.amount(cost), costs.amount(bound), costs.amount(1)

    @property
    def optimal(self) -> bool:
        """Is it proved that no tree is cheaper, under the rounded costs?"""
        return self._units[0] == self._units[1]

    @cached_property
    def edge_indices(self) -> NDArray[np.intp]:
        """Where each of ``links`` stands in the input, loops and repeats counted."""
        prices = np.frombuffer(self._costs.link, np.int64)
        return link_for_each_edge(self._graph, self._fixed_links, prices)[self._flags].astype(
            np.intp
        )

    def _figures(self) -> dict[str, Any]:
        parts = map(self._costs.amount, self._costs.split(self._degrees, self.edge_indices))
        return {
            "cost": self.cost,
            "bound": self.bound,
            "optimal": self.optimal,
            "seconds": self.stats["seconds"],
            "unit": self.unit,
            **dict(zip(("edge_cost", "leaf_cost", "branch_cost"), parts, strict=True)),
        }

    def _headline(self) -> str:
        verdict = "optimal" if self.optimal else "not proved optimal"
        return f"Cost {self.cost:,}, bound {self.bound:,} ({verdict})"

    def __repr__(self) -> str:
        return (
            f"<mist.Design: cost {self.cost:,}, "
            f"{'optimal' if self.optimal else f'bound {self.bound:,}'}, "
            f"{np.count_nonzero(self._degrees < 2):,} leaves and "
            f"{np.count_nonzero(self._degrees > 2):,} branches of {self._graph.n:,} vertices>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": 1,
            "graph": self._graph,
            "tree": self._tree,
            "costs": self._costs._asdict(),
            "units": self._units,
            "stats": self.stats,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._graph, self._tree, self.stats = state["graph"], state["tree"], state["stats"]
        self._take(Costs(**state["costs"]), *state["units"])
