"""Times, dates and durations as people type them, in a box or a flag."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import timedelta
from typing import Any

from ..core.base.errors import DataError
from ..core.time.clock import SECONDS_IN, plain

_DURATION = re.compile(r"(.*[\d.])\s*([a-z]+)", re.IGNORECASE)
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


def parse_number(text: str) -> float:
    """A comma is refused, since 1,250 means two things."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ValueError(f"{text!r} is not a number. Write one such as 0.25, with a point and no commas.")
