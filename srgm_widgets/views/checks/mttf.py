"""The mean time to failure, with the plots that show it growing."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array, lower_median_upper
from ...core.base.errors import NoEstimateError
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.numerics.logspace import quiet
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.checks import Topic, concerns_about
from ...state.checks.forecast import require_forecast
from ...state.store import spec_of
from ..charts import parts
from ..charts.chart import Axis, Chart, bars, line
from ..view import Table, View

_CURVE_POINTS = 30


class _Row(NamedTuple):
    """One way to estimate the MTTF. Its limits are NaN if it has none."""

    mttf: str
    """Which MTTF this is, in words."""
    value: float
    lower: float = np.nan
    upper: float = np.nan


@quiet
def mttf(analysis: Analysis) -> View:
    """Return the view of the mean time to failure, now and over the whole test."""
    require_forecast(analysis, 0.0)
    data, sure = analysis.observed, analysis.probability
    if not data.n:
        raise NoEstimateError(
            "With no failure yet there are no times between failures. Try the demonstration chart."
        )
    low, median, high = analysis.posterior.mttf().ppf(lower_median_upper(sure))
    rows = [_Row(f"Now, by {spec_of(analysis).phrase}", median, low, high)]
    if spec_of(analysis).single:
        with suppress(NoEstimateError):
            estimate = analysis.fit.mttf(data.end)
            lower, upper = map(float, estimate.interval(sure))
            rows.append(_Row("Now, by maximum likelihood", float(estimate.value), lower, upper))
    rows.append(_Row("Over the whole test", data.end / data.n))
    cells = [
        [name, number(value), "–" if np.isnan(lower) else f"{number(lower)} to {number(upper)}"]
        for name, value, lower, upper in rows
    ]
    header = [f"MTTF ({words.unit(data)})", "Estimate", f"{words.level(sure)} range"]
    duane, slope = _duane_chart(data)
    details = []
    if np.isfinite(slope):
        details.append(
            f"The Duane slope is {number(round(slope, 2))}: 0 is no growth, and the nearer to 1, the faster the growth."
        )
    return View(
        "Mean time to failure",
        f"The mean time to failure (MTTF) is now about {words.span(data, median)}: {number(low)} to "
        f"{number(high)}, with {words.level(sure)} probability.",
        details,
        concerns_about(analysis, Topic.FORECAST),
        [_counts_chart(analysis, data) if isinstance(data, FailureCounts) else _gaps_chart(analysis), duane],
        Table(header, cells, [row._asdict() for row in rows]),
        "The MTTF at a time is one over the failure rate then: the mean wait for a failure if no more faults were "
        "fixed. The test time over the number of failures is the cumulative MTTF, which lags behind while "
        "reliability grows.\nThe Duane plot draws the cumulative MTTF against time, both on logarithmic scales. Its "
        "line is fitted by least squares, and it is straight if the failures follow a power law.",
    )


def _gaps_chart(analysis: Analysis) -> Chart:
    """Return the chart of the times between failures, with their running mean and the model's MTTF."""
    data = analysis.observed
    times, numbers = data.cumulative()
    gaps = np.diff(times, prepend=0)
    width = _running_width(times.size)
    shown = parts.thinned(times.size)
    on_curve = _curve_indices(times.size)
    # The model's mean for a gap is taken at its middle, but not at time 0, where a rate may be infinite.
    middles = np.maximum(times - gaps / 2, data.end * 1e-3)
    curve = 1 / analysis.posterior.intensity(middles[on_curve]).sketch([0.5])[0]
    mean = _running_sum(gaps, width) / _running_sum(np.ones(gaps.size), width)
    marks = (
        line(
            "guide",
            "Observed" if shown.size == gaps.size else "A sample",
            numbers[shown],
            gaps[shown],
            "points",
        ),
        line("data", f"Running mean of {width}", numbers[shown], mean[shown]),
        line("posterior", "Model's MTTF", numbers[on_curve], curve),
    )
    y = Axis(words.unit(data).capitalize(), 0, 1.08 * max(gaps[shown].max(), mean.max(), curve[-1]))
    return Chart("Times between failures", Axis("Failure number", 0, data.n + 1, "whole"), y, marks)


def _counts_chart(analysis: Analysis, data: FailureCounts) -> Chart:
    """Return the chart of the failures in each interval. They are rates, so that unequal intervals compare."""
    lengths = data.ends - data.starts
    middles = data.ends - lengths / 2
    rates = data.counts / lengths
    width = _running_width(data.ends.size)
    shown = parts.thinned(middles.size)
    times = np.linspace(middles[0], data.end, _CURVE_POINTS)
    mean = _running_sum(data.counts, width) / _running_sum(lengths, width)
    curve = analysis.posterior.intensity(times).sketch([0.5])[0]
    label = "Observed" if shown.size == middles.size else "A sample"
    marks = (
        bars("guide", label, middles[shown], rates[shown], 0.9 * lengths[shown], "area"),
        line("data", f"Running mean of {width}", middles[shown], mean[shown]),
        line("posterior", "Model's rate", times, curve),
    )
    y = Axis(f"Failures per {words.one_unit(data)}", 0, 1.08 * max(rates[shown].max(), curve[-1]))
    return Chart("Failures in each interval", parts.clock(data, data.end), y, marks)


def _duane_chart(data: FailureData) -> tuple[Chart, float]:
    """Return the Duane plot and the slope of its line, which is NaN if there are too few points."""
    times, totals = data.cumulative()
    has_logarithm = (times > 0) & (totals > 0)
    if has_logarithm.any():
        times, totals = times[has_logarithm], totals[has_logarithm]
    else:
        times, totals = np.array([data.end]), np.array([data.n])
    mttfs = times / totals
    # More of the early points are kept, since a logarithmic axis sets them far apart.
    shown = np.union1d(np.geomspace(1, times.size, 60).astype(int) - 1, _curve_indices(times.size))
    marks = [line("guide", "Observed", times[shown], mttfs[shown], "points")]
    slope = np.nan
    if np.unique(times).size > 2:
        slope, intercept = np.polyfit(np.log(times), np.log(mttfs), 1)
        ends = times[[0, -1]]
        marks.append(line("data", "Straight line", ends, np.exp(intercept) * ends**slope, "dashed"))
    x = Axis(f"Test time ({words.unit(data)})", times[0] / 1.3, 1.3 * times[-1], "log")
    y = Axis("Cumulative MTTF", mttfs.min() / 1.3, 1.3 * mttfs.max(), "log")
    return Chart("Duane plot", x, y, tuple(marks)), float(slope)


def _running_width(size: int) -> int:
    """Return how many values a running mean takes in: an odd number, about a sixth of all and at least 3."""
    return max(size // 12 * 2 + 1, 3)


def _running_sum(values: Array, width: int) -> Array:
    """Return the sum of the `width` values centred on each value. Near the ends it takes in fewer."""
    totals = np.append(0, np.cumsum(values))
    places = np.arange(values.size)
    starts = np.maximum(places - width // 2, 0)
    stops = np.minimum(places + width // 2 + 1, values.size)
    return totals[stops] - totals[starts]


def _curve_indices(size: int) -> Array:
    """Return a few evenly spaced indices, the first and last among them."""
    return np.unique(np.linspace(0, size - 1, _CURVE_POINTS).round().astype(int))
