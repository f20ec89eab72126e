"""What the user is told of a guess, and asked where it was close enough to change the verdict."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core.concerns.concern import Remedy, reading_concern
from ...core.wording.messages import Message, Option
from ...core.wording.text import exact
from ..notes import Notes, changes_that, listed
from ..sequences import finite, mostly_rises, never_falls
from ..syntax.months import in_english
from ..syntax.patterns import is_value
from ..tables.table import Column
from ..values.dates import parse_date
from .scores import (
    CLEAR_LEAD,
    TOTAL_SIGNS,
    has_a_clock,
    has_its_total,
    is_counts_by_convention,
    lists_reports,
)
from .sheet import MOST_COMPARED, Candidate, score
from .vocabulary import BACKLOG, COUNTING, KINDS, TWIN, Role

_SAMPLE = 200


def tell_rivals(chosen: Candidate, scores: Mapping[Candidate, int], notes: Notes) -> None:
    if chosen.sheet.column or not (rivals := [c for c in _alike(chosen) if c is not chosen]):
        return
    name, second = chosen.column.name, max(rivals, key=scores.__getitem__)
    clause = f"column {name} was used rather than {listed([c.column.name for c in rivals], 4)}"
    if scores[chosen] - scores[second] < CLEAR_LEAD and not _agree(chosen, second):
        remedy = Remedy("use-column", {"column": second.column.name}, second.column.name)
        notes.add(reading_concern("rival-column", clause, changes_that("column"), remedy))
    else:
        notes.assume(clause, changes_that("column"))


def _alike(chosen: Candidate) -> list[Candidate]:
    """The columns that could have been read in its place. Other dates are none: the rows would still be reports."""
    sheet = chosen.sheet
    if chosen.role is Role.DATES:
        return sheet.having(*COUNTING, Role.TIMES) if lists_reports(sheet) else sheet.having(Role.CLOCK, None)
    if chosen.role in (Role.GAPS, Role.TIMES) and sheet.first(Role.GAPS):
        return sheet.having(chosen.role) + sheet.having(*COUNTING)[:1]
    if chosen.role in KINDS or chosen.role is Role.MOMENT:
        return sheet.having(chosen.role)
    return [c for c in sheet.having(None) if not c.adds_up(chosen)]


def _agree(one: Candidate, other: Candidate) -> bool:
    return one.adds_up(other) or other.adds_up(one) or np.array_equal(one.values, other.values)


def tell_backlog(c: Candidate, notes: Notes) -> None:
    if c.role is not Role.TOTALS and c.says(BACKLOG) and not c.sheet.kind:
        code = "assumption" if c.sheet.column else "backlog-column"
        clause = f"column {c.column.name} taken as new failures"
        hint = (
            "if it holds the bugs that are still open, it cannot show reliability growth: export the number of "
            "new ones"
        )
        notes.add(reading_concern(code, clause, hint))


def tell_rows_may_be_bugs(failures: Candidate, clock: Candidate | None, notes: Notes) -> None:
    """Periods come at even steps. Rows on scattered days, each with a description, are likelier to be single bugs."""
    sheet = failures.sheet
    if clock is None or clock.role is not Role.DATES or sheet.kind or sheet.column:
        return
    descriptions = (c.column.cells[:_SAMPLE] for c in sheet.having(Role.TEXT)[:MOST_COMPARED])
    is_described = any(
        np.mean([len(cell) > 12 and not is_value(cell) for cell in cells]) > 0.8 for cells in descriptions
    )
    if is_described and all(_are_scattered(clock.column, order) for order in ("dmy", "mdy")):
        clause = f"column {failures.column.name} was added up, though each row may be one bug"
        remedy = Remedy("one-bug-a-row", {"columns": {"created": clock.column.name}})
        notes.add(reading_concern("rival-column", clause, changes_that("columns"), remedy))


def _are_scattered(dates: Column, order: str) -> bool:
    """Whether no step from one day to the next is the usual one. Months differ by a few days."""
    moments = (parse_date(cell, order) for cell in in_english(dates.cells[:_SAMPLE]))
    steps = np.diff(sorted({moment.toordinal() for moment in moments if moment}))
    return steps.size < 1 or bool(np.mean(np.abs(steps - np.median(steps)) <= 0.1 * np.median(steps)) < 0.5)


def tell_kind(c: Candidate, kind: Role, notes: Notes) -> None:
    """For a `kind` that was told from the values. A running total with a slip in it is refused."""
    other, name = TWIN[kind], c.column.name
    is_total = kind in (Role.TIMES, Role.TOTALS)
    if not is_total and not has_its_total(c, kind, other):
        _check_slip(c, kind, notes)
    guess = f"{KINDS[kind].lower()} assumed from the values in column {name}"
    hint = _or_else(other)
    if kind in COUNTING and abs(score(c, TOTAL_SIGNS)) < CLEAR_LEAD:
        if is_counts_by_convention(c):
            guess = f"column {name} was added up, though it never falls and looks like a running total"
            hint = Message(Option("kind", other.value), " reads it as one")
        remedy = Remedy("read-as-total" if other is Role.TOTALS else "read-as-counts", {"kind": other.value})
        notes.add(reading_concern("running-total", guess, hint, remedy))
    elif _goes_without_saying(c, kind):
        return
    elif is_total or never_falls(c.values):
        notes.assume(guess, hint)
    elif c.role is None and c.is_whole and not has_a_clock(c):
        notes.assume(guess, _or_else(Role.GAPS if kind is Role.COUNTS else Role.COUNTS))
    else:
        notes.assume(guess, changes_that("kind"))


def _goes_without_saying(c: Candidate, kind: Role) -> bool:
    if c.role is Role.COUNTS:
        return kind is Role.COUNTS
    if kind in (Role.TIMES, Role.TOTALS):
        return kind is c.sheet.hint or (c.role is Role.MOMENT and c.values.size > 5)
    return kind is c.sheet.hint and not never_falls(c.values)


def _or_else(other: Role) -> Message:
    return Message(Option("kind", other.value), " is the other reading")


def _check_slip(c: Candidate, kind: Role, notes: Notes) -> None:
    if never_falls(c.values) or not mostly_rises(c.values) or c.values[-1] < 0:
        return
    column, rows = c.column, np.flatnonzero(np.isfinite(c.values))
    before, row = rows[(np.diff(finite(c.values)) < 0).argmax() :][:2].tolist()
    fall = f"from {exact(c.values[before])} to {exact(c.values[row])}"
    if c.role is Role.COUNTS:
        clause = f"column {column.name} was added up, though it rises like a running total"
        hint = f"if it is one, correct {column.place} {column.lines[row]}, where it falls {fall}"
        notes.add(reading_concern("running-total", clause, hint))
        return
    problem = Message(f"the values rise like a running total, but here fall {fall}. Correct that")
    if kind is Role.GAPS:  # Gaps do lengthen, but counts do not climb row after row.
        problem += Message(
            ". Only if each is the time since the failure before, set ", Option("kind", "gaps")
        )
    raise column.error(row, problem)
