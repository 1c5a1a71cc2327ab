"""What a written file is to hold: links with their columns."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mist._io.spelling import Style, spelled
from mist._network.graph import Pair, ends_at, ids_at, labels_at, link_ends
from mist._network.headings import folded
from mist._network.lengths import shares
from mist._network.links import edges_of_links
from mist._network.notation import CURRENCY, number_or, read_column
from mist._network.records import field, field_names, is_missing
from mist._network.tree import Tree

PARALLEL, FED_BY, DIRECTION = "parallel_ids", "fed_by", "direction"
UNTYPED_FORMATS = ("table", "edgelist", "mbv", "konect")
# As a number, each of these would lose what makes it a code: zeros in front, a plus sign, digits
# past those that a spreadsheet keeps, or a letter.
CODE = re.compile(r"[-+]?0\d+([.,]\d*)?|\+\d[\d ]{6,}|[-+]?\d{16,}|\d+E\d+|.*_.*", re.A)
NO_VALUE = re.compile(r"|-+|\?|na|#?n/a|nan|null|none", re.I)
PLAIN = re.compile(r"-?\d+(\.\d+)?", re.A)

Numerals = dict[str, int | float | None]
LENGTH = re.compile(r"(shape|st)?len(g|gth)?(m|km|ft|mi)?")


class Written(NamedTuple):
    content: bytes
    notes: Sequence[str] = ()


class Listing:
    """A tree's links, or its unused ones."""

    def __init__(self, tree: Tree, unused: bool = False) -> None:
        self.tree, self.graph, self.is_unused = tree, tree._graph, unused
        self.rows: list[int] = (tree._unused_rows if unused else tree._link_rows).tolist()

    @cached_property
    def ends(self) -> list[Pair]:
        return ends_at(self.graph, self.rows) if self.is_unused else self.tree.edges

    @cached_property
    def vertices(self) -> list[int]:
        """Unused links may end at vertices that the tree leaves out."""
        return list(range(self.graph.n) if self.is_unused else self.tree._inside.tolist())

    @cached_property
    def ids(self) -> list[Any] | None:
        return self.ids_of(self.rows)

    def ids_of(self, rows: list[int]) -> list[Any] | None:
        """Where a file's ids are all integers, they are `int` here."""
        details = self.graph._details
        ids = details.edge_keys if details.edge_ids is None else details.edge_ids
        return None if ids is None else list(map(list(ids).__getitem__, rows))

    def spelled_ids(self, style: Style) -> list[str]:
        """Empty for a link without one. All of the graph's ids count, so that none are alike."""
        ids = self.ids_of(list(range(len(self.graph.links)))) or [None] * len(self.graph.links)
        ids = [str(each) if isinstance(each, list | dict) else each for each in ids]  # from JSON
        words = spelled([each for each in ids if not is_missing(each)], style)
        return ["" if is_missing(ids[row]) else words[ids[row]] for row in self.rows]

    @cached_property
    def _columns(self) -> dict[Any, list[Any]]:
        """Of all links. No name is taken for one of the ends or for the id."""
        records, columns = self.graph._details.edge_data, {}
        shared, names = shared_columns(self.tree), field_names(records)
        for name in names:
            cells = list(shared.get(name) or field(records, name))
            if folded(name) == "id" and self._listed(cells) == self.ids:
                continue
            is_taken = folded(name) in ("source", "target") or (folded(name) == "id" and self.ids)
            is_taken = is_taken or name in self.flow or name in self.parallel
            heading = name
            while is_taken:
                heading = f"input_{heading}"
                is_taken = heading in names
            columns[heading] = cells
        return columns

    def _listed(self, cells: list[Any]) -> list[Any]:
        return list(map(cells.__getitem__, self.rows))

    @cached_property
    def data(self) -> dict[Any, list[Any]]:
        """By column, as the input has it."""
        return {name: self._listed(cells) for name, cells in self._columns.items()}

    def typed_data(self, may_mix: bool = False) -> dict[Any, list[Any]]:
        """With the numbers that are spelled as text. The unlisted links have a say too."""
        columns = {}
        for name, cells in self._columns.items():
            words = (cell for cell in cells if isinstance(cell, str))
            found = numerals(words, self.graph._details.separator, may_mix)
            columns[name] = [
                found.get(cell, cell) if isinstance(cell, str) else cell for cell in self.data[name]
            ]
        return columns

    @cached_property
    def is_reversed(self) -> list[bool]:
        """Does the tree run from the link's second end, in the input's order, to its first?"""
        if self.is_unused or not (self.tree._supply or self.tree._directions):
            return [False] * len(self.rows)
        return list((link_ends(self.graph)[self.rows, 0] != self.tree._ends[:, 0]).tolist())

    @cached_property
    def flow(self) -> dict[str, list[Any]]:
        """With sources, the columns for each link's source and its direction of flow."""
        if self.is_unused or not self.tree._supply:
            return {}
        return {
            FED_BY: labels_at(self.graph, self.tree._feeders[self.tree._ends[:, 0]]),
            DIRECTION: ["backward" if each else "forward" for each in self.is_reversed],
        }

    @cached_property
    def parallel(self) -> dict[str, list[Any]]:
        """A column for the required links that stay beside the tree's, if there are any."""
        rows = self.tree._parallel_rows.tolist()
        if self.is_unused or not rows or self.ids is None:
            return {}
        edges = edges_of_links(self.graph)
        beside: dict[int, list[str]] = {}
        for edge, name in zip(edges[rows].tolist(), ids_at(self.graph, rows), strict=True):
            beside.setdefault(edge, []).append(str(name))
        return {PARALLEL: [", ".join(beside.get(e, ())) or None for e in edges[self.rows].tolist()]}

    def records(self) -> list[dict[Any, Any]]:
        """Each link's data, without what it lacks. An input that has types keeps them."""
        is_text = self.graph._details.format in UNTYPED_FORMATS
        columns = (
            self.flow | (self.typed_data() if is_text else self.data) | self.parallel
        ).items()
        return [
            {name: cells[i] for name, cells in columns if cells[i] is not None}
            for i in range(len(self.rows))
        ]


