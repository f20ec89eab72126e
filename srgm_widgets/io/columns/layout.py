"""Decides which column holds the failures, of what kind, and which gives the time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.messages import Message, Option
from ..notes import Notes, changed_by, listed, quoted
from ..sequences import is_whole, never_falls, rises
from ..syntax.headings import names_a_date
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .clocks import CLOCKS, clock_role, find_unnamed_clock, interval_labels
from .guessing import Guesser
from .report_dates import earliest_dates, require_no_undated_reports
from .roles import Roles, assign_roles
from .vocabulary import COUNTING, KINDS, Role, date_rank, kind_in_prose, marks_censoring, named_role


@dataclass(frozen=True)
class Layout:
    kind: Role
    column: Column
    roles: Roles
    clock: Column | None = None
    """For counts, the column that places the intervals. Its role is ENDS, LENGTH, PERIOD or DATES."""
    indicator: Column | None = None
    """Rsrat's mark for a failure at the very end of an interval, or a mark for a time that ended without one."""


def find_layout(
    table: Table, numbers: NumberParser, kind: Role | None, column: Column | None, notes: Notes
) -> Layout:
    roles = assign_roles(table, numbers)
    if marked := _marked_layout(table, roles, numbers, kind, column, notes):
        return marked
    if column is None or roles.get(column) is not None:
        find_unnamed_clock(
            table,
            roles,
            numbers,
            notes,
            by_failure=kind not in COUNTING and column not in roles.having(*COUNTING),
        )
    guesser = Guesser(roles, numbers, kind_in_prose("\n".join(table.prose)), notes)
    clock = None
    if column and kind is None and roles.get(column) in CLOCKS and roles.first(*COUNTING):
        column, clock = roles.first(*COUNTING), column
    if column is None:
        column = _pick_column(table, roles, numbers, kind, guesser, notes)
    if kind is None:
        kind = _kind_of(column, roles, guesser)
    roles[column] = kind
    if kind not in COUNTING:
        return Layout(kind, column, roles)
    clock = clock or roles.first(*CLOCKS) or interval_labels(table, roles, column)
    if clock:
        roles[clock] = clock_role(clock, roles, numbers, notes)
    return Layout(kind, column, roles, clock)


def _marked_layout(
    table: Table, roles: Roles, numbers: NumberParser, kind: Role | None, column: Column | None, notes: Notes
) -> Layout | None:
    """A time, and a mark of 1 or 0 for whether it ended in a failure."""
    time, fault = roles.titled("time"), roles.titled("fault")
    if flag := next(
        (c for c in table.columns if marks_censoring(c.title) and not roles.first(*COUNTING)), None
    ):
        roles.pop(flag, None)
        return _censored_layout(flag, roles, numbers, kind, column, notes)
    indicator = roles.titled("indicator", "type", "event", "status", "failed")
    if not time or not indicator:
        return None
    if words(indicator.title) != "indicator" and not np.isin(numbers.peek(indicator), (0, 1)).all():
        return None
    only_rises = len(time.cells) > 2 and rises(numbers.peek(time))
    if fault and numbers.peek(fault).any():
        chosen = Layout(Role.COUNTS, fault, roles, time, indicator)
    else:
        cumulative = kind is Role.TIMES or (kind is None and only_rises and not fault)
        chosen = Layout(Role.TIMES if cumulative else Role.GAPS, time, roles, None, indicator)
    if kind not in (None, chosen.kind) or column not in (None, chosen.column):
        return None
    roles[time] = Role.LENGTH if chosen.clock else chosen.kind
    if kind is None and only_rises:
        meaning = "times since the start" if chosen.kind is Role.TIMES else "lengths, as in Rsrat"
        guess = f"the rising values in column {time.name} taken as {meaning}"
        notes.assume(guess if chosen.clock else changed_by(guess, "kind"))
    return chosen


def _censored_layout(
    flag: Column, roles: Roles, numbers: NumberParser, kind: Role | None, column: Column | None, notes: Notes
) -> Layout | None:
    time = column or roles.first(Role.TIMES, Role.GAPS, Role.MOMENT, Role.CLOCK, Role.ENDS, Role.PERIOD, None)
    if time is None or roles.get(time) is Role.DATES or kind not in (None, Role.GAPS, Role.TIMES):
        return None
    if kind is None and (kind := roles.get(time)) not in (Role.GAPS, Role.TIMES):
        kind = Role.TIMES if never_falls(numbers.peek(time)) else Role.GAPS
        notes.assume(changed_by(f"column {time.name} taken as {KINDS[kind].lower()}", "kind"))
    assert kind
    roles[time] = kind
    return Layout(kind, time, roles, None, flag)


