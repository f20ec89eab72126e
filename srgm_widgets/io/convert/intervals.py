"""Where the intervals of count data end, given ends, lengths or labels."""

from __future__ import annotations

import re

import numpy as np

from ...core.base.arrays import Array
from ...core.failures.data import FailureCounts
from ...core.wording.messages import Message, Option
from ...core.wording.text import exact
from ..columns.layout import Layout
from ..columns.periods import are_dotted_labels, label_numbers, period_steps
from ..columns.vocabulary import Role
from ..notes import Notes, changes_that, quoted
from ..sequences import could_be_counts, never_falls
from ..syntax.numbers import guess_number
from ..syntax.words import words
from ..tables.table import Column
from ..values.numbers import NumberParser
from .covariates import CountedRows
from .crosscheck import check_agreement

_RANGE = re.compile(r"[(\[]?([\d.]+) *(?:[-–—,]|to) *([\d.]+)[)\]]?(?: ?[a-z]+)?")
"""A range of test time, such as "0-10", "(10, 25]" or "5 to 10 h"."""


def interval_ends(layout: Layout, numbers: NumberParser, notes: Notes) -> Array:
    """Return the end of each row's interval. Rows of one interval, such as a row per severity, share an end."""
    clock = layout.clock
    roles = layout.roles
    if clock is None:
        notes.assume("each row taken as one interval of equal length")
        return np.arange(1.0, len(layout.column.cells) + 1)
    if roles[clock] is Role.LENGTH:
        # Of several columns of periods, take the finest, which has the most distinct labels.
        period = max(roles.having(Role.PERIOD), key=lambda column: len(set(column.cells)), default=None)
        return _from_lengths(clock, period, numbers)
    if roles[clock] is Role.PERIOD:
        by_year = any(words(column.title) == "year" for column in roles if column is not clock)
        return _from_periods(clock, numbers, notes, by_year=by_year)
    ends = numbers.read(clock)
    require_rising(clock, ends, "the time", "Interval ends are times since the test began")
    for twin in roles.having(Role.LENGTH):
        check_agreement(clock, twin, np.diff(ends, prepend=0), numbers, notes)
    return ends


def check_first_interval(layout: Layout, numbers: NumberParser, notes: Notes) -> None:
    """Note a first interval that looks too long: the file's clock may have run before the test began."""
    if layout.clock is None or layout.roles[layout.clock] is not Role.ENDS:
        return
    ends = numbers.peek(layout.clock)
    starts = layout.roles.interval_starts
    steps = np.diff(np.unique(ends))
    # A start of 1 is the first day or hour, and so the same as time 0.
    begins_later = starts and starts is not layout.clock and 1 < numbers.peek(starts)[0] < ends[0]
    dwarfs_the_others = steps.size > 2 and ends[0] > 5 * steps.max()
    if begins_later or dwarfs_the_others:
        notes.assume(f"the first interval taken to run from 0 to {exact(ends[0])}", changes_that("start"))


def unobserved_time_so_far(layout: Layout, numbers: NumberParser, notes: Notes) -> Array:
    """Return, for each row, the total of the pauses so far. A pause runs from one interval's end to the next start."""
    zeros = np.zeros(len(layout.column.cells))
    clock = layout.clock
    bounds = _bounds(layout, clock, numbers) if clock else None
    if clock is None or bounds is None:
        return zeros
    lows, highs = bounds
    next_rows = np.flatnonzero(np.diff(highs) > 0) + 1  # The rows that begin another interval.
    pauses = lows[next_rows] - highs[next_rows - 1]
    # Ranges may include both ends: there is no pause between days 1 to 5 and days 6 to 10.
    is_inclusive = could_be_counts(highs) and (pauses == 1).any() and not (pauses == 0).any()
    if is_inclusive:
        pauses = pauses - 1
    pauses = np.where(np.abs(pauses) > 1e-9 * highs[-1], pauses, 0)  # Anything less is rounding.
    overlaps = next_rows[pauses < 0]
    if overlaps.size:
        row = int(overlaps[0])
        notes.assume(
            f"the interval at {clock.place} {clock.lines[row]} taken to begin at {exact(highs[row - 1])}, "
            f"where the one before it ends, not at {exact(lows[row])}"
        )
    breaks = next_rows[pauses > 0]
    if breaks.size:
        row = int(breaks[0])
        more = f" (and {breaks.size - 1:,} more)" if breaks.size > 1 else ""
        notes.assume(
            f"the intervals leave a gap, {exact(highs[row - 1])} to {exact(lows[row])}{more}, in which nothing was "
            "observed, so it was left out of the test time",
            "if testing went on, add a row for it",
        )
        return np.cumsum(np.bincount(next_rows, np.maximum(pauses, 0), highs.size))
    return zeros


def _bounds(layout: Layout, clock: Column, numbers: NumberParser) -> tuple[Array, Array] | None:
    """Return the start and the end of each interval, if the table gives both."""
    starts = layout.roles.interval_starts
    if starts and starts is not clock and layout.roles[clock] is Role.ENDS:
        bounds: tuple[Array, Array] | None = numbers.peek(starts), numbers.peek(clock)
    else:
        bounds = _ranges(clock) if clock.holds == "text" else None
    if bounds is None:
        return None
    lows, highs = bounds
    return bounds if never_falls(highs) and (lows <= highs).all() else None


