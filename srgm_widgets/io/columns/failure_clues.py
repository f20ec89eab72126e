"""The clues to which column holds the failures."""

from __future__ import annotations

import numpy as np

from ..sequences import rises
from ..syntax.headings import FAILURE, names_a_date
from .clock_clues import has_a_clock, is_later_date, is_report_date
from .guess import MOST_COMPARED, Candidate, Clue, RoleGuess
from .vocabulary import (
    BACKLOG,
    COUNTING,
    FOUND,
    INTERVALS,
    KINDS,
    NOT_NEW,
    SEVERITY,
    TIMING,
    Role,
    named_role,
    names_a_side_count,
)

CLEAR_LEAD = 2
"""A reading whose score is ahead by less than this is a close call, about which the user is asked."""
LAST_RESORT = 5
"""The score of a column that has a fitting name but unreadable cells. Choosing it lets the error name a bad cell."""
TICKETS_ABOVE = 100
"""Numbers that are all different and all above this are likelier to be ticket numbers than counts of failures."""


def lists_reports(guess: RoleGuess) -> bool:
    """Return whether the table looks like a list of reports: a date of report, and several columns of text."""
    if guess.asked_kind or not any(map(is_report_date, guess.having(Role.DATES))):
        return False
    return sum(column.holds == "text" for column in guess.table.columns) > 1


def is_named_total(candidate: Candidate) -> bool:
    return candidate.heading_has("^(?:grand )?total")


def _is_of_the_asked_kind(candidate: Candidate) -> bool:
    asked_kind = candidate.guess.asked_kind
    if candidate.role is asked_kind:
        return True
    # Failures that are numbered 1, 2, 3 are also a running total, if no other column counts them.
    numbers_the_failures = candidate.role is Role.INDEX and named_role(candidate.column) in COUNTING
    return numbers_the_failures and asked_kind in COUNTING and not candidate.is_beside(*COUNTING)


def _is_named_as_failure_data(candidate: Candidate) -> bool:
    """Return whether the heading names one of the kinds, whatever the cells hold."""
    return named_role(candidate.column) in KINDS


def _is_named_as_failures_or_dates(candidate: Candidate) -> bool:
    return _is_named_as_failure_data(candidate) or names_a_date(candidate.column.title)


def _can_replace_the_gaps(times: Candidate) -> bool:
    """Return whether the table has gaps too, and nothing is lost by reading this column of times instead."""
    gaps = times.guess.first(Role.GAPS)
    if gaps is None:
        return False
    ends_without_failure = gaps.values[-1] < 0  # A negative last gap is time without a failure.
    return all(times.column.cells) and not ends_without_failure


def _is_field_of_reports(candidate: Candidate) -> bool:
    """Return whether the numbers describe each report in a list, as "Count of comments" would."""
    names_failure_data = candidate.has_short_title or named_role(candidate.column) is Role.MOMENT
    return not names_failure_data and candidate.guess.cached(lists_reports)


def _is_table_of_dated_counts(guess: RoleGuess) -> bool:
    """Return whether the table looks like counts by date, rather than a list of reports.

    It must have no text, row numbers or dates of report. Its unknown "Total", or else its first unknown column,
    must look like counts.
    """
    dates = guess.having(Role.DATES)
    if any(map(is_report_date, dates)) or all(map(is_later_date, dates)):
        return False
    if any(column.holds == "text" or named_role(column) is Role.INDEX for column in guess.table.columns):
        return False
    unknown = guess.having(None)
    likeliest = next(filter(is_named_total, unknown), unknown[0])
    return _could_be_counts(likeliest)


def _could_be_counts(candidate: Candidate) -> bool:
    """Return whether the values are whole, and unlike the numbers of tickets."""
    if not candidate.could_be_counts:
        return False
    values = candidate.values
    are_tickets = np.unique(values).size == values.size and values.min() > TICKETS_ABOVE
    return not are_tickets


def _counts_by_date(candidate: Candidate) -> bool:
    """Return whether the column could be the counts, in a table of counts by date."""
    return candidate.guess.cached(_is_table_of_dated_counts) and _could_be_counts(candidate)


def _times_each_failure(clock: Candidate) -> bool:
    """Return whether the table's first clock gives a time for each failure, rather than for each interval."""
    if clock is not clock.guess.first(*INTERVALS, Role.CLOCK):
        return False
    return clock.is_beside(Role.INDEX) or not rises(clock.values)


def _is_beside_its_running_total(candidate: Candidate) -> bool:
    return candidate.guess.running_total_of(candidate) is not None and not has_a_clock(candidate)


def _counts_other_bugs(candidate: Candidate) -> bool:
    """Return whether the column counts open bugs, bugs that are not new, or only some of the new ones."""
    return candidate.heading_has(BACKLOG) or candidate.heading_has(NOT_NEW) or _is_part_of_another(candidate)


