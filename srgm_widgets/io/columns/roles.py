"""Scores each column for each role. Its heading scores 1, so any of these signs overrules that."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from ..sequences import finite, mostly_rises, never_falls, rises, tends_to_fall
from ..syntax.headings import FAILED_TESTS, FAILURE, ROW_COUNT, RUNNING
from .sheet import MOST_COMPARED, Candidate, Sheet, Sign
from .vocabulary import (
    BACKLOG,
    CENSORING,
    CLOCKS,
    COUNTDOWN,
    COUNTING,
    FOUND,
    ROW_TOTAL,
    TIMING,
    Role,
    names_a_report_date,
    names_a_side_count,
)

_VAGUE_TIMES = (Role.MOMENT, Role.CLOCK, Role.ENDS, Role.LENGTH, Role.PERIOD, None)
_EVENT = r"^(?:event|status|state|failed|delta|observed|indicator|f (?:or )?s)$"


def with_roles(sheet: Sheet) -> Sheet:
    return sheet.rescored(_OWN_SIGNS).rescored(_RELATIONS)


def _numbers_the_failures(c: Candidate) -> bool:
    """Whether a column such as "Failure" holds each failure's number rather than how many there were."""
    values, period = c.values, c.sheet.first(Role.PERIOD, Role.ENDS)
    if c.title in ("fault", "fehler"):  # Rsrat's name for counts, and a word that is also its own plural.
        return c.counts_from(1) and values.size > 4
    if c.title not in ("failure", "defect", "bug", "error", "issue", "incident"):
        return bool(c.sheet.first(*TIMING)) and not period and c.declared != "counts" and c.counts_from(1)
    if period:
        return c.counts_from(1) and not period.counts_from(0, 1)
    is_ticket = np.unique(values).size == values.size > 2 and finite(values).min(initial=np.inf) > 100
    return c.counts_from(1) or is_ticket or (values.size > 4 and rises(values))


def _row_numbers(sheet: Sheet) -> Candidate | None:
    named = sheet.first(Role.INDEX) or any(map(_numbers_the_failures, sheet.having(*COUNTING)))
    if named or len(sheet.roles) - len(sheet.having(Role.TEXT)) < 2:
        return None
    return next((c for c in sheet.having(None) if c.counts_from(0, 1)), None)


def _says_how_many(c: Candidate) -> bool:
    return c.says("^(?:number|no|num)$") and bool(c.sheet.first(Role.PERIOD)) and not never_falls(c.values)


def _is_total_across(c: Candidate) -> bool:
    """A total over severities or teams, not over time."""
    return c.says("^total") and not mostly_rises(c.values) and bool((c.values > c.values[-1]).any())


def _lists_failure_times(c: Candidate) -> bool:
    """A list headed "Failures" may give when they came. One fraction among counts is a mistake instead."""
    fractions = (finite(c.values) % 1 != 0).sum()
    if not c.says(f"^{FAILURE}$") or fractions <= max(1, c.values.size / 3):
        return False
    return all(other is c or other.role in (Role.INDEX, Role.TEXT) for other in c.sheet.candidates.values())


def _stands_in(c: Candidate, stand_ins: str) -> bool:
    """Whether it would serve only for want of the failures themselves, and another column has those."""
    named = c.sheet.having(*COUNTING, Role.GAPS, Role.MOMENT) if c.says(f"^(?:{stand_ins})$") else []
    return any(
        not other.says(f"^(?:{stand_ins}|{ROW_COUNT})$") and not other.says(BACKLOG) for other in named
    )


def _describes_one_run(c: Candidate) -> bool:
    """A column such as "Failed" may be a mark on each run, or a field of each report."""
    if not c.says(f"^(?:{FAILED_TESTS})$"):
        return False
    dates = c.sheet.having(Role.DATES)
    return any(names_a_report_date(d.column.title) for d in dates) or bool(np.isin(c.values, (0, 1)).all())


def _is_countdown(c: Candidate) -> bool:
    """It goes up only when the release is put off."""
    return (
        c.says(COUNTDOWN)
        and c.values.size > 2
        and bool(np.mean(np.diff(c.values) < 0) >= 0.5 and c.values[-1] < c.values[0])
    )


