"""The first line `n m` or `n m 0` that some edge lists have, and that looks just like an edge."""

from __future__ import annotations

import numpy as np

from mist._io.text import Text
from mist._network.graph import Graph, Integers, from_ids, from_numbers, to_bytes


def is_counted(text: Text, line: int, ids: Integers, ends_in_zero: bool) -> bool:
    """Is the first row a count? Raises where it may as well be a count as an edge."""
    (n, m), body = ids[0].tolist(), ids[1:]
    if not len(body) or body.min() < 0 or body.max() > n or (body.min(), body.max()) == (0, n):
        return False
    if m == len(body):
        repeated = (np.sort(body, axis=1) == sorted((n, m))).all(axis=1).any()
        if m >= n or ends_in_zero or repeated:
            return True
        if m < n - 1 or len(np.unique(body)) < n:  # as a count it would leave vertices apart
            return False
        fault = "it may be an edge, or the numbers of vertices and edges"
    elif m >= n and (m != n + 1 or ends_in_zero) and 3 * len(np.unique(body)) >= n:
        # As an edge it would be a loop at the last vertex, or lead far past it.
        fault = f"as a header it declares {m:,} edges, but the file has {len(body):,}"
    else:
        return False
    raise text.error(
        line, f"`{n} {m}`: {fault}; format='edgelist' reads an edge, and format='mbv' a header"
    )


def counted_graph(text: Text, line: int, ids: Integers) -> Graph:
    """Vertices run from 1 to n, or from 0 where that occurs."""
    n, m = text.count(line, str(ids[0, 0]), "vertices"), text.count(line, str(ids[0, 1]))
    body = ids[1:]
    text.check_count(line, m, len(body))
    first = int(body.min(initial=1) > 0)
    if body.min(initial=0) < 0 or body.max(initial=0) >= n + first:
        if len(np.unique(body)) == n:
            return from_ids(body)
        raise text.error(line, f"the header declares {n:,} vertices, but ids run to {body.max()}")
    return from_numbers(range(first, first + n), to_bytes(body - first))
