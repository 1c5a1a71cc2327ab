"""METIS: `n m [fmt [ncon]]`, then one line of neighbours for each vertex."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from mist._io.text import Text
from mist._network.graph import UNDIRECTED, Graph, from_numbers, to_bytes

HEADER = re.compile(r"^[ \t]*([0-9]{1,18})[ \t]+[0-9]{1,18}([ \t]+[0-9]+){0,2}[ \t]*$", re.M)


def _header(text: Text) -> re.Match[str] | None:
    header = HEADER.search(text.head)
    return (
        None
        if not header or re.search(r"^[ \t]*[^%\s]", text.head[: header.start()], re.M)
        else header
    )


def has_fitting_header(text: Text) -> bool:
    """Do the first line's counts allow the ids on the second?"""
    header = _header(text)
    after = (
        re.search(r"^[ \t]*([0-9]{1,18})\s", text.head[header.end() :], re.M) if header else None
    )
    if not header or not after:
        return False
    n, m = map(int, header[0].split()[:2])
    return m >= n - 1 > 1 and (len(header[0].split()) > 2 or 1 <= int(after[1]) <= n)


def may_match(text: Text) -> bool:
    """METIS has no mark of its own. This is the cheap half of the test; `read` is the rest."""
    if not (header := _header(text)):
        return False
    data, lines = text.data, text.data.count(b"\n")
    unused = header.start() + (data.count(b"%") if b"%" in data else 0)
    unused += len(data) - len(data.rstrip()) if data[-2:].isspace() else 1
    return lines - unused <= int(header[1]) <= lines


def read(text: Text) -> Iterator[Graph]:
    lines = [
        (number, line.split())
        for number, line in enumerate(text.string.split("\n"), 1)
        if not line.lstrip().startswith("%")
    ]
    first = next((i for i, (_, words) in enumerate(lines) if words), 0)
    header, words = lines[first] if lines else (1, [])
    flags = words[2].zfill(3) if len(words) > 2 else "000"
    if not 2 <= len(words) <= 4 or not re.fullmatch("[01]{3}", flags):
        raise text.error(header, "expected `VERTICES EDGES`, and perhaps up to three binary flags")
    n, m = text.count(header, words[0], "vertices"), text.count(header, words[1])
    has_size, has_weights, edge_weights = map(int, flags)
    weights = text.count(header, words[3], "weights") if len(words) > 3 else 1
    rows = lines[first + 1 :]
    while len(rows) > n and not rows[-1][1]:  # an empty line is a vertex with no neighbours
        rows.pop()
    text.check_count(header, n, len(rows), "vertices")

    arcs: list[tuple[int, int]] = []
    for u, (number, words) in enumerate(rows):
        around = words[has_size + has_weights * max(weights, 1) :]
        if len(around) % (1 + edge_weights):
            raise text.error(number, "the last neighbour has no edge weight")
        arcs += ((u, text.vertex(number, word, n)) for word in around[:: 1 + edge_weights])
    for u, v in Counter(arcs) - Counter((v, u) for u, v in arcs):
        raise text.error(rows[u][0], f"{u + 1} lists {v + 1}, but {v + 1} does not list {u + 1}")
    text.check_count(header, m, (len(arcs) + 1) // 2)
    yield from_numbers(range(1, n + 1), to_bytes([(u, v) for u, v in arcs if u <= v]), UNDIRECTED)
