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

# The times at which curves are worked out, as shares of the past and of the time ahead.
# They crowd at the start, where curves bend most.
_PAST = np.linspace(0, 1, 25) ** 2
_FUTURE = np.linspace(0, 1, 19) ** 1.5
_EARLIEST_RATE = 0.004
"""The rate is not drawn before this share of the past, as in some models it is infinite at the start."""


def total_chart(post: Forecaster, ahead: float, probability: float, whole: FailureData) -> Chart:
    """Return the chart of the running total of failures: observed, fitted and forecast.

    If `whole` goes on beyond the forecaster's data, what came next is drawn too.
    """
    data = post.data
    levels = lower_median_upper(probability)
    start = _start_for(post)
    past = start + (data.end - start) * _PAST
    future = data.end + ahead * _FUTURE
    fit_low, _, fit_high = post.mean_value(past).sketch(levels)
    low, median, high = data.n + post.failures(future).sketch(levels)
    marks = [
        band("guide", f"{words.level(probability)} range of the fit", past, fit_low, fit_high),
        band("posterior", f"{words.level(probability)} range", future, low, high),
        line("posterior", "Forecast", future, median),
        parts.observed(data),
    ]
    highest = max(high[-1], fit_high[-1])
    if data.end < whole.end:
        marks.append(parts.observed(whole, "miss", "What came next", data.end))
        times, totals = whole.cumulative()
        highest = max(highest, totals[times <= future[-1]].max(initial=0))
    y = parts.total_axis(highest)
    if start:
        lowest = min(fit_low[0], float(totals_at(data, np.array(start))))
        y = replace(y, low=lowest, high=highest + 0.05 * (highest - lowest))
    return Chart("Failures", parts.clock(data, future[-1], start), y, tuple(marks))


def _start_for(post: Forecaster) -> float:
    """Return the time from which to draw: the start of the busy part for the recommended forecast, or else 0.

    The recommended forecast rests on the busy part alone, whereas a model's curve runs through the whole log.
    """
    return busy_start(post.data) if isinstance(post, Forecast) else 0.0


def rate_chart(analysis: Analysis, limit: float | None = None) -> Chart:
    """Return the chart of the failure rate, past and future, with its range and the target.

    If `limit` is given, the chart shows the rate's upper limit over time instead, ending in a dot at `limit`.
    """
    data, chance = analysis.observed, analysis.probability
    start = _start_for(analysis.posterior)
    past = start + (data.end - start) * np.maximum(_PAST[1:-1], _EARLIEST_RATE)
    times = np.append(past, data.end + analysis.ahead * _FUTURE[::2])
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
    margin = 0.02 * (times[-1] - start)  # Room for the dot at the end.
    return Chart("Failure rate", parts.clock(data, times[-1] + margin, start), y, tuple(marks))


def _log_range(lower: Array, upper: Array, observed: Array, reference: float) -> tuple[float, float]:
    """Return the ends of a logarithmic axis that shows the band, the observed rates and the `reference` rate."""
    seen = observed[~np.isnan(observed)]
    # The band's first two points are skipped, as they may be huge. The cap keeps the axis finite.
    high = min(max(upper[2:].max(), seen.max(initial=0), reference), 1e300)
    must_show = max(min(reference, seen.min(initial=high)), high * 1e-12)
    # A band that dives towards 0 is followed for one more decade at most, or it would flatten everything else.
    low = max(min(lower[-1], must_show), must_show / 10)
    return low / 1.5, 1.5 * high
