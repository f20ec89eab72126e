"""Times, rates and dates in the user's own terms."""

from __future__ import annotations

import datetime

from ..base.arrays import Values
from ..time.clock import SECONDS_IN
from ..wording.text import day_in_words, exact, number
from .data import FailureData

_INSTANT = datetime.timedelta(milliseconds=1)


def unit(data: FailureData) -> str:
    return data.unit or "time units"


def one_unit(data: FailureData) -> str:
    return unit(data).removesuffix("s") if len(unit(data)) > 3 else unit(data)


def span(data: FailureData, duration: Values, more: str = "") -> str:
    """ "337 hours" or, with `more`, "337 more hours"."""
    amount = number(duration)
    return " ".join(filter(None, [amount, more, one_unit(data) if amount == "1" else unit(data)]))


def rate(data: FailureData, value: Values, per: str | None = None) -> str:
    """`value` is on the data's clock. `per` is another unit to give it in."""
    factor = rate_factor(data, per)
    return f"{number(value * factor)} per {per.removesuffix('s') if per and factor != 1 else one_unit(data)}"


def rate_factor(data: FailureData, per: str | None) -> float:
    """From a rate on the data's clock to one `per` another unit; 1 if that cannot be done."""
    return SECONDS_IN[per] / SECONDS_IN[data.unit] if per and data.unit in SECONDS_IN else 1.0


def date(data: FailureData, time: float, *, of_failure: bool = False) -> str:
    """The date of a time on the test clock; empty if the data have no calendar.

    A period that runs up to midnight ends on the day before, unlike a failure at that moment.
    """
    when, end = data.date_at(time), data.date_at(data.end)
    if when is None or end is None or data.start is None:
        return ""
    if end - data.start < datetime.timedelta(days=4):
        return f"{when.day} {when:%B %Y, %H:%M}"
    if time and not of_failure:
        when -= _INSTANT
    return day_in_words(when)


def day(data: FailureData, time: float) -> datetime.date | None:
    """The day that `date` prints."""
    when = data.date_at(time)
    return when and (when - _INSTANT).date()


def moment(data: FailureData, time: float) -> str:
    """Such as "14 May 2025" or, without a calendar, "900 hours of testing"."""
    return date(data, time) or f"{number(time, 4)} {unit(data)} of testing"


def by_date(data: FailureData, further: float) -> str:
    """ " (by 14 May 2025)", or nothing."""
    when = date(data, data.end + further)
    return when and f" (by {when})"


def after(data: FailureData, further: float) -> str:
    return f"after {span(data, further, 'more')} of testing{by_date(data, further)}"


def level(probability: float) -> str:
    """A probability that the user chose."""
    return f"{exact(100 * probability)}%"


def whole(count: float) -> str:
    return exact(count) if count < 1e6 else number(count)


def between(low: float, high: float) -> str:
    return whole(low) if low == high else f"{whole(low)} to {whole(high)}"
