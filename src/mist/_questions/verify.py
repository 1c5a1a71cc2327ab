"""`verify`."""

from __future__ import annotations

from typing import Any

import numpy as np

from mist._network.checks import disconnection, tree_edges
from mist._network.graph import ends_of
from mist._questions.source import as_graph


def verify(graph: Any, edges: Any, *, forest: bool = False) -> int:
    """Check that ``edges`` form a spanning tree of ``graph``, and count its internal vertices.

    ``edges`` may be pairs, links or their ids, a `Result` or a networkx graph.
    With ``forest=True`` a disconnected
    graph needs a spanning tree of each component.

    Raises
    ------
    InvalidTreeError
        Saying which edge is foreign or closes a cycle, or which vertex is not reached.

    Examples
    --------
    >>> import mist
    >>> mist.verify([(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2)])
    1
    """
    graph = as_graph(graph)
    if not forest and (error := disconnection(graph)):
        raise error
    ends = ends_of(graph)[tree_edges(graph, edges, "edges")]
    return int(np.count_nonzero(np.bincount(ends.ravel()) >= 2))