def _is_part_of_another(candidate: Candidate) -> bool:
    """Return whether the column counts one severity, whose bugs another column counts too.

    "Critical bugs" are part of "Bugs" or of a total, but not of "Crashes".
    """
    if not candidate.heading_has(SEVERITY):
        return False
    noun = candidate.heading.split()[-1]
    return any(
        other.role is Role.TOTALS or other.heading_has(f"total|{FOUND.pattern}|{noun}")
        for other in candidate.guess.having(*COUNTING)[:MOST_COMPARED]
        if not names_a_side_count(other.column.title)
    )


def _is_plainly_named(candidate: Candidate) -> bool:
    """Return whether both this column and the first column in its role are headed by a bare word for failures.

    A bare "Bugs" thus outranks the "UI bugs" after it, but not the "Software failures" before it.
    """
    first = candidate.guess.first(candidate.role)
    bare_word = f"^{FAILURE}$"
    return candidate.heading_has(bare_word) and first is not None and first.heading_has(bare_word)


def _is_first_without_heading(candidate: Candidate) -> bool:
    return candidate is candidate.guess.first(None) and not candidate.heading


FAILURE_CLUES = [
    # The kind that the user asked for outweighs any other role.
    Clue(300, [*Role], _is_of_the_asked_kind),
    #
    # The role sets the rank. Gaps lead, since their heading can mean nothing else. Counts come before their
    # running total, and both come before times, which beside counts are the clock.
    Clue(200, [Role.GAPS]),
    Clue(160, [Role.COUNTS]),
    Clue(150, [Role.TOTALS]),
    Clue(120, [Role.TIMES]),
    Clue(110, [Role.MOMENT]),
    # Dates are the failures only if no column is named for failures.
    Clue(80, [Role.DATES], lambda dates: not dates.guess.asked_kind),
    # An "IF" or "FC" with too many bad cells to pass for numbers is still chosen, so that the error names one.
    Clue(70, [Role.TEXT], lambda text: text.has_short_title and _is_named_as_failure_data(text)),
    # A heading such as "Hours" ranks a little above unknown numbers, and a column of intervals below them.
    Clue(33, [Role.CLOCK]),
    Clue(20, [None]),
    Clue(10, INTERVALS),
    Clue(LAST_RESORT, [Role.TEXT, Role.DATES], _is_named_as_failures_or_dates),
    #
    # The other columns can change the rank. The numbers in brackets are scores from the clues above.
    # Lifts times (120) above gaps (200), since a sum of gaps carries their rounding.
    Clue(90, [Role.TIMES], _can_replace_the_gaps),
    # Drops a field of the reports (160 at most) below their dates (80).
    Clue(-100, [*COUNTING, Role.TIMES], _is_field_of_reports),
    # With the 20 for whole numbers below, lifts unnamed counts (20) above their dates (80).
    Clue(50, [None], _counts_by_date),
    # Keeps a clock (33) above the whole numbers beside it (40), if its rows are single failures.
    Clue(30, [Role.CLOCK], _times_each_failure),
    # Lifts whole numbers (20) above a clock (33), since they are probably its counts.
    Clue(20, [None], lambda numbers: numbers.could_be_counts and has_a_clock(numbers)),
    # Puts steps above their running total, even if the total gains 6 below for the name "Total".
    Clue(8, [None], _is_beside_its_running_total),
    #
    # The rest choose among columns of like rank. A weight of CLEAR_LEAD settles the choice without a question.
    # Drops counts of other bugs (160) below a running total of the new bugs (150), but not below times (120).
    Clue(-25, COUNTING, _counts_other_bugs),
    # A total includes the other counts, so it wins even if they have better names.
    Clue(6, [Role.COUNTS, None], is_named_total),
    # A tool's abbreviation, such as "FC", is surer than any everyday word.
    Clue(4, [*COUNTING, *TIMING], lambda candidate: candidate.has_short_title),
    # Growth shows in the bugs that are found, and "new" says so most plainly.
    Clue(2, COUNTING, lambda counts: counts.heading_has(FOUND) or counts.declared == "found"),
    Clue(1, COUNTING, lambda counts: counts.heading_has(r"\bnew\b")),
    Clue(2, COUNTING, _is_plainly_named),
    # In a file without a header, the covariates come after the failures.
    Clue(2, [None], _is_first_without_heading),
    # A bug counts from when it was reported, and not from when it was changed or closed.
    Clue(2, [Role.DATES], is_report_date),
    Clue(-1, [Role.DATES], is_later_date),
]
"""The column with the highest score holds the failures, if that score is above 0."""
