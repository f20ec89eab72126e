"""Gives failure data the start, end and unit of their observation."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta

import numpy as np

from ...core.base.errors import DataError
from ...core.failures.data import SECONDS_IN, FailureCounts, FailureData, FailureTimes
from ...core.wording.messages import Message, Option
from ...core.wording.text import exact
from ..notes import Notes, changes_that, quoted
from ..syntax.words import UNITS, folded, words
from ..values.bounds import ObservationWindow


def unit_in(name: str) -> str | None:
    """Return the last unit of time in a column's name, or None. "Test time per day (h)" gives hours."""
    # Remove a possessive and the "(s)" of "Day(s)", since a lone "s" would be read as seconds.
    cleaned = re.sub(r"(?i)'s\b|(day|week|month|hour|minute|second)\(s\)", r"\1", name)
    return next((UNITS[word] for word in reversed(words(cleaned).split()) if word in UNITS), None)


def unit_in_prose(lines: Sequence[str], *, of_intervals: bool) -> str | None:
    """Return the unit that prose states, if it states just one. "Tested for 3 weeks" states none."""
    text = folded(" ".join(lines)[:5000])
    clock = r"(?:cpu |wall.clock |calendar |working |test )?"
    stated = re.findall(rf"(?:\bin |\(){clock}(?=([a-z]+s)\b)", text)
    stated += re.findall(rf"\bunits?(?: is| are| in|:| =)? {clock}(?=([a-z]+))", text)
    for line in lines:
        line_words = words(line).split()
        if all(word in UNITS for word in line_words):  # A line with only the unit, as in CASRE.
            stated += line_words
    if of_intervals and not UNITS.keys() & stated:
        stated = re.findall(
            r"(?:per|each) (\w+)", text.replace("daily", "per day").replace("weekly", "per week")
        )
    units = {UNITS[word] for word in stated if word in UNITS}
    return units.pop() if len(units) == 1 else None


def calendar_unit(unit: str | None) -> str:
    """Return the standard name of a unit for dated data, by default days. Refuse a unit with no fixed length."""
    name = UNITS.get(unit.lower(), unit) if unit else "days"
    if name not in SECONDS_IN:
        raise DataError(
            Message(
                f"Dated data need one of the units {', '.join(SECONDS_IN)}, not {quoted(unit)}: set ",
                Option("unit"),
                ".",
            )
        )
    return name


def moment_of(bound: date, *, closing: bool = False, zoned: bool = False) -> datetime:
    """Return `bound` as a datetime with no zone, converted to UTC first if the data are `zoned`.

    A bare day gives the midnight at its start or, with `closing`, the midnight at its end.
    """
    try:
        if not isinstance(bound, datetime):
            midnight = datetime(bound.year, bound.month, bound.day)
            return midnight + timedelta(days=1) if closing else midnight
        return (bound.astimezone(UTC) if zoned and bound.tzinfo else bound).replace(tzinfo=None)
    except OverflowError:
        raise DataError(f"The date {bound} is out of range.") from None


def with_window(data: FailureData, window: ObservationWindow, notes: Notes) -> FailureData:
    """Apply the window's start, end and unit to data whose times were read as numbers, not as dates."""
    start = window.start
    end = window.end
    if isinstance(start, date):
        if window.unit is None:
            notes.assume("times taken as days", changes_that("unit"))
        data = data.with_labels(start=start, unit=calendar_unit(window.unit))
    else:
        data = data.with_labels(unit=window.unit)
    if isinstance(end, date):
        end = data.time_at(end if isinstance(end, datetime) else moment_of(end, closing=True))
    if end is not None:
        if isinstance(data, FailureTimes) and data.n:
            # Gaps that were added up may overshoot the given end by a rounding error.
            last = data.times[-1]
            if end < last <= end * (1 + 1e-12):
                data = FailureTimes(np.minimum(data.times, end), end, unit=data.unit, start=data.start)
        # Counts keep their own end if it differs from the given end only by rounding in a sum of lengths.
        if isinstance(data, FailureTimes) or not math.isclose(end, data.end, rel_tol=1e-12):
            data = data.with_end(end)
    return _shifted(data, start) if isinstance(start, float) and start else data


def _shifted(data: FailureData, start: float) -> FailureData:
    """Return the data with their times counted from `start`."""
    times, _ = data.cumulative()
    # A failure may come at the very start, but an interval cannot end there.
    too_early = times <= start if isinstance(data, FailureCounts) else times < start
    if times.size and too_early[0]:
        raise DataError(f"The data begin at {exact(times[0])}, which is not after the start, {exact(start)}.")
    if isinstance(data, FailureCounts):
        return FailureCounts(times - start, data.counts, covariates=data.covariates, unit=data.unit)
    return FailureTimes(times - start, data.end - start, unit=data.unit)
