"""Which vertex the caller means."""

from __future__ import annotations

import re
import reprlib
from functools import cached_property
from numbers import Integral
from typing import Any

from mist._errors import GraphError
from mist._network.graph import Graph, Label, numbers_of
from mist._network.records import field, field_names, is_missing

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def captions(graph: Graph) -> dict[int, str]:
    """The `label` that a file such as GML gives a vertex beside its id, by vertex number."""
    data = graph._details.vertex_data if graph._details.format else None
    for name in field_names(data):
        if str(name).lower() == "label":
            return {
                v: str(text) for v, text in enumerate(field(data, name)) if not is_missing(text)
            }
    return {}


class Vertices:
    """Finds a vertex by its label. In a file's graph 9 is also "9", and last a caption will do."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.numbers = graph, numbers_of(graph)

    @cached_property
    def captioned(self) -> dict[str, list[int]]:
        vertices: dict[str, list[int]] = {}
        for v, caption in captions(self.graph).items():
            vertices.setdefault(caption, []).append(v)
        return vertices

    def find(self, name: Any) -> int | None:
        try:
            number = self.numbers.get(name)
        except TypeError as cause:
            raise GraphError(f"a vertex must be hashable ({cause})") from None
        if number is not None or not self.graph._details.format:
            return number
        if isinstance(name, Integral):
            name = str(name)
            number = self.numbers.get(name)
        elif isinstance(name, str) and PLAIN_INTEGER.fullmatch(name):
            number = self.numbers.get(int(name))
        if number is not None or name not in self.captioned:
            return number
        if len(found := self.captioned[name]) > 1:
            ids = reprlib.repr([self.graph._labels[v] for v in found])
            raise GraphError(f"{name!r} is the label of the vertices {ids}; name one by its id")
        return found[0]

    def number(self, name: Any) -> int:
        if (number := self.find(name)) is None:
            raise GraphError(f"{name!r} is not a vertex of the graph")
        return number

    def numbers_of(self, names: list[Label]) -> list[int]:
        try:
            return [self.numbers[name] for name in names]
        except (KeyError, TypeError):
            return list(map(self.number, names))


def vertex_numbers(graph: Graph, names: list[Label]) -> list[int]:
    labels = graph._labels
    if isinstance(labels, range) and all(type(name) is int and name in labels for name in names):
        return list(map(labels.index, names))
    return Vertices(graph).numbers_of(names) if names else []
