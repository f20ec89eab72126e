"""Axes, marks and charts that several views use."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.predict.answers.distribution import Discrete
from .chart import Axis, Chart, Mark, bars, line

_MOST_POINTS = 200
_MOST_BARS = 40


def clock(data: FailureData, until: float, start: float = 0.0) -> Axis:
    if data.start is not None and data.date_at(until):
        return Axis("Date", start, until, calendar=data)
    return Axis(f"Test time ({words.unit(data)})", start, until)


def total_axis(highest: float) -> Axis:
    return Axis("Failures so far", 0, max(1.05 * highest, 1), "whole")


def probability_axis(label: str = "Probability") -> Axis:
    return Axis(label, 0, 1.02, "percent")


def thinned(size: int) -> Array:
    """The indices of as many points as a chart can show, the first and last among them."""
    return np.unique(np.linspace(0, size - 1, min(size, _MOST_POINTS)).round().astype(int))


def observed(data: FailureData, role: str = "data", label: str = "Observed", after: float = 0.0) -> Mark:
    """The running total from `after` on: steps for failure times, and straight lines for counts."""
    times, totals = data.cumulative()
    later = times > after if after else times >= 0
    before = totals[~later][-1] if (~later).any() else 0
    times, totals = np.hstack([after, times[later], data.end]), np.hstack([before, totals[later], data.n])
    if times.size > _MOST_POINTS:
        # Even in time and even in count, so that both bursts and lulls keep their shape.
        lulls = np.searchsorted(times, np.linspace(after, data.end, _MOST_POINTS // 2))
        kept = np.unique(np.concatenate([thinned(times.size), lulls, np.maximum(lulls - 1, 0)]))
        times, totals = times[kept], totals[kept]
    if not isinstance(data, FailureCounts):
        times, totals = times.repeat(2)[1:], totals.repeat(2)[:-1]
    return replace(line(role, label, times, totals), shape="totals")


def observed_rate(data: FailureData, start: float = 0.0) -> Mark:
    """The average rate from about `start` on, in stretches that hold about equally many failures."""
    if start:
        with suppress(DataError):  # The last interval may be longer than that.
            mark = observed_rate(part := data.since(start))
            return replace(mark, x=mark.x + data.end - part.end)
    times, totals = data.cumulative()
    stretches = int(np.clip(data.n // 4, 1, 12))
    last = np.searchsorted(totals, np.arange(1, stretches) * data.n / stretches)
    edges, index = np.unique(np.hstack([0, times[last], data.end]), return_index=True)
    counts = np.hstack([0, totals[last], data.n])[index]
    counts[-1] = data.n
    rates = np.diff(counts) / np.diff(edges)
    return line(
        "data", "Observed", edges.repeat(2)[1:-1], np.where(rates > 0, rates, np.nan).repeat(2), "thin"
    )


def count_chart(count: Discrete, at_most: int, label: str) -> Chart:
    """The probability of each count, with those up to `at_most` picked out."""
    low, high = np.minimum(count.sketch([0.001, 0.995])[:, 0], 1e15)
    margin = max((high - low) // 10, 1)
    low, high = max(low - 2 * margin, 0), max(high + margin, 5)
    step = np.ceil((high - low + 1) / _MOST_BARS)
    # A group ends at the limit, so no bar straddles it.
    tops = np.arange(low + (at_most - low) % step, high + step, step)
    heights = (
        np.asarray(count.pmf(tops))
        if step == 1
        else np.diff(count.cdf(np.append(tops[0] - step, tops))) / step
    )
    centres, within = tops - (step - 1) / 2, tops <= at_most
    marks = (
        bars("posterior", f"At most {words.whole(at_most)}", centres[within], heights[within], 0.86 * step),
        bars("posterior", "More", centres[~within], heights[~within], 0.86 * step, "area"),
    )
    x = Axis(label, centres[0] - 0.6 * step, centres[-1] + 0.6 * step, "whole")
    y = Axis("Probability", 0, 1.1 * heights.max(), "percent")
    grouped = f", averaged in groups of {words.whole(step)}" if step > 1 else ""
    return Chart(f"Probability of each count{grouped}", x, y, marks)
