"""A tree, mapped back to the user's labels."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mist._model.instance import Way
from mist._network.complete import CompleteGraph, PairLinks, links_of_rows, rows_of_pairs, subgraph
from mist._network.graph import (
    Graph,
    Integers,
    Label,
    Link,
    Pair,
    components,
    ends_of,
    label_pairs,
    labels_at,
    links_at,
)
from mist._network.links import FREE, REQUIRED, Flags, link_for_each_edge


class Tree(ABC):
    """What every answer has, whatever the question was."""

    _graph: Graph
    _tree: bytes  # a flag for each of the graph's edges
    _fixed_links: bytes | None  # what was asked of each link; see `links.py`
    _directions: tuple[int, bytes] | None = None  # the root, and the Way taken along each edge
    _supply: tuple[bytes, bytes] | None = None  # the sources as int32, and the Ways away from them
    _optional: tuple[bytes, bytes] | None = None  # flags for the terminals, and for the omitted

    @abstractmethod
    def _figures(self) -> dict[str, Any]:
        """The objective, the bound and the status, as the keys of a JSON record."""

    @abstractmethod
    def _headline(self) -> str:
        """The objective and the bound, as the title of a picture."""

    @cached_property
    def edges(self) -> list[Pair]:
        """The tree's edges, in the caller's labels and in the input's order.

        In a directed tree, and with sources, each is a parent and its child.
        """
        return label_pairs(self._graph, self._ends)

    @cached_property
    def edge_indices(self) -> NDArray[np.intp]:
        """Where each of ``links`` stands in the input, loops and repeats counted."""
        if self._graph._details.whole is None:
            return self._link_rows
        return rows_of_pairs(self._graph.n, self._ends)

    @cached_property
    def links(self) -> list[Link]:
        """The tree's links, in the order of ``edges``."""
        if (whole := self._graph._details.whole) is not None:
            return links_of_rows(whole, self.edge_indices)
        return links_at(self._graph, self._link_rows.tolist())

    @cached_property
    def unused(self) -> Sequence[Link]:
        """The links to close, or not to build: all others, but for required ones in parallel.

        It is a list, but for points and distances a sequence that makes each link when asked.
        """
        if (whole := self._graph._details.whole) is not None:
            return PairLinks(whole, np.unique(self.edge_indices))
        return links_at(self._graph, self._unused_rows.tolist())

    @cached_property
    def source_of(self) -> dict[Label, Label] | None:
        """The source that feeds each vertex, and each source itself. None without sources."""
        if not self._supply:
            return None
        fed, feeders = (
            labels_at(self._graph, v) for v in (self._inside, self._feeders[self._inside])
        )
        return dict(zip(fed, feeders, strict=True))

    @cached_property
    def leaves(self) -> list[Label]:
        """The vertices with fewer than two edges in the tree; in a directed one, no child.

        A source is never one.
        """
        return labels_at(self._graph, np.flatnonzero(self._degrees < 2))

    @cached_property
    def internal(self) -> list[Label]:
        """The vertices with two edges or more in the tree; in a directed one, a child.

        All sources are among them.
        """
        degrees = self._degrees * ~self._omitted if self._optional else self._degrees
        return labels_at(self._graph, np.flatnonzero(degrees >= 2))

    @cached_property
    def branches(self) -> list[Label]:
        """The vertices with three edges or more in the tree. A directed tree's root needs only two,
        unless it is a source."""
        return labels_at(self._graph, np.flatnonzero(self._degrees >= 3))

    def to_networkx(self) -> Any:
        """The tree as a networkx graph, with copies of the input's attributes and edge keys."""
        import networkx as nx

        labels, details = self._graph._labels, self._graph._details
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self._directions else (nx.Graph, nx.MultiGraph)
        tree = kinds[details.edge_keys is not None]()
        tree.graph.update(details.graph_data or {})
        tree.add_nodes_from(labels)
        for label, data in zip(labels, details.vertex_data or (), strict=False):
            tree.nodes[label].update(data)
        if details.coordinates is not None:
            for label, (x, y) in zip(labels, details.coordinates.tolist(), strict=True):
                if x == x:
                    tree.nodes[label]["pos"] = x, y
        for (u, v), i in zip(self.edges, self._link_rows.tolist(), strict=True):
            data = dict(details.edge_data[i]) if details.edge_data else {}
            if details.edge_ids is not None and details.edge_ids[i] is not None:
                data["id"] = details.edge_ids[i]
            key = () if details.edge_keys is None else (details.edge_keys[i],)
            tree.add_edges_from([(u, v, *key, data)])
        tree.remove_nodes_from(labels_at(self._graph, np.flatnonzero(self._omitted)))
        return tree

    def _restrict(self, whole: CompleteGraph) -> Integers:
        """Move onto the subgraph of `whole` that has only this tree, so that nothing that is made
        from it lists all pairs. Returns the edges that it had before, in their new order."""
        edges = np.flatnonzero(self._flags)
        ends = ends_of(self._graph)[edges] % whole.n  # vertex n is the twin of vertex 0
        edges = edges[np.unique(rows_of_pairs(whole.n, ends), return_index=True)[1]]

        def kept(by_edge: bytes) -> bytes:
            return np.frombuffer(by_edge, np.uint8)[edges].tobytes()

        if self._fixed_links is not None:
            rows = link_for_each_edge(self._graph, self._fixed_links)
            self._fixed_links = self._asked[rows[edges]].tobytes()
        if self._directions:
            self._directions = self._directions[0], kept(self._directions[1])
        if self._supply:
            self._supply = self._supply[0], kept(self._supply[1])
        self._graph, self._tree = subgraph(whole, ends), kept(self._tree)
        return edges

    @property
    def _input(self) -> Graph:
        """The graph that the caller gave."""
        whole: Graph | None = self._graph._details.whole
        return whole or self._graph

    @cached_property
    def _link_rows(self) -> NDArray[np.intp]:
        """Where each of ``links`` stands in `_graph`."""
        rows = link_for_each_edge(self._graph, self._fixed_links)
        return rows[self._flags].astype(np.intp)

    @property
    def _asked(self) -> NDArray[np.uint8]:
        if self._fixed_links is None:
            return np.full(len(self._graph.links), FREE, np.uint8)
        return np.frombuffer(self._fixed_links, np.uint8)

    @property
    def _parallel_rows(self) -> NDArray[np.intp]:
        """The required links that run beside one of ``links``."""
        beside = self._asked == REQUIRED
        beside[self._link_rows] = False
        return np.flatnonzero(beside)

    @property
    def _kept_rows(self) -> NDArray[np.intp]:
        return np.concatenate((self._link_rows, self._parallel_rows))

    @property
    def _unused_rows(self) -> NDArray[np.intp]:
        return np.delete(np.arange(len(self._graph.links)), self._kept_rows)

    @property
    def _flags(self) -> NDArray[np.bool_]:
        return np.frombuffer(self._tree, np.bool_)

    @property
    def _ends(self) -> Integers:
        ends = ends_of(self._graph)[self._flags]
        if oriented := self._supply or self._directions:
            is_back = np.frombuffer(oriented[1], np.uint8)[self._flags] == Way.BACKWARD
            ends[is_back] = ends[is_back, ::-1]
        return ends

    @property
    def _sources(self) -> Integers:
        return np.frombuffer(self._supply[0] if self._supply else b"", np.int32)

    @cached_property
    def _feeders(self) -> Integers:
        """With sources: for each vertex the number of its own, or itself if it is left out."""
        leaders = components(self._graph.n, self._ends)[0]
        feeders = np.arange(len(leaders), dtype=np.int32)
        feeders[leaders[self._sources]] = self._sources
        return feeders[leaders]

    @cached_property
    def _degrees(self) -> Integers:
        root = self._directions[0] if self._directions else -1
        sources = self._sources if self._supply else None
        return degrees_of(self._graph, self._ends, root, sources, self._optional and self._omitted)

    @property
    def _omitted(self) -> Flags:
        return np.frombuffer(
            self._optional[1] if self._optional else bytes(self._graph.n), np.bool_
        )

    @property
    def _inside(self) -> Integers:
        return np.flatnonzero(~self._omitted)

    @property
    def _missed(self) -> Integers:
        """The omitted vertices that matter to a reader, unlike a street corner."""
        return np.zeros(0, np.intp)


def degrees_of(
    graph: Graph, ends: Integers, root: int, sources: Integers | None, omitted: Flags | None = None
) -> Integers:
    """As they count for leaves and branches. A root gets one more, as if it had a parent. A source
    has 2 at least, since it is never a leaf. An omitted vertex is neither, so it has 2."""
    degrees = np.bincount(ends.ravel(), minlength=graph.n)
    if sources is not None:
        degrees[sources] = np.maximum(degrees[sources], 2)
    elif root >= 0:
        degrees[root] += 1
    if omitted is not None:
        degrees[omitted] = 2
    return degrees
