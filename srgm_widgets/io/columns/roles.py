"""Gives each column its role: by name, corrected by what the column holds."""

from __future__ import annotations

import re

import numpy as np

from ...core.arrays import Array
from ..sequences import finite, is_running_total, mostly_rises, never_falls, rises
from ..syntax.headings import FAILED_TESTS, FAILURE, PERIOD, ROW_COUNT, names_a_date
from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from ..values.dates import is_serial
from ..values.numbers import NumberParser
from .vocabulary import (
    COUNTING,
    Role,
    date_rank,
    named_role,
    names_a_backlog,
    names_a_plan,
    names_a_row_total,
    names_a_severity,
)
from .window_columns import describes_window

_START = re.compile(
    rf"(?:{PERIOD} )?(?:starts?|begin|from|von)(?: time| of {PERIOD})?(?: (?:{'|'.join(UNITS)}))?"
)
_LONG_PERIODS = ("quarter", "year")
"""Beside a shorter period, they only group the rows."""
_PANDAS_PERIOD = re.compile(r"\d{4}-\d\d-\d\d/\d{4}-\d\d-\d\d|\d{4}Q\d")
_CASRE = {
    3: (Role.INDEX, Role.GAPS, Role.OTHER),
    4: (Role.PERIOD, Role.COUNTS, Role.LENGTH, Role.OTHER),
    7: (Role.PERIOD, Role.COUNTS, Role.LENGTH, None, None, None, Role.OTHER),
}
_CALENDAR_PERIOD = re.compile(
    r"(?:week|wk|month|woche)(?: (?:end|start|begin|commenc|of)\w*)?|w [ec]|\w+ (?:ending|ended)"
)


class Roles(dict[Column, Role | None]):
    """The usable columns in order. None marks numbers whose meaning is not known."""

    def having(self, *roles: Role | None) -> list[Column]:
        """The columns in any of `roles`: by role, then the likeliest first."""
        return [c for role in roles for c in sorted((c for c in self if self[c] is role), key=self._rank)]

    def _rank(self, column: Column) -> float:
        if self[column] is Role.DATES:
            rank = date_rank(column.title)
            # A date of detection is an optional field, and is no use unless everyone filled it in.
            return 1.5 if rank == 0 and not all(column.cells) else rank
        title = words(column.title)
        if self[column] in COUNTING and (names_a_backlog(title) or names_a_plan(title)):
            return 2
        if self[column] is Role.PERIOD and title in _LONG_PERIODS:
            return 2 + _LONG_PERIODS.index(title)
        if self[column] in (Role.COUNTS, None) and title.startswith(("total", "grand total")):
            return -1
        return self[column] is not None and len(column.title) > 3  # SFRAT's FT precedes "FT (ms)".

    def first(self, *roles: Role | None) -> Column | None:
        return next(iter(self.having(*roles)), None)

    def interval_starts(self) -> Column | None:
        """The column of numbers that says where each interval begins."""
        return next((c for c in self if c.holds == "numbers" and _START.fullmatch(words(c.title))), None)

    def titled(self, *titles: str) -> Column | None:
        return next((column for column in self if words(column.title) in titles), None)


def assign_roles(table: Table, numbers: NumberParser) -> Roles:
    if is_casre(table):
        return Roles(zip(table.columns, _CASRE[len(table.columns)], strict=True))
    roles = Roles()
    dated = any(column.holds == "dates" for column in table.columns)
    for column in table.columns:
        if describes_window(column):
            continue
        if column.holds == "dates" or _holds_serial_dates(column):
            roles[column] = Role.DATES
        elif column.holds == "numbers":
            is_time_of_day = dated and named_role(column) in (Role.CLOCK, None) and ":" in column.cells[0]
            roles[column] = Role.OTHER if is_time_of_day else named_role(column)
        elif column.holds == "text" and (
            named_role(column) in (Role.PERIOD, Role.ENDS) or _PANDAS_PERIOD.fullmatch(column.cells[0])
        ):
            roles[column] = Role.PERIOD
    _drop_stand_ins(roles, numbers)
    _correct_names(roles, numbers)
    _find_row_total(roles, numbers)
    if counts := roles.first(Role.COUNTS):
        _pair_counts_with_totals(counts, roles, numbers)
    elif not roles.first(Role.TOTALS):
        _pair_gaps_with_times(roles, numbers)
    return roles


def _correct_names(roles: Roles, numbers: NumberParser) -> None:
    """Some names have two meanings, which the values tell apart."""
    for column in roles.having(Role.COUNTS, Role.TOTALS):
        if _numbers_the_failures(column, roles, numbers):
            roles[column] = Role.INDEX
        elif words(column.title).startswith("total") and not _is_climbing(numbers.peek(column)):
            roles[column] = Role.COUNTS  # A total over severities or teams, not over time.
        elif len(roles) - len(roles.having(Role.INDEX)) == 1 and _holds_times(column, numbers.peek(column)):
            roles[column] = None
    for column in roles.having(Role.TIMES):
        if words(column.title).startswith("total") and not _is_climbing(numbers.peek(column)):
            roles[column] = Role.CLOCK
    for column in roles.having(Role.INDEX):
        values = finite(numbers.peek(column))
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


