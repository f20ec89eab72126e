"""What column names and the prose above a table say."""

from __future__ import annotations

import re
from enum import StrEnum

from ..syntax.headings import DETECTION_DATE, FAILURE, REPORT_DATE, names_a_date, standard_term
from ..syntax.words import folded, words
from ..tables.table import Column

KINDS = {
    "gaps": "Times between failures",
    "times": "Failure times since the test began",
    "counts": "Failures in each interval",
    "cumulative-counts": "Running total of failures",
    "dates": "Date of each failure",
}


class Role(StrEnum):
    """What a column holds. The first five are the `KINDS`."""

    GAPS = "gaps"
    TIMES = "times"
    COUNTS = "counts"
    TOTALS = "cumulative-counts"
    DATES = "dates"
    MOMENT = "moment"  # "Failure time" and "time to failure" are used for both gaps and times.
    CLOCK = "clock"  # Some time, of a failure or of an interval.
    ENDS = "ends"
    LENGTH = "length"
    PERIOD = "period"
    INDEX = "index"
    OTHER = "other"  # Known not to be failure data.


COUNTING = (Role.COUNTS, Role.TOTALS)
_ROLE_OF_TERM: dict[str | None, Role] = {
    "time between failures": Role.GAPS,
    "cumulative time": Role.TIMES,
    "failure count": Role.COUNTS,
    "cumulative count": Role.TOTALS,
    "failure time": Role.MOMENT,
    "time": Role.CLOCK,
    "interval end": Role.ENDS,
    "interval length": Role.LENGTH,
    "period": Role.PERIOD,
    "row number": Role.INDEX,
    "unrelated": Role.OTHER,
}
# Date columns, from the best sign of when a failure was seen to the worst.
_DATE_NAMES = (
    DETECTION_DATE,
    REPORT_DATE,
    r"(?!.*\b(?:last|date)?(?:(?:updated?|modified|changed?|edited|resolved|resolution|closed?|due|viewed|merged"
    r"|completed)(?:date|time|at|on)?|delta ts"
    r"|(?:fix|modifi|z?aktuali|ac?tualiz|aggiorn|geandert)\w*|mise? a jour)\b).*",
)


def named_role(column: Column) -> Role | None:
    """The role that the column's title suggests. Its values may yet overrule that."""
    return _ROLE_OF_TERM.get(standard_term(column.title))


def names_a_clock(name: str) -> bool:
    """Whether a column of this name could say when each interval ends."""
    clocks = (Role.ENDS, Role.LENGTH, Role.TIMES, Role.CLOCK, Role.PERIOD)
    return _ROLE_OF_TERM.get(standard_term(name)) in clocks or bool(names_a_date(name))


def date_rank(name: str) -> int:
    """0 for a date of detection, 1 of a report, 2 for any date, and 3 for one of later work."""
    return next((rank for rank, pattern in enumerate(_DATE_NAMES) if re.fullmatch(pattern, words(name))), 3)


def names_a_backlog(name: str) -> bool:
    """Whether a column of this name counts the bugs that are open at the time, and not the new ones."""
    return bool(re.match(r"(?!.*\bnew).*\b(?:open|outstanding|unresolved|active|backlog)\b", words(name)))


def names_a_plan(name: str) -> bool:
    return bool(
        re.search(r"^(?:planned|target|forecast)\b|(?<!on )\b(?:plan|planned|target|forecast)$", words(name))
    )


def names_a_severity(name: str) -> bool:
    levels = r"blocker|critical|major|minor|trivial|cosmetic|normal|high(?:est)?|medium|low(?:est)?"
    return bool(re.fullmatch(rf"{levels}|(?:s|p|sev|severity|priority) ?\d", words(name)))


def names_a_row_total(name: str) -> bool:
    return words(name) in ("total", "grand total")


def marks_censoring(name: str) -> bool:
    """Whether a mark in a column of this name means that the time ended without a failure."""
    return bool(
        re.fullmatch(r"(?:is |right )?(?:cens(?:or|ored|oring)?|suspended|suspension)(?: flag)?", words(name))
    )


def kind_in_prose(prose: str) -> Role | None:
    text = folded(prose[:5000]).replace("-", " ")
    signs = {
        Role.GAPS: r"times? between|inter ?(?:failure|arrival)|\btbf\b|\bgaps\b",
        Role.TOTALS: rf"cumulative (?:number|count|{FAILURE}\b(?! times?))",
        Role.TIMES: rf"cumulative (?:{FAILURE} )?times?",
        Role.COUNTS: rf"{FAILURE} counts?|{FAILURE} (?:\w+ )?(?:per|each|in each) |grouped data|\bcounts\b",
    }
    return next((role for role, sign in signs.items() if re.search(sign, text)), None)
