"""An Excel sheet, as the text of the table that it holds."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from typing import Any

from mist._base import limits
from mist._base.wording import some_of
from mist._errors import FormatError, MissingExtraError, MistError
from mist._io.text import Text
from mist._network.headings import end_columns

ZIP_MARK = b"PK\x03\x04"
HEADER_ROWS = 20
NEEDS_QUOTES = re.compile(r'^\s*[#%/(]|[",\r\n]|---')

Sheet = str | int


def library() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise MissingExtraError(
            "Excel files need openpyxl, from mist's 'excel' extra: pip install openpyxl"
        ) from None
    return openpyxl


def matches(raw: bytes) -> bool:
    return raw.startswith(ZIP_MARK) and b"xl/workbook.xml" in raw


def text_of(name: str, raw: bytes, wanted: Sheet | None) -> Text:
    """A line for each row, so that messages give the sheet's own numbers."""
    openpyxl = library()
    try:
        _check_size(name, raw)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            title = _chosen(name, sheets, wanted)
            rows = [list(map(_cell, row)) for row in _rows(name, sheets[title])]
    except (MistError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise FormatError(f"{name}: this Excel file is damaged or cut short ({error})") from None
    # A file has no cells for a row's empty end, which a matrix needs.
    width = max(
        (i + 1 for row in rows[:HEADER_ROWS] for i, cell in enumerate(row) if cell), default=0
    )
    width *= len(rows) <= width + HEADER_ROWS
    lines = (",".join(row + [""] * (width - len(row))) + "\n" for row in rows)
    return Text(f"{name}, sheet {title!r}", "".join(lines).encode(errors="replace"), separator=",")


def _check_size(name: str, raw: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > max(limits.PARSING_ALLOWANCE, limits.PACKING_RATIO * len(raw)):
        raise FormatError(
            f"{name}: it unpacks to more than {limits.PACKING_RATIO} times its size, "
            "which is past the limit; save the sheet as CSV"
        )


def _rows(name: str, sheet: Any, most: int | None = None) -> list[tuple[Any, ...]]:
    """A sheet may declare any size, and a stray cell far out makes its row that wide."""
    sheet.reset_dimensions()
    rows: list[tuple[Any, ...]] = []
    empty = 0
    for row in sheet.iter_rows(max_row=most, values_only=True):
        empty += row.count(None) + 1
        if empty > limits.EMPTY_CELLS + 50 * len(rows) or len(rows) > limits.SHEET_ROWS:
            raise FormatError(f"{name}: the sheet {sheet.title!r} is past the limit of empty cells")
        rows.append(tuple(row))
    return rows


def _chosen(name: str, sheets: dict[str, Any], wanted: Sheet | None) -> str:
    """Without a wish: the one sheet that holds anything, or the one whose header names two ends."""
    titles = list(sheets)
    if wanted is not None:
        found = [title for title in titles if title.casefold() == str(wanted).casefold()]
        if isinstance(wanted, int):
            found = titles[wanted : wanted + 1]
        fault = f"there is no sheet {wanted!r}; it has"
    else:
        heads = {title: _rows(name, sheets[title], HEADER_ROWS) for title in titles}
        found = [
            t for t in titles if any(c is not None for row in heads[t] for c in row)
        ] or titles[:1]
        if len(found) > 1:
            found = [title for title in found if any(map(end_columns, heads[title]))]
        fault = "pick a sheet with sheet=NAME; it has"
    if len(found) != 1:
        raise FormatError(f"{name}: {fault} {some_of(titles, len(titles))}")
    return found[0]


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    word = "" if value is None else str(value)
    return '"{}"'.format(word.replace('"', '""')) if NEEDS_QUOTES.search(word) else word
