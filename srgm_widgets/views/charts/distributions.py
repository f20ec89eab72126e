"""Charts of uncertain quantities: priors, and the answers of a forecaster."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import NoEstimateError
from ...core.numerics.logspace import quiet
from ...core.predict.answers.distribution import Certain, Continuous, Discrete, Distribution
from ...core.priors.families import Prior
from ...core.wording.text import number, percent
from . import parts
from .chart import Axis, Chart, Mark, band, line, vertical

Density: TypeAlias = Prior | Continuous | Certain

_POINTS = 81
_TAILS = [0.002, 0.995]
_WIDEST_LINEAR = 300
"""A range whose ends differ by more than this factor needs a logarithmic axis."""
_WORTH_TELLING = 0.005
"""The probability of a single value, such as 0 or never, which a density cannot show."""


def has_density(result: object) -> bool:
    return isinstance(result, Prior) or (isinstance(result, Continuous | Certain) and not result.shape)


@quiet
def density_charts(results: Sequence[Density]) -> list[Chart]:
    """Return a chart of each, all on one horizontal axis so that they can be laid over each other."""
    ranges = [_range_of(result) for result in results]
    known = [limit for limits in ranges if limits for limit in limits] or [0.1, 100]
    low, high = min(known), max(known)
    if low == high:
        low, high = low - (abs(low) / 2 or 1), high + (abs(high) / 2 or 1)
    has_zero = any(isinstance(result, Distribution) and result.cdf(0) > _WORTH_TELLING for result in results)
    is_log = low > 0 and high > _WIDEST_LINEAR * low and not has_zero
    x = Axis("", low, high, "log" if is_log else "number")
    return [
        _density_chart(result, x, limits or (low, high))
        for result, limits in zip(results, ranges, strict=True)
    ]


def _range_of(result: Density) -> tuple[float, float] | None:
    """Return where nearly all of its finite values lie. An improper prior has no such range."""
    if isinstance(result, Prior):
        return (result.ppf(_TAILS[0]), result.ppf(_TAILS[1])) if result.proper else None
    # A wait may never end, so the tails are those of the waits that do.
    finite = float(result.cdf(np.finfo(float).max))
    low, high = result.ppf(finite * np.array(_TAILS)).tolist()
    return (low, high) if np.isfinite(high) else None


def _density_chart(result: Density, x: Axis, limits: tuple[float, float]) -> Chart:
    title = str(result) if isinstance(result, Prior) else result.label
    role, is_log = "prior" if isinstance(result, Prior) else "posterior", x.style == "log"
    x = replace(x, label="Value" if isinstance(result, Prior) else result.label)
    label = "Probability density" + (" (per factor of e)" if is_log else "")
    if limits[0] == limits[1]:
        mark = vertical(role, number(limits[0]), limits[0])
        return Chart(title + _single_values(result), x, Axis(label, 0, 0, "bare"), (mark,))

    values = (np.geomspace if is_log else np.linspace)(*limits, _POINTS)
    heights = np.nan_to_num(np.asarray(result.pdf(values)) * (values if is_log else 1), posinf=0)
    if isinstance(result, Prior) and not result.proper:
        # Its height means nothing, so it is drawn with the area of a proper one.
        area = heights.mean() * np.ptp(x.span) * (np.log(10) if is_log else 1)
        heights /= area or 1
        mark = line(role, "Shape only", values, heights)
    else:
        mark = line(role, "Density", np.pad(values, 1, "edge"), np.pad(heights, 1), "hill")
    return Chart(title + _single_values(result), x, Axis(label, 0, 1.08 * heights.max(), "bare"), (mark,))


def _single_values(result: Density) -> str:
    if not isinstance(result, Continuous):
        return ""
    at_zero = float(result.cdf(0) - result.cdf(-np.finfo(float).tiny))
    shares = {"at 0": at_zero, "never": 1 - float(result.cdf(np.finfo(float).max))}
    told = [f"{percent(share)} {where}" for where, share in shares.items() if share > _WORTH_TELLING]
    return f" (not drawn: {', '.join(told)})" if told else ""


def count_chart(count: Discrete) -> Chart:
    """Return the probability of each count."""
    chart = parts.count_chart(count, int(1e15), count.label)
    bars = replace(chart.marks[0], label="Probability")
    return replace(chart, marks=(bars,))


def series_chart(answers: Distribution) -> Chart:
    """Return the median and the 90% range of a row of answers, against what they were asked about."""
    if len(answers.shape) > 1:
        raise NoEstimateError(
            f"Answers in an array of shape {answers.shape} cannot be drawn. Ask about one row."
        )
    name, asked = answers.argument
    order = np.argsort(asked)
    x, (low, median, high) = asked[order], answers.sketch([0.05, 0.5, 0.95])[:, order]
    marks: tuple[Mark, ...] = (
        band("posterior", "90% range", x, low, high),
        line("posterior", "Median", x, median),
    )
    quantity = answers.label.removesuffix(" …")
    y = Axis(quantity, min(_finite(low).min(initial=0), 0), 1.05 * _finite([*median, *high]).max(initial=0))
    return Chart(quantity, Axis(name, _finite(x).min(initial=np.inf), _finite(x).max(initial=0)), y, marks)


def _finite(values: Array | list[float]) -> Array:
    return np.asarray(values)[np.isfinite(values)]
