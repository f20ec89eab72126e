"""Parses cells as dates, in any usual spelling."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import count
from operator import itemgetter
from typing import Any

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.wording.messages import Message, Option
from ..notes import Notes, quoted
from ..syntax.months import in_english, month_word
from ..syntax.numbers import guess_number
from ..syntax.patterns import match_date, without_typography
from ..syntax.words import MONTHS
from ..tables.table import Column, Table

_NUMERIC_DAY = re.compile(r"(?:[A-Za-z]+\.?,? )?(\d\d?)([-/.]) ?(\d\d?)[月월]?[-/.] ?(\d{4}|\d\d)(?!\d)")
"""A date such as 03/04/2025. Its groups are the first number, the separator, the second number and the third."""
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d|$)")
_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
# The day, the hour and minute, the seconds, and what follows them.
_PARTS = re.compile(
    r"([^:]*\d)([ ,T]\D*\d\d?:\d\d)(?::([0-5]\d(?:\.\d{1,6})?)(?:(?<=\d{6})\d+)?)?([ a-zA-Z+-].*|)", re.A
)
_UNIX_EPOCH = datetime(1970, 1, 1)
_UNIX_EPOCH_UTC = datetime(1970, 1, 1, tzinfo=UTC)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_EXCEL_DAY = re.compile(r"\d{5}(?:\.\d+)?")
_NEAR = np.timedelta64(92, "D")
"""A bare number among dates is read as an Excel day only if it is less than this far outside their range."""
_TICK = timedelta(microseconds=1)


@dataclass(frozen=True)
class Timestamps:
    """The moments in a column of dates, one for each row."""

    moments: Array
    zoned: bool
    """Whether the source gave time zones, so that `moments` are in UTC."""


class DateParser:
    """Reads the date columns of one table, whose cells together show the order of day and month."""

    def __init__(self, table: Table, dayfirst: bool | None, notes: Notes) -> None:
        self._table = table
        self._notes = notes
        self._order: str | None = None
        if dayfirst is not None:
            self._order = "dmy" if dayfirst else "mdy"
        self._split: dict[Column, _DateParts] = {}

    def order_for(self, column: Column | None) -> str | None:
        """Return the order of day and month, finding it from `column` if it is not known yet.

        The order is remembered for every other column, and also applies to dates given as options.
        """
        if column and not self._order:
            self._order = self._find_order(column)
        return self._order

    def read(self, column: Column) -> Timestamps:
        """Return the column's moments. Call `order_for` first."""
        moments, zoned = self._parse(column)
        if column.holds == "numbers":
            self._notes.assume(f"the numbers in column {column.name} taken as dates")
        if np.isnat(moments).any():
            row = int(np.isnat(moments).argmax())
            cell = column.cells[row]
            if month_word(cell) and not match_date(in_english(column.cells)[row]):
                raise unknown_month(column, row)
            order = f" as {_ORDERS[self._order]}" if self._order and _NUMERIC_DAY.match(cell) else ""
            raise column.error(row, f"{quoted(cell)} is not a date{order}")
        if zoned.any() and not zoned.all():
            self._notes.assume(f"times without a time zone in column {column.name} taken as UTC")
        elif zoned.any():
            self._notes.tell("times are in UTC")
        return Timestamps(moments, bool(zoned.any()))

    def peek(self, column: Column) -> Array:
        """Return the moments, in UTC if they have a zone, with NaT for any other cell. Call `order_for` first."""
        return self._parse(column)[0]

    def _parse(self, column: Column) -> tuple[Array, Array]:
        """Return the moments, and a mask of those that had a time zone."""
        if column.holds == "numbers":
            return _in_utc(map(_from_serial, column.cells))
        moments, zoned = self._parts(column).parsed(self._order or "dmy")
        return self._with_serials(column, moments), zoned

    def _with_serials(self, column: Column, moments: Array) -> Array:
        """Fill in the dates of cells that lost their format and show Excel's day number, if near the other dates."""
        missing = np.isnat(moments)
        rows = [row for row in np.flatnonzero(missing).tolist() if _EXCEL_DAY.fullmatch(column.cells[row])]
        if not rows or missing.all():
            return moments
        days, _ = _in_utc(_from_serial(column.cells[row]) for row in rows)
        others = moments[~missing]
        is_near = (others.min() - _NEAR < days) & (days < others.max() + _NEAR)
        if is_near.any():
            self._notes.assume(f"the numbers among the dates in column {column.name} taken as Excel's days")
        moments[rows] = np.where(is_near, days, np.datetime64("NaT"))
        return moments

    def _parts(self, column: Column) -> _DateParts:
        if column not in self._split:
            self._split[column] = _DateParts(column.cells)
        return self._split[column]

    def _find_order(self, column: Column) -> str | None:
        """Return the order of day, month and year that the cells show, or None if it makes no difference."""
        days = self._parts(column).numeric_days()
        if days and _year_comes_first(days):
            self._notes.assume(
                "dates taken as year/month/day", Message(Option("dayfirst"), " puts the year last")
            )
            return "ymd"
        if not days or re.search("[月월]", days[0][0]):  # A Chinese, Japanese or Korean sign marks the month.
            return None
        # Rows that a filter left out, and other columns of dates, are written in the same way.
        others = (
            self._parts(other).numeric_days() for other in self._table.columns if other.holds == "dates"
        )
        if order := _shown_order(days) or next(filter(None, map(_shown_order, others)), None):
            self._notes.tell(f"dates are {_ORDERS[order]}")
            return order
        unclear = next((day for day in days if int(day[1]) != int(day[3])), None)
        return self._unproven_order(column, unclear) if unclear else None

    def _unproven_order(self, column: Column, unclear: re.Match[str]) -> str:
        """Return "dmy" for dates with dots, which have the day first nearly everywhere; otherwise raise DataError."""
        if unclear[2] == ".":
            other_way = Option("dayfirst", False)
            self._notes.assume("dates taken as day.month.year", Message(other_way, " puts the month first"))
            return "dmy"
        problem = Message(f"in {quoted(unclear[0])} the day and the month could be either way round. Set ")
        for dayfirst, meaning in ((True, " for day/month/year, or "), (False, " for month/day/year")):
            problem += Message(Option("dayfirst", dayfirst), meaning)
        row = next(i for i, cell in enumerate(column.cells) if unclear[0] in without_typography(cell))
        raise column.error(row, problem)