def _drop_stand_ins(roles: Roles, numbers: NumberParser) -> None:
    """A pivot table's count of rows, and then the failed tests, serve only for want of the failures themselves."""
    lists_reports = any(date_rank(column.title) < 2 for column in roles.having(Role.DATES))
    for column in roles.having(Role.COUNTS):
        # It may also be a field of each report, or a mark on each run.
        if re.fullmatch(FAILED_TESTS, words(column.title)) and (
            lists_reports or np.isin(numbers.peek(column), (0, 1)).all()
        ):
            roles[column] = None
    for pattern, otherwise in ((ROW_COUNT, Role.OTHER), (FAILED_TESTS, None)):
        named = [c for c in roles.having(*COUNTING, Role.GAPS, Role.MOMENT) if not names_a_backlog(c.title)]
        stand_ins = [column for column in named if re.fullmatch(pattern, words(column.title))]
        if len(stand_ins) < len(named):
            roles.update(dict.fromkeys(stand_ins, otherwise))


def _find_row_total(roles: Roles, numbers: NumberParser) -> None:
    """A "Total" that adds up the columns of failures, such as one for each severity, holds the counts."""
    total = next((column for column in roles.having(None) if names_a_row_total(column.title)), None)
    parts = [*roles.having(Role.COUNTS), *(c for c in roles.having(None) if names_a_severity(c.title))]
    if (
        total
        and len(parts) > 1
        and np.array_equal(np.nansum([*map(numbers.peek, parts)], axis=0), numbers.peek(total))
    ):
        roles.update(dict.fromkeys([*parts, total], Role.COUNTS))


def is_casre(table: Table) -> bool:
    unit_line = bool(table.prose) and words(table.prose[-1]) in UNITS
    return unit_line and len(table.columns) in _CASRE and not any(column.title for column in table.columns)


def _holds_serial_dates(column: Column) -> bool:
    filled = [cell for cell in column.cells[:50] if cell]
    named = names_a_date(column.title) or _CALENDAR_PERIOD.fullmatch(words(column.title))
    return column.holds == "numbers" and bool(named) and all(map(is_serial, filled))


def _holds_times(column: Column, values: Array) -> bool:
    """A list headed "Failures" may give when they came. One fraction among counts is a mistake instead."""
    return bool(re.fullmatch(FAILURE, words(column.title))) and (finite(values) % 1 != 0).sum() > max(
        1, values.size / 3
    )


def _is_climbing(values: Array) -> bool:
    return mostly_rises(values) or not (values > values[-1]).any()


def _counts_the_rows(values: Array) -> bool:
    return any(np.array_equal(values, np.arange(values.size) + first) for first in (0, 1))


def _numbers_the_failures(column: Column, roles: Roles, numbers: NumberParser) -> bool:
    """Whether a column such as "Failure" holds each failure's number rather than how many there were."""
    name, values = words(column.title), numbers.peek(column)
    one_by_one = np.array_equal(values, np.arange(values.size) + 1)
    period = roles.first(Role.PERIOD, Role.ENDS)
    if name in ("fault", "fehler"):  # Rsrat's name for counts, and a word that is also its own plural.
        return one_by_one and values.size > 4
    if name not in ("failure", "defect", "bug", "error", "issue", "incident"):
        timed = roles.first(Role.GAPS, Role.TIMES, Role.MOMENT, Role.CLOCK)
        return one_by_one and name != "fc" and bool(timed) and not period
    if period:
        return one_by_one and not _counts_the_rows(numbers.peek(period))
    is_ticket = np.unique(values).size == values.size > 2 and finite(values).min(initial=np.inf) > 100
    return one_by_one or is_ticket or (values.size > 4 and rises(values))


def _pair_counts_with_totals(counts: Column, roles: Roles, numbers: NumberParser) -> None:
    for column in roles.having(None)[:6]:
        named = words(column.title) in ("cum", "cumulative")
        if named or is_running_total(numbers.peek(column), numbers.peek(counts)):
            roles[column] = Role.TOTALS


def _pair_gaps_with_times(roles: Roles, numbers: NumberParser) -> None:
    """Where one vaguely named time is the running total of another, both are explained."""
    vague = (Role.MOMENT, Role.CLOCK, Role.ENDS, Role.LENGTH, Role.PERIOD, None)
    for gaps in roles.having(Role.GAPS, *vague)[:6]:
        for times in roles.having(Role.TIMES, *vague)[:6]:
            named = roles[gaps] is not None or roles[times] is not None
            if named and gaps is not times and is_running_total(numbers.peek(times), numbers.peek(gaps)):
                roles.update({gaps: Role.GAPS, times: Role.TIMES})
                return
