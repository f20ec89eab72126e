"""At least four ticks for a date axis of any span, worded as fully as there is room for.

matplotlib's AutoDateLocator does not know how wide its labels are, so they overlap on small charts, and the live
charts would have to import matplotlib for it. Babel words dates, but does not choose them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from .chart import Axis

Tick = tuple[float, str]
"""A place on an axis, and its label."""

_FEWEST_TICKS = 4


class _Wording(NamedTuple):
    """The formats of the labels on one axis."""

    usual: str
    at_new_period: str = ""
    """A fuller format for the first tick of a new year, month or day, if it needs one."""


class _Unit(NamedTuple):
    """A unit of the calendar, such as the month. Ticks fall where units begin, and units are numbered in order."""

    steps: Sequence[int]
    """The round numbers of units between two ticks, from the largest down."""
    period: str
    """The part of a date that the usual wording leaves out: "year", "month" or "day"."""
    round_wordings: Sequence[_Wording]
    """For ticks a round step apart, from the fullest to the shortest."""
    other_wordings: Sequence[_Wording] = ()
    """For ticks any other step apart, if they are worded differently."""
    months: int = 0
    """The length of a year or a month, in months. Shorter units have 0 here, and their length in `seconds`."""
    seconds: int = 0

    def number_of(self, moment: datetime) -> int:
        """Return the number of the unit in which a moment lies."""
        if self.months:
            return (12 * moment.year + moment.month - 1) // self.months
        # The first day of the calendar was a Monday, and so steps of a week fall on Mondays.
        return (moment - datetime.min) // timedelta(seconds=self.seconds)

    def start_of(self, number: int) -> datetime:
        """Return the moment at which the unit with this number starts."""
        if self.months:
            year, month = divmod(number * self.months, 12)
            return datetime(year, month + 1, 1)
        return datetime.min + timedelta(seconds=number * self.seconds)

    def starting_within(self, first: datetime, last: datetime) -> range:
        """Return the numbers of the units that start between two moments, both included."""
        number = self.number_of(first)
        if self.start_of(number) < first:
            number += 1
        return range(number, self.number_of(last) + 1)


_DAY_AND_MONTH = "{0.day} {0:%b}"
_SIXTIETHS = (30, 20, 15, 10, 5, 2, 1)

_YEARS = _Unit(
    months=12,
    steps=(1000, 500, 200, 100, 50, 20, 10, 5, 2, 1),
    period="year",
    round_wordings=[_Wording("{0:%Y}")],
    other_wordings=[_Wording("{0:%Y}"), _Wording("’{0:%y}")],
)
_MONTHS = _Unit(
    months=1,
    steps=(6, 4, 3, 2, 1),
    period="year",
    round_wordings=[_Wording("{0:%b %Y}"), _Wording("{0:%b}", "{0:%Y}")],
    other_wordings=[_Wording("{0:%b %Y}"), _Wording("{0:%b}", "{0:%b ’%y}"), _Wording("{0:%b}")],
)
_DAYS = _Unit(
    seconds=86400,
    steps=(28, 21, 14, 7, 4, 2, 1),
    period="month",
    round_wordings=[_Wording(_DAY_AND_MONTH)],
    other_wordings=[_Wording(_DAY_AND_MONTH), _Wording("{0.day}", _DAY_AND_MONTH), _Wording("{0.day}")],
)
_HOURS = _Unit(
    seconds=3600,
    steps=(12, 6, 4, 3, 2, 1),
    period="day",
    round_wordings=[_Wording("{0:%H:%M}", _DAY_AND_MONTH), _Wording("{0.hour}h", "{0:%a}")],
    other_wordings=[
        _Wording("{0:%a %H:%M}"),
        _Wording("{0.hour}h", "{0:%a} {0.hour}h"),
        _Wording("{0.hour}h"),
    ],
)
_MINUTES = _Unit(seconds=60, steps=_SIXTIETHS, period="day", round_wordings=[_Wording("{0:%H:%M}")])
_SECONDS = _Unit(seconds=1, steps=_SIXTIETHS, period="day", round_wordings=[_Wording("{0:%H:%M:%S}")])
_UNITS = (_YEARS, _MONTHS, _DAYS, _HOURS, _MINUTES, _SECONDS)


def date_ticks(axis: Axis, characters: int) -> list[Tick]:
    """Return the best ticks whose labels fit an axis `characters` long or, if none fit, the shortest wording.

    The list is empty if the axis has no dates, or spans only a few seconds.
    """
    ends = _first_and_last(axis)
    if axis.calendar is None or ends is None:
        return []
    ticks: list[Tick] = []
    for moments, labels in _candidates(*ends):
        ticks = list(zip(map(axis.calendar.time_at, moments), labels, strict=True))
        if all(labels_fit(left, right, axis, characters) for left, right in pairwise(ticks)):
            break
    return ticks


def labels_fit(left: Tick, right: Tick, axis: Axis, characters: int) -> bool:
    """Return whether two centred labels have a space between them, on an axis that is `characters` long."""
    (left_place, left_label), (right_place, right_label) = left, right
    low, high = axis.span
    room = (right_place - left_place) / (high - low) * characters
    return room >= (len(left_label) + len(right_label)) / 2 + 1


def caption(axis: Axis) -> str:
    """Return the axis's label, with the part of the date that short ticks leave out: "Date (2026)"."""
    ends = _first_and_last(axis)
    if ends is None or _unit_for(*ends) is _YEARS:
        return axis.label
    first, last = ends
    if first.date() == last.date():
        period = f"{last.day} {last:%b %Y}"
    elif last - first < timedelta(days=_FEWEST_TICKS):  # The ticks may be hours.
        period = f"{first.day} {first:%b} to {last.day} {last:%b %Y}"
    elif first.year != last.year:
        period = f"{first.year} to {last.year}"
    elif first.month == last.month:
        period = f"{last:%b %Y}"
    else:
        period = str(last.year)
    return f"{axis.label} ({period})"


