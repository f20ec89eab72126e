"""Decides which column holds the failures, of what kind, and which gives the time.

A known layout gives its columns their roles, the others are scored for theirs, and the best reading is taken.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..notes import Notes, changes_that, listed
from ..sequences import never_falls, rises
from ..syntax.headings import PERIOD, names_a_date
from ..syntax.words import UNITS, words
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .doubts import tell_backlog, tell_kind, tell_rivals, tell_rows_may_be_bugs
from .refusals import no_failures, require_no_ties, require_no_undated_reports, require_one_series
from .roles import with_roles
from .scores import CLOCK_SIGNS, COUNT_SIGNS, END_SIGNS, FAILURE_SIGNS, TIME_SIGNS, TOTAL_SIGNS, is_rsrat_time
from .sheet import Candidate, Sheet, score
from .tallies import Tally, chosen_tallies
from .vocabulary import CENSORING, CLOCKS, COUNTING, KINDS, TIMING, TWIN, Role, named_role

_START = re.compile(
    rf"(?:{PERIOD} )?(?:starts?|begin|from|von)(?: time| of {PERIOD})?(?: (?:{'|'.join(UNITS)}))?"
)


class Roles(dict[Column, Role | None]):
    """The role of each column. None marks numbers whose meaning is not known."""

    def having(self, *roles: Role | None) -> list[Column]:
        return [column for role in roles for column in self if self[column] is role]

    def first(self, *roles: Role | None) -> Column | None:
        return next(iter(self.having(*roles)), None)

    @cached_property
    def interval_starts(self) -> Column | None:
        """The column of numbers that says where each interval begins."""
        return next((c for c in self if c.holds == "numbers" and _START.fullmatch(words(c.title))), None)


@dataclass(frozen=True)
class Layout:
    kind: Role
    column: Column
    roles: Roles
    clock: Column | None = None
    """For counts, the column that places the intervals. Its role is ENDS, LENGTH, PERIOD or DATES."""
    indicator: Column | None = None
    """A mark for a time that ended in a failure or, if it `censors`, for one that did not."""
    censors: bool = False
    parts: tuple[Column, ...] = ()
    """The counts of each severity, if they are to be added up. `column` is the first of them."""
    tallies: Mapping[str, Tally] = field(default_factory=dict)
    """Beside counts, the bugs that were "fixed", "reopened" and "open"."""


def find_layout(
    table: Table,
    numbers: NumberParser,
    kind: Role | None,
    column: Column | None,
    tallies: Mapping[str, str | None],
    notes: Notes,
) -> Layout:
    """`kind`, `column` and the columns of the `tallies` are what the user has asked for, if anything."""
    sheet = with_roles(Sheet.by_headings(table, numbers, kind, column, tallies))
    mark = sheet.first(Role.MARK)
    if marked := _marked_times(mark, notes) if mark else _rsrat(sheet, notes):
        return marked
    _tell_unnamed_clock(sheet, notes)
    asked, clock = sheet.candidates[column] if column else None, None
    if asked and kind is None and asked.role in CLOCKS and sheet.first(*COUNTING):
        asked, clock = None, asked
    failures = asked or _best_column(sheet, notes, among=COUNTING if clock else ())
    kind = kind or _best_kind(failures)
    clock = (clock or _best_clock(failures)) if kind in COUNTING else None
    return _layout(failures, kind, clock, notes)


def _layout(failures: Candidate, kind: Role, clock: Candidate | None, notes: Notes) -> Layout:
    sheet = failures.sheet
    if kind is not Role.DATES:
        require_one_series(failures, clock)
    if not sheet.kind and _named_kind(failures) is None:
        tell_kind(failures, kind, notes)
    roles = Roles(sheet.roles)
    if failures.role is None and kind in (Role.GAPS, Role.COUNTS) and (total := sheet.total_of(failures)):
        roles[total.column] = TWIN[kind]
    if clock:
        roles[clock.column] = _clock_role(clock, notes)
    roles[failures.column] = kind
    if kind not in COUNTING:
        return Layout(kind, failures.column, roles)
    tell_backlog(failures, notes)
    tell_rows_may_be_bugs(failures, clock, notes)
    named = {"fixed": sheet.fixed, "reopened": sheet.reopened, "open": sheet.open}
    # If the open bugs were themselves taken for the failures, nothing tells of the backlog.
    is_misread = failures in (sheet.fixed, sheet.open)
    guessed = {what: c.column for what, c in named.items() if c and c is not failures and not is_misread}
    tallies = chosen_tallies(guessed, sheet.tallies, sheet.table)
    return Layout(
        kind, failures.column, roles, clock.column if clock else None, parts=sheet.parts, tallies=tallies
    )


def _best_column(sheet: Sheet, notes: Notes, among: tuple[Role, ...]) -> Candidate:
    scores = {c: score(c, FAILURE_SIGNS) for c in sheet.candidates.values()}
    best = max(sheet.having(*among) if among else scores, key=scores.__getitem__)
    if best.role in (None, Role.TEXT, Role.OTHER, Role.INDEX) and not sheet.first(Role.DATES):
        require_no_undated_reports(sheet.table, has_numbers=scores[best] > 5)
    if scores[best] <= 0:
        raise no_failures(sheet.table)
    if best.role is Role.COUNTS and best in sheet.severities:
        parts = tuple(c.column for c in sheet.severities)
        notes.assume(
            f"the severities {listed([c.name for c in parts], 6)} were added up", changes_that("column")
        )
        return replace(sheet, parts=parts).candidates[parts[0]]
    tell_rivals(best, scores, notes)
    return best


def _named_kind(c: Candidate) -> Role | None:
    """The kind that the role leaves no doubt of. A name such as "Defects" fits counts and totals alike."""
    role = c.role
    if role is Role.TEXT:
        role = Role.DATES if names_a_date(c.column.title) else named_role(c.column)
    return role if role in KINDS and c.role is not Role.COUNTS else None


def _best_kind(c: Candidate) -> Role:
    if named := _named_kind(c):
        return named
    if score(c, COUNT_SIGNS) > 0:
        return Role.TOTALS if score(c, TOTAL_SIGNS) > 0 else Role.COUNTS
    return Role.TIMES if score(c, TIME_SIGNS) > 0 else Role.GAPS


def _best_clock(failures: Candidate) -> Candidate | None:
    scores = {c: score(c, CLOCK_SIGNS) for c in failures.sheet.candidates.values() if c is not failures}
    return max((c for c in scores if scores[c] > 0), key=scores.__getitem__, default=None)


def _tell_unnamed_clock(sheet: Sheet, notes: Notes) -> None:
    for c in sheet.having(Role.TIMES, Role.ENDS, Role.LENGTH):
        is_known = named_role(c.column) or c.declared == "length"
        if not is_known and not sheet.first(Role.GAPS):
            meaning = "the length of each interval" if c.role is Role.LENGTH else "the time"
            notes.assume(f"column {c.column.name} taken as {meaning}")


def _clock_role(clock: Candidate, notes: Notes) -> Role:
    if clock.role in (Role.ENDS, Role.LENGTH, Role.DATES):
        return clock.role
    if clock.role not in (Role.CLOCK, Role.MOMENT):
        return Role.ENDS if clock.role is Role.TIMES else Role.PERIOD
    taken = f"column {clock.column.name} taken as the"
    if score(clock, END_SIGNS) > 0:
        if is_rsrat_time(clock) or clock.values.size < 4:
            notes.assume(f"{taken} end of each interval, not its length, as it only rises")
        return Role.ENDS
    if not is_rsrat_time(clock):
        notes.assume(f"{taken} length of each interval, as it does not rise")
    return Role.LENGTH


def _indicator(sheet: Sheet) -> Candidate | None:
    """Rsrat's mark for a failure at the end of an interval. Its other names may mean anything."""
    time, mark = sheet.declared_as("time"), sheet.declared_as("indicator")
    if not time or not mark or {time.column.holds, mark.column.holds} != {"numbers"}:
        return None
    return mark if mark.title == "indicator" or np.isin(mark.values, (0, 1)).all() else None


