"""Scores each column as the failures, as each kind of them, and as their clock."""

from __future__ import annotations

import numpy as np

from ..sequences import finite, mostly_rises, never_falls, rises, tends_to_fall
from ..syntax.headings import FAILURE, RUNNING, names_a_date
from .sheet import MOST_COMPARED, Candidate, Sheet, Sign
from .vocabulary import (
    BACKLOG,
    COUNTING,
    FOUND,
    KINDS,
    LATER_CHANGE,
    NOT_NEW,
    SEVERITY,
    Role,
    named_role,
    names_a_report_date,
    names_a_side_count,
)

CLEAR_LEAD = 2
"""A reading that is ahead by less is in doubt."""
ANY = (None, *Role)
_UNNAMED = (None, Role.OTHER, Role.INDEX)
_VAGUE = (Role.MOMENT, Role.CLOCK)
_INTERVALS = (Role.PERIOD, Role.ENDS, Role.LENGTH)


def _beside(c: Candidate, *roles: Role) -> bool:
    return c.sheet.first(*roles) is not None


def has_a_clock(c: Candidate) -> bool:
    return _beside(c, *_INTERVALS, Role.CLOCK, Role.DATES)


def _is_as_asked(c: Candidate) -> bool:
    """Failures that are numbered 1, 2, 3 are also a running total."""
    numbered = c.role is Role.INDEX and named_role(c.column) in COUNTING and not _beside(c, *COUNTING)
    return c.role is c.sheet.kind or (numbered and c.sheet.kind in COUNTING)


def _can_replace_the_gaps(c: Candidate) -> bool:
    """Times carry no rounding from a sum, but only gaps can end with failure-free time."""
    gaps = c.sheet.first(Role.GAPS)
    return gaps is not None and all(c.column.cells) and not gaps.values[-1] < 0


def lists_reports(sheet: Sheet) -> bool:
    dated = any(names_a_report_date(c.column.title) for c in sheet.having(Role.DATES))
    return dated and not sheet.kind and sum(c.holds == "text" for c in sheet.table.columns) > 1


def _is_a_reports_field(c: Candidate) -> bool:
    return len(c.column.title) > 3 and named_role(c.column) is not Role.MOMENT and c.sheet.once(lists_reports)


def _counts_by_date(sheet: Sheet) -> bool:
    """Whether there is nothing but plain dates and numbers, of which the first could be counts."""
    dates, unknown = sheet.having(Role.DATES), sheet.having(None)
    if any(names_a_report_date(c.column.title) for c in dates) or all(c.says(LATER_CHANGE) for c in dates):
        return False
    if any(c.holds == "text" or named_role(c) is Role.INDEX for c in sheet.table.columns):
        return False
    return _could_be_counts(max(unknown, key=_is_a_total))


def _could_be_counts(c: Candidate) -> bool:
    """Rather than ticket numbers, which are large and all different."""
    return c.is_whole and (np.unique(c.values).size < c.values.size or not c.values.min() > 100)


def _is_a_total(c: Candidate) -> bool:
    return c.says("^(?:grand )?total")


def _is_part_of_another(c: Candidate) -> bool:
    """As "Critical bugs" are of "Bugs" or of a total, but not of "Crashes"."""
    others = c.sheet.having(*COUNTING)[:MOST_COMPARED] if c.says(SEVERITY) else []
    return any(
        other.role is Role.TOTALS or other.says(f"total|{FOUND.pattern}|{c.title.split()[-1]}")
        for other in others
        if not names_a_side_count(other.column.title)
    )


def _is_plainly_named(c: Candidate) -> bool:
    """A bare "Bugs" outranks the "UI bugs" after it, but not the "Software failures" before it."""
    return all(other and other.says(f"^{FAILURE}$") for other in (c, c.sheet.first(c.role)))


def _times_each_failure(c: Candidate) -> bool:
    return c is c.sheet.first(*_INTERVALS, Role.CLOCK) and (_beside(c, Role.INDEX) or not rises(c.values))


def _is_misspelt(c: Candidate) -> bool:
    """A well-named column that is full of mistakes gives a better message than a guess would."""
    return named_role(c.column) in KINDS


