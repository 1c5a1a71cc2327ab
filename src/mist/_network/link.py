"""A row of the input."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Link:
    """A pipe, a line, a multigraph's edge. Several links can join the same two vertices.

    ``id`` is text as the file spells it, a multigraph's key, or None. ``data`` has the link's other
    columns or attributes.
    """

    source: Any
    target: Any
    id: Any = None
    data: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False)
    _row: int = field(default=-1, repr=False)  # tells parallel links without ids apart


Link.__module__ = "mist"
