"""A spanning tree, mapped back to the user's labels."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._network.graph import Graph, Label, Pair, ends_of, label_pairs, labels_at


class Tree(ABC):
    """What every answer has, whatever the question was."""

    _graph: Graph
    _tree: bytes  # a flag for each of the graph's edges

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """How good the tree is, as JSON has it."""

    @abstractmethod
    def _headline(self) -> str:
        """The same, as the title of a picture."""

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
