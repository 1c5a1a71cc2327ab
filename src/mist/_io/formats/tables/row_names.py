"""A first column that the header does not name: R's row names, or the index of pandas."""

from __future__ import annotations

from mist._io.formats.tables.cells import Grid, Row, is_number
from mist._io.formats.tables.pairs import counts_rows, is_network, trial


def may_lack_one(header: Row, body: list[Row]) -> bool:
    """Is every row one cell longer than the header, and begun by a name of its own?"""
    is_longer = all(len(cells) == len(header.cells) + 1 and cells[-1] for _, cells in body)
    return is_longer and len({cells[0] for _, cells in body}) == len(body) > 0


def lacks_one(grid: Grid, header: Row, body: list[Row], ends: tuple[int, int]) -> bool | None:
    """Is it the first column that has no name, and not the last? None where both could be."""
    if not may_lack_one(header, body):
        return False
    lines = grid.text.string.split("\n", body[0].line)
    above, first = lines[header.line - 1], lines[body[0].line - 1]
    columns = list(zip(*(cells for _, cells in body), strict=True))
    is_counted = counts_rows(list(columns[0]))
    if first.startswith('"') and (is_counted or (columns[0][0].isdigit() and '"' in above)):
        return True  # only R quotes numbers
    if is_counted and above[:1].isspace() and not first[:1].isspace():
        return True
    if is_counted and 0 in ends and not any(map(is_number, columns[1])):
        return True
    as_written, shifted = (is_network(trial(*(columns[i + s] for i in ends))) for s in (0, 1))
    if as_written != shifted:
        return shifted
    return None if is_counted and len(body) > 1 else False
