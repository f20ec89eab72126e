"""The start, end and unit of observation, from the options and from the file."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from urllib.parse import unquote

import numpy as np

from ...core.data import SECONDS_IN, FailureCounts, FailureData, FailureTimes
from ...core.errors import DataError
from ...core.text import exact
from ..columns.vocabulary import UNITS, words
from ..notes import Notes, quoted
from ..syntax.cells import is_date
from ..tables.table import Column, Table
from ..values.dates import parse_date
from ..values.numbers import Numbers, number

END_COLUMN, UNIT_COLUMN, START_COLUMN = "Observation end", "Observation unit", "Observation start"
Bound = float | date | None


@dataclass(frozen=True)
class Window:
    """A bound is a number on the file's own clock, a whole day, or a moment."""

    start: Bound = None
    end: Bound = None
    unit: str | None = None

    def otherwise(self, other: Window) -> Window:
        start = other.start if self.start is None else self.start
        return Window(start, other.end if self.end is None else self.end, self.unit or other.unit)


def parse_bound(value: object, option: str, order: str | None = None, decimal: str | None = None) -> Bound:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if value is None or (isinstance(value, str) and not value.strip()):
        return None
    if isinstance(value, date) and value == value:  # pandas' missing date is not equal to itself.
        return value.to_pydatetime() if hasattr(value, "to_pydatetime") else value
    text = str(value).strip()
    if is_date(text):
        readings = {parse_date(text, way) for way in ([order] if order else ["dmy", "mdy"])} - {None}
        if len(readings) > 1:
            raise DataError(
                f"In {option}={quoted(text)} the day and month could be either way round: "
                "write it as year-month-day, or set dayfirst=."
            )
        if moment := next(iter(readings), None):
            return moment if ":" in text or text.lower().endswith("m") else moment.date()
    amount = number(text, decimal if decimal and isinstance(value, str) else ".")
    if math.isnan(amount) or text[-1].isalpha():
        raise DataError(
            f"The {option} must be a plain number or a date such as 2025-03-14, not {quoted(text)}."
        )
    return amount


def stated_window(table: Table, numbers: Numbers) -> Window:
    """What columns such as those of `write_csv` say about the whole table."""
    window = Window()
    for column in filter(describes_window, table.columns):
        title = words(column.title)
        row, cell = next((row, cell) for row, cell in enumerate(column.cells) if cell)
        if "unit" in title:
            window = replace(window, unit=UNITS.get(cell.lower()) if title == "unit" else unquote(cell))
        elif "start" in title:
            window = replace(window, start=parse_bound(cell, "start"))
        elif is_date(cell):
            window = replace(window, end=parse_bound(cell, "end"))
        else:
            window = replace(window, end=float(numbers.read(column.take([row]))[0]))
    return window


def describes_window(column: Column) -> bool:
    """Whether the column holds one value, which is the start, end or unit of the whole observation."""
    title = words(column.title)
    if title == "end":
        named = column.holds == "numbers" and len(column.cells) > 1
    else:
        named = title in ("unit", *map(str.lower, (END_COLUMN, UNIT_COLUMN, START_COLUMN)))
    return named and len(set(column.cells) - {""}) == 1


def calendar_unit(unit: str | None) -> str:
    name = UNITS.get(unit.lower(), unit) if unit else "days"
    if name not in SECONDS_IN:
        raise DataError(
            f"Dated data need one of the units {', '.join(SECONDS_IN)}, not {quoted(unit)}: set unit=."
        )
    return name


def moment_of(bound: date, *, closing: bool = False, zoned: bool = False) -> datetime:
    """`bound` on the data's clock. An observation that ends on a day includes all of that day."""
    try:
        if not isinstance(bound, datetime):
            return datetime(bound.year, bound.month, bound.day) + timedelta(days=closing)
        return (bound.astimezone(UTC) if zoned and bound.tzinfo else bound).replace(tzinfo=None)
    except OverflowError:
        raise DataError(f"The date {bound} is out of range.") from None


def placed(data: FailureData, window: Window, notes: Notes) -> FailureData:
    """Data whose times were numbers, with the window's start, end and unit."""
    start, end = window.start, window.end
    if isinstance(start, date):
        if window.unit is None:
            notes.assume("times taken as days (unit= changes that)")
        data = data.with_labels(start=start, unit=calendar_unit(window.unit))
    else:
        data = data.with_labels(unit=window.unit)
    if isinstance(end, date):
        end = data.time_at(end if isinstance(end, datetime) else moment_of(end, closing=True))
    if end is not None:
        if isinstance(data, FailureTimes) and data.n and end < data.times[-1] <= end * (1 + 1e-12):
            data = FailureTimes(np.minimum(data.times, end), end, unit=data.unit, start=data.start)
        # Lengths that were added up may miss the same end, typed, by a rounding error.
        if isinstance(data, FailureTimes) or not math.isclose(end, data.end, rel_tol=1e-12):
            data = data.with_end(end)
    return _shifted(data, start) if isinstance(start, float) and start else data


def _shifted(data: FailureData, start: float) -> FailureData:
    times, _ = data.cumulative()
    if times.size and (times[0] < start or (times[0] == start and isinstance(data, FailureCounts))):
        raise DataError(f"The data begin at {exact(times[0])}, which is not after the start, {exact(start)}.")
    if isinstance(data, FailureCounts):
        return FailureCounts(times - start, data.counts, unit=data.unit)
    return FailureTimes(times - start, data.end - start, unit=data.unit)
