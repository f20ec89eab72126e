"""The layouts in which a column marks the times that ended in a failure: censored times, and Rsrat's."""

from __future__ import annotations

import numpy as np

from ..notes import Notes, changes_that
from ..sequences import never_falls, rises
from .guess import Candidate, RoleGuess
from .layout import Layout, Roles
from .refusals import require_no_ties, require_one_series
from .vocabulary import CENSORING, KINDS, TIMING, Role


def layout_with_marks(guess: RoleGuess, notes: Notes) -> Layout | None:
    """Return the layout of a table with a column of marks, or None if it has none or the user asks otherwise."""
    if mark := guess.first(Role.MARK):
        return _censored_layout(mark, notes)
    return _rsrat_layout(guess, notes)


def _censored_layout(mark: Candidate, notes: Notes) -> Layout | None:
    """Return the layout of times, of which those that `mark` sets apart ended without a failure."""
    guess = mark.guess
    time = _marked_column(mark)
    if time is None or time.role is Role.DATES or guess.asked_kind not in (None, Role.GAPS, Role.TIMES):
        return None
    require_one_series(time, None)
    require_no_ties(guess)
    kind = guess.asked_kind or _kind_of_times(time, notes)
    roles = Roles(guess.roles)
    for column, declared in guess.declared.items():
        if declared == "item":  # surpyval's "i" names the unit under test, and is no row number.
            roles[column] = None
    roles[time.column] = kind
    censors = mark.heading_has(CENSORING) or mark.heading == "c"
    return Layout(kind, time.column, roles, indicator=mark.column, censors=censors)


def _marked_column(mark: Candidate) -> Candidate | None:
    """Return the column of the times that `mark` is about."""
    guess = mark.guess
    if guess.asked_column:
        return guess.candidates[guess.asked_column]
    if mark.declared == "censored":
        return guess.declared_as("x")
    return guess.first(guess.asked_kind or Role.TIMES, *TIMING, Role.ENDS, Role.PERIOD, None)


def _kind_of_times(time: Candidate, notes: Notes) -> Role:
    """Return GAPS or TIMES, by the column's role or else by whether it ever falls."""
    if time.role is Role.GAPS or time.role is Role.TIMES:
        return time.role
    kind = Role.TIMES if never_falls(time.values) else Role.GAPS
    notes.assume(f"column {time.column.name} taken as {KINDS[kind].lower()}", changes_that("kind"))
    return kind


def _rsrat_layout(guess: RoleGuess, notes: Notes) -> Layout | None:
    """Return Rsrat's layout: a time, a mark for a failure at its end, and perhaps a count of those before that."""
    time = guess.declared_as("time")
    fault = guess.declared_as("fault")
    mark = guess.declared_as("indicator")
    if not time or not mark or not _is_rsrat_indicator(mark, time):
        return None
    # Rsrat's times are lengths, but those seldom rise at every one of three rows or more.
    looks_cumulative = not guess.asked_kind and time.values.size > 2 and rises(time.values)
    roles = Roles(guess.roles)
    if fault and fault.values.any():
        layout = Layout(Role.COUNTS, fault.column, roles, clock=time.column, indicator=mark.column)
    elif guess.asked_kind is Role.TIMES or (looks_cumulative and not fault):
        layout = Layout(Role.TIMES, time.column, roles, indicator=mark.column)
    else:
        layout = Layout(Role.GAPS, time.column, roles, indicator=mark.column)
    if guess.asked_kind not in (None, layout.kind) or guess.asked_column not in (None, layout.column):
        return None
    if layout.clock:
        roles[layout.clock] = Role.LENGTH
    roles[layout.column] = layout.kind
    if looks_cumulative:
        meaning = "times since the start" if layout.kind is Role.TIMES else "lengths, as in Rsrat"
        clause = f"the rising values in column {time.column.name} taken as {meaning}"
        notes.assume(clause, "" if layout.clock else changes_that("kind"))
    return layout


def _is_rsrat_indicator(mark: Candidate, time: Candidate) -> bool:
    """Return whether `mark` is Rsrat's mark for a failure at the end of each `time`."""
    if time.column.holds != "numbers" or mark.column.holds != "numbers":
        return False
    # Its other headings, such as "type", may mean anything, so the values must bear them out.
    return mark.heading == "indicator" or bool(np.isin(mark.values, (0, 1)).all())