def _rsrat(sheet: Sheet, notes: Notes) -> Layout | None:
    """A time, a mark for a failure at its end, and perhaps the number of failures before that."""
    time, fault, mark = sheet.declared_as("time"), sheet.declared_as("fault"), _indicator(sheet)
    if not time or not mark:
        return None
    only_rises = not sheet.kind and time.values.size > 2 and rises(time.values)
    cumulative = sheet.kind is Role.TIMES or (only_rises and not fault)
    roles, kind = Roles(sheet.roles), Role.TIMES if cumulative else Role.GAPS
    layout = Layout(kind, time.column, roles, None, mark.column)
    if fault and fault.values.any():
        layout = Layout(Role.COUNTS, fault.column, roles, time.column, mark.column)
    if sheet.kind not in (None, layout.kind) or sheet.column not in (None, layout.column):
        return None
    roles.update({time.column: Role.LENGTH} | {layout.column: layout.kind})
    if only_rises:
        meaning = "times since the start" if layout.kind is Role.TIMES else "lengths, as in Rsrat"
        guess = f"the rising values in column {time.column.name} taken as {meaning}"
        notes.assume(guess, "" if layout.clock else changes_that("kind"))
    return layout


def _marked_times(mark: Candidate, notes: Notes) -> Layout | None:
    """Times, of which those that `mark` sets apart ended without a failure."""
    sheet, kind = mark.sheet, mark.sheet.kind
    likeliest = sheet.first(kind or Role.TIMES, *TIMING, Role.ENDS, Role.PERIOD, None)
    if mark.declared == "censored":
        likeliest = sheet.declared_as("x")
    time = sheet.candidates[sheet.column] if sheet.column else likeliest
    if time is None or time.role is Role.DATES or kind not in (None, Role.GAPS, Role.TIMES):
        return None
    require_one_series(time, None)
    require_no_ties(sheet)
    if kind is None and (kind := time.role) not in (Role.GAPS, Role.TIMES):
        kind = Role.TIMES if never_falls(time.values) else Role.GAPS
        notes.assume(f"column {time.column.name} taken as {KINDS[kind].lower()}", changes_that("kind"))
    assert kind
    roles = Roles({c.column: None if c.declared == "item" else c.role for c in sheet.candidates.values()})
    roles[time.column] = kind
    censors = mark.says(CENSORING) or mark.title == "c"
    return Layout(kind, time.column, roles, indicator=mark.column, censors=censors)
