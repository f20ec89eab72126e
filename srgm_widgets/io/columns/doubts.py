"""What the user is told of a guess, and asked where it was close enough to change the verdict."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core.wording.messages import Doubt, Message, Option, Question, Remedy
from ...core.wording.text import exact
from ..notes import Notes, changed_by, listed
from ..sequences import finite, mostly_rises, never_falls
from .scores import (
    CLEAR_LEAD,
    TOTAL_SIGNS,
    has_a_clock,
    has_its_total,
    is_counts_by_convention,
    lists_reports,
)
from .sheet import Candidate, score
from .vocabulary import BACKLOG, COUNTING, KINDS, TWIN, Role

_READ_AS = {Role.COUNTS: "failures in each interval", Role.TOTALS: "a running total"}


def tell_rivals(chosen: Candidate, scores: Mapping[Candidate, int], notes: Notes) -> None:
    if chosen.sheet.column or not (rivals := [c for c in _alike(chosen) if c is not chosen]):
        return
    name, second = chosen.column.name, max(rivals, key=scores.__getitem__)
    note = changed_by(
        f"column {name} was used rather than {listed([c.column.name for c in rivals], 4)}", "column"
    )
    if scores[chosen] - scores[second] < CLEAR_LEAD and not _agree(chosen, second):
        remedy = Remedy(f"Use {second.column.name}", {"column": second.column.name})
        note = Doubt(note, Question("column", "Which column holds the failures?", f"Keep {name}"), remedy)
    notes.assume(note)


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
        name = c.column.name
        note = (
            f"column {name} taken as new failures. If it holds the bugs that are still open, it cannot "
            "show reliability growth: export the number of new ones"
        )
        question = Question("column", f"Does {name} count new failures, or the open bugs?", "New failures")
        notes.assume(note if c.sheet.column else Doubt(note, question))


def tell_kind(c: Candidate, kind: Role, notes: Notes) -> None:
    """For a `kind` that was told from the values. A running total with a slip in it is refused."""
    other, name = TWIN[kind], c.column.name
    is_total = kind in (Role.TIMES, Role.TOTALS)
    if not is_total and not has_its_total(c, kind, other):
        _check_slip(c, kind, notes)
    guess = f"{KINDS[kind].lower()} assumed from the values in column {name}"
    note = _or_else(guess, other)
    if kind in COUNTING and abs(score(c, TOTAL_SIGNS)) < CLEAR_LEAD:
        if is_counts_by_convention(c):
            added = f"column {name} was added up, though it never falls and looks like a running total ("
            note = Message(added, Option("kind", other.value), " reads it as one)")
        remedy = Remedy(f"Read as {_READ_AS[other]}", {"kind": other.value})
        notes.assume(Doubt(note, _which_kind(c, kind), remedy))
    elif _goes_without_saying(c, kind):
        return
    elif is_total or never_falls(c.values):
        notes.assume(note)
    elif c.role is None and c.is_whole and not has_a_clock(c):
        notes.assume(_or_else(guess, Role.GAPS if kind is Role.COUNTS else Role.COUNTS))
    else:
        notes.assume(changed_by(guess, "kind"))


def _which_kind(c: Candidate, kind: Role) -> Question:
    asked = f"Does {c.column.name} hold the failures in each interval, or a running total?"
    return Question("kind", asked, f"Keep as {_READ_AS[kind]}")


def _goes_without_saying(c: Candidate, kind: Role) -> bool:
    if c.role is Role.COUNTS:
        return kind is Role.COUNTS
    if kind in (Role.TIMES, Role.TOTALS):
        return kind is c.sheet.hint or (c.role is Role.MOMENT and c.values.size > 5)
    return kind is c.sheet.hint and not never_falls(c.values)


def _or_else(guess: str, other: Role) -> Message:
    return Message(guess, " (", Option("kind", other.value), " is the other reading)")


def _check_slip(c: Candidate, kind: Role, notes: Notes) -> None:
    if never_falls(c.values) or not mostly_rises(c.values) or c.values[-1] < 0:
        return
    column, rows = c.column, np.flatnonzero(np.isfinite(c.values))
    before, row = rows[(np.diff(finite(c.values)) < 0).argmax() :][:2].tolist()
    fall = f"from {exact(c.values[before])} to {exact(c.values[row])}"
    if c.role is Role.COUNTS:
        note = (
            f"column {column.name} was added up, though it rises like a running total. If it is one, "
            f"correct {column.place} {column.lines[row]}, where it falls {fall}"
        )
        notes.assume(Doubt(note, _which_kind(c, kind)))
        return
    problem = Message(f"the values rise like a running total, but here fall {fall}. Correct that")
    if kind is Role.GAPS:  # Gaps do lengthen, but counts do not climb row after row.
        problem += Message(
            ". Only if each is the time since the failure before, set ", Option("kind", "gaps")
        )
    raise column.error(row, problem)
