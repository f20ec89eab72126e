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
"""A number and a unit, such as "3 weeks" or "1.5d"."""
_WITH_SEPARATOR = re.compile(r"([^\t=;,]+?) *(?:[\t=;]|: |  |,(?! \d{4}$)) *(.+)")
"""A release and its date with a clear mark between them. The comma in "May 14, 2025" is no such mark."""
_WITH_ONE_SPACE = re.compile(r"(\D*\d\S*|\S+) +(.+)")
"""A release and its date with only a space between them. The name then ends with its number, or is one word."""
_UNIT_OF_SPELLING = {
    spelling: unit
    for unit in SECONDS_IN
    # "m" could be minutes or months, so minutes are "min".
    for spelling in (unit, unit.removesuffix("s"), "min" if unit == "minutes" else unit[0])
}


def parse_time(value: Any) -> Any:
    """Read text as a number, a date or a duration such as "3 weeks".

    Other values pass through, except that a numpy or pandas date or duration becomes Python's own type.
    """
    if not isinstance(value, str):
        return plain(value)
    from ..io import parse_bound

    if duration := _DURATION.fullmatch(value.strip()):
        amount, spelling = duration.groups()
        if unit := _UNIT_OF_SPELLING.get(spelling.lower()):
            with suppress(OverflowError):
                return timedelta(seconds=parse_number(amount) * SECONDS_IN[unit])
    with suppress(DataError):
        return parse_bound(value, "end")
    with suppress(DataError):
        # If the text parses with the day first, it failed above only because the order is ambiguous.
        parse_bound(value, "end", "dmy")
        raise ValueError(
            f"In {value!r} the day and the month could be either way round. Write it as year-month-day."
        )
    raise ValueError(f"{value!r} is not a number, a date such as 2026-06-15, or a duration such as 3 weeks.")


def parse_day(text: str) -> date:
    """Read text as a date."""
    if not isinstance(day := parse_time(text), date):
        raise ValueError(f"{text!r} is not a date such as 2026-06-15.")
    return day


def parse_ship_dates(text: str) -> dict[str, str]:
    """Return the releases and their dates from lines such as "3.4  2011-11-23", typed or pasted from a table."""
    dates: dict[str, str] = {}
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    has_header = len(lines) > 1 and not re.search(r"\d", lines[0])
    if has_header:
        del lines[0]
    for line in lines:
        parts = _WITH_SEPARATOR.fullmatch(line) or _WITH_ONE_SPACE.fullmatch(line)
        if not parts:
            raise ValueError(
                f"Write a release and its ship date on each line, such as 3.4  2025-11-23, not {line!r}."
            )
        release, day = parts.groups()
        if release in dates:
            raise ValueError(f"The release {release} has two ship dates.")
        dates[release] = day
    return dates


def parse_number(text: str) -> float:
    """Read text as a finite number. A comma is refused, since 1,250 means two things in different countries."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ValueError(f"{text!r} is not a number. Write one such as 0.25, with a point and no commas.")
