"""Few, round, readable ticks.

matplotlib's locators would do much of this, but a live dashboard would then have to import matplotlib.
"""

from __future__ import annotations

import math

import numpy as np

from ...core.wording.text import number
from .chart import Axis
from .date_ticks import date_ticks

_SUFFIXES = ((1e12, ""), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def ticks(axis: Axis, most: int = 5, characters: int = 52) -> list[tuple[float, str]]:
    """Each tick's place on the axis, and its label. Dates are worded to fit in so many `characters`."""
    low, high = axis.span
    if axis.style == "bare":
        return []
    if dated := date_ticks(axis, characters):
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
