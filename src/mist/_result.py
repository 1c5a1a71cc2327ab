"""What a solve returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mist._base.counters import Counter, Stage
from mist._graph import Graph, Label, Pair, ends_of, label_pairs, labels_at


class Progress(NamedTuple):
    """What ``on_progress`` gets: seconds so far, the best tree's value, and the bound."""

    elapsed: float
    value: int
    bound: int


@dataclass(frozen=True)
class Decision:
    """``answer`` is True, False, or None where time ran out. With True, ``edges`` is a witness."""

    answer: bool | None
    edges: list[Pair] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.answer is True


Progress.__module__ = Decision.__module__ = "mist"


class Result:
    """A spanning tree, and how far from the best it can be.

    Attributes
    ----------
    value : int
        The number, or the weight, of the internal vertices.
    bound : int
        No spanning tree has a higher value.
    """

    __module__ = "mist"

    def __init__(
        self, graph: Graph, tree: bytes, value: int, bound: int, seconds: float, counts: bytes
    ) -> None:
        self.value = value
        self.bound = bound
        self._graph = graph
        self._tree = tree  # a flag for each of the graph's edges
        self._seconds = seconds
        self._counts = counts

    @property
    def optimal(self) -> bool:
        """Is it proved that no tree is better?"""
        return self.value == self.bound

    @cached_property
    def edges(self) -> list[Pair]:
        """The tree's edges, in the caller's labels and in the input's order."""
        return label_pairs(self._graph, ends_of(self._graph)[self._flags])

    @cached_property
    def edge_indices(self) -> NDArray[np.intp]:
        """Where each of ``edges`` first stands in the input, loops and repeats counted."""
        kept = np.flatnonzero(self._flags)
        if self._graph._positions is None:
            return kept
        return np.frombuffer(self._graph._positions, np.int32)[kept].astype(np.intp)

    @cached_property
    def leaves(self) -> list[Label]:
        """The vertices with fewer than two edges in the tree."""
        return labels_at(self._graph, np.flatnonzero(self._degrees < 2))

    @cached_property
    def internal(self) -> list[Label]:
        """The vertices with two edges or more in the tree."""
        return labels_at(self._graph, np.flatnonzero(self._degrees >= 2))

    @cached_property
    def stats(self) -> dict[str, Any]:
        """Seconds, the pieces that each stage closed, work done, and firings by rule and case."""
        counts = np.frombuffer(self._counts, np.int64).tolist()
        stats: dict[str, Any] = {"seconds": self._seconds, "rules": {}, "cases": {}}
        for counter in list(Counter)[:-1]:
            name = counter.name.lower()
            kind, _, short = name.partition("_")
            if kind in ("rule", "case"):
                stats[kind + "s"][short] = counts[counter]
            else:
                stats[name] = counts[counter]
        closed = zip(Stage, counts[Counter.COUNTERS :], strict=False)
        stats["closed"] = {stage.name.lower(): count for stage, count in closed if count}
        return stats

    def to_networkx(self) -> Any:
        """The tree as a networkx graph, with copies of the input's attributes and edge keys."""
        import networkx as nx

        labels, details = self._graph._labels, self._graph._details
        tree = nx.Graph() if details.edge_keys is None else nx.MultiGraph()
        tree.graph.update(details.graph_data or {})
        tree.add_nodes_from(labels)
        for label, data in zip(labels, details.vertex_data or (), strict=False):
            tree.nodes[label].update(data)
        if details.coordinates is not None:
            for label, (x, y) in zip(labels, details.coordinates.tolist(), strict=True):
                if x == x:
                    tree.nodes[label]["pos"] = x, y
        for (u, v), i in zip(self.edges, self.edge_indices.tolist(), strict=True):
            data = dict(details.edge_data[i]) if details.edge_data else {}
            if details.edge_ids is not None:
                data["id"] = details.edge_ids[i]
            key = () if details.edge_keys is None else (details.edge_keys[i],)
            tree.add_edges_from([(u, v, *key, data)])
        return tree

    @property
    def _flags(self) -> NDArray[np.bool_]:
        return np.frombuffer(self._tree, np.bool_)

    @cached_property
    def _degrees(self) -> NDArray[np.intp]:
        return np.bincount(ends_of(self._graph)[self._flags].ravel(), minlength=self._graph.n)

    def __repr__(self) -> str:
        return (
            f"<mist.Result: value {self.value:,}, "
            f"{'optimal' if self.optimal else f'bound {self.bound:,}'}, "
            f"{np.count_nonzero(self._degrees < 2):,} leaves of {self._graph.n:,} vertices>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return {
            "format": 1,
            "graph": self._graph,
            "tree": self._tree,
            "value": self.value,
            "bound": self.bound,
            "stats": self.stats,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._graph, self._tree = state["graph"], state["tree"]
        self.value, self.bound, self.stats = state["value"], state["bound"], state["stats"]
