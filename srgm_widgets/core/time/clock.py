"""Dates and durations as numbers on the test clock."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..base.errors import DataError
from ..wording.text import exact

SECONDS_IN = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0, "days": 86400.0, "weeks": 604800.0}

Time: TypeAlias = ArrayLike | date | timedelta
Duration: TypeAlias = ArrayLike | timedelta


class Clock(Protocol):
    """The part of failure data that relates their clock to the calendar."""

    unit: str | None

    def time_at(self, when: date) -> float:
        """Return the time on the test clock of a date. Raises DataError if there is no calendar."""

    def date_at(self, time: float) -> datetime | None:
        """Return the date of a time on the test clock, or None if there is no calendar."""


def as_time(clock: Clock, value: Time, *, day_starts: bool = False) -> Any:
    """Return dates and durations as times on the test clock, and numbers as they are.

    A date without a time of day means the end of that day, unless `day_starts`. A duration counts from time 0.
    """

    def convert(item: date | timedelta) -> float:
        if isinstance(item, timedelta):
            return _length(clock.unit, item)
        whole_day = not (isinstance(item, datetime) or day_starts)
        return clock.time_at(item) + (_length(clock.unit, timedelta(days=1)) if whole_day else 0)

    return _converted(value, convert)


def time_text(clock: Clock, time: float, *, day_starts: bool = False) -> str:
    """Return what a user would type for `time`: a date if there is a calendar, which `as_time` reads back."""
    when = clock.date_at(time)
    if when is None or when.date() in (date.min, date.max):
        return exact(time)
    when = (when + timedelta(seconds=0.5)).replace(microsecond=0, tzinfo=None)  # To the nearest second.
    if when.time() != datetime.min.time():
        return when.isoformat(" ", "seconds" if when.second else "minutes")
    # Midnight is the start of this day, and the end of the day before.
    day = when.date() if day_starts else when.date() - timedelta(days=1)
    return day.isoformat()


def as_duration(unit: str | None, value: Duration) -> Any:
    """Return durations as numbers of this unit, and numbers as they are."""

    def convert(item: date | timedelta) -> float:
        if isinstance(item, date):
            raise DataError(f"Give a length of time here, not the date {item}.")
        return _length(unit, item)

    return _converted(value, convert)


def plain(value: Any) -> Any:
    """Convert a numpy or pandas date or duration to the standard library's type. Anything else is unchanged."""
    # NaT, like NaN, is unequal to itself.
    if isinstance(value, np.datetime64 | np.timedelta64 | date | timedelta) and value != value:
        raise DataError("A date or a duration is missing (NaT).")
    if isinstance(value, np.datetime64):
        whole_days = np.datetime_data(value.dtype)[0] in "YMWD"
        return value.astype("datetime64[D]" if whole_days else "datetime64[us]").item()
    if isinstance(value, np.timedelta64):
        if np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
            raise DataError(f"The duration {value} has no fixed length. Give it in weeks, days or hours.")
        return timedelta(seconds=float(value / np.timedelta64(1, "s")))
    for method in ("to_pydatetime", "to_pytimedelta"):
        if isinstance(value, date | timedelta) and hasattr(value, method):
            return getattr(value, method)()
    return value


def _length(unit: str | None, duration: timedelta) -> float:
    """Return a duration in this unit. Raises DataError for a unit of no fixed length."""
    if unit not in SECONDS_IN:
        raise DataError(
            f"These data are in {unit or 'no stated unit'}, so a duration cannot be put on their clock. Give a "
            f"number, or give the data one of the units {', '.join(SECONDS_IN)}."
        )
    return duration.total_seconds() / SECONDS_IN[unit]


def _converted(value: Any, convert: Callable[[Any], float]) -> Any:
    """Apply `convert` to each date and duration in a value or an array. Numbers are left as they are."""
    array = np.asarray(value)
    if array.dtype.kind not in "mMO":  # Neither durations, dates nor Python objects.
        return value
    items = [convert(item) if isinstance(item, date | timedelta) else item for item in map(plain, array.flat)]
    return np.reshape(items, array.shape) if array.ndim else items[0]
