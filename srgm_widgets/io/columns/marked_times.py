"""The layouts in which a column marks the times that ended in a failure: censored data, and the Rsrat tool's."""

from __future__ import annotations

import numpy as np

from ..notes import Notes, changes_that
from ..sequences import never_falls, rises
from .guess import Candidate, RoleGuess
from .layout import Layout, Roles
from .refusals import require_no_ties, require_one_series
from .vocabulary import CENSORING, KINDS, TIMING, Role


def layout_with_marks(guess: RoleGuess, notes: Notes) -> Layout | None:
    """Return the layout of a table with a column of marks, or None if there are no marks or the options rule it out."""
    if mark := guess.first(Role.MARK):
        return _censored_layout(mark, notes)
    return _rsrat_layout(guess, notes)


def _censored_layout(mark: Candidate, notes: Notes) -> Layout | None:
    """Return the layout of times or gaps, where `mark` says which are censored. Return None if no column fits."""
    guess = mark.guess
    time = _marked_column(mark)
    if time is None or time.role is Role.DATES or guess.asked_kind not in (None, Role.GAPS, Role.TIMES):
        return None
    require_one_series(time, None)
    require_no_ties(guess)
    kind = guess.asked_kind or _kind_of_times(time, notes)
    roles = Roles(guess.roles)
    for column, declared in guess.declared.items():
        if declared == "item":  # surpyval's "i" names the unit under test, and is not a row number.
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
    """Return Rsrat's layout, or None if the table or the user's options do not fit it.

    Each row has a length of time, a mark for a failure at its end, and perhaps a count of the failures within it.
    """
    time = guess.declared_as("time")
    fault = guess.declared_as("fault")
    mark = guess.declared_as("indicator")
    if not time or not mark or not _is_rsrat_indicator(mark, time):
        return None
    # Rsrat's times are lengths. Lengths seldom rise at every row, so three or more that do may be cumulative.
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
    # Any heading but "indicator", such as "type", could mean something else, so its values must be 0 or 1.
    return mark.heading == "indicator" or bool(np.isin(mark.values, (0, 1)).all())