_OWN_SIGNS: dict[Role | None, list[Sign]] = {
    Role.INDEX: [
        Sign(3, COUNTING, _numbers_the_failures),
        Sign(2, [None], lambda c: c is c.sheet.once(_row_numbers)),
    ],
    Role.COUNTS: [Sign(2, [Role.TOTALS], _is_total_across), Sign(2, [Role.INDEX], _says_how_many)],
    Role.CLOCK: [Sign(2, [Role.TIMES], _is_total_across)],
    Role.OTHER: [
        Sign(5, [Role.COUNTS], lambda c: _stands_in(c, ROW_COUNT)),
        Sign(3, [Role.CLOCK, None], lambda c: c.sheet.first(Role.DATES) and ":" in c.column.cells[0]),
        Sign(2, [Role.CLOCK], _is_countdown),
    ],
    None: [
        Sign(4, [Role.COUNTS], lambda c: _describes_one_run(c) or _stands_in(c, FAILED_TESTS)),
        Sign(2, [Role.COUNTS], _lists_failure_times),
    ],
}
"""What a column's values say, beside the headings of the others."""


def _lacks_new_failures(sheet: Sheet) -> bool:
    named = sheet.having(*COUNTING, Role.GAPS, Role.MOMENT)
    return all(c.role in COUNTING and names_a_side_count(c.column.title) for c in named)


def _total_and_parts(sheet: Sheet) -> list[Candidate]:
    """A "Total" that adds up the columns of failures, such as one for each severity."""
    parts = list(dict.fromkeys([*sheet.having(Role.COUNTS), *sheet.severities]))
    total = next((c for c in sheet.having(None) if c.says(ROW_TOTAL) and len(parts) > 1), None)
    fits = total and np.array_equal(np.nansum([c.values for c in parts], axis=0), total.values)
    return [*parts, total] if total and fits else []


def _counts_new_failures(c: Candidate) -> bool:
    """For want of a column that is named so: the bugs found, the open and fixed ones together, or each severity."""
    sheet = c.sheet
    if c in sheet.severities:
        has_total = any(other.says(ROW_TOTAL) for other in sheet.having(None))
        # Columns of 0 and 1 may be ticks in a list of reports.
        return not has_total and any((other.values > 1).any() for other in sheet.severities)
    is_total = c.says(ROW_TOTAL) and sheet.open and (c.climbs or sheet.balances(c.values))
    return c.role is None and bool(is_total or (c.says(FOUND) and (sheet.open or sheet.fixed)))


def _is_lone_backlog(c: Candidate) -> bool:
    """With only the open and the fixed bugs, the open ones are read, and the user is asked about them."""
    sheet = c.sheet
    return c is sheet.open and bool(sheet.fixed) and set(sheet.unknown) <= {c} and bool((c.values > 1).any())


def _adds_up_the_counts(c: Candidate) -> bool:
    counts = c.sheet.having(Role.COUNTS)[:MOST_COMPARED] if c in c.sheet.unknown else []
    return any(c.title in ("cum", "cumulative") or c.adds_up(parts) for parts in counts)


def _gaps_and_times(sheet: Sheet) -> tuple[Candidate | None, Candidate | None]:
    """Where one vaguely named time is the running total of another, both are explained."""
    pairs = (
        (gaps, times)
        for gaps in sheet.having(Role.GAPS, *_VAGUE_TIMES)[:MOST_COMPARED]
        for times in sheet.having(Role.TIMES, *_VAGUE_TIMES)[:MOST_COMPARED]
        if (gaps.role or times.role) and times.adds_up(gaps)
    )
    return (None, None) if sheet.first(*COUNTING) else next(pairs, (None, None))


def _exposure(sheet: Sheet) -> Candidate | None:
    """The time of counts that have none by name: "Cum. miles", "Odometer" or "Total runs"."""
    counts, declared = sheet.first(*COUNTING), sheet.declared_as("exposure")
    if declared and declared.column.holds == "numbers":
        return declared
    if not counts or any(not c.is_constant for c in sheet.having(*CLOCKS, Role.GAPS)):
        return None
    return next((c for c in sheet.unknown if rises(c.values) and _keeps_time_for(c, counts)), None)


def _keeps_time_for(c: Candidate, counts: Candidate) -> bool:
    if _adds_up_the_counts(c) or (c.says(ROW_TOTAL) and c.sheet.open) or c.column is c.sheet.column:
        return False
    # A sheet that feeds a chart begins with the origin: no failures at time 0.
    from_origin = c.values[0] == counts.values[0] == 0 and not np.array_equal(c.values, counts.values)
    if c.values.size > 3 and (counts.counts_from(1) or (from_origin and counts.counts_from(0))):
        return True
    labelled = any(other.labels_the_rows for other in c.sheet.having(Role.TEXT, Role.INDEX))
    return not labelled and (
        c.says(rf"^{RUNNING}\b|when observed") or (from_origin and counts.role is Role.TOTALS)
    )


