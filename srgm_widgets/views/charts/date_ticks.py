"""At least four ticks for a date axis of any span, worded as fully as there is room for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from .chart import Axis

_FEWEST = 4
_DAY, _MONTH, _YEAR = "{0.day} {0:%b}", "{0:%b}", "{0:%Y}"


class _Wording(NamedTuple):
    usual: str
    turning: str = ""
    """For the first tick of a new year, month or day."""


class _Unit(NamedTuple):
    """A number of months or of seconds. Ticks fall on its multiples."""

    months: int
    seconds: int
    steps: Sequence[int]
    turn: str
    """The part of a date that the usual wording leaves out."""
    on_round_steps: Sequence[_Wording]
    on_other_steps: Sequence[_Wording] = ()

    def count_to(self, moment: datetime) -> int:
        if self.months:
            return (12 * moment.year + moment.month - 1) // self.months
        # The first day of the calendar was a Monday, and so steps of a week fall on Mondays.
        return (moment - datetime.min) // timedelta(seconds=self.seconds)

    def moment(self, index: int) -> datetime:
        if self.months:
            year, month = divmod(index * self.months, 12)
            return datetime(year, month + 1, 1)
        return datetime.min + timedelta(seconds=index * self.seconds)

    def within(self, first: datetime, last: datetime) -> range:
        start = self.count_to(first)
        return range(start + (self.moment(start) < first), self.count_to(last) + 1)


_SIXTIETHS = (30, 20, 15, 10, 5, 2, 1)
_UNITS = (
    _Unit(
        12,
        0,
        (1000, 500, 200, 100, 50, 20, 10, 5, 2, 1),
        "year",
        [_Wording(_YEAR)],
        [_Wording(_YEAR), _Wording("’{0:%y}")],
    ),
    _Unit(
        1,
        0,
        (6, 4, 3, 2, 1),
        "year",
        [_Wording("{0:%b %Y}"), _Wording(_MONTH, _YEAR)],
        [_Wording("{0:%b %Y}"), _Wording(_MONTH, "{0:%b ’%y}"), _Wording(_MONTH)],
    ),
    _Unit(
        0,
        86400,
        (28, 21, 14, 7, 4, 2, 1),
        "month",
        [_Wording(_DAY)],
        [_Wording(_DAY), _Wording("{0.day}", _DAY), _Wording("{0.day}")],
    ),
    _Unit(
        0,
        3600,
        (12, 6, 4, 3, 2, 1),
        "day",
        [_Wording("{0:%H:%M}", _DAY), _Wording("{0.hour}h", "{0:%a}")],
        [_Wording("{0:%a %H:%M}"), _Wording("{0.hour}h", "{0:%a} {0.hour}h"), _Wording("{0.hour}h")],
    ),
    _Unit(0, 60, _SIXTIETHS, "day", [_Wording("{0:%H:%M}")]),
    _Unit(0, 1, _SIXTIETHS, "day", [_Wording("{0:%H:%M:%S}")]),
)


def date_ticks(axis: Axis, characters: int) -> list[tuple[float, str]]:
    """For an axis that is so many characters long. Empty if it has no dates, or spans only a moment."""
    marked: list[tuple[float, str]] = []
    if axis.calendar is None or (ends := _ends(axis)) is None:
        return marked
    low, high = axis.span
    for moments, labels in _choices(*ends):
        marked = list(zip(map(axis.calendar.time_at, moments), labels, strict=True))
        if all(
            (right - left) / (high - low) * characters >= (len(one) + len(other)) / 2 + 1
            for (left, one), (right, other) in pairwise(marked)
        ):
            break
    return marked


def caption(axis: Axis) -> str:
    """The axis's label, with what short ticks leave out: "Date (2026)"."""
    if (ends := _ends(axis)) is None or len(_UNITS[0].within(*ends)) >= _FEWEST:
        return axis.label
    first, last = ends
    if first.date() == last.date():
        period = f"{last.day} {last:%b %Y}"
    elif last - first < timedelta(days=4):
        period = f"{first.day} {first:%b} to {last.day} {last:%b %Y}"
    elif first.year != last.year:
        period = f"{first.year} to {last.year}"
    else:
        period = f"{last:%b %Y}" if first.month == last.month else str(last.year)
    return f"{axis.label} ({period})"


def _ends(axis: Axis) -> tuple[datetime, datetime] | None:
    if axis.calendar is None:
        return None
    first, last = map(axis.calendar.date_at, axis.span)
    return (first.replace(tzinfo=None), last.replace(tzinfo=None)) if first and last else None


def _choices(first: datetime, last: datetime) -> Iterator[tuple[list[datetime], list[str]]]:
    """The best first: a round step, and then whichever step spreads four ticks the widest."""
    unit = next((unit for unit in _UNITS if len(unit.within(first, last)) >= _FEWEST), None)
    if unit is None:
        return
    every = unit.within(first, last)
    stepped = (every[-every.start % step :: step] for step in unit.steps)
    stride, spare = divmod(len(every) - 1, _FEWEST - 1)
    for indices, wordings in (
        (next(indices for indices in stepped if len(indices) >= _FEWEST), unit.on_round_steps),
        (every[spare // 2 :: stride], unit.on_other_steps or unit.on_round_steps),
    ):
        moments = [unit.moment(index) for index in indices]
        before = [max(first, datetime.min + timedelta(seconds=1)) - timedelta(microseconds=1), *moments]
        turns = [getattr(a, unit.turn) != getattr(b, unit.turn) for a, b in pairwise(before)]
        for usual, turning in wordings:
            patterns = (turning if turn and turning else usual for turn in turns)
            yield moments, [pattern.format(moment) for pattern, moment in zip(patterns, moments, strict=True)]
