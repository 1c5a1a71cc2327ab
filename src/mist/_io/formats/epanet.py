"""EPANET input files. Junctions, reservoirs and tanks are vertices; pipes, pumps and valves are
edges, whether open or closed."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mist._io.text import Network, Text, coordinate_array, typed
from mist._network.graph import Details, Graph

# Sections by their first letters, so that [PIPE] is not passed over as unknown.
NODES = ("JUNC", "RESE", "TANK")
LINKS = ("PIPE", "PUMP", "VALV")
WORD = re.compile(r'"([^"]*)"|(\S+)')
MARK = re.compile(
    r"^[ \t]*\[ *(TITLE|JUNCTIONS|RESERVOIRS|TANKS|PIPES|PUMPS|VALVES|OPTIONS) *\]", re.I | re.M
)


def matches(head: str) -> bool:
    return bool(MARK.search(head))


def read(text: Text) -> Iterator[Graph]:
    network, section = Network(text), ""
    links: dict[str, None] = {}
    points = {}
    for number, line in text.lines(";"):
        if line.startswith("["):
            section = line[1:].strip().upper()[:4]
            if section.rstrip("] ") == "END":
                break
            continue
        words = [quoted or bare for quoted, bare in WORD.findall(line)]
        if section in NODES:
            network.add_vertex(number, words[0])
        elif section in LINKS:
            if len(words) < 3:
                raise text.error(number, f"a link needs an id and two nodes, not {line[:40]!r}")
            if words[0] in links:
                raise text.error(number, f"the link {words[0]!r} is declared twice")
            links[words[0]] = None
            network.add_edge(number, words[1], words[2])
        elif section == "COOR":
            points[words[0]] = text.point(number, words[1:])
    if not links:
        raise text.error(text.last_line, "no [PIPES], [PUMPS] or [VALVES]; is the file cut short?")
    if not network.numbers:  # an excerpt with links alone
        network.declare_all_ends()
    known = {network.numbers[name]: xy for name, xy in points.items() if name in network.numbers}
    yield network.graph(Details(coordinate_array(len(network.numbers), known), typed(links)))
