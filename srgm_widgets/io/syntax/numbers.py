"""The number in a cell, with any usual decimal and thousands marks."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...core.base.arrays import Array
from .patterns import DURATION, MISSING, NUMBER, NativeNumber, without_typography

_SPELLED_WITH = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{2,3}})*[{other}' ]\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_LARGEST = 1e150  # Sums and ratios of what is read stay finite.


def parse_number(cell: str, mark: str) -> float:
    """The number in `cell` if `mark` is the decimal mark, or NaN."""
    simple = mark == "." and cell.replace(".", "", 1).isdecimal()
    value = float(cell) if simple else _spelled_number(cell, "." if isinstance(cell, NativeNumber) else mark)
    return value if abs(value) < _LARGEST else math.nan


def guess_number(cell: str) -> float:
    """The number in a cell taken alone, which is good enough to make out a table's layout."""
    value = parse_number(cell, ".")
    return parse_number(cell, ",") if math.isnan(value) else value


def guess_numbers(cells: Sequence[str]) -> Array:
    return parse_numbers(cells, shown_mark(cells[:200]) or ".")


def parse_numbers(cells: Sequence[str], mark: str) -> Array:
    text = "|".join([*cells, ""])
    if re.fullmatch(
        rf"(?:[0-9]{{1,20}}(?:[{mark}][0-9]{{1,20}})?\|){{{len(cells)}}}+", text
    ):  # As programs write.
        return np.array(text.replace(mark, ".").split("|")[:-1], float)
    return np.array([parse_number(cell, mark) if cell else math.nan for cell in cells])


def _spelled_number(cell: str, mark: str) -> float:
    if ":" in cell and (duration := DURATION.fullmatch(cell)):
        return sum(float(part or 0) / 60**i for i, part in enumerate(duration.groups()))
    digits = digits_of(cell)
    if not digits or not _SPELLED_WITH[mark].fullmatch(digits):
        return math.nan
    return float(re.sub(r"[,' ]" if mark == "." else r"[.' ]", "", digits).replace(",", "."))


def digits_of(cell: str) -> str:
    match = len(cell) < 65 and cell not in MISSING and NUMBER.fullmatch(without_typography(cell))
    return match["digits"].lower().replace("d", "e") if match else ""  # Fortran writes 1.5D+02.


def shown_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if not cell.isdigit() and not isinstance(cell, NativeNumber):
            digits = digits_of(cell).rstrip(".")  # "3." numbers a row, in any language.
            marks = [mark for mark, spelling in _SPELLED_WITH.items() if spelling.fullmatch(digits)]
            if len(marks) == 1:
                return marks[0]
    return None
