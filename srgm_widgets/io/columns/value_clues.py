"""The clues by which a column's own values overrule its heading.

`relation_clues.py` then has the clues that compare one column with another.
"""

from __future__ import annotations

import numpy as np

from ..sequences import finite, mostly_rises, never_falls, rises
from ..syntax.headings import FAILED_TESTS, FAILURE, ROW_COUNT
from .clock_clues import is_report_date
from .failure_clues import TICKETS_ABOVE
from .guess import Candidate, Clue, RoleGuess
from .vocabulary import BACKLOG, COUNTDOWN, COUNTING, TIMING, Role

_SINGULAR_NAMES = ("failure", "defect", "bug", "error", "issue", "incident")
_LONG_RUN = 5
"""Counts may rise, or run 1, 2, 3, by chance. Over this many rows, they are taken to be a numbering."""


def _numbers_the_failures(candidate: Candidate) -> bool:
    """Return whether a column such as "Failure" holds each failure's number, and not how many there were."""
    values = candidate.values
    period = candidate.guess.first(Role.PERIOD, Role.ENDS)
    # "Fault" is Rsrat's name for counts, and "Fehler" is its own plural, so the heading alone shows nothing.
    if candidate.heading in ("fault", "fehler"):
        return candidate.counts_up_from(1) and values.size >= _LONG_RUN
    if candidate.heading not in _SINGULAR_NAMES:
        is_list_of_times = candidate.is_beside(*TIMING) and not period
        return is_list_of_times and candidate.declared != "counts" and candidate.counts_up_from(1)
    if period:
        # If the periods count up too, each row is an interval.
        return candidate.counts_up_from(1) and not period.counts_up_from(0, 1)
    all_differ = values.size > 2 and np.unique(values).size == values.size
    are_tickets = all_differ and finite(values).min(initial=np.inf) > TICKETS_ABOVE
    return candidate.counts_up_from(1) or are_tickets or (values.size >= _LONG_RUN and rises(values))


def _unnamed_row_numbers(guess: RoleGuess) -> Candidate | None:
    """Return the first unknown column that counts up from 0 or 1, unless the rows are numbered already."""
    if guess.first(Role.INDEX) or any(map(_numbers_the_failures, guess.having(*COUNTING))):
        return None
    n_series = len(guess.roles) - len(guess.having(Role.TEXT))
    if n_series < 2:  # The only numbers in the table must be the failures.
        return None
    return next((numbers for numbers in guess.having(None) if numbers.counts_up_from(0, 1)), None)


def _says_how_many(candidate: Candidate) -> bool:
    """Return whether "Number" or "No." counts the failures of each period. A row number would never fall."""
    is_named_number = candidate.heading_has("^(?:number|no|num)$")
    return is_named_number and candidate.is_beside(Role.PERIOD) and not never_falls(candidate.values)


def _is_total_across(candidate: Candidate) -> bool:
    """Return whether a "Total" sums across its row, as over teams. A running total would rise and end at its peak."""
    if not candidate.heading_has("^total"):
        return False
    values = candidate.values
    return not mostly_rises(values) and bool((values > values[-1]).any())


def _lists_failure_times(candidate: Candidate) -> bool:
    """Return whether a lone column headed "Failures" has so many fractions that it must hold times, not counts."""
    n_fractions = (finite(candidate.values) % 1 != 0).sum()
    # One fraction among counts, or a few in a long column, are mistakes to report instead.
    has_many_fractions = n_fractions > max(1, candidate.values.size / 3)
    if not candidate.heading_has(f"^{FAILURE}$") or not has_many_fractions:
        return False
    others = (other for other in candidate.guess.candidates.values() if other is not candidate)
    return all(other.role in (Role.INDEX, Role.TEXT) for other in others)


def _is_needless_stand_in(candidate: Candidate, stand_ins: str) -> bool:
    """Return whether the heading matches `stand_ins`, while another column names the failures themselves."""
    if not candidate.heading_has(f"^(?:{stand_ins})$"):
        return False
    return any(
        not other.heading_has(f"^(?:{stand_ins}|{ROW_COUNT})$") and not other.heading_has(BACKLOG)
        for other in candidate.guess.having(*COUNTING, Role.GAPS, Role.MOMENT)
    )


def _describes_one_run(candidate: Candidate) -> bool:
    """Return whether a column such as "Failed" is a field of each report, or a mark of 0 or 1 on each run."""
    if not candidate.heading_has(f"^(?:{FAILED_TESTS})$"):
        return False
    is_in_reports = any(map(is_report_date, candidate.guess.having(Role.DATES)))
    return is_in_reports or bool(np.isin(candidate.values, (0, 1)).all())


def _is_time_of_day(candidate: Candidate) -> bool:
    return candidate.is_beside(Role.DATES) and ":" in candidate.column.cells[0]


def _is_countdown(candidate: Candidate) -> bool:
    """Return whether the column gives the time left until a release."""
    if not candidate.heading_has(COUNTDOWN) or candidate.values.size < 3:
        return False
    # A countdown goes up when the release is put off, so only half of its steps need to fall.
    values = candidate.values
    return bool(np.mean(np.diff(values) < 0) >= 0.5 and values[-1] < values[0])


# Each key is the role that a column moves to, and each clue lists the roles that it may move from. A weight of 2
# overrules the heading. Where two clues fit the same column, the higher weight wins.
VALUE_CLUES: dict[Role | None, list[Clue]] = {
    Role.INDEX: [
        # A numbering of the failures wins over a total across the row, and over a list of times.
        Clue(3, COUNTING, _numbers_the_failures),
        Clue(2, [None], lambda numbers: numbers is numbers.guess.cached(_unnamed_row_numbers)),
    ],
    Role.COUNTS: [
        Clue(2, [Role.TOTALS], _is_total_across),
        Clue(2, [Role.INDEX], _says_how_many),
    ],
    Role.CLOCK: [Clue(2, [Role.TIMES], _is_total_across)],
    Role.OTHER: [
        # A pivot table's count of rows is set aside if another column is named for the failures.
        Clue(5, [Role.COUNTS], lambda counts: _is_needless_stand_in(counts, ROW_COUNT)),
        # "9:30" beside a date is neither a length of test time nor a row's number.
        Clue(3, [Role.CLOCK, None], _is_time_of_day),
        Clue(2, [Role.CLOCK], _is_countdown),
    ],
    None: [
        # Failed tests are set aside too. The weight beats the clue for INDEX, in case they run 1, 2, 3.
        Clue(
            4,
            [Role.COUNTS],
            lambda counts: _describes_one_run(counts) or _is_needless_stand_in(counts, FAILED_TESTS),
        ),
        Clue(2, [Role.COUNTS], _lists_failure_times),
    ],
}
"""What a column's values say of its role, given the headings of the others."""