def _first_and_last(axis: Axis) -> tuple[datetime, datetime] | None:
    """Return the local dates and times at the ends of the axis, or None if it has no dates."""
    if axis.calendar is None:
        return None
    first, last = map(axis.calendar.date_at, axis.span)
    if first is None or last is None:
        return None
    return first.replace(tzinfo=None), last.replace(tzinfo=None)


def _unit_for(first: datetime, last: datetime) -> _Unit | None:
    """Return the longest unit that gives enough ticks between two moments, if any does."""
    for unit in _UNITS:
        if len(unit.starting_within(first, last)) >= _FEWEST_TICKS:
            return unit
    return None


def _candidates(first: datetime, last: datetime) -> Iterator[tuple[list[datetime], list[str]]]:
    """Yield sets of ticks as their moments and labels, the best first: round steps, and full wordings."""
    unit = _unit_for(first, last)
    if unit is None:
        return
    numbers = unit.starting_within(first, last)
    spacings = (
        (_at_a_round_step(numbers, unit.steps), unit.round_wordings),
        (_spread_widest(numbers), unit.other_wordings or unit.round_wordings),
    )
    for chosen, wordings in spacings:
        moments = [unit.start_of(number) for number in chosen]
        for wording in wordings:
            yield moments, _labels(moments, wording, unit.period, first)


def _at_a_round_step(numbers: range, steps: Sequence[int]) -> range:
    """Return the numbers that are multiples of the largest step that leaves enough of them."""
    for step in steps:
        first_multiple = -numbers.start % step
        multiples = numbers[first_multiple::step]
        if len(multiples) >= _FEWEST_TICKS:
            return multiples
    return numbers


def _spread_widest(numbers: range) -> range:
    """Return the numbers at the widest even step that leaves enough of them, roughly centred."""
    step, spare = divmod(len(numbers) - 1, _FEWEST_TICKS - 1)
    return numbers[spare // 2 :: step]


def _labels(moments: list[datetime], wording: _Wording, period: str, axis_start: datetime) -> list[str]:
    """Return the label of each moment. The first moment of a new year, month or day may get a fuller label."""
    # Start just before the axis, so that a tick at its very start can count as the first of a new period.
    # The `max` keeps the subtraction from going below datetime.min.
    previous = max(axis_start, datetime.min + timedelta(seconds=1)) - timedelta(microseconds=1)
    labels = []
    for moment in moments:
        is_new_period = getattr(moment, period) != getattr(previous, period)
        pattern = wording.at_new_period if is_new_period and wording.at_new_period else wording.usual
        labels.append(pattern.format(moment))
        previous = moment
    return labels
