"""What a solve returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mist._api.solution import Finished, Solution
from mist._base.wording import counted
from mist._network.graph import Graph, Pair
from mist._network.terms import Terms


class Progress(NamedTuple):
    """What ``on_progress`` gets: seconds so far, the best tree's value, and the bound."""

    elapsed: float
    value: float  # an int, but for a design's fractional costs
    bound: float


@dataclass(frozen=True)
class Decision:
    """``answer`` is True, False, or None where time ran out. With True, ``edges`` is a witness.

    ``stats`` has the seconds, and the kernel's vertices, edges and k: all 0 where none was needed.
    """

    answer: bool | None
    edges: list[Pair] | None = field(default=None, repr=False)
    stats: dict[str, Any] | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.answer is True


Progress.__module__ = Decision.__module__ = "mist"


class Result(Solution):
    """A spanning tree, and how far from the best it can be.

    Attributes
    ----------
    value : int
        The number, or the weight, of the internal vertices.
    bound : int
        No spanning tree has a higher value.
    """

    __module__ = "mist"

    def __init__(self, graph: Graph, terms: Terms, finished: Finished) -> None:
        Solution.__init__(self, graph, terms, finished)
        self.value: int = -finished[2]
        self.bound: int = -finished[3]

    @property
    def optimal(self) -> bool:
        """Is it proved that no tree is better?"""
        return self.value == self.bound

    def _figures(self) -> dict[str, Any]:
        return {"value": self.value} | self._status(self.bound, self.optimal)

    def _headline(self) -> str:
        verdict = "optimal" if self.optimal else "not proved optimal"
        return f"Internal vertices: value {self.value:,}, bound {self.bound:,} ({verdict})"

    def __repr__(self) -> str:
        return (
            f"<mist.Result: value {self.value:,}, "
            f"{'optimal' if self.optimal else f'bound {self.bound:,}'}, "
            f"{counted(int((self._degrees < 2).sum()), 'leaf', 'leaves')} of "
            f"{counted(self._graph.n, 'vertex', 'vertices')}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        own = {"fixed_links": self._fixed_links, "value": self.value, "bound": self.bound}
        return super().__getstate__() | own

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._fixed_links = state.get("fixed_links")  # format 1 has none
        self.value, self.bound = state["value"], state["bound"]
