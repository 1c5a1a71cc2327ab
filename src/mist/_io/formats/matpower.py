"""MATPOWER cases. Buses are vertices, and branches in service are edges, known by their row."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mist._io.text import Network, Text
from mist._network.graph import Details, Graph

STATUS = 10  # the column of BR_STATUS, from 0
TABLE = re.compile(r"(?:\w+\.)?(bus|branch)\s*=\s*\[", re.I)
MARK = re.compile(r"^[ \t]*(function\b.*=|(\w+\.)?(bus|branch)[ \t]*=[ \t]*\[)", re.I | re.M)
# Cases may convert units in code, which is harmless. Code that changes the topology is not.
REWIRING = re.compile(
    r"\w+\.branch\s*\([^=]*,\s*(:|1|2|11|F_BUS|T_BUS|BR_STATUS)\s*\)\s*=(?!=)", re.I
)

Row = tuple[int, list[str]]


def matches(head: str) -> bool:
    return bool(MARK.search(head))


def read(text: Text) -> Iterator[Graph]:
    tables, network = _tables(text), Network(text)
    for name in ("bus", "branch"):
        if name not in tables:
            raise text.error(text.last_line, f"no table mpc.{name}; is the file cut short?")
    for line, cells in tables["bus"]:
        network.add_vertex(line, _whole(text, line, cells[0]))
    width = len(tables["branch"][0][1]) if tables["branch"] else 0
    for line, cells in tables["branch"]:
        if len(cells) < 2 or (len(cells) <= STATUS and len(cells) != width):
            raise text.error(line, f"this branch has only {len(cells)} columns")
        u, v = _whole(text, line, cells[0]), _whole(text, line, cells[1])
        in_service = len(cells) <= STATUS or _whole(text, line, cells[STATUS]) != "0"
        network.add_edge(line, u, v if in_service else u)
    yield network.graph(Details(edge_ids=range(1, len(network.edges) + 1)))


def _whole(text: Text, line: int, cell: str) -> str:
    try:
        if float(cell).is_integer():
            return str(int(float(cell)))
    except ValueError:
        pass
    raise text.error(line, f"{cell[:40]!r} is not a whole number")


def _statements(text: Text) -> Iterator[tuple[int, str]]:
    """The lines without comments, joined where they end in three dots."""
    depth, carried = 0, ""
    for number, line in text.lines():
        if line in ("%{", "%}"):
            depth = max(0, depth + (1 if line == "%{" else -1))
        elif not depth:
            code, dots, _ = re.split("[%#]", line)[0].partition("...")
            carried += " " + code
            if not dots:
                yield number, carried.strip()
                carried = ""


def _tables(text: Text) -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    rows = None
    for number, line in _statements(text):
        if rows is None and (start := TABLE.match(line)):
            rows = tables[start[1].lower()] = []
            line = line[start.end() :]
        if rows is not None:
            line, end, _ = line.partition("]")
            cells = (row.replace(",", " ").split() for row in line.split(";"))
            rows += ((number, row) for row in cells if row)
            rows = None if end else rows
        elif REWIRING.match(line):
            raise text.error(number, "this code changes the branches; run it, and save the case")
    if rows is not None:
        raise text.error(text.last_line, "a table has no closing bracket; is the file cut short?")
    return tables
