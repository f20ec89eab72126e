"""Which column gives the time of counts, and in what form."""

from __future__ import annotations

import re

import numpy as np

from ..notes import Notes
from ..sequences import mostly_rises, never_falls, rises
from ..syntax.cells import has_digit
from ..syntax.headings import RUNNING
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .roles import Roles
from .vocabulary import COUNTING, Role

CLOCKS = (Role.ENDS, Role.LENGTH, Role.TIMES, Role.DATES, Role.PERIOD, Role.MOMENT, Role.CLOCK)


def find_unnamed_clock(
    table: Table, roles: Roles, numbers: NumberParser, notes: Notes, *, by_failure: bool
) -> None:
    """Counts with no time by name may have one such as "Cum. ETI", "Cum. miles" or "Total runs" beside them."""
    counts = roles.first(*COUNTING)
    if counts is None or roles.first(*CLOCKS, Role.GAPS):
        return
    values = numbers.peek(counts)
    numbered = values.size > 3 and np.array_equal(values, np.arange(values.size) + 1)
    # A sheet that feeds a chart begins with the origin: no failures at time 0.
    from_origin = values.size > 3 and np.array_equal(values, np.arange(values.size))
    if not (numbered or from_origin) and interval_labels(table, roles, counts):
        return
    for column in roles.having(None):
        times = numbers.peek(column)
        by_values = numbered or (from_origin and times[0] == 0 and not np.array_equal(times, values))
        if (by_values or re.match(rf"{RUNNING}\b", words(column.title))) and rises(times):
            roles[column] = Role.TIMES
            if numbered and by_failure:
                roles[counts] = Role.INDEX
            notes.assume(f"column {column.name} taken as the time")
            return


def interval_labels(table: Table, roles: Roles, counts: Column) -> Column | None:
    """A column that only numbers or names the intervals."""
    texts = (
        c
        for c in table.columns[:2]
        # One label for every row names the product, not an interval.
        if c.holds == "text" and all(map(has_digit, c.cells)) and len(set(c.cells)) >= min(2, len(c.cells))
    )
    numbered = (c for c in roles.having(Role.INDEX) if words(c.title) != "unnamed 0")
    return next((column for column in (*texts, *numbered) if column is not counts), None)


def clock_role(clock: Column, roles: Roles, numbers: NumberParser, notes: Notes) -> Role:
    role = roles.get(clock)
    if role in (Role.ENDS, Role.LENGTH, Role.DATES):
        return role
    if role is Role.TIMES:
        return Role.ENDS
    if role not in (Role.CLOCK, Role.MOMENT):
        return Role.PERIOD
    values = numbers.peek(clock)
    is_rsrat = words(clock.title) == "time" and roles.titled("fault")
    if never_falls(values) and np.nanmax(values) > np.nanmin(values) and not (is_rsrat and not rises(values)):
        if is_rsrat or values.size < 4:
            notes.assume(
                f"column {clock.name} taken as the end of each interval, not its length, as it only rises"
            )
        return Role.ENDS
    if not is_rsrat:
        if mostly_rises(values):
            return Role.ENDS  # The slip is then reported with its line.
        notes.assume(f"column {clock.name} taken as the length of each interval, as it does not rise")
    return Role.LENGTH
