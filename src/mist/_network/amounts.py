"""Numbers as people have them: of any type, or as text with either decimal mark."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Callable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from mist._errors import GraphError
from mist._network.graph import Floats

MAY_BE_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf", re.I | re.A)
MOST_EXACT = 2**53


def amounts(values: Any, place: Callable[[int], str], separator: str | None = None) -> Floats:
    """Each is 0 or more, and perhaps infinite. `place` names the owner of a value, for an error."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        numbers = values.astype(float)
    else:
        values = values.tolist() if isinstance(values, np.ndarray) else list(values)
        if set(map(type, values)) <= {int, float} and all(abs(v) <= MOST_EXACT for v in values):
            numbers = np.array(values, float)
        else:
            words = _read_words(values, place, separator)
            numbers = np.array([words[v] if isinstance(v, str) else _number(v) for v in values])
    for i in np.flatnonzero(~(numbers >= 0))[:1].tolist():
        value = values[i].item() if isinstance(values[i], np.generic) else values[i]
        if value is None or (isinstance(value, str) and not value.strip()):
            raise GraphError(f"{place(i)} is empty; write 0 for none")
        fault = "negative" if numbers[i] < 0 else "no number"
        raise GraphError(f"{place(i)} is {reprlib.repr(value)}, which is {fault}")
    return numbers


def _number(value: Any) -> float:
    if not isinstance(value, Real | Decimal | np.bool_):
        return np.nan
    try:
        number = float(value)
    except (OverflowError, ValueError):
        return np.nan
    # A float would hide that 2^53 + 1 is too large.
    return 2 * number if number == MOST_EXACT and number != value else number


def _read_words(
    values: Sequence[Any], place: Callable[[int], str], separator: str | None
) -> dict[str, float]:
    """The column as a whole shows its decimal mark, except where `2.000` stands beside `500`."""
    words = {
        word: re.sub(r"(?<=\d)[ '\xa0\u202f](?=\d{3})", "", word.strip())
        for word in values
        if isinstance(word, str)
    }
    marked = [word for word in words.values() if "," in word or "." in word]
    telling = [word for word in marked if not MAY_BE_GROUPED.fullmatch(word)]
    marks = {_decimal_mark(word) for word in telling} or {word[-4] for word in marked}
    is_mixed = len(marked) < len(words) and all(
        len(word) < 4 for word in words.values() if word.isdigit()
    )
    is_doubtful = len(marks) > 1 or (
        not telling and is_mixed and ("," in marks or separator == ";")
    )
    for word in words if is_doubtful else ():
        if MAY_BE_GROUPED.fullmatch(words[word]):
            raise GraphError(
                f"{place(values.index(word))} is {word!r}: is that a decimal mark, or one for "
                "thousands? Write the column without marks for thousands, and with one decimal mark"
            )
    return {
        word: _read_word(plain, min(marks) if len(marks) == 1 else _decimal_mark(plain))
        for word, plain in words.items()
    }


def _decimal_mark(word: str) -> str:
    """The last one, unless it occurs twice."""
    last, other = (",", ".") if word.rfind(",") > word.rfind(".") else (".", ",")
    return other if word.count(last) > 1 else last


def _read_word(word: str, mark: str) -> float:
    group = "." if mark == "," else ","
    if group in word and not re.fullmatch(
        rf"[-+]?\d{{1,3}}([{group}]\d{{3}})+([{mark}]\d*)?", word
    ):
        return np.nan
    word = word.replace(group, "").replace(mark, ".")
    return float(word) if NUMBER.fullmatch(word) else np.nan