def _is_nameless(sheet: Sheet) -> bool:
    """Whether nothing but the values can tell the time from the failures."""
    return not sheet.column and not sheet.first(*CLOCKS, *COUNTING, Role.GAPS)


def _unnamed_ends(sheet: Sheet) -> Candidate | None:
    """A column that rises beside whole numbers. Of two that could be either, the evenly spaced one."""
    unknown = sheet.unknown if _is_nameless(sheet) else []
    if parts := next(filter(sheet.total_of, unknown), None):
        rest = [c for c in unknown if c not in (parts, sheet.total_of(parts))]
        pairs = [(c, parts) for c in rest[:1]]
    else:
        pairs = [] if sheet.first(Role.INDEX) else list(permutations(unknown[:2], 2))
    clocks = [clock for clock, counts in pairs if rises(clock.values) and counts.is_whole]
    return min(clocks, key=lambda c: np.unique(np.diff(c.values)).size != 1, default=None)


def _is_unnamed_length(c: Candidate) -> bool:
    """As in CASRE's counts, lengths and severities, without the intervals' numbers."""
    columns, values = c.sheet.unknown, c.values
    if c.title or not 1 < len(columns) == len(c.sheet.roles) < 4 < values.size or c not in columns[:2]:
        return False
    counts = columns[c is columns[0]]
    graded = len(columns) == 3 and np.isin(columns[2].values, range(6)).all()
    # Small numbers may be the severities themselves, and large ones a year.
    steady = np.mean(values == np.median(values)) > 0.5 and (1 if graded else 5) < values.max() < 1900
    in_place = graded and c is columns[1] and columns[2].is_constant and values.max() > 1
    could_count = counts.is_whole and tends_to_fall(counts.values)
    return bool((steady or in_place) and values.min() > 0 and could_count)


def _marks_the_times(c: Candidate) -> bool:
    sheet = c.sheet
    if c.column is sheet.column or sheet.first(*COUNTING):
        return False
    if c.declared == "censored":
        times = None if sheet.first(*TIMING, Role.DATES) else sheet.declared_as("x")
        return bool(times and not times.counts_from(1) and np.isin(c.values, (-1, 0, 1)).all())
    return c.says(CENSORING) or _sets_the_last_row_apart(c)


def _sets_the_last_row_apart(c: Candidate) -> bool:
    """Short of that, a name such as "c" or "Status" may mean anything."""
    sheet, cells = c.sheet, c.column.cells
    if c.title == "c" and sheet.first(*TIMING):
        marks = [({"0"}, "1")]
    elif c.says(_EVENT) and not (c.declared and c.column.holds == "numbers"):
        marks = [] if sheet.first(Role.DATES, Role.PERIOD) else [({"1"}, "0"), ({"f"}, "s")]
    else:
        return False
    return len(cells) > 2 and (set(map(str.lower, cells[:-1])), cells[-1].lower()) in marks


_RELATIONS: dict[Role | None, list[Sign]] = {
    Role.MARK: [Sign(9, [None, Role.OTHER, Role.TEXT], _marks_the_times)],
    Role.COUNTS: [
        Sign(5, [None, Role.OTHER], lambda c: c in c.sheet.once(_total_and_parts)),
        Sign(5, [None, Role.OTHER], lambda c: c.sheet.once(_lacks_new_failures) and _counts_new_failures(c)),
        Sign(5, [None, Role.OTHER], lambda c: c.sheet.once(_lacks_new_failures) and _is_lone_backlog(c)),
    ],
    Role.TOTALS: [Sign(4, [None], _adds_up_the_counts)],
    Role.GAPS: [Sign(4, _VAGUE_TIMES, lambda c: c is c.sheet.once(_gaps_and_times)[0])],
    Role.TIMES: [
        Sign(4, _VAGUE_TIMES, lambda c: c is c.sheet.once(_gaps_and_times)[1]),
        Sign(3, [None, Role.CLOCK], lambda c: c is c.sheet.once(_exposure)),
    ],
    Role.INDEX: [Sign(2, COUNTING, lambda c: c.values.size > 3 and c.counts_from(1) and _exposure(c.sheet))],
    Role.ENDS: [Sign(3, [None], lambda c: c is c.sheet.once(_unnamed_ends))],
    Role.LENGTH: [Sign(2, [None], lambda c: _is_nameless(c.sheet) and _is_unnamed_length(c))],
}
"""What the columns say of one another, once each is known by itself."""
