"""The files that go with a graph: trees, fixed edges and weights."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from mist._errors import InvalidTreeError
from mist._io import reading
from mist._io.formats import body, cells, node_link
from mist._io.text import Text
from mist._io.writing import NOT_IN_XML, csv_spelling
from mist._network.constraints import MOST_WEIGHT
from mist._network.graph import Graph, Label, Pair


class Spellings:
    """From the way a file spells a vertex to its label. An unknown spelling stays as it is."""

    def __init__(self, graph: Graph, text: Text) -> None:
        self.labels: dict[str, Label] = {}
        spellings: list[Callable[[Any], str]] = [self.loosely, str]  # later ones win
        spellings.insert(2 if reading.extension_of(text.name) == "csv" else 0, csv_spelling)
        for spell in spellings:
            self.labels.update((spell(label), label) for label in graph._labels)

    @staticmethod
    def loosely(label: Label) -> str:
        """What is left of a label in a format that cannot hold all of it."""
        return NOT_IN_XML.sub("\ufffd", " ".join(str(label).split()))

    def __call__(self, word: Any) -> Label:
        if str(word) in self.labels:
            return self.labels[str(word)]
        return self.labels.get(self.loosely(word), word)


def read_edges(text: Text, graph: Graph, is_tree: bool = False) -> list[Pair]:
    """A loop or a repeat makes a tree invalid, unless its format may list both directions."""
    format = reading.marked_format(text)
    if format in (None, "graph6") and reading.extension_of(text.name) not in ("g6", "s6"):
        return [] if not any(text.lines("#")) else _spelled(body.read_ends(text), graph, text)
    listed = next(reading.FORMATS[format or "graph6"].read(text), None)
    if listed is None:
        raise text.error(1, "the file holds no graph")
    if is_tree and listed._positions is not None and format in ("json", "graphml"):
        kept = set(np.frombuffer(listed._positions, np.int32).tolist())
        dropped = next(i for i in itertools.count() if i not in kept)
        raise InvalidTreeError(f"edge {dropped} is a loop, or is listed twice")
    return _spelled(listed.edges, graph, text)


def _spelled(edges: list[Pair], graph: Graph, text: Text) -> list[Pair]:
    label = Spellings(graph, text)
    return [(label(u), label(v)) for u, v in edges]


def read_weights(text: Text, graph: Graph) -> dict[Label, Any]:
    """Rows of a vertex and its weight, below an optional header; or one JSON object."""
    label, known = Spellings(graph, text), set(graph._labels)
    if node_link.matches(text.head):
        document = next(node_link.documents(text))
        if not isinstance(document, dict):
            raise text.error(1, "weights in JSON must be one object from vertex to weight")
        return {label(word): weight for word, weight in document.items()}
    weights: dict[Label, Any] = {}
    for line, row in cells.split_rows(text, cells.find_separator(text)):
        row = [cell for cell in row if cell]
        weight, vertex = _number(row[-1]), label(row[0])
        if not weights and (weight is None or len(row) != 2) and vertex not in known:
            continue
        if len(row) != 2 or weight is None:
            raise text.error(line, f"expected a vertex and its weight, and found {row[:4]}")
        if vertex not in known or vertex in weights:
            fault = "has a weight already" if vertex in known else "is not a vertex of the graph"
            raise text.error(line, f"{vertex!r} {fault}")
        if weight < 0 or weight != weight.to_integral_value() or weight > MOST_WEIGHT:
            raise text.error(
                line, f"the weight {row[1]} is no whole number from 0 to 2**53; rescale and round"
            )
        weights[vertex] = int(weight)
    if not weights:
        raise text.error(1, "the file holds no rows of a vertex and its weight")
    return weights


def _number(word: str) -> Decimal | None:
    try:
        number = Decimal(word)
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