def unknown_month(column: Column, row: int) -> DataError:
    """Return the error for a date whose month name cannot be read."""
    return column.error(
        row,
        f"the month name in {quoted(column.cells[row])} is not known, or means different months in different "
        "languages. Export the dates in English or as year-month-day",
    )


class _DateParts:
    """Cells split into day, time of day and seconds. The parts repeat, so each distinct part is parsed only once."""

    def __init__(self, cells: Sequence[str]) -> None:
        parts = []
        for cell in cells:
            match = _PARTS.fullmatch(cell)
            parts.append(match.groups("") if match else (cell, "", "", ""))
        self._cells = cells
        # Each pair is the distinct texts, and each cell's index into them. A clock is a time of day and its zone.
        self._days, self._day_of = _distinct(map(itemgetter(0), parts))
        self._clocks, self._clock_of = _distinct(map(itemgetter(1, 3), parts))
        seconds, second_of = _distinct(map(itemgetter(2), parts))
        self._seconds = np.array([round(1e6 * float(text or 0)) for text in seconds], "m8[us]")[second_of]

    def numeric_days(self) -> list[re.Match[str]]:
        """Return the distinct days that are written in numbers with the year last, such as 03/04/2025."""
        days = (_NUMERIC_DAY.match(without_typography(day)) for day in self._days)
        return list({day[0]: day for day in days if day}.values())

    def parsed(self, order: str) -> tuple[Array, Array]:
        """Return each cell's moment or NaT, and a mask of those that had a time zone."""
        days, zoned_days = _in_utc(parse_date(day, order) for day in in_english(self._days))
        times, zoned_times = _in_utc(map(_on_day_zero, self._clocks))
        moments = days[self._day_of] + (times - np.datetime64(0, "us"))[self._clock_of] + self._seconds
        zoned = zoned_days[self._day_of] | zoned_times[self._clock_of]
        # Some spellings do not fall into these parts, such as those with the year after the time.
        rest = [i for i in np.flatnonzero(np.isnat(moments)).tolist() if ":" in self._cells[i]]
        if rest:
            english = in_english(self._cells)
            moments[rest], zoned[rest] = _in_utc(parse_date(english[i], order) for i in rest)
        return moments, zoned


@lru_cache(maxsize=4096)
def _on_day_zero(clock: tuple[str, str]) -> datetime | None:
    """Return a time of day and its zone as a moment on the first day of 1970."""
    return parse_date("1970-01-01" + "".join(clock), "ymd")


def _distinct(items: Iterable[Any]) -> tuple[list[Any], Array]:
    """Return the distinct items, and for each item its place among them."""
    places: defaultdict[Any, int] = defaultdict(count().__next__)  # A new item gets the next number.
    place_of_item = np.fromiter(map(places.__getitem__, items), int)
    return list(places), place_of_item


def _in_utc(moments: Iterable[datetime | None]) -> tuple[Array, Array]:
    """Return the moments, with NaT for those that are missing or out of range; and which of them had a zone."""
    valid = [moment if moment and 1900 < moment.year < 2200 else None for moment in moments]
    ticks = [_microseconds(moment) if moment else None for moment in valid]
    zoned = [bool(moment and moment.tzinfo) for moment in valid]
    return np.array(ticks, "datetime64[us]"), np.array(zoned, bool)


