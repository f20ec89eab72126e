"""Few, round, readable ticks.

matplotlib's locators would do much of this, but a live dashboard would then have to import matplotlib.
"""

from __future__ import annotations

import math

import numpy as np

from ...core.wording.text import number
from .chart import Axis
from .date_ticks import Tick, date_ticks, labels_fit

_LONG_LABEL = 6
"""With more characters than this in a label, an axis has room for only `_FEW_TICKS`."""
_FEW_TICKS = 4
_ROUNDING = 1e-9
"""A tolerance, in steps, so that rounding error does not drop a tick at the end of the axis."""


def ticks(axis: Axis, most: int = 5, characters: int = 52) -> list[Tick]:
    """Return about `most` ticks, each as its place and label. Dates are worded to fit an axis `characters` long."""
    low, high = axis.span
    if axis.style == "bare":
        return []
    if dated := date_ticks(axis, characters):
        return dated
    if axis.style == "log":
        values = _log_values(low, high, most)
    else:
        values = _round_numbers(low, high, most, least_step=1.0 if axis.style == "whole" else 0.0)
    if axis.style == "percent":
        return [(value, f"{number(100 * value, 6)}%") for value in values]
    labels = _labels(values, is_log=axis.style == "log")
    if most > _FEW_TICKS and any(len(label) > _LONG_LABEL for label in labels):
        return ticks(axis, _FEW_TICKS)
    return list(zip(axis.place(values).tolist(), labels, strict=True))


def uncrowded(marked: list[Tick], axis: Axis, characters: int) -> list[Tick]:
    """Return only the ticks whose labels fit side by side on an axis that is `characters` long."""
    kept = marked[:1]
    for tick in marked[1:]:
        if labels_fit(kept[-1], tick, axis, characters):
            kept.append(tick)
    return kept


def _round_numbers(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    """Return the multiples, between `low` and `high`, of a step that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = (factor * power for factor in (1, 2, 5, 10))
    # A little more than `most` is allowed, as the next step up would leave only half as many ticks.
    step = next(step for step in steps if (high - low) / step <= most + 1.5)
    step = max(step, least_step)
    first, last = math.ceil(low / step - _ROUNDING), math.floor(high / step + _ROUNDING)
    return [multiple * step for multiple in range(first, last + 1)]


def _log_values(low: float, high: float, most: int) -> list[float]:
    """Return round values for a logarithmic axis from 10**low to 10**high."""
    decades = high - low
    if decades < 0.9:  # So short an axis is nearly linear.
        return _round_numbers(10**low, 10**high, most - 1)
    if decades < 2.5:  # The powers of ten alone would be too few.
        factors = (1, 2, 5) if decades * 3 <= most else (1, 3)
        powers = range(math.floor(low), math.ceil(high))
        values = [factor * 10.0**power for power in powers for factor in factors]
        return [value for value in values if low <= math.log10(value) <= high]
    return [10.0**power for power in _round_numbers(low, high, most - 1, least_step=1)]


def _labels(values: list[float], is_log: bool) -> list[str]:
    """Return short labels. On a linear axis they all take the suffix of the largest."""
    largest = float(np.abs([0, *values]).max())
    return [_label(value, magnitude=value if is_log else largest) for value in values]


def _label(value: float, magnitude: float) -> str:
    """Return a value with the suffix that suits numbers of this magnitude, such as "20k"."""
    if value == 0 or magnitude < 1e4 or magnitude >= 1e12:
        text = number(value, 9)
    elif magnitude >= 1e9:
        text = number(value / 1e9, 9) + "bn"
    elif magnitude >= 1e6:
        text = number(value / 1e6, 9) + "M"
    else:
        text = number(value / 1e3, 9) + "k"
    return text.removeprefix("1 × ").replace(" × ", "×")
