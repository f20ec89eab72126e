"""Periods that are given by a label, such as "Week 3" or "Mar-25", and their order."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array
from ..syntax.headings import PERIOD
from ..syntax.numbers import guess_number, guess_numbers
from ..syntax.words import MONTHS
from ..tables.table import Column
from .vocabulary import Role, named_role

_LAST_OF_THE_YEAR = (12, 52, 53)
_PART = re.compile(r"\d+|[^\W\d_]+")
_COUNTDOWN = re.compile(r"(?:\b[a-z]|[a-z] )[-−–]\d|^\d+\D+(?:to go|left|before|ago)")
_DOTTED = re.compile(r"(?:19|20)\d\d\.\d\d?|\d\d?\.(?:19|20)\d\d|\d\d?\.\d\d?\.")


def label_numbers(column: Column) -> Array:
    """3 for "Week 3", if all labels are worded alike; otherwise NaN."""
    parts = [re.split(r"(\d+(?:\.\d+)?)", cell.lower()) for cell in column.cells]
    wordings = {(part[0].strip(), part[2].strip()) if len(part) == 3 else None for part in parts}
    if len(wordings) > 1 or None in wordings:
        return np.full(len(parts), np.nan)
    return np.array([guess_number(part[1]) for part in parts])


def names_periods(column: Column) -> bool:
    """By its heading or, as below "Row Labels", by its first cell."""
    if column.holds != "text":
        return named_role(column) is Role.PERIOD and column.holds == "numbers"
    first = column.cells[0].lower()
    by_cell = re.match(rf"(?:{PERIOD}|cw) ?\d", first) or any(part in MONTHS for part in _PART.findall(first))
    return named_role(column) in (Role.PERIOD, Role.ENDS) or bool(by_cell)


def are_dotted_labels(column: Column) -> bool:
    """Whether 2025.11, 11.2025 and sprint 24.3 name periods, and are no amounts of time."""
    if all(map(_DOTTED.fullmatch, column.cells)):
        return True
    values = guess_numbers(column.cells)
    return bool(
        all("." in cell for cell in column.cells)
        and (values % 1).any()
        and values.size > 2
        and values.min() > 5 * np.abs(np.diff(values)).max()
    )


def period_order(columns: Sequence[Column]) -> Array | None:
    """The rows in order of time, if the periods in `columns` show that they are not."""
    fields = [field for column in columns for field in _fields(column)]
    steps = [step for field in fields if (step := period_steps(field)).any()]
    # Days and months come round again, but the longest period in a label moves one way only.
    if not steps or any((step >= 0).all() for step in steps):
        return None
    if any((step <= 0).all() for step in steps):
        return np.arange(fields[0].size)[::-1]
    # Q3, Q4, Q1, Q2 may be in order already.
    is_quarter = columns[0].cells[0].lower().startswith("q") or columns[0].title.lower() == "quarter"
    field = next(field for field in fields if np.ptp(field))
    is_shuffled = (len(steps) == 1 or len(columns) > 1) and (np.diff(np.sort(field)) == 1).all()
    return np.argsort(field) if is_shuffled and not is_quarter else None


def _fields(column: Column) -> list[Array]:
    """Each number or month that all the labels have: 48 and 2024 of "CW48/2024"."""
    if column.holds == "numbers" and not are_dotted_labels(column):
        return [guess_numbers(column.cells)]
    labels = [cell.lower() for cell in column.cells]
    rows = [
        [
            MONTHS.get(part) or float(part)
            for part in _PART.findall(label)
            if part.isdecimal() or part in MONTHS
        ]
        for label in labels
    ]
    if len(set(map(len, rows))) > 1 or any(map(_COUNTDOWN.search, labels)):
        return []
    return list(np.transpose(rows))


def period_steps(numbers: Array) -> Array:
    """From each number to the next. Weeks and months start again at New Year, which is one step."""
    before, after = numbers[:-1], numbers[1:]
    onward = np.isin(before, _LAST_OF_THE_YEAR) & (after == 1) & (numbers[0] != 1)
    back = np.isin(after, _LAST_OF_THE_YEAR) & (before == 1) & (numbers[-1] != 1)
    return np.select([onward, back], [1, -1], after - before)
