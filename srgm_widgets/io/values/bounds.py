"""The start and end of observation, as an option or a cell gives them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import quoted
from ..syntax.months import in_english
from ..syntax.numbers import parse_number
from ..syntax.patterns import is_date, match_date
from .dates import parse_date

Bound = float | date | None


@dataclass(frozen=True)
class ObservationWindow:
    """The start, end and unit of observation. A bound is a number on the file's own clock, a whole day, or a moment."""

    start: Bound = None
    end: Bound = None
    unit: str | None = None

    def otherwise(self, other: ObservationWindow) -> ObservationWindow:
        """Return this window, with whatever it lacks taken from `other`."""
        start = other.start if self.start is None else self.start
        end = other.end if self.end is None else self.end
        return ObservationWindow(start, end, self.unit or other.unit)


def parse_bound(value: object, option: str, order: str | None = None, decimal: str | None = None) -> Bound:
    """Return the value of the named option as a number, a day or a moment, or None if it is empty.

    `order` is the order of day and month, such as "dmy", and `decimal` is the decimal mark. Either may be unknown.
    """
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    if isinstance(value, date) and value == value:  # pandas' missing date is not equal to itself.
        return value.to_pydatetime() if hasattr(value, "to_pydatetime") else value
    text = str(value).strip()
    if is_date(text) and (moment := _dated_bound(text, option, order)):
        return moment
    amount = parse_number(text, decimal if decimal and isinstance(value, str) else ".")
    has_unit = text[-1:].isalpha()
    if math.isnan(amount) or has_unit:
        raise DataError(
            f"The {option} must be a plain number or a date such as 2025-03-14, not {quoted(text)}."
        )
    return amount


def _dated_bound(text: str, option: str, order: str | None) -> date | None:
    """Return the day in `text`, or the moment if it has a time. Raise DataError if it can be read two ways."""
    (english,) = in_english([text])
    orders = [order] if order else ["dmy", "mdy"]
    readings = {parse_date(english, way) for way in orders} - {None}
    if len(readings) > 1:
        problem = " the day and month could be either way round: write it as year-month-day, or set "
        raise DataError(Message("In ", Option(option, quoted(text)[1:-1]), problem, Option("dayfirst"), "."))
    moment = next(iter(readings), None)
    match = match_date(english)
    return moment.date() if moment and match and not match["time"] else moment