FAILURE_SIGNS = [
    Sign(300, [*Role], _is_as_asked),
    # What the column holds.
    Sign(200, [Role.GAPS]),
    Sign(160, [Role.COUNTS]),
    Sign(150, [Role.TOTALS]),
    Sign(120, [Role.TIMES]),
    Sign(110, [Role.MOMENT]),
    Sign(80, [Role.DATES], lambda c: not c.sheet.kind),
    Sign(70, [Role.TEXT], lambda c: len(c.column.title) < 4 and _is_misspelt(c)),
    Sign(33, [Role.CLOCK]),
    Sign(20, [None]),
    Sign(10, _INTERVALS),
    Sign(5, [Role.TEXT, Role.DATES], lambda c: _is_misspelt(c) or names_a_date(c.column.title)),
    # What stands beside it.
    Sign(90, [Role.TIMES], _can_replace_the_gaps),
    Sign(-100, [*COUNTING, Role.TIMES], _is_a_reports_field),
    Sign(50, [None], lambda c: c.sheet.once(_counts_by_date) and _could_be_counts(c)),
    Sign(30, [Role.CLOCK], _times_each_failure),
    Sign(20, [None], lambda c: c.is_whole and has_a_clock(c)),
    Sign(8, [None], lambda c: c.sheet.total_of(c) and not has_a_clock(c)),
    # Which of several alike.
    Sign(-25, COUNTING, lambda c: c.says(BACKLOG) or c.says(NOT_NEW) or _is_part_of_another(c)),
    Sign(6, [Role.COUNTS, None], _is_a_total),
    Sign(4, [*COUNTING, Role.GAPS, Role.TIMES, *_VAGUE], lambda c: len(c.column.title) < 4),
    Sign(2, COUNTING, lambda c: c.says(FOUND) or c.declared == "found"),
    Sign(1, COUNTING, lambda c: c.says(r"\bnew\b")),
    Sign(2, COUNTING, _is_plainly_named),
    Sign(2, [None], lambda c: c is c.sheet.first(None) and not c.title),  # Covariates come last.
    Sign(2, [Role.DATES], lambda c: names_a_report_date(c.column.title)),
    Sign(-1, [Role.DATES], lambda c: c.says(LATER_CHANGE)),
]
"""The column with the highest score holds the failures, if that is above 0."""


def _dwindles_to_none(c: Candidate) -> bool:
    values = finite(c.values)
    return (values == 0).any() and tends_to_fall(values) and values.max() < 100 and not never_falls(values)


def _numbered_rows_are_intervals(c: Candidate) -> bool:
    steps = finite(np.diff(c.values, prepend=0) if never_falls(c.values) else c.values)
    others = [other.values for other in c.sheet.having(None) if other is not c]
    if len(others) == 1 and never_falls(others[0]) and not rises(others[0]) and steps.max(initial=0) > 50:
        return False  # Musa's tables give each failure's number, its gap and its day.
    return len(others) > 1 or tends_to_fall(steps) or steps.max(initial=0) < 10


COUNT_SIGNS = [
    Sign(100, [Role.COUNTS]),
    Sign(-50, ANY, lambda c: c.role not in _UNNAMED or not c.is_whole),
    Sign(20, _UNNAMED, lambda c: has_a_clock(c) or _beside(c, Role.TOTALS)),
    Sign(10, _UNNAMED, lambda c: c.sheet.hint in COUNTING),
    Sign(-10, _UNNAMED, lambda c: c.sheet.hint in (Role.GAPS, Role.TIMES)),
    Sign(5, [None], lambda c: c.says(BACKLOG)),
    Sign(1, _UNNAMED, lambda c: _beside(c, Role.INDEX) and _numbered_rows_are_intervals(c)),
    Sign(1, _UNNAMED, lambda c: not _beside(c, Role.INDEX) and _dwindles_to_none(c)),
]
"""Above 0, the column counts failures. Otherwise it times them."""


def is_counts_by_convention(c: Candidate) -> bool:
    return c.declared == "counts" or c.title == "fault"


def _keeps_rising(c: Candidate) -> bool:
    return c.climbs and finite(c.values).size > 2


def _rises_beyond_chance(c: Candidate) -> bool:
    values = finite(c.values)
    return c.climbs and np.unique(values).size > 3 and (values.size > 5 or rises(values))


