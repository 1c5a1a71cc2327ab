"""The graph that a question is about."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from mist._network.adapters import from_object
from mist._network.graph import Graph


def as_graph(source: Any, directed: bool = False) -> Graph:
    """The `Graph` of an object or a path. It has at least one vertex."""
    # The test for a path is slow beside a small array's whole solve.
    if type(source) is not np.ndarray and isinstance(source, str | os.PathLike):
        from mist._io.reading import read

        source = read(source, directed=directed)
    return from_object(source, directed)