def require_rising(column: Column, values: Array, what: str, advice: str) -> None:
    """Raise DataError at the first row in which the values fall. `what` names them in the message."""
    falls = np.flatnonzero(np.diff(values) < 0)
    if falls.size:
        row = falls[0] + 1
        raise column.error(
            row, Message(f"{what} falls from {exact(values[row - 1])} to {exact(values[row])}. ", advice)
        )


def merged_by_end(ends: Array, rows: CountedRows, column: Column, notes: Notes) -> FailureCounts:
    """Return the counts, with the rows that share an end added up, and without an empty row for time 0."""
    distinct, interval_of_row = np.unique(ends, return_inverse=True)
    if distinct.size < ends.size:
        notes.assume(
            f"rows that share an interval were added up ({ends.size:,} rows, {distinct.size:,} intervals)"
        )
    rows = rows.by_interval(interval_of_row, distinct.size, notes)
    if not distinct[0] > 0:
        if rows.counts[0] or distinct.size == 1:
            raise column.error(
                0, "the first interval ends at time 0. Give the time at which each interval ends"
            )
        notes.skipped(1, "row", "for time 0")
        distinct = distinct[1:]
        rows = rows.without_first()
    return FailureCounts(distinct, rows.counts, covariates=rows.covariates)


def _from_lengths(clock: Column, period: Column | None, numbers: NumberParser) -> Array:
    """Return the ends as the running total of the lengths. Rows that repeat a `period` add its length once."""
    lengths = numbers.read(clock)
    if period is None:
        return np.cumsum(lengths)
    labels = np.array(period.cells, dtype=object)
    repeated = np.concatenate([[False], (labels[1:] == labels[:-1]) & (labels[1:] != "")])
    clash = np.flatnonzero(repeated[1:] & (np.diff(lengths) != 0))
    if clash.size:
        row = clash[0] + 1
        raise clock.error(
            row, f"interval {labels[row]} had the length {clock.cells[row - 1]}, but here {clock.cells[row]}"
        )
    return np.cumsum(np.where(repeated, 0, lengths))


def _from_periods(clock: Column, numbers: NumberParser, notes: Notes, *, by_year: bool) -> Array:
    """Return the ends of numbered or labelled periods. With `by_year`, the numbers may start again."""
    if clock.holds == "numbers":
        if are_dotted_labels(clock):
            return _in_file_order(clock, notes)
        labels = numbers.read(clock)
        if not by_year and (period_steps(labels) < 0).any():
            advice = Message("Sort the rows, or keep one series with ", Option("where"))
            require_rising(clock, labels, "the interval's number", advice)
    elif ranges := _ranges(clock):
        notes.tell("each interval ends at the top of its range")
        return ranges[1]
    else:
        labels = label_numbers(clock)
    if np.isnan(labels).any() or not never_falls(labels):
        return _in_file_order(clock, notes)
    return _from_numbers(clock, labels, notes)


def _from_numbers(clock: Column, labels: Array, notes: Notes) -> Array:
    """Return the ends of numbered periods. Consecutive numbers are shifted to start at 1, and others taken as times."""
    steps = np.diff(np.unique(labels))
    if not could_be_counts(labels) or (labels[0] == 0 and (steps != 1).any()):
        return labels
    one_by_one = steps.size > 0 and np.median(steps) == 1
    if labels[0] == 0 or (one_by_one and labels[0] != 1):
        notes.assume(f"the row for {clock.name} {labels[0]:.0f} taken as the first interval of the test")
        labels = labels - labels[0] + 1
    if one_by_one and steps.max() > 1:
        row = int((np.diff(labels) > 1).argmax()) + 1
        notes.assume(
            f"{clock.at(row)} jumps to {quoted(clock.cells[row])}, so its count was taken to cover "
            "the intervals that are not listed"
        )
    return labels


def _in_file_order(clock: Column, notes: Notes) -> Array:
    """Return the ends 1, 2, 3 and so on, moving on at each change of label. An empty cell continues the interval."""
    cells = np.array(clock.cells, dtype=object)
    ends = np.cumsum(np.concatenate([[True], (cells[1:] != cells[:-1]) & (cells[1:] != "")]), dtype=float)
    notes.assume(f"the intervals in column {clock.name} taken as equally long and in the order of the rows")
    return ends


def _ranges(clock: Column) -> tuple[Array, Array] | None:
    """Return the starts and ends of ranges such as "0-10", "10-25", or None if the cells are not such ranges."""
    ranges = [match for cell in clock.cells if (match := _RANGE.fullmatch(cell))]
    if len(ranges) < len(clock.cells):
        return None
    lows, highs = (np.array([guess_number(match[side]) for match in ranges]) for side in (1, 2))
    joins = lows - np.concatenate([[0], highs[:-1]])  # Each start, less the end before it.
    # Test time starts at 0 or 1. This rules out a month such as "2025-06" or a season such as "24-25".
    begins_at_origin = joins[0] in (0, 1)
    are_in_order = (highs >= lows).all() and (joins >= 0).all()
    return (lows, highs) if begins_at_origin and are_in_order else None
