"""Turns a column of dates into failure data that keep their calendar dates."""

from __future__ import annotations

import re
from datetime import date, datetime

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.concerns.concern import reading_concern
from ...core.exports.row_notes import COUNTED_BY_MONTH
from ...core.failures.data import SECONDS_IN, FailureCounts, FailureData, FailureTimes
from ...core.wording.messages import Message, Option
from ..notes import Notes, changes_that, quoted
from ..syntax.words import words
from ..tables.table import Column
from ..values.bounds import ObservationWindow
from ..values.dates import Timestamps
from .covariates import CountedRows
from .observation_window import calendar_unit, moment_of

_DAY = np.timedelta64(1, "D")
_MONTH = np.timedelta64(1, "M")
_NEARLY_A_YEAR = 300 * _DAY


def from_failure_dates(
    stamps: Timestamps, column: Column, window: ObservationWindow, notes: Notes
) -> FailureData:
    """Return the data for one failure a row: timestamps give failure times, and bare dates give counts."""
    moments = stamps.moments
    _check_strays(moments, column, notes)
    clock = _CalendarClock(stamps, column, window, _midnight(moments.min()))
    bare = moments == _midnight(moments)
    if bare.all():
        # Three or more dates, all on the first of a month, stand for their months.
        are_months = np.unique(moments).size > 2 and (moments == moments.astype("datetime64[M]")).all()
        if are_months:
            return from_periods(stamps, CountedRows(np.ones(moments.size), {}), column, window, notes)
        return clock.daily()
    if untimed := sum(":" not in column.cells[row] for row in np.flatnonzero(bare).tolist()):
        notes.assume(f"dates without a time of day ({untimed:,}) taken as midnight")
    times = np.sort(clock.times(moments))
    end = clock.end(moments.max())
    return FailureTimes(times, end, unit=clock.unit, start=clock.start)


def note_evenly_spaced_dates(moments: Array, notes: Notes) -> None:
    """Note five or more evenly spaced days. They are probably periods, since failures do not come at regular times."""
    steps = np.diff(np.sort(moments))
    evenly_spaced = steps.size > 3 and steps[0] >= _DAY and (steps == steps[0]).all()
    if evenly_spaced and (moments == _midnight(moments)).all():
        guess = "each row counted as one failure, though the dates are evenly spaced, like periods"
        notes.assume(guess, Message(Option("column"), " chooses a column of counts"))


def from_periods(
    stamps: Timestamps,
    rows: CountedRows,
    column: Column,
    window: ObservationWindow,
    notes: Notes,
    *,
    as_of: bool = False,
) -> FailureData:
    """Return the counts of dated periods.

    Each date is the first day of its period. It is the last day instead if the heading is like "Week ending",
    or if `as_of` says that the counts come from running totals up to each date.
    """
    days = np.unique(stamps.moments)
    _check_strays(stamps.moments, column, notes)
    title = words(column.title)
    closing = bool(re.search(r"\b(?:end|ending|ended|to|until|as of|w e)\b", title))
    if (days != _midnight(days)).any():
        return _from_timestamps(stamps, rows, column, window, notes, closing=closing or as_of)
    edges, period = _period_edges(days, title)
    if period is None and as_of:  # Totals on scattered days: each covers the time since the one before.
        notes.assume("observation taken to begin on the first date", changes_that("start"))
        clock = _CalendarClock(stamps, column, window, days[0])
        return clock.counted(
            days + _DAY, rows.by_interval(np.searchsorted(days, stamps.moments), days.size, notes)
        )
    if period is None:
        edges = _roughly_weekly(days, edges, notes, closing=closing)
    elif period not in ("day", "month"):
        if closing or as_of:  # Move the periods back, so that each date is the last day of its own.
            length = edges[1] - edges[0]
            edges = edges - length + _DAY
        if not closing:
            notes.assume(f"each date taken as the {'last' if as_of else 'first'} day of its {period}")
    if days.size < edges.size - 1:
        notes.assume(f"{period or 'day'}s that are not listed taken to have no failures")
    clock = _CalendarClock(stamps, column, window, edges[0])
    if period == "month":
        notes.tell(COUNTED_BY_MONTH)
    ends = edges[edges > clock.origin]
    return clock.counted(
        ends, rows.by_interval(np.searchsorted(ends, stamps.moments, "right"), ends.size, notes)
    )