def _microseconds(moment: datetime) -> int:
    """Return the microseconds since 1970 began, in UTC if the moment has a zone."""
    epoch = _UNIX_EPOCH if moment.tzinfo is None else _UNIX_EPOCH_UTC
    return (moment - epoch) // _TICK


def parse_date(cell: str, order: str) -> datetime | None:
    """Return the moment in `cell`, or None. `order` applies to dates such as 03/04/25."""
    if _ISO.match(cell):
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass  # It may yet be a spelling such as "2025-03-03 9:00 PM UTC".
    match = match_date(cell)
    if match is None:
        return None
    try:
        clock = _time(match["time"], match["half"], match["zone"]) if match["time"] else time()
        return datetime.combine(_day(match["day"].lower(), order), clock)
    except (ValueError, KeyError):
        return None


@lru_cache(maxsize=4096)
def _day(text: str, order: str) -> date:
    """Return the day that the lower-case text names. `order` applies only where the text does not show it."""
    if re.fullmatch(r"\d{8}|\d{4}-w\d\d", text):
        return date.fromisoformat(text.upper())
    fields = re.findall(r"\d+", text)
    month = next((MONTHS[word] for word in re.findall(r"[^\W\d]+", text) if word in MONTHS), None)
    year_first = len(fields[0]) == 4 or (order == "ymd" and len(fields[-1]) < 4)
    if month:
        fields.insert(1 if year_first else len(fields) - 1, str(month))
        order = "dmy"
    if len(fields) == 2:  # A month stands for its first day.
        fields.insert(2 if year_first else 0, "1")
        order = "dmy"
    parts = dict(zip("ymd" if year_first else order, fields, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year < 69 else 1900  # The POSIX rule for two-digit years.
    return date(year, int(parts["m"]), int(parts["d"]))


@lru_cache(maxsize=4096)
def _time(clock: str, half: str | None, zone: str | None) -> time:
    """Return the time of day. `half` is the "a" or "p" of a twelve-hour clock."""
    hour, _, rest = clock.partition(":")
    if half and int(hour) <= 12:
        hours_before = 12 if half in "pP" else 0
        hour = str(hours_before + int(hour) % 12)
    text = f"{hour:0>2}"
    if rest:
        text += f":{rest}"
    if zone:
        text += _offset(zone)
    return time.fromisoformat(text)


def _offset(zone: str) -> str:
    """Return a time zone as ISO 8601 writes it, or "" for one that is to be ignored."""
    if offset := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        return f"{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}"
    # Other abbreviations mean different things in different countries, so their local time is kept.
    return "Z" if zone.upper() in ("Z", "UTC", "GMT") else ""


def _from_serial(cell: str) -> datetime | None:
    """Return the date that a number stands for: Excel's days, 20250303, or Unix seconds or milliseconds."""
    value = guess_number(cell)
    if 20_000 < value < 80_000:  # The years 1954 to 2119.
        return _EXCEL_EPOCH + timedelta(seconds=round(value * 86400))
    if 1.9e7 < value < 2.2e7:  # The years 1900 to 2199.
        return parse_date(f"{value:.0f}T000000", "ymd")
    for per_second in (1, 1000):
        if 3e8 < value / per_second < 5e9:  # The years 1979 to 2128.
            return _UNIX_EPOCH_UTC + timedelta(seconds=value / per_second)
    return None


def is_serial_date(cell: str) -> bool:
    """Return whether the cell is a number that could stand for a date."""
    return _from_serial(cell) is not None


def _shown_order(days: Sequence[re.Match[str]]) -> str | None:
    """Return "dmy" or "mdy", by where most of the numbers above 12 stand, or None if there are none."""
    day_first = sum(int(day[1]) > 12 for day in days)
    month_first = sum(int(day[3]) > 12 for day in days)
    if not day_first and not month_first:
        return None
    return "dmy" if day_first >= month_first else "mdy"


def _year_comes_first(days: Sequence[re.Match[str]]) -> bool:
    """Return whether dates with two-digit years lie much closer together if the year comes first.

    25/03/04, 25/03/09 and 25/04/14 span six weeks with the year first, but ten years with it last.
    """
    if any(len(day[4]) == 4 or int(day[4]) > 31 or int(day[3]) > 12 for day in days):
        return False
    firsts = [int(day[1]) for day in days]
    lasts = [int(day[4]) for day in days]
    could_be_month = min(firsts) <= 12
    # The usual order gives way only if it would make the test more than three years longer.
    years_saved = (max(lasts) - min(lasts)) - (max(firsts) - min(firsts))
    return not could_be_month and years_saved > 3
