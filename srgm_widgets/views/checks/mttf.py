"""The mean time to failure, with the plots that show it growing."""

from __future__ import annotations

from contextlib import suppress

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


@quiet
def mttf(analysis: Analysis) -> View:
    require_forecast(analysis, 0.0)
    data, sure = analysis.observed, analysis.probability
    if not data.n:
        raise NoEstimateError(
            "With no failure yet there are no times between failures. Try the demonstration chart."
        )
    low, median, high = analysis.posterior.mttf().ppf(lower_median_upper(sure))
    found = {f"Now, by {spec_of(analysis).phrase}": (median, low, high)}
    if spec_of(analysis).single:
        with suppress(NoEstimateError):
            estimate = analysis.fit.mttf(data.end)
            found["Now, by maximum likelihood"] = (estimate.value, *estimate.interval(sure))
    found["Over the whole test"] = (data.end / data.n, np.nan, np.nan)
    rows = [
        [name, number(value), "–" if np.isnan(lower) else f"{number(lower)} to {number(upper)}"]
        for name, (value, lower, upper) in found.items()
    ]
    records = [
        dict(zip(("mttf", "value", "lower", "upper"), (name, *v), strict=True)) for name, v in found.items()
    ]
    duane, slope = _duane_chart(data)
    return View(
        "Mean time to failure",
        f"The mean time to failure (MTTF) is now about {words.span(data, median)}: {number(low)} to "
        f"{number(high)}, with {words.level(sure)} probability.",
        [
            f"The Duane slope is {number(round(slope, 2))}: 0 is no growth, and the nearer to 1, the faster the growth."
        ]
        * bool(np.isfinite(slope)),
        concerns_about(analysis, Topic.FORECAST),
        [_counts_chart(analysis, data) if isinstance(data, FailureCounts) else _gaps_chart(analysis), duane],
        Table([f"MTTF ({words.unit(data)})", "Estimate", f"{words.level(sure)} range"], rows, records),
        "The MTTF at a time is one over the failure rate then: the mean wait for a failure if no more faults were "
        "fixed. The test time over the number of failures is the cumulative MTTF, which lags behind while "
        "reliability grows.\nThe Duane plot draws the cumulative MTTF against time, both on logarithmic scales. Its "
        "line is fitted by least squares, and it is straight if the failures follow a power law.",
    )


def _gaps_chart(analysis: Analysis) -> Chart:
    data = analysis.observed
    times, numbers = data.cumulative()
    gaps, width = np.diff(times, prepend=0), _width(times.size)
    shown, few = parts.thinned(times.size), _spread(times.size)
    # The model's mean for a gap is taken at its middle.
    curve = (
        1 / analysis.posterior.intensity(np.maximum(times - gaps / 2, data.end * 1e-3)[few]).sketch([0.5])[0]
    )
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
        line("posterior", "Model's MTTF", numbers[few], curve),
    )
    y = Axis(words.unit(data).capitalize(), 0, 1.08 * max(gaps[shown].max(), mean.max(), curve[-1]))
    return Chart("Times between failures", Axis("Failure number", 0, data.n + 1, "whole"), y, marks)


def _counts_chart(analysis: Analysis, data: FailureCounts) -> Chart:
    """As rates, so that intervals of different lengths compare."""
    lengths, width = data.ends - data.starts, _width(data.ends.size)
    middles, rates = data.ends - lengths / 2, data.counts / lengths
    shown, times = parts.thinned(middles.size), np.linspace(middles[0], data.end, _CURVE_POINTS)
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
    """With the slope of its line, which is NaN if there are too few points."""
    times, totals = data.cumulative()
    known = (times > 0) & (totals > 0)
    times, mttfs = (
        (times[known], times[known] / totals[known])
        if known.any()
        else np.array([[data.end], [data.end / data.n]])
    )
    # Even on the logarithmic scale, where the early points lie far apart.
    shown = np.union1d(np.geomspace(1, times.size, 60).astype(int) - 1, _spread(times.size))
    marks, slope = [line("guide", "Observed", times[shown], mttfs[shown], "points")], np.nan
    if np.unique(times).size > 2:
        slope, intercept = np.polyfit(np.log(times), np.log(mttfs), 1)
        ends = times[[0, -1]]
        marks.append(line("data", "Straight line", ends, np.exp(intercept) * ends**slope, "dashed"))
    x = Axis(f"Test time ({words.unit(data)})", times[0] / 1.3, 1.3 * times[-1], "log")
    y = Axis("Cumulative MTTF", mttfs.min() / 1.3, 1.3 * mttfs.max(), "log")
    return Chart("Duane plot", x, y, tuple(marks)), float(slope)


def _width(size: int) -> int:
    """An odd number of neighbours, about a sixth of all."""
    return max(size // 12 * 2 + 1, 3)


def _running_sum(values: Array, width: int) -> Array:
    """Centred on each value, and shorter near the ends."""
    totals, places = np.append(0, np.cumsum(values)), np.arange(values.size)
    return (
        totals[np.minimum(places + width // 2 + 1, values.size)] - totals[np.maximum(places - width // 2, 0)]
    )


def _spread(size: int) -> Array:
    return np.unique(np.linspace(0, size - 1, _CURVE_POINTS).round().astype(int))