def _from_timestamps(
    stamps: Timestamps,
    rows: CountedRows,
    column: Column,
    window: ObservationWindow,
    notes: Notes,
    *,
    closing: bool,
) -> FailureData:
    """Return the counts of intervals that are marked by times of day, such as shifts or hours.

    Each time is normally the end of its interval. That fails if the first row has failures at the very start of
    observation. Then the times are taken as starts or, if `closing` and no start was given, the start is moved back.
    """
    edges, interval_of_row = np.unique(stamps.moments, return_inverse=True)
    clock = _CalendarClock(stamps, column, window, _midnight(edges[0]))
    side = "end"
    first_has_no_time = edges[0] == clock.origin and rows.counts[interval_of_row == 0].any()
    if edges.size > 1 and first_has_no_time:
        length = np.sort(np.diff(edges))[(edges.size - 2) // 2]  # The lower median of the steps.
        if closing and window.start is None:
            clock = _CalendarClock(stamps, column, window, edges[0] - length)
        else:
            edges = np.append(edges[1:], edges[-1] + length)
            side = "start"
    notes.assume(f"each time in column {column.name} taken as the {side} of its interval")
    return clock.counted(edges, rows.by_interval(interval_of_row, edges.size, notes))


def _roughly_weekly(days: Array, otherwise: Array, notes: Notes, *, closing: bool) -> Array:
    """Return the edges of periods that run from date to date, if most last 6 to 8 days. If not, return `otherwise`.

    Weekly counts thus stay weekly even if a report came a day late or the last week was short.
    """
    is_about_a_week = np.abs(np.diff(days) // _DAY - 7) <= 1
    if days.size < 4 or np.mean(is_about_a_week) < 0.75:
        return otherwise
    reach = "from the date before" if closing else "until the next date"
    notes.assume(f"the dates are not all a week apart, so each count was taken to run {reach}")
    return np.append(days[0] - 7 * _DAY, days) + _DAY if closing else np.append(days, days[-1] + 7 * _DAY)


def _period_edges(days: Array, title: str) -> tuple[Array, str | None]:
    """Return the edges of the equal periods that begin on `days`, and the period's name, such as "week".

    For scattered days, the edges are those of single days and the name is None.
    """
    if days.size > 1 or "month" in title:
        edges = _month_edges(days)
        if edges is not None:
            return edges, "month"
    steps = np.diff(days) // _DAY
    step = int(np.gcd.reduce(steps))  # Periods may be missing. A single date gives 0.
    if step % 7 == 0 and "week" in title:
        step = 7
    elif step == 0:
        step = 1
    is_daily = not steps.size or (steps <= 1).any()
    is_evenly_spaced = steps.size > 2 and not np.ptp(steps)
    period = None
    if step % 7 == 0 or is_daily or is_evenly_spaced:
        period = {1: "day", 7: "week"}.get(step, f"{step}-day period")
    else:
        step = 1
    return np.arange(days[0], days[-1] + (step + 1) * _DAY, step * _DAY), period


def _month_edges(days: Array) -> Array | None:
    """Return the bounds of the months or quarters, if `days` are all the first of a month, or all the last."""
    months = days.astype("datetime64[M]")
    on_last = (days + _DAY == months + _MONTH).all()
    if not on_last and (days != months).any():
        return None
    stride = int(np.gcd.reduce(np.diff(months).astype(int))) or 1
    if on_last:
        first_edge = months[0] - (stride - 1) * _MONTH
        last_edge = months[-1] + _MONTH
    else:
        first_edge = months[0]
        last_edge = months[-1] + stride * _MONTH
    edges = np.arange(first_edge, last_edge + _MONTH, stride * _MONTH)
    return edges.astype(days.dtype)


def _midnight(moments: Array) -> Array:
    return moments.astype("datetime64[D]").astype("datetime64[us]")


def _check_strays(moments: Array, column: Column, notes: Notes) -> None:
    """Note a first or last date that is far from the rest, as a mistyped year would be."""
    ordered = np.sort(moments)
    if ordered.size > 3:
        for stray, rest in ((ordered[0], ordered[1:]), (ordered[-1], ordered[:-1])):
            # In a long test a quiet year may be real, so the distance must also dwarf the span of the rest.
            if np.abs(rest - stray).min() > max(_NEARLY_A_YEAR, 3 * (rest[-1] - rest[0])):
                row = int((moments == stray).argmax())
                clause = f"{quoted(column.cells[row])} ({column.at(row)}) is far from all other dates"
                # A late stray date adds time without failures at the end, which looks like growth.
                notes.add(reading_concern("stray-date" if stray > rest[-1] else "assumption", clause))


class _CalendarClock:
    """Turns moments into time since the start of observation."""

    def __init__(self, stamps: Timestamps, column: Column, window: ObservationWindow, origin: Array) -> None:
        self._stamps = stamps
        self._column = column
        self._end = window.end
        self.unit = calendar_unit(window.unit)
        if isinstance(window.start, float):
            raise DataError("These data are dated, so give the start as a date, such as 2025-03-14.")
        if window.start is not None:
            origin = np.array(moment_of(window.start, zoned=stamps.zoned), "datetime64[us]")
            if stamps.moments.min() < origin:
                raise self._outside(
                    stamps.moments.argmin(), f"before the start of observation, {window.start}"
                )
        self.origin = origin
        # The start that the data will carry. Unlike `origin`, it keeps any time zone that the user gave.
        self.start = window.start if isinstance(window.start, datetime) else origin.item()

    def times(self, moments: Array) -> Array:
        """Return the time from the start of observation to each moment, in `unit`."""
        return (moments - self.origin) / np.timedelta64(int(SECONDS_IN[self.unit]), "s")

    def end(self, latest: Array) -> float:
        """Return the end that was asked for, or else the time of `latest`. Refuse a row that comes after the end."""
        end = self._end
        if isinstance(end, date):
            closing = moment_of(end, closing=True, zoned=self._stamps.zoned)
            end = float(self.times(np.array(closing, "datetime64[us]")))
        if end is None:
            return float(self.times(latest))
        last = self.times(self._stamps.moments.max())
        # An end given as a day runs up to the next midnight, and does not include it.
        is_on_next_day = last == end and type(self._end) is date
        if last > end or is_on_next_day:
            raise self._outside(self._stamps.moments.argmax(), f"after the end of observation, {self._end}")
        return end

    def counted(self, edges: Array, rows: CountedRows) -> FailureCounts:
        """Return `rows` as the intervals that end at `edges`. The end of observation may cut the last short."""
        ends = self.times(edges)
        end = self.end(edges[-1])
        first_is_empty = ends[0] <= 0 and not rows.counts[0]
        if first_is_empty and ends.size > 1:
            ends = ends[1:]
            rows = rows.without_first()
        ends[-1] = min(ends[-1], end)
        data = FailureCounts(ends, rows.counts, covariates=rows.covariates, unit=self.unit, start=self.start)
        return data.with_end(end)

    def daily(self) -> FailureCounts:
        """Return the number of rows on each day, from the start of observation to the latest row."""
        moments = self._stamps.moments
        first = _midnight(self.origin)
        edges = first + _DAY * np.arange(1, (moments.max() - first) // _DAY + 2)
        return self.counted(edges, CountedRows(np.bincount(np.searchsorted(edges, moments, "right")), {}))

    def _outside(self, row: np.intp, where: str) -> DataError:
        """Return the error for a row that lies outside the observation."""
        day = self._stamps.moments[row].astype("datetime64[D]")
        in_utc = f". Days are counted in UTC, where that is on {day}" if self._stamps.zoned else ""
        return self._column.error(int(row), f"{quoted(self._column.cells[int(row)])} comes {where}{in_utc}")
