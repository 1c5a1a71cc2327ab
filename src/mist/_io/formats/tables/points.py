"""Files of points: a table with a row for each, or GeoJSON."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import numpy as np

from mist._base.wording import some_of
from mist._errors import FormatError, GraphError
from mist._io.formats import geojson, node_link
from mist._io.formats.tables.cells import TOTAL, Grid, Row, is_number, is_units
from mist._io.formats.tables.header import MOST_TITLE_ROWS, EndColumns
from mist._io.text import Text, typed
from mist._network.graph import Details, Floats, Graph
from mist._network.headings import folded, other_columns
from mist._network.notation import REMEDY, read_column
from mist._network.points import (
    Axes,
    Points,
    axes_among,
    graph_of_points,
    label_column,
    of_geojson,
    points_in,
)
from mist._network.records import Columns
from mist._network.services import with_centres

SUM_TOLERANCE = 1e-3  # a sheet sums more digits than it shows


def read(
    text: Text, metric: str | None = None, columns: EndColumns | None = None
) -> Iterator[Graph]:
    with placed_in(text):
        graph = graph_of_points(points_in_file(text, metric, columns), metric)
    yield graph


@contextlib.contextmanager
def placed_in(text: Text) -> Iterator[None]:
    try:
        yield
    except GraphError as error:
        place = ", " if str(error).startswith("line ") else ": "
        raise FormatError(f"{text.name}{place}{error}") from None


def points_in_file(
    text: Text, metric: str | None, columns: EndColumns | None = None, takes_areas: bool = False
) -> Points:
    if text.separator or text.head.lstrip()[:1] not in ("{", "["):
        return _of_table(text, metric, columns)
    if geojson.MARK.search(text.head):
        document = geojson.document_of(text)
        points = of_geojson(with_centres(document) if takes_areas else document)
    else:
        first, *others = node_link.documents(text)
        points = points_in([first, *others] if others else first, metric)
    return points._replace(labels=points.labels and typed(map(str, points.labels)))


def _of_table(text: Text, metric: str | None, columns: EndColumns | None) -> Points:
    grid = Grid(text)
    names, axes, rows = _header(grid, metric, columns)
    for line, cells in (row for row in rows if any(row.cells[len(names) :])):
        raise text.error(line, f"this row has more cells than the others: {cells[:6]}")
    cells_of = [[row.cell(i) for row in rows] for i in range(len(names))]
    column = label_column(names, cells_of.__getitem__)
    if column is None and 0 not in axes.columns and len({*cells_of[0]} - {""}) == len(rows):
        # pandas and R write their index under an empty heading. Other numbers may be data.
        column = None if names[0] and any(map(is_number, cells_of[0])) else 0
    data = {name: cells_of[i] for name, i in other_columns(names, [column]).items()}
    array = _coordinates(grid, rows, [cells_of[i] for i in axes.columns])
    data = {name: cells for name, cells in data.items() if any(cells) and any(names)}
    for i, axis in zip(axes.columns, array.T, strict=True):
        data |= {names[i]: axis.tolist()} if names[i] in data else {}
    return Points(
        array,
        None if column is None else typed(cells_of[column]),
        axes.in_degrees,
        Details(vertex_data=Columns(data) if data else None, separator=grid.separator),
        lambda i: f"line {rows[i].line}",
    )


def _header(
    grid: Grid, metric: str | None, columns: EndColumns | None
) -> tuple[list[str], Axes, list[Row]]:
    """The columns' names, which are empty without a header; the coordinates; and the rows."""
    text, rows = grid.text, grid.rows
    above = text.head_lines[: rows[0].line - 1 if rows else 0]
    comment = next((line for line in reversed(above) if line.strip()), "").lstrip("#% \t")
    commented = Row(
        len(above), [cell.strip() for cell in comment.split(grid.separator.strip() or None)]
    )
    for i, (_, names) in enumerate([commented, *rows[:MOST_TITLE_ROWS]]):
        if axes := _axes(names, metric, columns):
            body = [row for row in rows[i:] if row.cells != names]  # joined files repeat it
            if i or (body and len(names) == len(body[0].cells)):
                return names, axes, _without_margins(body, axes, grid.separator)
    if not rows:
        raise text.error(1, "the file holds no points")
    if columns and not isinstance(columns[0], int):
        raise text.error(rows[0].line, f"no header has the columns {some_of(columns, 2)}")
    return _without_header(grid, columns)


