"""The clues by which columns explain one another, as when one is the running total of another."""

from __future__ import annotations

from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..sequences import rises, tends_to_fall
from ..syntax.headings import RUNNING
from .guess import MOST_COMPARED, Candidate, Clue, RoleGuess
from .vocabulary import CENSORING, CLOCKS, COUNTING, FOUND, ROW_TOTAL, TIMING, Role, names_a_side_count

_MAYBE_TIMES = (Role.MOMENT, Role.CLOCK, Role.ENDS, Role.LENGTH, Role.PERIOD, None)
"""The roles of columns that may turn out to be gaps or failure times."""
_OUTCOME = r"^(?:event|status|state|failed|delta|observed|indicator|f (?:or )?s)$"
"""The headings under which survival data say whether a time ended in a failure."""
_HIGHEST_SEVERITY = 5
_EARLIEST_YEAR = 1900


def _marks_the_times(candidate: Candidate) -> bool:
    """Return whether the column says which times ended in a failure."""
    guess = candidate.guess
    if candidate.column is guess.asked_column or guess.first(*COUNTING):
        return False
    if candidate.declared == "censored":
        return _is_surpyval_flag(candidate)
    return candidate.heading_has(CENSORING) or _sets_the_last_row_apart(candidate)


def _is_surpyval_flag(candidate: Candidate) -> bool:
    """Return whether columns "x" and "c" hold times and censoring flags, as they do in the surpyval library."""
    guess = candidate.guess
    times = guess.declared_as("x")
    if guess.first(*TIMING, Role.DATES) or not times or times.counts_up_from(1):
        return False
    return bool(np.isin(candidate.values, (-1, 0, 1)).all())


def _sets_the_last_row_apart(candidate: Candidate) -> bool:
    """Return whether the column marks every row as a failure but the last, which is the end of observation.

    Without that pattern, a heading such as "c" or "Status" may mean anything.
    """
    cells = candidate.column.cells
    if len(cells) < 3:
        return False
    is_rsrat_indicator = candidate.declared and candidate.column.holds == "numbers"
    # Each pair is the mark of a failure, and the mark of the last row.
    if candidate.heading == "c" and candidate.is_beside(*TIMING):
        pairs = [("0", "1")]
    elif candidate.heading_has(_OUTCOME) and not is_rsrat_indicator:
        if candidate.is_beside(Role.DATES, Role.PERIOD):
            return False
        pairs = [("1", "0"), ("f", "s")]  # "F" and "S" stand for failed and suspended.
    else:
        return False
    earlier_marks = {cell.lower() for cell in cells[:-1]}
    return any(earlier_marks == {failure} and cells[-1].lower() == last for failure, last in pairs)


def _total_and_parts(guess: RoleGuess) -> list[Candidate]:
    """Return several columns of failures and the "Total" that adds them up, or [] if there is no such sum."""
    parts = list(dict.fromkeys([*guess.having(Role.COUNTS), *guess.severities]))
    total = next((numbers for numbers in guess.having(None) if numbers.heading_has(ROW_TOTAL)), None)
    if total is None or len(parts) < 2:
        return []
    row_sums = np.nansum([part.values for part in parts], axis=0)
    return [*parts, total] if np.array_equal(row_sums, total.values) else []


def _lacks_new_failures(guess: RoleGuess) -> bool:
    """Return whether the table lacks a column that is named for all the new failures."""
    named = guess.having(*COUNTING, Role.GAPS, Role.MOMENT)
    return all(other.role in COUNTING and names_a_side_count(other.column.title) for other in named)


def _stands_for_new_failures(candidate: Candidate) -> bool:
    """Return whether the column can serve as the new failures, in a table where no heading names them."""
    if not candidate.guess.cached(_lacks_new_failures):
        return False
    if candidate in candidate.guess.severities:
        return _severities_are_the_counts(candidate.guess)
    return candidate.role is None and _counts_the_bugs_found(candidate)


def _severities_are_the_counts(guess: RoleGuess) -> bool:
    """Return whether to add up the severities as the counts: there is no "Total", and some value is above 1."""
    has_total = any(other.heading_has(ROW_TOTAL) for other in guess.having(None))
    # Columns of 0 and 1 may be ticks in a list of reports.
    return not has_total and any((severity.values > 1).any() for severity in guess.severities)


