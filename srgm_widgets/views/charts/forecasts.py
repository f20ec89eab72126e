"""The failure count and the failure rate, past and future, with their bands."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.base.arrays import Array, lower_median_upper
from ...core.failures import words
from ...core.failures.data import FailureData
from ...core.forecasters.recommended import Forecast
from ...core.predict.forecaster import Forecaster
from ...core.trends.busy_part import busy_start
from ...core.trends.working_week import totals_at
from ...state.analysis import Analysis
from . import parts
from .chart import Axis, Chart, Mark, band, horizontal, line, vertical

_PAST = np.linspace(0, 1, 25) ** 2
_FUTURE = np.linspace(0, 1, 19) ** 1.5


def total_chart(post: Forecaster, ahead: float, probability: float, whole: FailureData) -> Chart:
    """`whole` may go on beyond the forecaster's data."""
    data, levels = post.data, lower_median_upper(probability)
    start = _start_for(post)
    past, future = start + (data.end - start) * _PAST, data.end + ahead * _FUTURE
    fitted, coming = post.mean_value(past).sketch(levels), data.n + post.failures(future).sketch(levels)
    marks = [
        band("guide", f"{words.level(probability)} range of the fit", past, fitted[0], fitted[2]),
        band("posterior", f"{words.level(probability)} range", future, coming[0], coming[2]),
        line("posterior", "Forecast", future, coming[1]),
        parts.observed(data),
    ]
    highest = max(coming[2, -1], fitted[2, -1])
    if data.end < whole.end:
        marks.append(parts.observed(whole, "miss", "What came next", data.end))
        times, totals = whole.cumulative()
        highest = max(highest, totals[times <= future[-1]].max(initial=0))
    y = parts.total_axis(highest)
    if start:
        lowest = min(fitted[0, 0], float(totals_at(data, np.array(start))))
        y = replace(y, low=lowest, high=highest + 0.05 * (highest - lowest))
    return Chart("Failures", parts.clock(data, future[-1], start), y, tuple(marks))


def _start_for(post: Forecaster) -> float:
    """The recommended forecast rests on the busy part alone, whereas a model's curve runs through the whole log."""
    return busy_start(post.data) if isinstance(post, Forecast) else 0.0


def rate_chart(analysis: Analysis, limit: float | None = None) -> Chart:
    """With `limit`, the upper limit over time takes the place of the band and the target."""
    data, chance = analysis.observed, analysis.probability
    start = _start_for(analysis.posterior)
    times = np.append(
        start + (data.end - start) * np.maximum(_PAST[1:-1], 0.004), data.end + analysis.ahead * _FUTURE[::2]
    )
    lower, median, upper, bound = analysis.posterior.intensity(times).sketch(
        [*lower_median_upper(analysis.probability), chance]
    )
    rates = parts.observed_rate(data, start)
    marks: list[Mark] = [rates, vertical("guide", "Now", data.end)]
    if limit is None:
        reference = analysis.target
        marks += [
            band("posterior", f"{words.level(chance)} range", times, lower, upper),
            line("posterior", "Median", times, median),
            horizontal("target", "Target", reference),
        ]
    else:
        reference, upper = limit, bound
        marks += [
            band("posterior", "", times, 0, bound),
            line("posterior", f"{words.level(chance)} upper limit", times, bound),
            line("target", "The answer", times[-1], limit, "points"),
        ]
    y = Axis(f"Failures per {words.one_unit(data)}", *_log_range(lower, upper, rates.y, reference), "log")
    return Chart(
        "Failure rate", parts.clock(data, times[-1] + 0.02 * (times[-1] - start), start), y, tuple(marks)
    )


def _log_range(lower: Array, upper: Array, observed: Array, reference: float) -> tuple[float, float]:
    seen = observed[~np.isnan(observed)]
    high = min(max(upper[2:].max(), seen.max(initial=0), reference), 1e300)
    # A band that dives towards 0 should not flatten everything else.
    floor = max(min(reference, seen.min(initial=high)), high * 1e-12)
    return max(min(lower[-1], floor), floor / 10) / 1.5, 1.5 * high
