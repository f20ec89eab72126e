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
"""The number of a year's last month or week."""
_NUMBER_OR_WORD = re.compile(r"\d+|[^\W\d_]+")
_COUNTDOWN = re.compile(
    rf"(?!{PERIOD}-\d)\D*(?:[-−–]|minus) ?\d+\D*|\D*\d+\D+(?:to|left|before|ago|until)\b\D*"
)
"""A label such as "T-3" or "3 weeks to go". In "Week-3" the dash is only a hyphen."""
_DOTTED = re.compile(r"(?:19|20)\d\d\.\d\d?|\d\d?\.(?:19|20)\d\d|\d\d?\.\d\d?\.")
"""A month, week or day that is written with dots: "2025.11", "11.2025" or "14.03."."""


def label_numbers(column: Column) -> Array:
    """Return the number in each label, as 3 for "Week 3", or all NaN unless the labels differ only in it."""
    unnumbered = np.full(len(column.cells), np.nan)
    numbers = []
    wordings = set()
    for cell in column.cells:
        parts = re.split(r"(\d+(?:\.\d+)?)", cell.lower())
        if len(parts) != 3:  # It has no number, or several.
            return unnumbered
        before, number, after = parts
        wordings.add((before.strip(), after.strip()))
        numbers.append(guess_number(number))
    return unnumbered if len(wordings) > 1 else np.array(numbers)


def names_periods(column: Column) -> bool:
    """Return whether the column holds periods, by its heading or, as below "Row Labels", by its first cell."""
    if column.holds != "text":
        return named_role(column) is Role.PERIOD and column.holds == "numbers"
    first = column.cells[0].lower()
    is_numbered_period = bool(re.match(rf"(?:{PERIOD}|cw) ?\d", first))
    has_month = any(part in MONTHS for part in _NUMBER_OR_WORD.findall(first))
    return named_role(column) in (Role.PERIOD, Role.ENDS) or is_numbered_period or has_month


def are_dotted_labels(column: Column) -> bool:
    """Return whether cells such as 2025.11, 11.2025 or sprint 24.3 name periods, rather than amounts of time."""
    may_have_fractions = column.title.lower().startswith(("day", "year"))
    if may_have_fractions or not all("." in cell for cell in column.cells):
        return False
    if all(map(_DOTTED.fullmatch, column.cells)):
        return True
    values = guess_numbers(column.cells)
    if values.size < 3 or not (values % 1).all():
        return False
    # Amounts of time would begin within a few steps of 0.
    return bool(values.min() > 5 * np.abs(np.diff(values)).max())


def period_order(columns: Sequence[Column]) -> Array | None:
    """Return the indices that sort the rows by time, if their labels show that they are shuffled or reversed.

    Otherwise return None. The first of `columns` decides, and any others, such as the year, confirm it.
    """
    fields = [field for column in columns for field in _label_fields(column)]
    steps_by_field = [steps for steps in map(period_steps, fields) if steps.any()]
    if not steps_by_field:
        return None
    n_periods = np.unique(fields, axis=1).shape[1]
    if n_periods < 3:  # Two periods that seem to fall may lie either side of New Year.
        return None

    lead = columns[0]
    numbers = next(field for field in fields if np.ptp(field))
    steps = steps_by_field[0]
    goes_both_ways = steps.min() < 0 < steps.max()
    is_shuffled = goes_both_ways and (np.diff(np.sort(numbers)) == 1).all()
    # In a label such as "3 Mar", one number cannot give the order alone.
    is_compound_label = len(steps_by_field) > 1 and len(columns) == 1
    if is_shuffled and not is_compound_label:
        return None if _restarts(lead, numbers, steps) else np.argsort(numbers)
    if _is_newest_first(steps_by_field, led_by_numbers=lead.holds == "numbers"):
        return np.arange(numbers.size)[::-1]
    return None


def _restarts(lead: Column, numbers: Array, steps: Array) -> bool:
    """Return whether the periods are in order but for one fresh start from 1, as in Q3, Q4, Q1, Q2."""
    may_restart = lead.holds == "text" or lead.title.lower() == "quarter"
    n_jumps = (np.abs(steps) != 1).sum()
    return bool(may_restart and numbers.min() == 1 and n_jumps == 1)


def _is_newest_first(steps_by_field: Sequence[Array], *, led_by_numbers: bool) -> bool:
    """Return whether the periods run backwards, given the steps of each field that changes."""
    leading = steps_by_field[0]
    if led_by_numbers and (leading < 0).all():
        return True
    if led_by_numbers and len(steps_by_field) == 1 and leading.min() < -1:
        # A lone column of numbers that falls by more than 1, such as 8, 8, 4, 4, may hold the lengths of intervals.
        return False
    # Days and months come round again, but the longest period in a label moves one way only.
    one_only_falls = any((steps <= 0).all() for steps in steps_by_field)
    one_only_rises = any((steps >= 0).all() for steps in steps_by_field)
    return one_only_falls and not one_only_rises


def _label_fields(column: Column) -> list[Array]:
    """Return an array for each number or month in the labels: "CW48/2024" gives the weeks and the years.

    There are none if the labels are worded differently, as "Beta 3" and "RC 1" are, or if they count down.
    """
    if column.holds == "numbers" and not are_dotted_labels(column):
        return [guess_numbers(column.cells)]
    labels = [_NUMBER_OR_WORD.findall(cell.lower()) for cell in column.cells]
    rows = [_numbers_among(parts) for parts in labels]
    first_words = {parts[0] for parts in labels if parts and parts[0].isalpha()} - MONTHS.keys()
    are_worded_alike = len({len(row) for row in rows}) == 1 and len(first_words) <= 1
    is_countdown = len(rows[0]) == 1 and _COUNTDOWN.fullmatch(column.cells[0].lower())
    if not are_worded_alike or is_countdown:
        return []
    return list(np.transpose(rows))


def _numbers_among(parts: list[str]) -> list[float]:
    """Return the numbers among the parts of a label, with each month's name as its number."""
    return [MONTHS.get(part) or float(part) for part in parts if part.isdecimal() or part in MONTHS]


def period_steps(numbers: Array) -> Array:
    """Return the step from each period's number to the next. New Year is one step, as from month 12 to 1."""
    before, after = numbers[:-1], numbers[1:]
    # If the oldest period is number 1, another 1 is likelier to begin a second series than a new year.
    into_new_year = np.isin(before, _LAST_OF_THE_YEAR) & (after == 1) & (numbers[0] != 1)
    into_old_year = np.isin(after, _LAST_OF_THE_YEAR) & (before == 1) & (numbers[-1] != 1)
    return np.select([into_new_year, into_old_year], [1, -1], after - before)
