"""The roles that a column can have, and the words in a heading or in prose that suggest each."""

from __future__ import annotations

import re
from enum import StrEnum

from ..syntax.headings import DETECTION_DATE, FAILURE, REPORT_DATE, RUNNING, names_a_date, standard_term
from ..syntax.words import folded, words
from ..tables.table import Column

KINDS = {
    "gaps": "Times between failures",
    "times": "Failure times since the test began",
    "counts": "Failures in each interval",
    "cumulative-counts": "Running total of failures",
    "dates": "Date of each failure",
}
"""The values of the option `kind`, each with its name on a page."""


class Role(StrEnum):
    """What a column holds. The first five are the `KINDS`."""

    GAPS = "gaps"
    TIMES = "times"
    COUNTS = "counts"
    TOTALS = "cumulative-counts"
    DATES = "dates"
    MOMENT = "moment"  # "Failure time" and "time to failure" are used for both gaps and times.
    CLOCK = "clock"  # A plain "Time", which may be that of a failure or of an interval.
    ENDS = "ends"  # The time at which each interval ends.
    LENGTH = "length"  # The length of each interval.
    PERIOD = "period"  # The number or label of each interval, such as "Week 3".
    INDEX = "index"  # The number of each row or failure.
    MARK = "mark"  # Whether a time ended in a failure.
    OTHER = "other"  # Numbers that are known not to be failure data.
    TEXT = "text"  # Text, or any other column that is not a series of numbers or dates.


COUNTING = (Role.COUNTS, Role.TOTALS)
"""The roles that give the failures by counting them."""
TIMING = (Role.GAPS, Role.TIMES, Role.MOMENT, Role.CLOCK)
"""The roles that can give the failures by their times."""
VAGUE_TIMES = (Role.MOMENT, Role.CLOCK)
"""The roles whose heading names a time, without saying whether it is a running total."""
INTERVALS = (Role.PERIOD, Role.ENDS, Role.LENGTH)
"""The roles that only a table of intervals has."""
CLOCKS = (Role.ENDS, Role.LENGTH, Role.TIMES, Role.DATES, Role.PERIOD, Role.MOMENT, Role.CLOCK)
"""The roles that can serve as the clock: the column that says when each count was made."""
TWIN = {Role.GAPS: Role.TIMES, Role.TIMES: Role.GAPS, Role.COUNTS: Role.TOTALS, Role.TOTALS: Role.COUNTS}
"""Pairs each kind with its other form: gaps and counts are the steps, and times and totals their running totals."""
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

# Each pattern below is searched for in the `words` of a heading.
FOUND = re.compile(
    r"\b(?:new|found|opened|created|reported|detected|discovered|raised|submitted|logged|incoming)\b"
)
FIXED = re.compile(r"\b(?:fixed|fixes|closed|resolved|corrected|removed|done)\b")
REOPENED = re.compile(
    r"\b(?:reopen(?:ed|s|ings?)?|reactivated|wiedereroffnet|rouverts?|reabiert[ao]s|reabert[ao]s)\b"
)
BACKLOG = re.compile(
    r"^(?!.*\bnew).*\b(?:open|outstanding|unresolved|unfixed|active|backlog|pending|remaining)\b"
)
"""Bugs that are still open. "New open bugs" are new failures instead."""
NOT_NEW = re.compile(
    r"^(?:planned|target|forecast)\b|(?<!on )\b(?:plan|planned|target|forecast)$"
    r"|\b(?:re ?open(?:ed)?|duplicated?|rejected|invalid|deferred|verified|retested|known|carried)\b"
)
"""Counts that are not new bugs, such as planned figures or duplicates. "Failures on target" does not match."""
_LEVELS = r"blocker|critical|severe|serious|major|minor|trivial|cosmetic|normal|urgent|high(?:est)?|medium|low(?:est)?"
SEVERITY = re.compile(
    rf"^(?:(?:new|{FAILURE}) )*(?:(?:{_LEVELS}|(?:s|p|sev|severity|prio|priority) ?\d)\b ?)+"
    rf"(?:(?:severity|priority|found|{FAILURE})\b ?)*$"
)
"""The count of one severity, such as "Critical", "P1" or "High priority bugs"."""
ROW_TOTAL = re.compile(r"^(?:grand )?total$")
SAYS_CUMULATIVE = re.compile(rf"^(?!total){RUNNING}\b")
"""A heading that begins with a word such as "Cumulative". "Total" is left out, as it may be a sum across a row."""
COUNTDOWN = re.compile(r"\b(?:to(?! date)|until|till|before|left|countdown|minus|bis|hasta|restante?s?)\b")
"""The time that is left, as in "Days to ship"."""
CENSORING = re.compile(r"^(?:is |right )?(?:cens(?:or|ored|oring)?|suspended|suspension)(?: flag)?$")
LATER_CHANGE = re.compile(r"updat|modif|change|edit|resol|close|fix|due|viewed|merged|completed|a[ck]tuali")
"""The date of something that happened to a report after it was made."""

_LONGEST_PROSE = 5000
"""The number of characters that are searched above a table, so that a long preamble costs little time."""


def named_role(column: Column) -> Role | None:
    """Return the role that the column's title suggests. The values may later overrule the title."""
    return _ROLE_OF_TERM.get(standard_term(column.title))


def names_a_clock(name: str) -> bool:
    """Return whether a column of this name could say when each interval ends."""
    clocks = (Role.ENDS, Role.LENGTH, Role.TIMES, Role.CLOCK, Role.PERIOD)
    return _ROLE_OF_TERM.get(standard_term(name)) in clocks or bool(names_a_date(name))


def names_a_report_date(name: str) -> bool:
    """Return whether a column of this name gives the date on which a bug was found or reported."""
    return bool(re.fullmatch(f"{DETECTION_DATE}|{REPORT_DATE}", words(name)))


def names_effort(name: str) -> bool:
    """Return whether a column of this name measures the testing done, in time or in work."""
    title = words(name)
    is_time = _ROLE_OF_TERM.get(standard_term(name)) in (Role.CLOCK, Role.TIMES)
    is_work = re.search(
        r"effort|spent|test(?!er)|\brun|execut|\b(?:cpu|cycles|miles|km|transactions)\b", title
    )
    return bool(is_time or is_work) and "coverage" not in title


def names_a_side_count(name: str) -> bool:
    """Return whether a column of this name counts some of the bugs, or bugs other than the new ones."""
    return any(pattern.search(words(name)) for pattern in (BACKLOG, NOT_NEW, SEVERITY))


def kind_in_prose(prose: str) -> Role | None:
    """Return the kind of failure data that the prose mentions, or None. The order of `phrases` breaks a tie."""
    text = folded(prose[:_LONGEST_PROSE]).replace("-", " ")
    phrases = {
        Role.GAPS: r"times? between|inter ?(?:failure|arrival)|\btbf\b|\bgaps\b",
        Role.TOTALS: rf"cumulative (?:number|count|{FAILURE}\b(?! times?))",
        Role.TIMES: rf"cumulative (?:{FAILURE} )?times?",
        Role.COUNTS: rf"{FAILURE} counts?|{FAILURE} (?:\w+ )?(?:per|each|in each) |grouped data|\bcounts\b",
    }
    return next((role for role, phrase in phrases.items() if re.search(phrase, text)), None)
