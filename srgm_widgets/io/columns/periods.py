"""Periods that are given by a label, such as "Week 3" or "Mar-25", and their order."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ...core.base.arrays import Array
from ..syntax.headings import PERIOD
from ..syntax.numbers import guess_number, guess_numbers
from ..syntax.words import MONTHS
from ..tables.table import Column
from .vocabulary import Role, named_role

_LAST_OF_THE_YEAR = (12, 52, 53)
_PART = re.compile(r"\d+|[^\W\d_]+")
_COUNTDOWN = re.compile(
    rf"(?!{PERIOD}-\d)\D*(?:[-−–]|minus) ?\d+\D*|\D*\d+\D+(?:to|left|before|ago|until)\b\D*"
)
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
    if column.title.lower().startswith(("day", "year")) or not all("." in cell for cell in column.cells):
        return False
    if all(map(_DOTTED.fullmatch, column.cells)):
        return True
    values = guess_numbers(column.cells)
    return bool((values % 1).all() and values.size > 2 and values.min() > 5 * np.abs(np.diff(values)).max())


def period_order(columns: Sequence[Column]) -> Array | None:
    """The rows in order of time, if the periods in `columns` show that they are not."""
    fields = [field for column in columns for field in _fields(column)]
    steps = [step for field in fields if (step := period_steps(field)).any()]
    # Two periods that seem to fall may lie either side of New Year.
    if not steps or np.unique(fields, axis=1).shape[1] < 3:
        return None
    first, step, lead = next(field for field in fields if np.ptp(field)), steps[0], columns[0]
    is_shuffled = step.min() < 0 < step.max() and (np.diff(np.sort(first)) == 1).all()
    if is_shuffled and (len(steps) == 1 or len(columns) > 1):
        return None if _restarts(lead, first, step) else np.argsort(first)
    return np.arange(first.size)[::-1] if _is_newest_first(steps, lead.holds == "numbers") else None


def _restarts(lead: Column, numbers: Array, steps: Array) -> bool:
    """Q3, Q4, Q1, Q2 may be in order already, and so may sprints whose numbering begins again."""
    may_restart = lead.holds == "text" or lead.title.lower() == "quarter"
    return bool(may_restart and numbers.min() == 1 and (np.abs(steps) != 1).sum() == 1)


def _is_newest_first(steps: Sequence[Array], led_by_numbers: bool) -> bool:
    if led_by_numbers and (steps[0] < 0).all():
        return True
    if led_by_numbers and len(steps) == 1 and steps[0].min() < -1:
        return False  # 8, 8, 4, 4 may be the lengths of intervals.
    # Days and months come round again, but the longest period in a label moves one way only.
    return any((step <= 0).all() for step in steps) and not any((step >= 0).all() for step in steps)


def _fields(column: Column) -> list[Array]:
    """Each number or month that all the labels have: 48 and 2024 of "CW48/2024"."""
    if column.holds == "numbers" and not are_dotted_labels(column):
        return [guess_numbers(column.cells)]
    labels = [_PART.findall(cell.lower()) for cell in column.cells]
    rows = list(map(_numbers_among, labels))
    leads = {lead for parts in labels for lead in parts[:1] if lead.isalpha()} - MONTHS.keys()
    is_countdown = len(rows[0]) == 1 and _COUNTDOWN.fullmatch(column.cells[0].lower())
    if len(set(map(len, rows))) > 1 or len(leads) > 1 or is_countdown:
        return []
    return list(np.transpose(rows))


def _numbers_among(parts: list[str]) -> list[float]:
    return [MONTHS.get(part) or float(part) for part in parts if part.isdecimal() or part in MONTHS]


def period_steps(numbers: Array) -> Array:
    """From each number to the next. Weeks and months start again at New Year, which is one step."""
    before, after = numbers[:-1], numbers[1:]
    onward = np.isin(before, _LAST_OF_THE_YEAR) & (after == 1) & (numbers[0] != 1)
    back = np.isin(after, _LAST_OF_THE_YEAR) & (before == 1) & (numbers[-1] != 1)
    return np.select([onward, back], [1, -1], after - before)
