"""The order of a table's rows, which may have been sorted newest first or by something other than time."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ..notes import Notes
from ..syntax.months import in_english
from ..syntax.numbers import guess_numbers
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.dates import parse_date
from .periods import names_periods, period_order
from .vocabulary import Role, named_role

_SAMPLED_CELLS = 50


def in_order_of_time(table: Table, notes: Notes) -> Table:
    """Return the table with its oldest row first, if its dates, numbering or periods show another order."""
    if len(table) < 3:  # One step is too little to go by.
        return table
    dates = next((column for column in table.columns if column.holds == "dates"), None)
    if dates:
        # Dated rows are sorted later, but a running total is recognised only if it rises down the table.
        return table.take(range(len(table))[::-1]) if _dates_are_newest_first(dates) else table

    roles = {named_role(column) for column in table.columns}
    # With a row for each failure, the periods repeat, so they are not used to sort the rows.
    lists_failures = Role.GAPS in roles or Role.MOMENT in roles
    periods = [] if lists_failures else _period_columns(table)
    has_periods = Role.PERIOD in roles
    numberings = [column for column in table.columns if _numbers_the_rows(column, has_periods=has_periods)]
    sort_column = next(iter(numberings or periods), None)
    if sort_column is None:
        return table
    if sort_column in periods:
        order = period_order([sort_column, *(other for other in periods if other is not sort_column)])
    else:
        order = _order_by_number(sort_column)
    if order is None:
        return table
    notes.tell(f"rows sorted by {sort_column.name}")
    return table.take(order.tolist())


def _dates_are_newest_first(column: Column) -> bool:
    """Return whether the dates run from newest to oldest.

    The order of day and month is not known yet. The dates must fall in one reading, and not rise in the other.
    """
    sample = in_english(column.cells[:_SAMPLED_CELLS])
    falls = False
    for order in ("dmy", "mdy"):
        moments = [parse_date(cell, order) for cell in sample]
        days = [moment.toordinal() for moment in moments if moment]
        if len(days) < len(sample):
            continue
        if days == sorted(days):
            return False
        if (np.diff(days) < 0).all():
            falls = True
    return falls


def _period_columns(table: Table) -> list[Column]:
    """Return the columns of periods. A column with an unknown heading qualifies only if it is first or second."""
    likely = [column for place, column in enumerate(table.columns) if place < 2 or named_role(column)]
    return [column for column in likely if names_periods(column)]


def _numbers_the_rows(column: Column, *, has_periods: bool) -> bool:
    """Return whether the column holds numbers that should rise from row to row."""
    if has_periods and words(column.title) in ("number", "no", "num"):
        return False  # Beside periods, "Number" is the count of failures.
    should_rise = named_role(column) in (Role.INDEX, Role.PERIOD, Role.ENDS, Role.TIMES)
    return should_rise and column.holds == "numbers"


def _order_by_number(column: Column) -> Array | None:
    """Return the indices that sort the rows, if the numbers only fall or are a shuffled numbering. Otherwise None."""
    values = guess_numbers(column.cells)
    falls = np.diff(values) < 0
    is_numbering = named_role(column) in (Role.INDEX, Role.PERIOD) and (np.diff(np.sort(values)) == 1).all()
    if falls.all() or (falls.any() and is_numbering):
        return np.argsort(values)
    return None
