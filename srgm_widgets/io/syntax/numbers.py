"""The number in a cell, with any usual decimal and thousands marks."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...core.base.arrays import Array
from .patterns import DURATION, MISSING, NUMBER, NativeNumber, without_typography

# A number with each decimal mark: "1,234.5" or "1'234.5" for the point, and "1.234,5" or "1 234,5" for the comma.
# Groups of two digits are Indian, as in "12,34,567".
_SPELLED_WITH = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{2,3}})*[{other}' ]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in ((".", ","), (",", "."))
}
_LARGEST = 1e150  # A larger number is read as NaN, so that sums and ratios stay finite.
_LONGEST_NUMBER = 64
_SAMPLE_CELLS = 200
"""How many cells are searched for one that shows the decimal mark."""


def parse_number(cell: str, mark: str) -> float:
    """Return the number in `cell`, given that `mark` is the decimal mark, or NaN if there is none."""
    if mark == "." and cell.replace(".", "", 1).isdecimal():  # The common case, which needs no pattern.
        value = float(cell)
    elif isinstance(cell, NativeNumber):
        value = _spelled_number(cell, ".")
    else:
        value = _spelled_number(cell, mark)
    return value if abs(value) < _LARGEST else math.nan


def guess_number(cell: str) -> float:
    """Return the number in a cell with either decimal mark. That is good enough to make out a table's layout."""
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if math.isnan(value) else value


def guess_numbers(cells: Sequence[str]) -> Array:
    """Return the numbers in the cells, with the decimal mark that they show, or else a point."""
    return parse_numbers(cells, shown_decimal_mark(cells[:_SAMPLE_CELLS]) or ".")


def parse_numbers(cells: Sequence[str], mark: str) -> Array:
    """Return the numbers in the cells, given that `mark` is the decimal mark, with NaN for any other cell."""
    # If every cell is as plain as programs write them, one match over "12|3.5|" checks them all, which is far quicker.
    text = "|".join([*cells, ""])
    plain_cell = rf"[0-9]{{1,20}}(?:[{mark}][0-9]{{1,20}})?\|"
    if re.fullmatch(rf"(?:{plain_cell}){{{len(cells)}}}+", text):
        return np.array(text.replace(mark, ".").split("|")[:-1], float)
    return np.array([parse_number(cell, mark) if cell else math.nan for cell in cells])


def _spelled_number(cell: str, mark: str) -> float:
    """Return the number in a cell such as "1,200 h", or NaN. A duration such as "1:30" is in hours."""
    if ":" in cell and (duration := DURATION.fullmatch(cell)):
        return sum(float(part or 0) / 60**i for i, part in enumerate(duration.groups()))
    digits = digits_of(cell)
    if not digits or not _SPELLED_WITH[mark].fullmatch(digits):
        return math.nan
    thousands_marks = r"[,' ]" if mark == "." else r"[.' ]"
    return float(re.sub(thousands_marks, "", digits).replace(",", "."))


def digits_of(cell: str) -> str:
    """Return the number in a cell as it is written, without its unit, or "" if there is none."""
    if len(cell) > _LONGEST_NUMBER or cell in MISSING:
        return ""
    match = NUMBER.fullmatch(without_typography(cell))
    return match["digits"].lower().replace("d", "e") if match else ""  # Fortran writes 1.5D+02.


def shown_decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark of the first cell that can be read in one way only, or None if no cell can."""
    for cell in cells:
        if not cell.isdigit() and not isinstance(cell, NativeNumber):
            digits = digits_of(cell).rstrip(".")  # "3." numbers a row, in any language.
            marks = [mark for mark, spelling in _SPELLED_WITH.items() if spelling.fullmatch(digits)]
            if len(marks) == 1:
                return marks[0]
    return None