def plain(value: Any) -> Any:
    """As JSON can hold it."""
    if (kind := type(value)) is str or kind is int or (kind is float and math.isfinite(value)):
        return value
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, str | int):
        return value
    if is_missing(value):
        return None
    if isinstance(value, Real | Decimal):
        with contextlib.suppress(OverflowError):
            if math.isfinite(value):
                return float(value)
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    is_list = isinstance(value, list | tuple)
    return list(map(plain, value)) if is_list else str(value)


def numerals(words: Iterable[str], separator: str | None, may_mix: bool = False) -> Numerals:
    """The number of each word that is one, and None for a word such as `NA` among numbers.

    A column with a code or with a doubtful decimal mark has none. Nor has one with other text,
    unless the format `may_mix` numbers and text in a column.
    """
    bare = {word: word.strip() for word in set(words)}
    given = [word for word, each in bare.items() if not NO_VALUE.fullmatch(each)]
    if not given or any(CODE.fullmatch(bare[word]) for word in given):
        return {}
    reading = read_column(given, separator)
    if reading.doubtful:
        return {}
    found = {word: _number(reading.plain[word]) for word in given if not CURRENCY.search(word)}
    if len(found) == len(given) and None not in found.values():
        return found if may_mix else dict.fromkeys(bare) | found
    # Beside other text, `1,2` may as well be a list.
    return {word: _number(word) for word in given if may_mix and PLAIN.fullmatch(word)}


def _number(word: str) -> int | float | None:
    number = float(word)
    if math.isnan(number) or (math.isinf(number) and "inf" not in word.lower()):
        return None
    return int(word) if word.lstrip("+-").isdigit() and len(word) < 100 else number


def shared_columns(tree: Tree) -> dict[Any, list[Any]]:
    """The columns that the parts of a drawn line share out, so that they sum to the line's value.

    These are the lengths and a design's cost. Others, such as a diameter, hold for each part.
    """
    graph = tree._graph
    if not graph._details.in_parts or ((share := shares(graph)) == 1).all():
        return {}
    records, rows = graph._details.edge_data, np.flatnonzero(share < 1)
    costs = tree._costs.link[rows] if hasattr(tree, "_costs") else np.zeros(len(rows))
    is_paid = np.isfinite(costs) & (costs > 0)
    columns = {}
    for name in field_names(records):
        cells = list(field(records, name))
        parts = np.array([number_or(cells[row], np.nan) for row in rows.tolist()]) * share[rows]
        is_cost = is_paid.any() and np.allclose(parts[is_paid], costs[is_paid], rtol=1e-5, atol=0)
        if is_cost or LENGTH.fullmatch(folded(name)):
            for row, part in zip(rows.tolist(), parts.tolist(), strict=True):
                cells[row] = part if part == part else cells[row]
            columns[name] = cells
    return columns
