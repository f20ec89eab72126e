"""Few, round, readable ticks.

matplotlib's locators would do much of this, but a live dashboard would then have to import matplotlib.
"""

from __future__ import annotations

import math
from datetime import datetime, timedelta

import numpy as np

from ...core.data import FailureData
from ...core.text import number
from .chart import Axis

_SUFFIXES = ((1e12, ""), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def ticks(axis: Axis, most: int = 5) -> list[tuple[float, str]]:
    """Each tick's place on the axis, and its label."""
    low, high = axis.span
    if axis.style == "bare":
        return []
    if axis.calendar is not None and (dated := _dates(axis.calendar, low, high, most)):
        return dated
    if axis.style == "log":
        values = _decades(low, high, most)
    else:
        values = _round_numbers(low, high, most, least_step=float(axis.style == "whole"))
    if axis.style == "percent":
        return [(value, f"{number(100 * value, 6)}%") for value in values]
    labels = _labels(values, axis.style == "log")
    if max(map(len, labels), default=0) > 6 and most > 4:
        return ticks(axis, 4)
    return list(zip(axis.place(values).tolist(), labels, strict=True))


def uncrowded(marked: list[tuple[float, str]], axis: Axis, characters: int) -> list[tuple[float, str]]:
    """Only the ticks whose labels fit side by side on an axis that is so many characters long."""
    (low, high), kept = axis.span, marked[:1]
    for at, label in marked[1:]:
        if (at - kept[-1][0]) / (high - low) * characters >= (len(label) + len(kept[-1][1])) / 2 + 1:
            kept.append((at, label))
    return kept


def _round_numbers(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = max(next(k * power for k in (1, 2, 5, 10) if (high - low) / (k * power) <= most + 1.5), least_step)
    return [k * step for k in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _decades(low: float, high: float, most: int) -> list[float]:
    if high - low < 0.9:
        return _round_numbers(10**low, 10**high, most - 1)
    if high - low < 2.5:
        leads = (1, 2, 5) if (high - low) * 3 <= most else (1, 3)
        values = [lead * 10.0**power for power in range(math.floor(low), math.ceil(high)) for lead in leads]
        return [value for value in values if low <= math.log10(value) <= high]
    return [10.0**power for power in _round_numbers(low, high, most - 1, least_step=1)]


def _labels(values: list[float], log: bool) -> list[str]:
    def label(value: float, scale: float) -> str:
        size, suffix = next((pair for pair in _SUFFIXES if scale >= max(pair[0], 1e4)), (1, ""))
        text = number(value / size, 9) + suffix if suffix and value else number(value, 9)
        return text.removeprefix("1 × ").replace(" × ", "×")

    largest = float(np.abs([0, *values]).max())
    return [label(value, value if log else largest) for value in values]


def _dates(data: FailureData, low: float, high: float, most: int) -> list[tuple[float, str]]:
    first, last = data.date_at(low), data.date_at(high)
    if first is None or last is None or last.year > 9000:
        return []
    days, midnight = (
        (last - first) / timedelta(days=1),
        first.replace(hour=0, minute=0, second=0, microsecond=0),
    )
    moments: list[datetime]
    if days > 28 * (most - 1.5):
        months = next(
            step for step in (1, 2, 3, 6, 12, 24, 60, 240, 1200, 24000) if days / 30.4 / step <= most - 0.5
        )
        indices = range(first.year * 12 // months * months, last.year * 12 + 12, months)
        moments = [midnight.replace(index // 12, index % 12 + 1, 1) for index in indices if index >= 12]
        pattern = "{0:%b %Y}" if months < 12 else "{0:%Y}"
    else:
        hours = next(
            step for step in (1, 3, 6, 12, 24, 48, 96, 168, 336, 672, 1344) if days * 24 / step <= most - 0.5
        )
        moments = [midnight + timedelta(hours=k * hours) for k in range(int((days + 1) * 24 / hours) + 1)]
        pattern = "{0.day} {0:%b}" if hours >= 24 else "{0.day} {0:%b %H:%M}"
    return [(data.time_at(moment), pattern.format(moment)) for moment in moments if first <= moment <= last]