def _axes(names: list[str], metric: str | None, columns: EndColumns | None) -> Axes | None:
    if not columns:
        return axes_among(names, metric)
    words = list(map(folded, names))
    if isinstance(columns[0], int):
        chosen = [i for i in range(len(names)) if i in columns and names[i]]
        if len(chosen) < 2 or any(is_number(names[i]) for i in chosen):
            return None
        chosen = list(map(int, columns))
    elif all(folded(name) in words for name in columns):
        chosen = [words.index(folded(name)) for name in columns]
    else:
        return None
    known = axes_among([names[i] for i in chosen], metric)
    return (
        Axes([chosen[i] for i in known.columns], known.in_degrees) if known else Axes(chosen, False)
    )


def _without_margins(rows: list[Row], axes: Axes, separator: str) -> list[Row]:
    """A row of units may stand above the points, and one of totals below them."""
    if len(rows) > 1 and is_units(rows[0], rows[1], ()) and all(map(rows[0].cell, axes.columns)):
        rows = rows[1:]
    return rows[:-1] if len(rows) > 1 and _ends_in_totals(rows, axes, separator) else rows


def _ends_in_totals(rows: list[Row], axes: Axes, separator: str) -> bool:
    """A point may be named "Total" too. It has all coordinates, and they are no sums or means."""
    if not TOTAL.fullmatch(next(filter(None, rows[-1].cells))):
        return False
    cells = [[row.cell(i).removesuffix("\xb0") for i in axes.columns] for row in rows]
    plain = read_column((cell for row in cells for cell in row), separator).plain
    *points, last = np.array([[float(plain[cell]) for cell in row] for row in cells])
    with np.errstate(all="ignore"):
        totals = np.sum(points, axis=0), np.mean(points, axis=0)
        is_total = np.isclose(last, totals, SUM_TOLERANCE).any(axis=0)
    return bool(np.isnan(last).any() or is_total.all())


def _without_header(grid: Grid, columns: EndColumns | None) -> tuple[list[str], Axes, list[Row]]:
    """The rows are x and y, perhaps after a label. Three numbers could be either."""
    text, rows = grid.text, grid.rows
    width = len(rows[0].cells)
    if columns:
        width = max(width, *(int(i) + 1 for i in columns))
        has_label = 0 not in columns and len({row.cells[0] for row in rows}) == len(rows)
        return ["id" * has_label] + [""] * (width - 1), Axes(list(map(int, columns)), False), rows
    if not all(map(is_number, rows[0].cells[width > 2 :])) or not 2 <= width <= 4:
        raise text.error(
            rows[0].line,
            f"which of {some_of(rows[0].cells, width)} are the coordinates? Name the columns x and "
            "y, or lon and lat, in a header; or use columns=('a', 'b')",
        )
    firsts = [row.cells[0] for row in rows]
    is_counting = any(firsts == list(map(str, range(i, i + len(rows)))) for i in (0, 1))
    has_label = width > 2 and (is_counting or not any(map(is_number, firsts)))
    if width > 2 and not has_label and (width > 3 or all(map(str.isdigit, firsts))):
        raise text.error(
            rows[0].line,
            "is the first column a label or a coordinate? Add a header such as id,x,y or x,y,z",
        )
    return ["id" * has_label] + [""] * (width - 1), Axes([*range(has_label, width)], False), rows


def _coordinates(grid: Grid, rows: list[Row], columns: list[list[str]]) -> Floats:
    """All coordinates of a file have one decimal mark."""
    bare = [[cell.removesuffix("\xb0") for cell in cells] for cells in columns]
    reading = read_column((cell for cells in bare for cell in cells), grid.separator)
    for row, cells in zip(rows, zip(*bare, strict=True), strict=True):
        for cell in cells:
            if reading.plain[cell] == "nan":
                fault = f"the coordinate {cell[:40]!r} is no number"
                raise grid.text.error(row.line, fault if cell else "a coordinate is missing")
            if cell in reading.doubtful and not (reading.is_likely and "." in reading.plain[cell]):
                cause = f"has {cell!r} a decimal mark, or one for thousands? {REMEDY}"
                raise grid.text.error(row.line, cause)
    return np.array([[float(reading.plain[cell]) for cell in cells] for cells in bare]).T
