"""Which vertex or link the caller means."""

from __future__ import annotations

from mist._errors import GraphError
from mist._network.graph import Graph, Label, numbers_of


def vertex_numbers(graph: Graph, names: list[Label]) -> list[int]:
    numbers = numbers_of(graph) if names else {}
    for name in names:
        if name not in numbers:
            raise GraphError(f"{name!r} is not a vertex of the graph")
    return [numbers[name] for name in names]