def _pick_column(
    table: Table, roles: Roles, numbers: NumberParser, kind: Role | None, guesser: Guesser, notes: Notes
) -> Column:
    dates = roles.first(Role.DATES)
    if kind is Role.DATES and dates:
        return (date_rank(dates.title) > 1 and earliest_dates(roles.having(Role.DATES))) or dates
    gaps, times = roles.first(Role.GAPS), roles.first(Role.TIMES)
    # Times carry no rounding from a sum, but only gaps can end with failure-free time.
    timed = gaps if gaps and (not times or not all(times.cells) or numbers.peek(gaps)[-1] < 0) else times
    counted = roles.first(*COUNTING)
    named = (kind and roles.first(kind)) or (timed if gaps else counted or timed) or roles.first(Role.MOMENT)
    is_tracker = dates and date_rank(dates.title) < 2 and sum(c.holds == "text" for c in table.columns) > 1
    if named and (
        kind or not is_tracker or named_role(named) in (Role.GAPS, Role.MOMENT) or len(named.title) < 4
    ):
        _mention_rivals(named, [*roles.having(roles[named]), *filter(None, [gaps and counted])], notes)
        return named
    if dates and kind is None:
        unknown = roles.having(None)
        only_values = all(c.holds != "text" and named_role(c) is not Role.INDEX for c in table.columns)
        if (
            only_values
            and date_rank(dates.title) == 2
            and unknown
            and _could_be_counts(numbers.peek(unknown[0]))
        ):
            _mention_rivals(unknown[0], unknown, notes)
            return unknown[0]
        rivals = roles.having(*COUNTING, Role.TIMES) if is_tracker else roles.having(Role.CLOCK, None)
        return _date_of_failure(roles.having(Role.DATES), rivals, notes)
    # A well-named column that is full of mistakes gives a better message than a guess would.
    spoilt = (c for c in table.columns if c not in roles and len(c.title) < 4 and named_role(c) in KINDS)
    column = next(spoilt, None) or guesser.column()
    if column is None or (column in roles and roles[column] is None):
        require_no_undated_reports(table, has_numbers=column is not None)
    if column:
        _mention_rivals(column, roles.having(None), notes)
        return column
    if column := next((c for c in table.columns if named_role(c) in KINDS or names_a_date(c.title)), None):
        return column
    first_row = quoted(" ".join(column.cells[0] for column in table.columns[:20]))
    raise DataError(
        Message(
            f"Found no column of failure times, counts or dates among {listed(table.names)} "
            f"(the first row is {first_row}). Choose one with ",
            Option("column"),
            ", and say what it holds with ",
            Option("kind"),
            ".",
        )
    )


def _date_of_failure(dates: list[Column], rivals: list[Column], notes: Notes) -> Column:
    """`dates` has the likeliest by name first."""
    chosen, rank = dates[0], date_rank(dates[0].title)
    alike = [column for column in dates if date_rank(column.title) == rank]
    if rank == 2 and len(alike) > 1 and (earliest := earliest_dates(dates)):
        chosen, alike = earliest, []
        guess = f"column {chosen.name} taken as the date of creation, as no other date is ever earlier"
        notes.assume(changed_by(guess, "column"))
    _mention_rivals(chosen, alike + rivals, notes)
    if rank == 3:
        notes.assume(
            f"column {chosen.name} taken as the date of failure, for want of a creation date, though it is the "
            "date of a later change. Export the date of creation too"
        )
    return chosen


def _could_be_counts(values: Array) -> bool:
    """Rather than ticket numbers, which are large and all different."""
    return is_whole(values) and (np.unique(values).size < values.size or not values.min() > 100)


def _mention_rivals(chosen: Column, candidates: list[Column], notes: Notes) -> None:
    if rivals := [column.name for column in candidates if column is not chosen]:
        notes.assume(changed_by(f"column {chosen.name} was used rather than {listed(rivals, 4)}", "column"))


def _kind_of(column: Column, roles: Roles, guesser: Guesser) -> Role:
    role = roles.get(column, Role.DATES if names_a_date(column.title) else named_role(column))
    if role is Role.COUNTS:
        return guesser.counts_or_totals(column)
    return role if role is not None and role in KINDS else guesser.kind(column)
