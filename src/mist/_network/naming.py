"""Which vertex the caller means, and names of two vertices that may have been meant as one."""

from __future__ import annotations

import re
import reprlib
import string
import unicodedata
from collections.abc import Sequence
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
            texts = enumerate(field(data, name))
            return {v: str(text) for v, text in texts if not is_missing(text)}
    return {}


class Vertices:
    """Finds a vertex by its label. In a graph from a file, 9 matches "9", or else a caption."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    @cached_property
    def numbers(self) -> dict[Label, int]:
        return numbers_of(self.graph)

    def __contains__(self, label: Label) -> bool:
        return label in self.numbers

    @cached_property
    def captioned(self) -> dict[str, list[int]]:
        vertices: dict[str, list[int]] = {}
        for v, caption in captions(self.graph).items():
            vertices.setdefault(caption, []).append(v)
        return vertices

    def find(self, name: Any) -> int | None:
        if type(name) is int and type(labels := self.graph._labels) is range and name in labels:
            return labels.index(name)  # which spares a large graph the dictionary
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


def lookalikes(names: Sequence[str], joined: str = "") -> tuple[str, str] | None:
    """The first two that differ only in case, in the width of their letters or by a last period."""
    joined = joined or "\0".join(["", *names, ""])  # a caller may have joined them already
    has_both_cases = any(c in joined and c.upper() in joined for c in string.ascii_lowercase)
    if joined.isascii() and not has_both_cases and not ("." in joined and ".\0" in joined):
        return None
    keys = unicodedata.normalize("NFKC", joined).casefold().replace(".\0", "\0").split("\0")[1:-1]
    if len(set(keys)) == len(keys) or len(keys) != len(names):
        return None
    first: dict[str, str] = {}
    pairs = ((first.setdefault(key, name), name) for key, name in zip(keys, names, strict=True))
    return next(((twin, name) for twin, name in pairs if twin != name), None)


def two_vertices(twin: str, name: str) -> str:
    return f"{name!r} and {twin!r} are two vertices; if they are one, spell it alike"
