"""A file of weights, costs or limits: rows of a vertex and its number, or one JSON object."""

from __future__ import annotations

import re
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

from mist._errors import GraphError
from mist._io.companions.vocabulary import Vocabulary
from mist._io.formats import node_link
from mist._io.formats.tables.cells import Grid, Row
from mist._io.text import Text
from mist._network.amounts import MAY_BE_GROUPED
from mist._network.constraints import MOST_WEIGHT
from mist._network.graph import Graph, Label
from mist._network.headings import folded

# In order of trust.
VERTEX_NAMES = (r"(vertex|node|bus|junction)(id|name|label|i)?", "id|name|label|site")
WEIGHT_NAMES = (r"(vertex|node|leaf)?weights?|w", r"(cost|value|demand|priority|load|price)\w*")
COST_NAMES = {
    "leaf_cost": (r"(leaf|deadend)\w*", r"(cost|price)\w*"),
    "branch_cost": (r"(branch|junctioncost)\w*", r"(cost|price)\w*"),
    "max_degree": (r"(max|limit|degree)\w*",),
}


class Table(NamedTuple):
    rows: list[Row]  # each a vertex and its weight, if all is well
    separator: str
    is_reordered: bool


def read_weights(text: Text, graph: Graph) -> dict[Label, Any]:
    words = Vocabulary(graph, text)
    if (document := _json_object(words)) is not None:
        return document
    weights = {}
    for vertex, (line, word, weight) in _values(words, WEIGHT_NAMES, "weight").items():
        if weight < 0 or weight > MOST_WEIGHT or weight != weight.to_integral_value():
            raise text.error(
                line, f"the weight {word} is no whole number from 0 to 2**53; rescale and round"
            )
        weights[vertex] = int(weight)
    return weights


def read_costs(text: Text, graph: Graph, name: str) -> dict[Label, Any]:
    """`name` is the argument of `design`. One table may have a column for each of them."""
    words = Vocabulary(graph, text)
    if (document := _json_object(words)) is not None:
        return document
    values = _values(words, COST_NAMES[name], "cost" if name.endswith("cost") else "limit")
    for line, word, _ in (value for value in values.values() if value[2] < 0):
        raise text.error(line, f"{word} is negative")
    return {vertex: number for vertex, (_, _, number) in values.items()}


def _json_object(words: Vocabulary) -> dict[Label, Any] | None:
    text = words.text
    if text.separator or not node_link.matches(text.head):
        return None
    document = next(node_link.documents(text))
    if not isinstance(document, dict):
        raise text.error(1, "in JSON, this must be one object from vertex to number")
    return {words.vertex(word): value for word, value in document.items()}


def _values(
    words: Vocabulary, names: tuple[str, ...], noun: str
) -> dict[Label, tuple[int, str, Decimal]]:
    """For each vertex its line, and its number as spelled and as read."""
    text, (rows, separator, _) = words.text, table_of(words, names)
    # A program writes all its numbers with the same decimals, where a person groups the large ones.
    may_be_grouped = separator == ";" or any(cells[-1].isdigit() for _, cells in rows)
    values = {}
    for line, cells in rows:
        number = _number(cells[-1])
        if len(cells) != 2 or number is None:
            raise text.error(line, f"expected a vertex and its {noun}, and found {cells[:4]}")
        name, word = cells
        if MAY_BE_GROUPED.fullmatch(word) and (
            "," in word or (may_be_grouped and separator != ",")
        ):
            readings = f"{re.sub('[.,]', '', word)} or {number.normalize():f}"
            raise text.error(line, f"is {word} the number {readings}? Write it plainly")
        try:
            vertex = words.graph._labels[words.vertices.number(words.vertex(name))]
        except GraphError as error:
            raise text.error(line, str(error)) from None
        if vertex in values:
            raise text.error(line, f"{vertex!r} has a {noun} already")
        values[vertex] = line, word, number
    if not values:
        raise text.error(1, f"the file holds no rows of a vertex and its {noun}")
    return values


def table_of(words: Vocabulary, names: tuple[str, ...] = WEIGHT_NAMES) -> Table:
    """The header says which column is which. Without one, the vertex comes first."""
    grid = words.grid()
    rows, header = grid.rows, _commented_header(grid)
    while rows and _is_above_the_data(words, [cell for cell in rows[0].cells if cell]):
        header, rows = rows[0].cells, rows[1:]
    if columns := _columns(header, names):
        cut = [Row(line, ["".join(cells[i : i + 1]) for i in columns]) for line, cells in rows]
        for line, cells in (row for row in rows if any(row.cells[len(header) :])):
            raise grid.text.error(line, f"this row has more cells than the header: {cells[:6]}")
        return Table(cut, grid.separator, columns[0] > columns[1])
    return Table(
        [Row(line, [c for c in cells if c]) for line, cells in rows], grid.separator, False
    )


def _is_above_the_data(words: Vocabulary, cells: list[str]) -> bool:
    is_weighed = len(cells) > 1 and any(_number(cell) is not None for cell in (cells[0], cells[-1]))
    is_title = not is_weighed or (len(cells) > 2 and not any(map(words.is_vertex, cells)))
    return is_title and not words.is_vertex(cells[0])


def _commented_header(grid: Grid) -> list[str]:
    """Where numpy puts it."""
    above = grid.text.head_lines[: grid.rows[0].line - 1 if grid.rows else 0]
    last = next((line for line in reversed(above) if line.strip()), "").lstrip("#% \t")
    cells = [cell.strip() for cell in last.split(grid.separator.strip() or None)]
    return cells if grid.rows and len(cells) == len(grid.rows[0].cells) else []


def _columns(header: list[str], value_names: tuple[str, ...]) -> tuple[int, int] | None:
    names = {i: folded(name) for i, name in enumerate(header) if name}

    def find(patterns: tuple[str, ...]) -> list[int]:
        found = ([i for i in names if re.fullmatch(pattern, names[i])] for pattern in patterns)
        return next(filter(None, found), [])

    vertex, weight = find(VERTEX_NAMES), find(value_names)
    if len(names) == 2 and len(vertex + weight) == 1:
        other = [i for i in names if i not in vertex + weight]
        vertex, weight = vertex or other, weight or other
    return (vertex[0], weight[0]) if len(vertex) == len(weight) == 1 else None


def _number(word: str) -> Decimal | None:
    try:
        number = Decimal(word.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
