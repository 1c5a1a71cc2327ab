"""SteinLib's STP: the sections Graph, Terminals and Coordinates."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from mist._io.text import Text, coordinate_array
from mist._network.graph import Details, Graph, from_numbers, to_bytes
from mist._network.records import Columns, Lazy, weight_column, weight_of


def matches(head: str) -> bool:
    return bool(re.search(r"^[ \t]*(33D32945|SECTION[ \t]+Graph[ \t]*$)", head, re.I | re.M))


def read(text: Text) -> Iterator[Graph]:
    section, n, declared = "", None, []
    ends: list[int] = []
    points, two_way, weights = {}, bytearray(), []
    listed: list[tuple[int, list[str]]] | None = None  # the lines of the section Terminals
    for number, line in text.lines("#"):
        key, *values = line.lower().split()
        if key in ("e", "a") and section == "graph" and len(values) > 1 and n is not None:
            ends += text.vertex(number, values[0], n), text.vertex(number, values[1], n)
            two_way.append(key == "e")
            weights.append(values[2] if len(values) > 2 else "")
        elif key in ("section", "end"):
            section = " ".join(values) if key == "section" else ""
            listed = listed or ([] if section == "terminals" else listed)
        elif section == "terminals" and listed is not None:
            listed.append((number, [key, *values]))
        elif section == "graph" and key == "nodes" and values and n is None:
            n = text.count(number, values[0], "vertices")
        elif section == "graph" and key in ("edges", "arcs") and values:
            declared.append((number, text.count(number, values[0])))
        elif section == "graph" and key != "obstacles":
            raise text.error(number, f"expected `Nodes N` and then `E U V`, not {line[:40]!r}")
        elif section == "coordinates" and key.startswith("dd") and values and n:
            points[text.vertex(number, values[0], n)] = text.point(number, values[1:])
    if n is None or section == "graph":
        raise text.error(text.last_line, "no whole SECTION Graph; is the file cut short?")
    if declared:
        text.check_count(declared[0][0], sum(count for _, count in declared), len(ends) // 2)
    if section == "terminals" and not _is_whole(text, listed or []):
        raise text.error(text.last_line, "no whole SECTION Terminals; is the file cut short?")
    terminals, prizes = (None, {}) if listed is None else _terminals(text, listed, n)
    # An array for a handful of points would let the header decide how much is allocated.
    coordinates = coordinate_array(n, points) if 2 * len(points) >= n else None
    details = Details(
        coordinates,
        edge_data=weight_column(lambda: list(map(weight_of, weights))) if any(weights) else None,
        vertex_data=_prize_column(n, prizes) if prizes else None,
        terminals=terminals,
        two_way=bytes(two_way),
        is_directed=0 in two_way,
    )
    yield from_numbers(range(1, n + 1), to_bytes(ends), details)


def _is_whole(text: Text, lines: list[tuple[int, list[str]]]) -> bool:
    """Without its END the section needs a count, and a last number that cannot have lost digits."""
    has_count = bool(lines) and lines[0][1][0] == "terminals"
    return has_count and (lines[-1][1] == ["eof"] or text.string[-1].isspace())


def _terminals(
    text: Text, lines: list[tuple[int, list[str]]], n: int
) -> tuple[bytes | None, dict[int, Any]]:
    """Those that must be in the tree, and the prizes of `TP` lines. A root must be in it too.

    Lines of other problems, such as a `T` with a weight, make the terminals unknown.
    """
    terminals, prizes, declared, count, roots, is_known = set(), {}, None, 0, 0, True
    for number, (key, *values) in lines:
        if key == "terminals" and values:
            declared = number, text.count(number, values[0])
        elif key in ("t", "root", "rootp") and len(values) == 1:
            terminals.add(text.vertex(number, values[0], n))
        elif key == "tp" and len(values) == 2:
            prizes[text.vertex(number, values[0], n)] = weight_of(values[1])
        elif key != "eof":
            is_known = False
        count += key.startswith("t") and key != "terminals"
        roots += key.startswith("root")
    if declared and is_known and declared[1] not in (count, count + roots):  # a root may count
        raise text.error(
            declared[0],
            f"{declared[1]:,} terminals are declared, but {count:,} are listed; "
            "is the file cut short?",
        )
    return to_bytes(sorted(terminals)) if is_known else None, prizes


def _prize_column(n: int, prizes: dict[int, Any]) -> Columns:
    return Columns({"prize": Lazy(lambda: [prizes.get(v, 0) for v in range(n)])})
