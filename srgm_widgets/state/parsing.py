"""Times, dates and durations as people type them, in a box or a flag."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from ..core.base.errors import DataError
from ..core.time.clock import SECONDS_IN, plain

_DURATION = re.compile(r"(.*[\d.])\s*([a-z]+)", re.IGNORECASE)
_PARTED = re.compile(r"([^\t=;,]+?) *(?:[\t=;]|: |  |,(?! \d{4}$)) *(.+)")
_SPACED = re.compile(r"(\D*\d\S*|\S+) +(.+)")
"""The name of a release ends with its number, or is one word."""
_SPELLINGS = {
    spelling: unit
    for unit in SECONDS_IN
    for spelling in (unit, unit[:-1], unit[0] if unit != "minutes" else "min")
}


def parse_time(value: Any) -> Any:
    """Text as a number, a date or a duration such as "3 weeks". Anything else only becomes Python's own type."""
    if not isinstance(value, str):
        return plain(value)
    from ..io import parse_bound

    if (found := _DURATION.fullmatch(value.strip())) and (unit := _SPELLINGS.get(found[2].lower())):
        with suppress(OverflowError):
            return timedelta(seconds=parse_number(found[1]) * SECONDS_IN[unit])
    with suppress(DataError):
        return parse_bound(value, "end")
    with suppress(DataError):
        parse_bound(value, "end", "dmy")
        raise ValueError(
            f"In {value!r} the day and the month could be either way round. Write it as year-month-day."
        )
    raise ValueError(f"{value!r} is not a number, a date such as 2026-06-15, or a duration such as 3 weeks.")


def parse_day(text: str) -> date:
    if not isinstance(day := parse_time(text), date):
        raise ValueError(f"{text!r} is not a date such as 2026-06-15.")
    return day


def parse_ship_dates(text: str) -> dict[str, str]:
    """Return the releases and their dates from lines such as "3.4  2011-11-23", as typed or pasted from a sheet."""
    dates: dict[str, str] = {}
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    has_header = len(lines) > 1 and not re.search(r"\d", lines[0])
    for line in lines[has_header:]:
        if not (parts := _PARTED.fullmatch(line) or _SPACED.fullmatch(line)):
            raise ValueError(
                f"Write a release and its ship date on each line, such as 3.4  2025-11-23, not {line!r}."
            )
        if parts[1] in dates:
            raise ValueError(f"The release {parts[1]} has two ship dates.")
        dates[parts[1]] = parts[2]
    return dates


def parse_number(text: str) -> float:
    """A comma is refused, since 1,250 means two things."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ValueError(f"{text!r} is not a number. Write one such as 0.25, with a point and no commas.")
