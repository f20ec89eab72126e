"""The clues to which column is the clock (it says when each count was made), and whether it gives ends or lengths."""

from __future__ import annotations

from ..sequences import mostly_rises, rises
from .guess import Candidate, Clue, RoleGuess
from .vocabulary import INTERVALS, LATER_CHANGE, VAGUE_TIMES, Role, names_a_report_date


def has_a_clock(candidate: Candidate) -> bool:
    """Return whether the table has a column that could serve as the clock for counts."""
    return candidate.is_beside(*INTERVALS, Role.CLOCK, Role.DATES)


def is_report_date(candidate: Candidate) -> bool:
    return names_a_report_date(candidate.column.title)


def is_later_date(candidate: Candidate) -> bool:
    """Return whether the heading names a later event in a report's life, such as "Updated" or "Closed"."""
    return candidate.heading_has(LATER_CHANGE)


def is_rsrat_time(candidate: Candidate) -> bool:
    """Return whether this is Rsrat's column "time", which by that tool's convention holds lengths."""
    return candidate.declared == "time" and candidate.guess.declared_as("fault") is not None


def _has_one_period(guess: RoleGuess) -> bool:
    """Return whether the table has dates or periods, and each such column is the same in every row."""
    periods = guess.having(Role.DATES, Role.PERIOD)
    return bool(periods) and all(period.is_constant for period in periods)


CLOCK_CLUES = [
    # The role sets the rank. A known layout is surest. A measure of test time says more than the calendar,
    # which says more than a vague heading. Labels and row numbers give only the order.
    Clue(100, [Role.TIMES], lambda times: times.declared == "exposure"),
    Clue(90, [Role.ENDS]),
    Clue(80, [Role.LENGTH]),
    Clue(70, [Role.TIMES]),
    Clue(60, [Role.DATES]),
    Clue(50, [Role.PERIOD]),
    Clue(40, [Role.MOMENT]),
    Clue(33, [Role.CLOCK]),
    Clue(20, [Role.TEXT], lambda text: text.labels_the_rows),
    Clue(10, [Role.INDEX], lambda index: index.labels_the_rows),
    # If every row has the same date or period, this lifts a climbing vague time (33) above the dates (60).
    Clue(33, VAGUE_TIMES, lambda time: time.climbs and time.guess.cached(_has_one_period)),
    # Among dates, those of the reports come first and those of later changes last.
    Clue(2, [Role.DATES], is_report_date),
    Clue(-2, [Role.DATES], is_later_date),
    # Beside a shorter period, quarters and years only group the rows.
    Clue(-2, [Role.PERIOD], lambda period: period.heading == "quarter"),
    Clue(-3, [Role.PERIOD], lambda period: period.heading == "year"),
    # A single year is no clock at all, so it loses the whole score of a period.
    Clue(-50, [Role.PERIOD], lambda period: period.heading == "year" and period.is_constant),
    # A tool's abbreviation, such as "T", breaks a tie.
    Clue(1, [*INTERVALS, *VAGUE_TIMES, Role.TIMES], lambda clock: clock.has_short_title),
]
"""The column with the highest score is the clock, if that score is above 0."""

END_CLUES = [
    # Rising values are ends. So are values that mostly rise, so that a later error can name the row that falls.
    Clue(1, VAGUE_TIMES, lambda time: time.climbs or mostly_rises(time.values)),
    # Rsrat's "time" holds lengths, so it is taken for ends only if every value is above the one before.
    Clue(-1, VAGUE_TIMES, lambda time: is_rsrat_time(time) and not rises(time.values)),
]
"""Above 0, a vaguely named clock gives the end of each interval. Otherwise it gives the length."""