def _outlasts_a_ramp_up(c: Candidate) -> bool:
    """Counts may well rise in the first few weeks, but not for this long."""
    is_long = np.unique(finite(c.values)).size > 6 or finite(c.values).size > 9
    return is_long and _rises_beyond_chance(c) and not is_counts_by_convention(c)


def has_its_total(c: Candidate, parts: Role, totals: Role) -> bool:
    """Whether the prose, or the running total beside it, shows that `c` is not one itself."""
    return c.sheet.hint is parts or _beside(c, totals) or (c.role is None and c.sheet.total_of(c) is not None)


TOTAL_SIGNS = [
    Sign(-2, ANY),
    Sign(-30, ANY, lambda c: has_its_total(c, Role.COUNTS, Role.TOTALS)),
    Sign(10, _UNNAMED, lambda c: c.sheet.hint is Role.TOTALS),
    Sign(5, [Role.COUNTS], lambda c: c.sheet.hint is Role.TOTALS and _keeps_rising(c) and not c.declared),
    Sign(1, ANY, _keeps_rising),
    Sign(2, _UNNAMED, lambda c: c.climbs and finite(c.values).size > 3),
    Sign(2, [Role.COUNTS], _rises_beyond_chance),
    Sign(4, ANY, _outlasts_a_ramp_up),
    Sign(4, [None], lambda c: _keeps_rising(c) and c.says(rf"^(?!total){RUNNING}\b")),
    Sign(2, ANY, lambda c: _rises_beyond_chance(c) and (_is_a_total(c) or c.role is Role.INDEX)),
    Sign(-2, [Role.COUNTS], is_counts_by_convention),
    Sign(8, ANY, lambda c: _keeps_rising(c) and c.sheet.balances(c.values)),
    Sign(-8, ANY, lambda c: c.sheet.balances(np.cumsum(c.values))),
]
"""Above 0, counts are a running total."""

TIME_SIGNS = [
    Sign(-30, ANY, lambda c: has_its_total(c, Role.GAPS, Role.TIMES)),
    Sign(10, ANY, lambda c: c.sheet.hint is Role.TIMES),
    Sign(1, ANY, lambda c: c.climbs),
]
"""Above 0, times run from the start of the test, and not from the failure before."""


def _has_one_period(sheet: Sheet) -> bool:
    periods = sheet.having(Role.DATES, Role.PERIOD)
    return bool(periods) and all(c.is_constant for c in periods)


CLOCK_SIGNS = [
    Sign(100, [Role.TIMES], lambda c: c.declared == "exposure"),
    Sign(90, [Role.ENDS]),
    Sign(80, [Role.LENGTH]),
    Sign(70, [Role.TIMES]),
    Sign(60, [Role.DATES]),
    Sign(50, [Role.PERIOD]),
    Sign(40, [Role.MOMENT]),
    Sign(33, [Role.CLOCK]),
    Sign(20, [Role.TEXT], lambda c: c.labels_the_rows),
    Sign(10, [Role.INDEX], lambda c: c.labels_the_rows),
    # One date or period for every row cannot place them.
    Sign(33, _VAGUE, lambda c: c.climbs and c.sheet.once(_has_one_period)),
    Sign(2, [Role.DATES], lambda c: names_a_report_date(c.column.title)),
    Sign(-2, [Role.DATES], lambda c: c.says(LATER_CHANGE)),
    # Beside a shorter period, these only group the rows.
    Sign(-2, [Role.PERIOD], lambda c: c.title == "quarter"),
    Sign(-3, [Role.PERIOD], lambda c: c.title == "year"),
    Sign(-50, [Role.PERIOD], lambda c: c.title == "year" and c.is_constant),
    Sign(1, [*_INTERVALS, *_VAGUE, Role.TIMES], lambda c: len(c.column.title) < 4),
]
"""The column with the highest score places the intervals of counts, if that is above 0."""


def is_rsrat_time(c: Candidate) -> bool:
    return c.declared == "time" and c.sheet.declared_as("fault") is not None


END_SIGNS = [
    Sign(1, _VAGUE, lambda c: c.climbs or mostly_rises(c.values)),  # A slip is then reported with its line.
    Sign(-1, _VAGUE, lambda c: is_rsrat_time(c) and not rises(c.values)),
]
"""Above 0, a vaguely named clock gives the end of each interval, and not its length."""
