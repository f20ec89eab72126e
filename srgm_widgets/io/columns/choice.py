"""The choice of a layout: which column holds the failures, of what kind, and which gives the time.

Known layouts and headings give each column a first role, which its values may overrule. Scores then decide
three things in turn: which column holds the failures, what kind of data it holds, and which column is the clock.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..notes import Notes, changes_that, listed
from ..syntax.headings import names_a_date
from ..tables.table import Column, Table
from ..values.numbers import NumberParser
from .clock_clues import CLOCK_CLUES, END_CLUES, is_rsrat_time
from .concerns import note_backlog, note_guessed_kind, note_rivals, note_rows_may_be_bugs, note_unnamed_clocks
from .failure_clues import FAILURE_CLUES, LAST_RESORT
from .guess import Candidate, RoleGuess, score
from .kind_clues import COUNT_CLUES, TIME_CLUES, TOTAL_CLUES
from .layout import Layout, Roles
from .marked_times import layout_with_marks
from .refusals import no_failures, require_no_undated_reports, require_one_series
from .relation_clues import RELATION_CLUES
from .tallies import Tally, chosen_tallies
from .value_clues import VALUE_CLUES
from .vocabulary import CLOCKS, COUNTING, KINDS, TWIN, VAGUE_TIMES, Role, named_role


def find_layout(
    table: Table,
    numbers: NumberParser,
    kind: Role | None,
    column: Column | None,
    tallies: Mapping[str, str | None],
    notes: Notes,
) -> Layout:
    """Return how to read the table, and add to `notes` what was guessed.

    `kind`, `column` and the columns of the `tallies` are what the user has asked for, if anything.
    """
    guess = RoleGuess.from_headings(table, numbers, kind, column, tallies)
    guess = guess.revised(VALUE_CLUES).revised(RELATION_CLUES)
    if layout := layout_with_marks(guess, notes):
        return layout
    note_unnamed_clocks(guess, notes)

    asked = guess.candidates[column] if column else None
    clock = None
    if asked is None:
        failures = _best_column(guess, notes)
    elif kind is None and asked.role in CLOCKS and guess.first(*COUNTING):
        # The user named a column of times in a table of counts, so take that column as the clock.
        clock = asked
        failures = _best_column(guess, notes, among=COUNTING)
    else:
        failures = asked
    kind = kind or _best_kind(failures)
    if kind not in COUNTING:
        clock = None
    elif clock is None:
        clock = _best_clock(failures)
    return _checked_layout(failures, kind, clock, notes)


def _checked_layout(failures: Candidate, kind: Role, clock: Candidate | None, notes: Notes) -> Layout:
    """Return the layout for the chosen columns, and note any concerns. Raise DataError if they cannot be used."""
    guess = failures.guess
    if kind is not Role.DATES:
        require_one_series(failures, clock)
    if not guess.asked_kind and _named_kind(failures) is None:
        note_guessed_kind(failures, kind, notes)

    roles = Roles(guess.roles)
    are_unnamed_steps = failures.role is None and kind in (Role.GAPS, Role.COUNTS)
    if are_unnamed_steps and (total := guess.running_total_of(failures)):
        roles[total.column] = TWIN[kind]
    if clock:
        roles[clock.column] = _clock_role(clock, notes)
    roles[failures.column] = kind
    if kind not in COUNTING:
        return Layout(kind, failures.column, roles)

    note_backlog(failures, notes)
    note_rows_may_be_bugs(failures, clock, notes)
    clock_column = clock.column if clock else None
    return Layout(kind, failures.column, roles, clock_column, parts=guess.summed, tallies=_tallies(failures))


def _tallies(failures: Candidate) -> dict[str, Tally]:
    """Return the columns of fixed, reopened and open bugs that go with the counts."""
    guess = failures.guess
    guessed = {}
    # If the open or fixed bugs were themselves taken for the failures, no backlog can be worked out.
    if failures not in (guess.fixed, guess.open):
        for state, tally in (("fixed", guess.fixed), ("reopened", guess.reopened), ("open", guess.open)):
            if tally and tally is not failures:
                guessed[state] = tally.column
    return chosen_tallies(guessed, guess.asked_tallies, guess.table)


def _best_column(guess: RoleGuess, notes: Notes, among: tuple[Role, ...] = ()) -> Candidate:
    """Return the column that scores highest as the failures. `among` limits the choice to those roles."""
    scores = {candidate: score(candidate, FAILURE_CLUES) for candidate in guess.candidates.values()}
    best = max(guess.having(*among) if among else scores, key=scores.__getitem__)
    is_unnamed = best.role in (None, Role.TEXT, Role.OTHER, Role.INDEX)
    if is_unnamed and not guess.first(Role.DATES):
        require_no_undated_reports(guess.table, has_numbers=scores[best] > LAST_RESORT)
    if scores[best] <= 0:
        raise no_failures(guess.table)
    if best.role is Role.COUNTS and best in guess.severities:
        return _summed_severities(guess, notes)
    note_rivals(best, scores, notes)
    return best


def _summed_severities(guess: RoleGuess, notes: Notes) -> Candidate:
    """Return a candidate that stands for all the severities: the first of their columns, with their sum as values."""
    columns = tuple(severity.column for severity in guess.severities)
    names = listed([column.name for column in columns], 6)
    notes.assume(f"the severities {names} were added up", changes_that("column"))
    return replace(guess, summed=columns).candidates[columns[0]]


def _named_kind(failures: Candidate) -> Role | None:
    """Return the kind that the column's role or heading settles, or None if the values must decide."""
    role = failures.role
    if role is Role.COUNTS:
        return None  # A heading such as "Defects" fits counts and running totals alike.
    if role is Role.TEXT:  # The cells did not parse. Go by the heading, so that an error names the bad cell.
        role = Role.DATES if names_a_date(failures.column.title) else named_role(failures.column)
    return role if role in KINDS else None


def _best_kind(failures: Candidate) -> Role:
    """Return the kind of failure data in the column, by its heading or else by the clues."""
    if named := _named_kind(failures):
        return named
    if score(failures, COUNT_CLUES) > 0:
        return Role.TOTALS if score(failures, TOTAL_CLUES) > 0 else Role.COUNTS
    return Role.TIMES if score(failures, TIME_CLUES) > 0 else Role.GAPS


def _best_clock(failures: Candidate) -> Candidate | None:
    """Return the other column that scores highest as the clock, or None if none scores above 0."""
    others = [other for other in failures.guess.candidates.values() if other is not failures]
    scores = {other: score(other, CLOCK_CLUES) for other in others}
    possible = [other for other in others if scores[other] > 0]
    return max(possible, key=scores.__getitem__, default=None)


def _clock_role(clock: Candidate, notes: Notes) -> Role:
    """Return what the clock gives for each interval: ENDS, LENGTH, DATES or PERIOD."""
    if clock.role in (Role.ENDS, Role.LENGTH, Role.DATES):
        return clock.role
    if clock.role is Role.TIMES:
        return Role.ENDS
    if clock.role not in VAGUE_TIMES:
        return Role.PERIOD
    name = clock.column.name
    if score(clock, END_CLUES) > 0:
        may_rise_by_chance = clock.values.size < 4
        if is_rsrat_time(clock) or may_rise_by_chance:
            notes.assume(f"column {name} taken as the end of each interval, not its length, as it only rises")
        return Role.ENDS
    if not is_rsrat_time(clock):
        notes.assume(f"column {name} taken as the length of each interval, as it does not rise")
    return Role.LENGTH