def _counts_the_bugs_found(candidate: Candidate) -> bool:
    """Return whether the column is a "Total" of the open and fixed bugs, or has a name like "Raised" beside them."""
    guess = candidate.guess
    is_total_beside_open = candidate.heading_has(ROW_TOTAL) and guess.open
    if is_total_beside_open and (candidate.climbs or guess.equals_open_plus_fixed(candidate.values)):
        return True
    return candidate.heading_has(FOUND) and bool(guess.open or guess.fixed)


def _is_lone_backlog(candidate: Candidate) -> bool:
    """Return whether the column counts the open bugs, in a table that counts only open and fixed bugs.

    The open bugs are then read as the failures, and the user is asked whether that is right.
    """
    guess = candidate.guess
    if not guess.cached(_lacks_new_failures) or candidate is not guess.open or not guess.fixed:
        return False
    has_other_numbers = any(other is not candidate for other in guess.unknown)
    return not has_other_numbers and bool((candidate.values > 1).any())


def _is_running_total_of_counts(candidate: Candidate) -> bool:
    """Return whether an unknown column is the running total of some counts, by its heading or its values."""
    if candidate not in candidate.guess.unknown:
        return False
    return any(
        candidate.heading in ("cum", "cumulative") or candidate.is_running_total_of(counts)
        for counts in candidate.guess.having(Role.COUNTS)[:MOST_COMPARED]
    )


class _GapsAndTimes(NamedTuple):
    gaps: Candidate | None = None
    times: Candidate | None = None


def _gaps_and_times(guess: RoleGuess) -> _GapsAndTimes:
    """Return two columns of times of which one is the running total of the other, in a table without counts."""
    if guess.first(*COUNTING):
        return _GapsAndTimes()
    for gaps in guess.having(Role.GAPS, *_MAYBE_TIMES)[:MOST_COMPARED]:
        for times in guess.having(Role.TIMES, *_MAYBE_TIMES)[:MOST_COMPARED]:
            # If neither heading names a time, the pair could equally be counts and their total.
            names_a_time = gaps.role or times.role
            if names_a_time and times.is_running_total_of(gaps):
                return _GapsAndTimes(gaps, times)
    return _GapsAndTimes()


def _exposure(guess: RoleGuess) -> Candidate | None:
    """Return the exposure, or None: a column such as "Cum. miles" that stands in for time when counts have no clock."""
    declared = guess.declared_as("exposure")
    if declared and declared.column.holds == "numbers":
        return declared
    counts = guess.first(*COUNTING)
    if not counts or any(not clock.is_constant for clock in guess.having(*CLOCKS, Role.GAPS)):
        return None
    for candidate in guess.unknown:
        if rises(candidate.values) and _keeps_time_for(candidate, counts):
            return candidate
    return None


def _keeps_time_for(rising: Candidate, counts: Candidate) -> bool:
    """Return whether a rising column of unknown meaning measures how far the test had got at each count."""
    guess = rising.guess
    is_total_of_bugs = _is_running_total_of_counts(rising) or (rising.heading_has(ROW_TOTAL) and guess.open)
    if is_total_of_bugs or rising.column is guess.asked_column:
        return False
    # A table that feeds a chart begins with the origin: no failures at time 0.
    both_begin_at_zero = rising.values[0] == 0 and counts.values[0] == 0
    from_origin = both_begin_at_zero and not np.array_equal(rising.values, counts.values)
    has_one_failure_a_row = counts.counts_up_from(1) or (from_origin and counts.counts_up_from(0))
    if has_one_failure_a_row and rising.values.size > 3:  # Fewer counts may run 1, 2, 3 by chance.
        return True
    if any(other.labels_the_rows for other in guess.having(Role.TEXT, Role.INDEX)):
        return False  # The labels are the clock, and this column is the effort.
    return rising.heading_has(rf"^{RUNNING}\b|when observed") or (from_origin and counts.role is Role.TOTALS)


def _numbers_failures_beside_exposure(counts: Candidate) -> bool:
    """Return whether the counts run 1, 2, 3, 4 beside an exposure, so that each row is one failure."""
    return counts.values.size > 3 and counts.counts_up_from(1) and _exposure(counts.guess) is not None


