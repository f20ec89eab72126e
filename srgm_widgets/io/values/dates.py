"""Cells into dates, in any usual spelling."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

import numpy as np

from ...core.arrays import Array
from ...core.errors import DataError
from ...core.messages import Message, Option
from ..notes import Notes, quoted
from ..syntax.cells import match_date, without_typography
from ..syntax.months import in_english, month_word
from ..syntax.numbers import guess_number
from ..syntax.words import MONTHS
from ..tables.table import Column, Table

_NUMERIC_DAY = re.compile(r"(?:[A-Za-z]+\.?,? )?(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?!\d)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d|$)")
_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
_UNIX_EPOCH, _EXCEL_EPOCH = datetime(1970, 1, 1), datetime(1899, 12, 30)


@dataclass(frozen=True)
class Timestamps:
    moments: Array
    zoned: bool
    """Whether the source gave time zones, so that `moments` are in UTC."""


class DateParser:
    """Reads the date columns of one table, whose cells together show the order of day and month."""

    def __init__(self, table: Table, dayfirst: bool | None, notes: Notes) -> None:
        self._table, self._notes = table, notes
        self._order = None if dayfirst is None else "dmy" if dayfirst else "mdy"

    def order_for(self, column: Column | None) -> str | None:
        """The order of day and month, which then also holds for dates given as options."""
        if column and not self._order:
            self._order = self._find_order(column)
        return self._order

    def read(self, column: Column) -> Timestamps:
        """The column's moments. Call `order_for` first."""
        if column.holds == "numbers":
            moments = [_from_serial(cell) for cell in column.cells]
            self._notes.assume(f"the numbers in column {column.name} taken as dates")
        else:
            moments = [parse_date(cell, self._order or "dmy") for cell in in_english(column.cells)]
        valid = [moment for moment in moments if moment and 1900 < moment.year < 2200]
        if len(valid) < len(moments):
            row = next(i for i, moment in enumerate(moments) if not (moment and 1900 < moment.year < 2200))
            cell = column.cells[row]
            if month_word(cell) and not match_date(in_english(column.cells)[row]):
                raise unknown_month(column, row)
            order = f" as {_ORDERS[self._order]}" if self._order and _NUMERIC_DAY.match(cell) else ""
            raise column.error(row, f"{quoted(cell)} is not a date{order}")
        zoned = sum(moment.tzinfo is not None for moment in valid)
        if 0 < zoned < len(valid):
            self._notes.assume(f"times without a time zone in column {column.name} taken as UTC")
        elif zoned:
            self._notes.tell("times are in UTC")
        epoch, tick = {False: _UNIX_EPOCH, True: _UNIX_EPOCH.replace(tzinfo=UTC)}, timedelta(microseconds=1)
        ticks = [(moment - epoch[moment.tzinfo is not None]) // tick for moment in valid]
        return Timestamps(np.array(ticks, dtype="datetime64[us]"), bool(zoned))

    def peek(self, column: Column) -> Array:
        """The moments, in UTC if they have a zone, with NaT for any other cell. Call `order_for` first."""
        serial = column.holds == "numbers"
        parsed = (
            _from_serial(cell) if serial else parse_date(cell, self._order or "dmy")
            for cell in in_english(column.cells)
        )
        valid = (moment if moment and 1900 < moment.year < 2200 else None for moment in parsed)
        plain = [m.astimezone(UTC).replace(tzinfo=None) if m and m.tzinfo else m for m in valid]
        return np.array(plain, dtype="datetime64[us]")

    def _find_order(self, column: Column) -> str | None:
        days = _numeric_days(column.cells)
        if not days:
            return None
        if _year_comes_first(days):
            self._notes.assume(
                Message("dates taken as year/month/day (", Option("dayfirst"), " puts the year last)")
            )
            return "ymd"
        # Rows that a filter left out, and other columns of dates, are written in the same way.
        others = (_numeric_days(other.cells) for other in self._table.columns if other.holds == "dates")
        if order := _shown_order(days) or next(filter(None, map(_shown_order, others)), None):
            self._notes.tell(f"dates are {_ORDERS[order]}")
            return order
        unclear = next((day for day in days if int(day[1]) != int(day[3])), None)
        if unclear is None:
            return None
        if unclear[2] == ".":
            self._notes.assume(
                Message(
                    "dates taken as day.month.year (", Option("dayfirst", False), " puts the month first)"
                )
            )
            return "dmy"
        raise column.error(
            next(i for i, cell in enumerate(column.cells) if unclear[0] in without_typography(cell)),
            Message(
                f"in {quoted(unclear[0])} the day and the month could be either way round. Set ",
                Option("dayfirst", True),
                " for day/month/year, or ",
                Option("dayfirst", False),
                " for month/day/year",
            ),
        )


def unknown_month(column: Column, row: int) -> DataError:
    return column.error(
        row,
        f"the month name in {quoted(column.cells[row])} is not known, or means different months in different "
        "languages. Export the dates in English or as year-month-day",
    )


def moments_in(column: Column, order: str | None) -> list[datetime]:
    """The cells that are dates, in UTC if they have a zone. The others are passed over."""
    serial = column.holds == "numbers"
    parsed = (
        _from_serial(cell) if serial else parse_date(cell, order or "dmy")
        for cell in in_english(column.cells)
    )
    valid = (moment for moment in parsed if moment and 1900 < moment.year < 2200)
    return [moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment for moment in valid]


def parse_date(cell: str, order: str) -> datetime | None:
    """The moment in `cell`, or None. `order` applies to dates such as 03/04/25."""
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
    if re.fullmatch(r"\d{8}|\d{4}-w\d\d", text):
        return date.fromisoformat(text.upper())
    fields = re.findall(r"\d+", text)
    month = next((MONTHS[word] for word in re.findall(r"[^\W\d]+", text) if word in MONTHS), None)
    year_first = len(fields[0]) == 4
    if month:
        fields.insert(1 if year_first else len(fields) - 1, str(month))
    if len(fields) == 2:  # A month stands for its first day.
        fields.insert(2 if year_first else 0, "1")
        order = "dmy"
    parts = dict(zip("ymd" if year_first else "dmy" if month else order, fields, strict=True))
    year = "%Y" if len(parts["y"]) == 4 else "%y"
    return datetime.strptime("{y} {m} {d}".format(**parts), f"{year} %m %d").date()


@lru_cache(maxsize=4096)
def _time(clock: str, half: str | None, zone: str | None) -> time:
    hour, _, rest = clock.partition(":")
    if half and int(hour) <= 12:
        hour = str(int(hour) % 12 + 12 * (half in "pP"))
    return time.fromisoformat(f"{hour:0>2}{':' * bool(rest)}{rest}{_offset(zone) if zone else ''}")


def _offset(zone: str) -> str:
    if offset := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        return f"{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}"
    # Other abbreviations mean different things in different countries, so their local time is kept.
    return "Z" if zone.upper() in ("Z", "UTC", "GMT") else ""


def _from_serial(cell: str) -> datetime | None:
    """A date stored as a number: Excel's days, 20250303, or Unix seconds or milliseconds."""
    value = guess_number(cell)
    if 20_000 < value < 80_000:
        return _EXCEL_EPOCH + timedelta(seconds=round(value * 86400))
    if 1.9e7 < value < 2.2e7:
        return parse_date(f"{value:.0f}T000000", "ymd")
    for per_second in (1, 1000):
        if 3e8 < value / per_second < 5e9:
            return _UNIX_EPOCH.replace(tzinfo=UTC) + timedelta(seconds=value / per_second)
    return None


def is_serial(cell: str) -> bool:
    return _from_serial(cell) is not None


def _numeric_days(cells: Iterable[str]) -> list[re.Match[str]]:
    days = (_NUMERIC_DAY.match(without_typography(cell)) for cell in cells)
    return list({day[0]: day for day in days if day}.values())


def _shown_order(days: Sequence[re.Match[str]]) -> str | None:
    day_first = sum(int(day[1]) > 12 for day in days)
    month_first = sum(int(day[3]) > 12 for day in days)
    return None if not day_first + month_first else "dmy" if day_first >= month_first else "mdy"


def _year_comes_first(days: Sequence[re.Match[str]]) -> bool:
    """25/03/04, 25/03/09 and 25/04/14 span six weeks with the year first, but ten years with it last."""
    if any(len(day[4]) == 4 or int(day[4]) > 31 or int(day[3]) > 12 for day in days):
        return False
    firsts, lasts = ([int(day[part]) for day in days] for part in (1, 4))
    return min(firsts) > 12 and max(firsts) - min(firsts) + 3 < max(lasts) - min(lasts)
