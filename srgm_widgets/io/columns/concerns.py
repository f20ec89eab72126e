"""The concerns about a guessed layout: an assumption to check, or a doubt where the call was close."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...core.concerns.concern import Concern, Remedy, reading_concern
from ...core.wording.messages import Message, Option
from ...core.wording.text import exact
from ..notes import Notes, changes_that, listed
from ..sequences import finite, mostly_rises, never_falls
from ..syntax.months import in_english
from ..syntax.patterns import is_number_or_date
from ..tables.table import Column
from ..values.dates import parse_date
from .clock_clues import has_a_clock
from .failure_clues import CLEAR_LEAD, lists_reports
from .guess import MOST_COMPARED, Candidate, RoleGuess, score
from .kind_clues import TOTAL_CLUES, is_counts_by_convention, is_known_as_steps
from .vocabulary import BACKLOG, COUNTING, KINDS, TWIN, Role, named_role

_SAMPLED_CELLS = 200
_LONGEST_LABEL = 12
"""Text of more characters is taken for a description, rather than for a label such as "Sprint 12"."""


def note_unnamed_clocks(guess: RoleGuess, notes: Notes) -> None:
    """Note each column that was taken for a time by its values alone."""
    if guess.first(Role.GAPS):
        return
    for clock in guess.having(Role.TIMES, Role.ENDS, Role.LENGTH):
        is_named = named_role(clock.column) or clock.declared == "length"
        if not is_named:
            meaning = "the length of each interval" if clock.role is Role.LENGTH else "the time"
            notes.assume(f"column {clock.column.name} taken as {meaning}")


def note_rivals(chosen: Candidate, scores: Mapping[Candidate, int], notes: Notes) -> None:
    """Note the columns that lost to `chosen`. Raise a doubt if the runner-up was close and gives other failures."""
    if chosen.guess.asked_column:
        return
    rivals = [other for other in _columns_like(chosen) if other is not chosen]
    if not rivals:
        return
    runner_up = max(rivals, key=scores.__getitem__)
    names = listed([rival.column.name for rival in rivals], 4)
    clause = f"column {chosen.column.name} was used rather than {names}"
    is_close = scores[chosen] - scores[runner_up] < CLEAR_LEAD
    if is_close and not _give_the_same_failures(chosen, runner_up):
        remedy = Remedy("use-column", {"column": runner_up.column.name}, runner_up.column.name)
        notes.add(reading_concern("rival-column", clause, changes_that("column"), remedy))
    else:
        notes.assume(clause, changes_that("column"))


def _columns_like(chosen: Candidate) -> list[Candidate]:
    """Return the columns that could have been read as the failures. `chosen` may be among them."""
    guess = chosen.guess
    if chosen.role is Role.DATES:
        # Other columns of dates are not rivals, since each row would still be one report.
        if lists_reports(guess):
            return guess.having(*COUNTING, Role.TIMES)
        return guess.having(Role.CLOCK, None)
    if chosen.role in (Role.GAPS, Role.TIMES) and guess.first(Role.GAPS):
        return guess.having(chosen.role) + guess.having(*COUNTING)[:1]
    if chosen.role in KINDS or chosen.role is Role.MOMENT:
        return guess.having(chosen.role)
    return [other for other in guess.having(None) if not other.is_running_total_of(chosen)]


def _give_the_same_failures(one: Candidate, other: Candidate) -> bool:
    if one.is_running_total_of(other) or other.is_running_total_of(one):
        return True
    return np.array_equal(one.values, other.values)


def note_backlog(failures: Candidate, notes: Notes) -> None:
    """Note that a column named like open bugs was read as new ones. It is a doubt unless the user chose it."""
    guess = failures.guess
    if failures.role is Role.TOTALS or not failures.heading_has(BACKLOG) or guess.asked_kind:
        return
    code = "assumption" if guess.asked_column else "backlog-column"
    clause = f"column {failures.column.name} taken as new failures"
    hint = (
        "if it holds the bugs that are still open, it cannot show reliability growth: export the number of "
        "new ones"
    )
    notes.add(reading_concern(code, clause, hint))


def note_rows_may_be_bugs(failures: Candidate, clock: Candidate | None, notes: Notes) -> None:
    """Raise a doubt if dated counts look like a list of single bugs: on scattered days, each with a description."""
    guess = failures.guess
    if clock is None or clock.role is not Role.DATES or guess.asked_kind or guess.asked_column:
        return
    texts = guess.having(Role.TEXT)[:MOST_COMPARED]
    if not any(_holds_descriptions(text.column) for text in texts):
        return
    # The order of day and month is not known yet, so the days must be scattered in both.
    if all(_are_scattered(clock.column, order) for order in ("dmy", "mdy")):
        clause = f"column {failures.column.name} was added up, though each row may be one bug"
        remedy = Remedy("one-bug-a-row", {"columns": {"created": clock.column.name}})
        notes.add(reading_concern("rival-column", clause, changes_that("columns"), remedy))


def _holds_descriptions(column: Column) -> bool:
    """Return whether nearly every cell is long text. A column of remarks on periods would have more empty cells."""
    is_long = [
        len(cell) > _LONGEST_LABEL and not is_number_or_date(cell) for cell in column.cells[:_SAMPLED_CELLS]
    ]
    return bool(np.mean(is_long) > 0.8)


def _are_scattered(dates: Column, order: str) -> bool:
    """Return whether fewer than half of the steps from one date to the next are of the usual length."""
    moments = (parse_date(cell, order) for cell in in_english(dates.cells[:_SAMPLED_CELLS]))
    steps = np.diff(sorted({moment.toordinal() for moment in moments if moment}))
    if not steps.size:
        return True
    usual = np.median(steps)
    is_usual = np.abs(steps - usual) <= 0.1 * usual  # Months differ by up to a tenth.
    return bool(np.mean(is_usual) < 0.5)


def note_guessed_kind(failures: Candidate, kind: Role, notes: Notes) -> None:
    """Note a `kind` that was guessed from the values, with the likeliest other reading.

    Raises DataError if the values look like a running total with a mistyped row.
    """
    twin = TWIN[kind]
    is_total = kind in (Role.TIMES, Role.TOTALS)
    if not is_total and not is_known_as_steps(failures, kind, twin):
        _check_for_a_slip(failures, kind, notes)
    clause = f"{KINDS[kind].lower()} assumed from the values in column {failures.column.name}"
    if kind in COUNTING and abs(score(failures, TOTAL_CLUES)) < CLEAR_LEAD:
        notes.add(_counts_or_total(failures, twin, clause))
    elif _goes_without_saying(failures, kind):
        return
    elif is_total or never_falls(failures.values):
        notes.assume(clause, _other_reading(twin))
    elif failures.role is None and failures.could_be_counts and not has_a_clock(failures):
        # Bare whole numbers that go up and down may be counts or gaps.
        notes.assume(clause, _other_reading(Role.GAPS if kind is Role.COUNTS else Role.COUNTS))
    else:
        notes.assume(clause, changes_that("kind"))


def _counts_or_total(failures: Candidate, other_kind: Role, clause: str) -> Concern:
    """Return the doubt about a close call between counts and their running total."""
    hint = _other_reading(other_kind)
    if is_counts_by_convention(failures):
        name = failures.column.name
        clause = f"column {name} was added up, though it never falls and looks like a running total"
        hint = Message(Option("kind", other_kind.value), " reads it as one")
    remedy_name = "read-as-total" if other_kind is Role.TOTALS else "read-as-counts"
    return reading_concern("running-total", clause, hint, Remedy(remedy_name, {"kind": other_kind.value}))


def _goes_without_saying(failures: Candidate, kind: Role) -> bool:
    """Return whether the heading or the prose agrees so well with `kind` that no note is needed."""
    if failures.role is Role.COUNTS:
        return kind is Role.COUNTS
    is_in_prose = kind is failures.guess.kind_in_prose
    if kind in (Role.TIMES, Role.TOTALS):
        # Six gaps under "Failure time" would hardly be in rising order by chance.
        return is_in_prose or (failures.role is Role.MOMENT and failures.values.size > 5)
    return is_in_prose and not never_falls(failures.values)


def _other_reading(kind: Role) -> Message:
    return Message(Option("kind", kind.value), " is the other reading")


def _check_for_a_slip(failures: Candidate, kind: Role, notes: Notes) -> None:
    """Point to the first fall in values that otherwise rise like a running total.

    Note a doubt if the column is named like counts. Otherwise raise DataError.
    """
    values = failures.values
    ends_without_failure = values[-1] < 0
    if never_falls(values) or not mostly_rises(values) or ends_without_failure:
        return
    numeric_rows = np.flatnonzero(np.isfinite(values)).tolist()
    first_fall = int((np.diff(finite(values)) < 0).argmax())
    before, row = numeric_rows[first_fall : first_fall + 2]
    fall = f"from {exact(values[before])} to {exact(values[row])}"
    column = failures.column
    if failures.role is Role.COUNTS:
        clause = f"column {column.name} was added up, though it rises like a running total"
        hint = f"if it is one, correct {column.place} {column.lines[row]}, where it falls {fall}"
        notes.add(reading_concern("running-total", clause, hint))
        return
    problem = Message(f"the values rise like a running total, but here fall {fall}. Correct that")
    if kind is Role.GAPS:  # Gaps may really keep rising, so offer that reading. Counts would not.
        problem += Message(
            ". Only if each is the time since the failure before, set ", Option("kind", "gaps")
        )
    raise column.error(row, problem)
