"""Times, rates and dates in the user's own terms."""

from __future__ import annotations

import datetime

from ..base.arrays import Values
from ..time.clock import SECONDS_IN
from ..wording.text import day_in_words, exact, number
from .data import FailureData

_INSTANT = datetime.timedelta(milliseconds=1)


def unit(data: FailureData) -> str:
    """Return the plural name of the data's unit, such as "hours"."""
    return data.unit or "time units"


def one_unit(data: FailureData) -> str:
    """Return the singular name of the data's unit. A short one, such as "ms", is an abbreviation and stays."""
    return unit(data).removesuffix("s") if len(unit(data)) > 3 else unit(data)


def span(data: FailureData, duration: Values, more: str = "") -> str:
    """Return a duration in words: "337 hours" or, with the word `more`, "337 more hours"."""
    amount = number(duration)
    noun = one_unit(data) if amount == "1" else unit(data)
    return f"{amount} {more} {noun}" if more else f"{amount} {noun}"


def rate(data: FailureData, value: Values, per: str | None = None) -> str:
    """Return a rate on the data's clock in words, such as "0.5 per day". `per` is another unit to give it in."""
    factor = rate_factor(data, per)
    noun = per.removesuffix("s") if per and factor != 1 else one_unit(data)
    return f"{number(value * factor)} per {noun}"


def rate_factor(data: FailureData, per: str | None) -> float:
    """Return the factor from a rate in the data's unit to a rate `per` another unit, or 1 if either is unknown."""
    return SECONDS_IN[per] / SECONDS_IN[data.unit] if per and data.unit in SECONDS_IN else 1.0


def date(data: FailureData, time: float, *, of_failure: bool = False) -> str:
    """Return the date of a time on the test clock in words, or "" if the data have no calendar.

    Midnight counts as the end of the day before. With `of_failure` it is a failure's time, and begins the new day.
    """
    when, end = data.date_at(time), data.date_at(data.end)
    if when is None or end is None or data.start is None:
        return ""
    if end - data.start < datetime.timedelta(days=4):  # In so short a test, the day alone says too little.
        return f"{when.day} {when:%B %Y, %H:%M}"
    if time and not of_failure:
        when -= _INSTANT
    return day_in_words(when)


def day(data: FailureData, time: float) -> datetime.date | None:
    """Return the day on which a period that runs up to `time` ends, or None if the data have no calendar."""
    when = data.date_at(time)
    return None if when is None else (when - _INSTANT).date()


def moment(data: FailureData, time: float) -> str:
    """Return a time in words: "14 May 2025" or, without a calendar, "900 hours of testing"."""
    return date(data, time) or f"{number(time, 4)} {unit(data)} of testing"


def by_date(data: FailureData, further: float) -> str:
    """Return such words as " (by 14 May 2025)" for a further test time, or "" if the data have no calendar."""
    when = date(data, data.end + further)
    return f" (by {when})" if when else ""


def after(data: FailureData, further: float) -> str:
    """Return such words as "after 3 more weeks of testing (by 14 May 2025)"."""
    return f"after {span(data, further, 'more')} of testing{by_date(data, further)}"


def level(probability: float) -> str:
    """Return a probability that the user chose, with all its digits, such as "99.5%"."""
    return f"{exact(100 * probability)}%"


def whole(count: float) -> str:
    """Return a count in full, or to three digits if it is a million or more."""
    return exact(count) if count < 1e6 else number(count)


def between(low: float, high: float) -> str:
    """Return a range of counts, such as "3 to 12", or one count if its ends are equal."""
    return whole(low) if low == high else f"{whole(low)} to {whole(high)}"
