"""Periods that are given by a label, such as "Week 3" or "March"."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ..syntax.headings import PERIOD
from ..syntax.numbers import guess_number
from ..syntax.words import MONTHS
from ..tables.table import Column
from .vocabulary import Role, named_role

_LAST_OF_THE_YEAR = (12, 52, 53)
_REMARK = re.compile(r"(?<=\d)[ (*]\D*$")


def label_numbers(column: Column) -> Array:
    """3 for "Week 3", if all labels are worded alike; otherwise NaN."""
    parts = [re.split(r"(\d+(?:\.\d+)?)", cell.lower()) for cell in column.cells]
    wordings = {(part[0].strip(), part[2].strip()) if len(part) == 3 else None for part in parts}
    if len(wordings) > 1 or None in wordings:
        return np.full(len(parts), np.nan)
    return np.array([guess_number(part[1]) for part in parts])


def period_numbers(column: Column) -> Array | None:
    """The number of each week, sprint or month, if a column of text names such periods."""
    first = column.cells[0].lower()
    if first in MONTHS:
        numbers = np.array([MONTHS.get(cell.lower(), np.nan) for cell in column.cells])
    elif first.startswith("q"):
        return None  # Q3, Q4, Q1, Q2 may be in order already.
    elif named_role(column) in (Role.PERIOD, Role.ENDS) or re.match(rf"{PERIOD} ?\d", first):
        numbers = label_numbers(replace(column, cells=[_REMARK.sub("", cell) for cell in column.cells]))
    else:
        return None
    return None if np.isnan(numbers).any() else numbers


def period_steps(numbers: Array) -> Array:
    """From each number to the next. Weeks and months start again at New Year, which is one step."""
    before, after = numbers[:-1], numbers[1:]
    onward = np.isin(before, _LAST_OF_THE_YEAR) & (after == 1) & (numbers[0] != 1)
    back = np.isin(after, _LAST_OF_THE_YEAR) & (before == 1) & (numbers[-1] != 1)
    return np.select([onward, back], [1, -1], after - before)
