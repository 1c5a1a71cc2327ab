"""Writing a tree, by the file's extension and all at once."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import sys
from collections.abc import Callable
from typing import IO, Any
from xml.sax.saxutils import quoteattr

from mist._errors import OptionError
from mist._io.atomic import replacing
from mist._network.graph import Label
from mist._network.tree import Tree

NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def edge_ids(result: Tree) -> list[Label] | None:
    """The input's own ids for the tree's edges, where it has any."""
    ids = result._graph._details.edge_ids
    return None if ids is None else [ids[i] for i in result.edge_indices.tolist()]


def record(result: Tree) -> dict[str, Any]:
    """A result as JSON has it. Users' programs read these keys, so they stay."""
    fields = {
        "n": result._graph.n,
        "m": result._graph.m,
        **result._figures(),
        "leaves": result.leaves,
        "edges": result.edges,
    }
    ids = edge_ids(result)
    return fields if ids is None else {**fields, "edge_ids": ids}


def _table(result: Tree) -> list[tuple[Label, ...]]:
    ids = edge_ids(result)
    if ids is None:
        return [("source", "target"), *result.edges]
    return [("source", "target", "id"), *((*e, i) for e, i in zip(result.edges, ids, strict=True))]


def csv_spelling(label: Label) -> str:
    """An apostrophe keeps a spreadsheet from running a label as a formula, and a reader from
    taking it for a comment, a header or a missing value."""
    is_risky = isinstance(label, str) and re.match(
        r"[-=+@'#%/\s]|(nan|source|target)$", label, re.I
    )
    return f"'{label}" if is_risky else str(label)


def _write_csv(result: Tree, file: IO[str]) -> None:
    header, *rows = _table(result)
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(csv_spelling, row) for row in rows)


def _word(label: Label) -> str:
    word = " ".join(str(label).splitlines())
    is_plain = re.fullmatch(r'[^\s",;|#%{/<\[][^\s",;|]*', word)
    return word if is_plain else '"{}"'.format(word.replace('"', '""'))


def _write_edge_list(result: Tree, file: IO[str]) -> None:
    header, *rows = _table(result)
    file.write(f"# {' '.join(header)}\n")
    file.writelines(" ".join(map(_word, row)) + "\n" for row in rows)


def _write_json(result: Tree, file: IO[str]) -> None:
    nodes = [{"id": label} for label in result._graph.vertices]
    file.write(json.dumps({**record(result), "nodes": nodes}) + "\n")


def _write_graphml(result: Tree, file: IO[str]) -> None:
    def attributes(**values: Label) -> str:
        spelled = {name: NOT_IN_XML.sub("\ufffd", str(value)) for name, value in values.items()}
        return " ".join(f"{name}={quoteattr(value)}" for name, value in spelled.items())

    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '  <key id="leaf" for="node" attr.name="leaf" attr.type="boolean"/>\n'
        '  <graph edgedefault="undirected">\n'
    )
    leaves = set(result.leaves)
    for label in result._graph.vertices:
        leaf = f'<data key="leaf">{str(label in leaves).lower()}</data>'
        file.write(f"    <node {attributes(id=label)}>{leaf}</node>\n")
    header, *rows = _table(result)
    for row in rows:
        file.write(f"    <edge {attributes(**dict(zip(header, row, strict=True)))}/>\n")
    file.write("  </graph>\n</graphml>\n")


WRITERS: dict[str, Callable[[Tree, IO[str]], None]] = {
    ".csv": _write_csv,
    ".json": _write_json,
    ".graphml": _write_graphml,
    ".txt": _write_edge_list,
    ".edges": _write_edge_list,
    ".edgelist": _write_edge_list,
}


def writer_for(path: str) -> Callable[[Tree, IO[str]], None]:
    extension = ".txt" if path == "-" else os.path.splitext(path)[1].lower()
    if extension not in WRITERS:
        raise OptionError(f"{path}: the extension picks the format; use {', '.join(WRITERS)}")
    return WRITERS[extension]


def write_tree(result: Tree, path: str) -> None:
    if path == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):  # another encoding could not hold every id
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        _write_edge_list(result, sys.stdout)
        return
    with (
        replacing(path) as draft,
        open(draft, "w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        writer_for(path)(result, file)
