"""Gives each column its role: by name, corrected by what the column holds."""

from __future__ import annotations

import re

import numpy as np

from .dates import is_serial
from .numeric import Numbers
from .patterns import is_running_total, is_whole, known, never_falls, rises
from .table import Column, Table
from .vocabulary import UNITS, Role, date_rank, names_a_date, words

_CASRE = {
    3: (Role.INDEX, Role.GAPS, Role.OTHER),
    4: (Role.PERIOD, Role.COUNTS, Role.LENGTH, Role.OTHER),
}


class Roles(dict[Column, Role | None]):
    """The usable columns in order. None marks numbers whose meaning is not known."""

    def having(self, *roles: Role | None) -> list[Column]:
        """The columns in any of `roles`: by role, then short names first, so that FT precedes FT (ms)."""
        return [
            column
            for role in roles
            for column in sorted(
                (column for column in self if self[column] is role),
                key=lambda c: date_rank(c.title) if role is Role.DATES else len(c.title) > 3,
            )
        ]

    def first(self, *roles: Role | None) -> Column | None:
        return next(iter(self.having(*roles)), None)

    def titled(self, *titles: str) -> Column | None:
        return next((column for column in self if words(column.title) in titles), None)


def assign_roles(table: Table, numbers: Numbers) -> Roles:
    if _is_casre(table):
        return Roles(zip(table.columns, _CASRE[len(table.columns)], strict=True))
    roles = Roles()
    for column in table.columns:
        if column.holds == "dates" or _holds_serial_dates(column):
            roles[column] = Role.DATES
        elif column.holds == "numbers":
            is_time_of_day = roles.first(Role.DATES) and column.role is Role.CLOCK and ":" in column.cells[0]
            roles[column] = Role.OTHER if is_time_of_day else column.role
        elif column.holds == "text" and column.role in (Role.PERIOD, Role.ENDS):
            roles[column] = Role.PERIOD
    for column in roles.having(Role.COUNTS, Role.TOTALS):
        if _numbers_the_failures(column, roles, numbers):
            roles[column] = Role.INDEX
    for column in roles.having(Role.INDEX):
        values = known(numbers.peek(column))
        if (
            words(column.title) in ("number", "no", "num")
            and not never_falls(values)
            and roles.first(Role.PERIOD)
        ):
            roles[column] = Role.COUNTS
    for column in roles.having(None):
        values = numbers.peek(column)
        if len(roles) > 1 and _counts_the_rows(values) and not roles.first(Role.INDEX):
            roles[column] = Role.INDEX
    _pair_gaps_with_times(roles, numbers)
    return roles


def _is_casre(table: Table) -> bool:
    unit_line = bool(table.prose) and words(table.prose[-1]) in UNITS
    return unit_line and len(table.columns) in _CASRE and not any(column.title for column in table.columns)


def _holds_serial_dates(column: Column) -> bool:
    filled = [cell for cell in column.cells[:50] if cell]
    return column.holds == "numbers" and names_a_date(column.title) and all(map(is_serial, filled))


def _counts_the_rows(values: np.ndarray) -> bool:
    return any(np.array_equal(values, np.arange(values.size) + first) for first in (0, 1))


def _numbers_the_failures(column: Column, roles: Roles, numbers: Numbers) -> bool:
    """Whether a column such as "Failure" holds each failure's number rather than how many there were."""
    name, values = words(column.title), numbers.peek(column)
    one_by_one = np.array_equal(values, np.arange(values.size) + 1)
    if re.fullmatch("failure|fault|defect|bug|error|issue|incident|fehler", name) and len(roles) > 1:
        distinct = np.unique(values).size == values.size and is_whole(values)
        if name == "fehler" or roles.first(Role.PERIOD):  # "Fehler" is a plural too.
            return one_by_one and values.size > 3
        return one_by_one or (
            distinct
            and values.size > 2
            and bool(roles.first(Role.DATES) or (rises(values) and name != "fault"))
        )
    timed = roles.first(Role.GAPS, Role.TIMES, Role.MOMENT, Role.CLOCK)
    return one_by_one and name != "fc" and bool(timed) and not roles.first(Role.PERIOD, Role.ENDS)


def _pair_gaps_with_times(roles: Roles, numbers: Numbers) -> None:
    """Where one vaguely named time is the running total of another, both are explained."""
    if roles.first(Role.COUNTS, Role.TOTALS):
        return
    vague = (Role.MOMENT, Role.CLOCK, Role.ENDS, Role.LENGTH, Role.PERIOD, None)
    for gaps in roles.having(Role.GAPS, *vague)[:6]:
        for times in roles.having(Role.TIMES, *vague)[:6]:
            named = roles[gaps] is not None or roles[times] is not None
            if named and gaps is not times and is_running_total(numbers.peek(times), numbers.peek(gaps)):
                roles.update({gaps: Role.GAPS, times: Role.TIMES})
                return
