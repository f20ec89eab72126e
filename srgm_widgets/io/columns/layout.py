"""Decides which column holds the failures, of what kind, and which gives the time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.messages import Message, Option
from ..notes import Notes, changed_by, listed, quoted
from ..sequences import is_whole, mostly_rises, never_falls, rises
from ..syntax.cells import has_digit
from ..syntax.headings import names_a_date
from ..syntax.words import words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .guessing import Guesser
from .roles import Roles, assign_roles
from .vocabulary import KINDS, Role, date_rank, kind_in_prose, named_role

COUNTING = (Role.COUNTS, Role.TOTALS)
_CLOCKS = (Role.ENDS, Role.LENGTH, Role.TIMES, Role.DATES, Role.PERIOD, Role.MOMENT, Role.CLOCK)


@dataclass(frozen=True)
class Layout:
    kind: Role
    column: Column
    roles: Roles
    clock: Column | None = None
    """For counts, the column that places the intervals. Its role is ENDS, LENGTH, PERIOD or DATES."""
    indicator: Column | None = None
    """Rsrat's mark for a failure at the very end of an interval."""


def find_layout(
    table: Table, numbers: NumberParser, kind: Role | None, column: Column | None, notes: Notes
) -> Layout:
    roles = assign_roles(table, numbers)
    if rsrat := _rsrat_layout(roles, numbers, kind, column, notes):
        return rsrat
    guesser = Guesser(roles, numbers, kind_in_prose("\n".join(table.prose)), notes)
    clock = None
    if column and kind is None and roles.get(column) in _CLOCKS and roles.first(*COUNTING):
        column, clock = roles.first(*COUNTING), column
    if column is None:
        column = _pick_column(table, roles, numbers, kind, guesser, notes)
    if kind is None:
        kind = _kind_of(column, roles, guesser)
    roles[column] = kind
    if kind not in COUNTING:
        return Layout(kind, column, roles)
    clock = clock or roles.first(*_CLOCKS) or _labels(table, roles, column)
    if clock:
        roles[clock] = _clock_role(clock, roles, numbers, notes)
    return Layout(kind, column, roles, clock)


def _rsrat_layout(
    roles: Roles, numbers: NumberParser, kind: Role | None, column: Column | None, notes: Notes
) -> Layout | None:
    """A time, and a mark of 1 or 0 for whether it ended in a failure."""
    time, fault = roles.titled("time"), roles.titled("fault")
    indicator = roles.titled("indicator", "type", "event", "status")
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
        notes.assume(changed_by(f"the rising values in column {time.name} taken as {meaning}", "kind"))
    return chosen


def _pick_column(
    table: Table, roles: Roles, numbers: NumberParser, kind: Role | None, guesser: Guesser, notes: Notes
) -> Column:
    dates = roles.first(Role.DATES)
    if kind is Role.DATES and dates:
        return dates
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
        same_rank = [c for c in roles.having(Role.DATES) if date_rank(c.title) == date_rank(dates.title)]
        _mention_rivals(dates, same_rank + rivals, notes)
        if date_rank(dates.title) == 3:
            notes.assume(f"column {dates.name} taken as the date of failure, for want of a creation date")
        return dates
    # A well-named column that is full of mistakes gives a better message than a guess would.
    spoilt = (c for c in table.columns if c not in roles and len(c.title) < 4 and named_role(c) in KINDS)
    if column := next(spoilt, None) or guesser.column():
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


def _could_be_counts(values: Array) -> bool:
    """Rather than ticket numbers, which are large and all different."""
    return is_whole(values) and (np.unique(values).size < values.size or not values.min() > 100)


def _mention_rivals(chosen: Column, candidates: list[Column], notes: Notes) -> None:
    if rivals := [column.name for column in candidates if column is not chosen]:
        notes.assume(changed_by(f"column {chosen.name} was used rather than {listed(rivals, 4)}", "column"))


def _kind_of(column: Column, roles: Roles, guesser: Guesser) -> Role:
    role = roles.get(column, Role.DATES if names_a_date(column.title) else named_role(column))
    if role is Role.COUNTS and words(column.title) not in ("fc", "fault", ""):
        return guesser.counts_or_totals(column)
    return role if role is not None and role in KINDS else guesser.kind(column)


def _labels(table: Table, roles: Roles, counts: Column) -> Column | None:
    """A column that only numbers or names the intervals."""
    texts = (c for c in table.columns[:2] if c.holds == "text" and all(map(has_digit, c.cells)))
    numbered = (c for c in roles.having(Role.INDEX) if words(c.title) != "unnamed 0")
    return next((column for column in (*texts, *numbered) if column is not counts), None)


def _clock_role(clock: Column, roles: Roles, numbers: NumberParser, notes: Notes) -> Role:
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
