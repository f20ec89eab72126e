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
"""The quantiles between which a density is drawn."""
_FALLBACK_RANGE = [0.1, 100]
"""The axis to use if no result has a range of its own."""
_WIDEST_LINEAR = 300
"""A range whose ends differ by more than this factor needs a logarithmic axis."""
_WORTH_TELLING = 0.005
"""A single value that a density cannot show, such as 0 or never, is mentioned if it is likelier than this."""


def has_density(result: object) -> bool:
    """Return whether this is a prior, or a single answer that is not a count."""
    return isinstance(result, Prior) or (isinstance(result, Continuous | Certain) and not result.shape)


@quiet
def density_charts(results: Sequence[Density]) -> list[Chart]:
    """Return a chart of each density. They share one horizontal axis, so that they can be laid over each other."""
    ranges = [_range_of(result) for result in results]
    ends: list[float] = []
    for limits in ranges:
        if limits:
            ends += limits
    low, high = min(ends or _FALLBACK_RANGE), max(ends or _FALLBACK_RANGE)
    if low == high:
        margin = abs(low) / 2 or 1
        low, high = low - margin, high + margin
    has_zero = any(isinstance(result, Distribution) and result.cdf(0) > _WORTH_TELLING for result in results)
    is_log = low > 0 and high > _WIDEST_LINEAR * low and not has_zero
    x = Axis("", low, high, "log" if is_log else "number")
    return [
        _density_chart(result, x, limits or (low, high))
        for result, limits in zip(results, ranges, strict=True)
    ]


def _range_of(result: Density) -> tuple[float, float] | None:
    """Return the range of nearly all of a result's finite values, or None if there is no such range."""
    if isinstance(result, Prior):
        return (result.ppf(_TAILS[0]), result.ppf(_TAILS[1])) if result.proper else None
    # A waiting time may be infinite, so the quantiles are taken among its finite values.
    chance_of_finite = float(result.cdf(np.finfo(float).max))
    low, high = result.ppf(chance_of_finite * np.array(_TAILS)).tolist()
    return (low, high) if np.isfinite(high) else None


def _density_chart(result: Density, x: Axis, limits: tuple[float, float]) -> Chart:
    """Return the chart of one density, drawn between `limits` on the axis `x`."""
    if isinstance(result, Prior):
        title, role = str(result), "prior"
        x = replace(x, label="Value")
    else:
        title, role = result.label + _single_values(result), "posterior"
        x = replace(x, label=result.label)
    is_log = x.style == "log"
    y_label = "Probability density (per factor of e)" if is_log else "Probability density"
    low, high = limits
    if low == high:
        return Chart(title, x, Axis(y_label, 0, 0, "bare"), (vertical(role, number(low), low),))

    values = parts.grid(low, high, _POINTS, is_log=is_log)
    density = np.asarray(result.pdf(values))
    if is_log:
        density = density * values  # The density of ln x is x times the density of x.
    heights = np.nan_to_num(density, posinf=0)
    if isinstance(result, Prior) and not result.proper:
        # An improper prior's height means nothing, so it is scaled to an area of 1.
        area = heights.mean() * np.ptp(x.span)
        if is_log:
            area *= np.log(10)  # The span is in decades, and the density is per factor of e.
        heights /= area or 1
        mark = line(role, "Shape only", values, heights)
    else:
        mark = line(role, "Density", np.pad(values, 1, "edge"), np.pad(heights, 1), "hill")
    return Chart(title, x, Axis(y_label, 0, 1.08 * heights.max(), "bare"), (mark,))


def _single_values(result: Density) -> str:
    """Return a remark for the title on the probabilities of 0 and of never, which the density leaves out."""
    if not isinstance(result, Continuous):
        return ""
    at_zero = float(result.cdf(0) - result.cdf(-np.finfo(float).tiny))
    shares = {"at 0": at_zero, "never": 1 - float(result.cdf(np.finfo(float).max))}
    remarks = [f"{percent(share)} {where}" for where, share in shares.items() if share > _WORTH_TELLING]
    return f" (not drawn: {', '.join(remarks)})" if remarks else ""


def count_chart(count: Discrete) -> Chart:
    """Return a bar chart of the probability of each count."""
    # The first mark holds the bars up to `at_most`, so a huge `at_most` puts all the bars in it.
    chart = parts.count_chart(count, int(parts.LARGEST_COUNT), count.label)
    bars = replace(chart.marks[0], label="Probability")
    return replace(chart, marks=(bars,))


def series_chart(answers: Distribution) -> Chart:
    """Return the chart of the median and 90% range of a row of answers, against the argument that varies."""
    if len(answers.shape) > 1:
        raise NoEstimateError(
            f"Answers in an array of shape {answers.shape} cannot be drawn. Ask about one row."
        )
    name, asked = answers.argument
    order = np.argsort(asked)
    x = asked[order]
    low, median, high = answers.sketch([0.05, 0.5, 0.95])[:, order]
    marks: tuple[Mark, ...] = (
        band("posterior", "90% range", x, low, high),
        line("posterior", "Median", x, median),
    )
    quantity = answers.label.removesuffix(" …")
    x_axis = Axis(name, _finite(x).min(initial=np.inf), _finite(x).max(initial=0))
    y_axis = Axis(quantity, _finite(low).min(initial=0), 1.05 * _finite([*median, *high]).max(initial=0))
    return Chart(quantity, x_axis, y_axis, marks)


def _finite(values: Array | list[float]) -> Array:
    return np.asarray(values)[np.isfinite(values)]