def _has_no_telling_heading(guess: RoleGuess) -> bool:
    """Return whether neither the user nor any heading says which column is the time and which the failures."""
    return not guess.asked_column and not guess.first(*CLOCKS, *COUNTING, Role.GAPS)


def _unnamed_ends(guess: RoleGuess) -> Candidate | None:
    """Return the likely interval ends in a table with no useful headings: a rising column beside whole numbers."""
    if not _has_no_telling_heading(guess):
        return None
    # Each pair is a possible clock and its counts.
    if steps := next(filter(guess.running_total_of, guess.unknown), None):
        total = guess.running_total_of(steps)
        others = [other for other in guess.unknown if other not in (steps, total)]
        pairs = [(others[0], steps)] if others else []
    elif guess.first(Role.INDEX):
        return None
    else:
        pairs = list(permutations(guess.unknown[:2], 2))
    clocks = [clock for clock, counts in pairs if rises(clock.values) and counts.could_be_counts]
    # If both columns could be the clock, prefer the evenly spaced one.
    evenly_spaced = [clock for clock in clocks if np.unique(np.diff(clock.values)).size == 1]
    return next(iter(evenly_spaced or clocks), None)


def _is_unnamed_length(candidate: Candidate) -> bool:
    """Return whether the column holds the lengths of intervals, in the CASRE tool's layout without row numbers.

    Such a table has no header. Its columns are counts and lengths, in either order, and perhaps severities.
    """
    guess = candidate.guess
    columns = guess.unknown
    if candidate.heading or not _has_no_telling_heading(guess):
        return False
    has_the_layout = len(columns) in (2, 3) and len(columns) == len(guess.roles)
    values = candidate.values
    has_enough_rows = values.size > 4  # In fewer, any column may look steady.
    if not has_the_layout or not has_enough_rows or candidate not in columns[:2]:
        return False
    counts = columns[1] if candidate is columns[0] else columns[0]
    if not (values.min() > 0 and counts.could_be_counts and tends_to_fall(counts.values)):
        return False

    has_severities = len(columns) == 3 and np.isin(columns[2].values, range(_HIGHEST_SEVERITY + 1)).all()
    is_in_casre_place = has_severities and candidate is columns[1] and columns[2].is_constant
    if is_in_casre_place and values.max() > 1:
        return True
    # Otherwise most lengths must be equal. Small numbers may be the severities themselves, and large ones a year.
    is_steady = np.mean(values == np.median(values)) > 0.5
    too_small = 1 if has_severities else _HIGHEST_SEVERITY
    return bool(is_steady and too_small < values.max() < _EARLIEST_YEAR)


# Each key is the role that a column moves to, and each clue lists the roles that it may move from. Every weight
# overrules the present role, so the weights matter only where two clues fit one column. The surer clue weighs more.
RELATION_CLUES: dict[Role | None, list[Clue]] = {
    # A mark is known by both its heading and its values.
    Role.MARK: [Clue(9, [None, Role.OTHER, Role.TEXT], _marks_the_times)],
    # These headings name bugs, so the columns are not times even if their values rise.
    Role.COUNTS: [
        Clue(5, [None, Role.OTHER], lambda numbers: numbers in numbers.guess.cached(_total_and_parts)),
        Clue(5, [None, Role.OTHER], _stands_for_new_failures),
        Clue(5, [None, Role.OTHER], _is_lone_backlog),
    ],
    # A running total is checked row by row, so it weighs more (4) than a mere rise (3).
    Role.TOTALS: [Clue(4, [None], _is_running_total_of_counts)],
    Role.GAPS: [Clue(4, _MAYBE_TIMES, lambda time: time is time.guess.cached(_gaps_and_times).gaps)],
    Role.TIMES: [
        Clue(4, _MAYBE_TIMES, lambda time: time is time.guess.cached(_gaps_and_times).times),
        Clue(3, [None, Role.CLOCK], lambda time: time is time.guess.cached(_exposure)),
    ],
    Role.INDEX: [Clue(2, COUNTING, _numbers_failures_beside_exposure)],
    # Without headings, a column that rises is taken for ends rather than lengths.
    Role.ENDS: [Clue(3, [None], lambda numbers: numbers is numbers.guess.cached(_unnamed_ends))],
    Role.LENGTH: [Clue(2, [None], _is_unnamed_length)],
}
"""The clues that compare columns. They are applied after `VALUE_CLUES`."""
