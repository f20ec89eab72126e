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
"""A chart cannot show more, and each point slows a redraw."""
_MOST_BARS = 40
_BAR_WIDTH = 0.86
"""As a share of the distance between two bars."""
_FAILURES_PER_STRETCH, _MOST_STRETCHES = 4, 12
"""An observed rate is averaged over stretches of at least about this many failures, to smooth out noise."""
LARGEST_COUNT = 1e15
"""The end of any axis of counts. Floats hold whole numbers exactly up to here."""


def clock(data: FailureData, until: float, start: float = 0.0) -> Axis:
    """Return an axis of test time from `start` to `until`. It shows dates if the data have a calendar."""
    if data.start is not None and data.date_at(until):
        return Axis("Date", start, until, calendar=data)
    return Axis(f"Test time ({words.unit(data)})", start, until)


def total_axis(highest: float) -> Axis:
    """Return an axis for a running total of failures."""
    return Axis("Failures so far", 0, max(1.05 * highest, 1), "whole")


def probability_axis(label: str = "Probability") -> Axis:
    return Axis(label, 0, 1.02, "percent")


def grid(low: float, high: float, points: int, *, is_log: bool) -> Array:
    """Return points from `low` to `high` that are evenly spaced on a linear or a logarithmic axis."""
    return np.geomspace(low, high, points) if is_log else np.linspace(low, high, points)


def thinned(size: int) -> Array:
    """Return the indices of as many points as a chart can show, the first and last among them."""
    return np.unique(np.linspace(0, size - 1, min(size, _MOST_POINTS)).round().astype(int))


def observed(data: FailureData, role: str = "data", label: str = "Observed", after: float = 0.0) -> Mark:
    """Return the running total from `after` on: steps for failure times, and straight lines for counts."""
    times, totals = data.cumulative()
    is_shown = times > after if after else times >= 0
    earlier_totals = totals[~is_shown]
    first_total = earlier_totals[-1] if earlier_totals.size else 0
    times = np.hstack([after, times[is_shown], data.end])
    totals = np.hstack([first_total, totals[is_shown], data.n])
    if times.size > _MOST_POINTS:
        # Points are kept at even steps of both count and time, so that bursts and lulls keep their shape.
        by_time = np.searchsorted(times, np.linspace(after, data.end, _MOST_POINTS // 2))
        kept = np.unique(np.concatenate([thinned(times.size), by_time, np.maximum(by_time - 1, 0)]))
        times, totals = times[kept], totals[kept]
    if not isinstance(data, FailureCounts):
        # Each total is held until the next time, which makes the steps.
        times, totals = times.repeat(2)[1:], totals.repeat(2)[:-1]
    return replace(line(role, label, times, totals), shape="totals")


def observed_rate(data: FailureData, start: float = 0.0) -> Mark:
    """Return the average rate from about `start` on, in stretches that hold about equally many failures."""
    if start:
        with suppress(DataError):  # `start` may lie within the last interval, and then all the data are used.
            part = data.since(start)
            mark = observed_rate(part)
            # The part counts time from its own start, so move it back onto the clock of the whole.
            return replace(mark, x=mark.x + data.end - part.end)
    times, totals = data.cumulative()
    stretches = int(np.clip(data.n // _FAILURES_PER_STRETCH, 1, _MOST_STRETCHES))
    cuts = np.searchsorted(totals, np.arange(1, stretches) * data.n / stretches)
    edges, distinct = np.unique(np.hstack([0, times[cuts], data.end]), return_index=True)
    totals_at_edges = np.hstack([0, totals[cuts], data.n])[distinct]
    totals_at_edges[-1] = data.n
    rates = np.diff(totals_at_edges) / np.diff(edges)
    rates = np.where(rates > 0, rates, np.nan)  # A logarithmic axis cannot show 0.
    return line("data", "Observed", edges.repeat(2)[1:-1], rates.repeat(2), "thin")


def count_chart(count: Discrete, at_most: int, label: str) -> Chart:
    """Return a bar chart of the probability of each count, with those up to `at_most` picked out.

    If there are too many likely counts, each bar stands for a group of them, and shows their average.
    """
    low, high = np.minimum(count.sketch([0.001, 0.995])[:, 0], LARGEST_COUNT)
    margin = max((high - low) // 10, 1)
    low = max(low - 2 * margin, 0)
    high = max(high + margin, 5)
    group_size = np.ceil((high - low + 1) / _MOST_BARS)
    # One group ends at `at_most`, so that no bar straddles it.
    group_ends = np.arange(low + (at_most - low) % group_size, high + group_size, group_size)
    if group_size == 1:
        heights = np.asarray(count.pmf(group_ends))
    else:
        edges = np.append(group_ends[0] - group_size, group_ends)
        heights = np.diff(count.cdf(edges)) / group_size
    centres = group_ends - (group_size - 1) / 2
    within = group_ends <= at_most
    width = _BAR_WIDTH * group_size
    marks = (
        bars("posterior", f"At most {words.whole(at_most)}", centres[within], heights[within], width),
        bars("posterior", "More", centres[~within], heights[~within], width, "area"),
    )
    x = Axis(label, centres[0] - 0.6 * group_size, centres[-1] + 0.6 * group_size, "whole")
    y = Axis("Probability", 0, 1.1 * heights.max(), "percent")
    grouped = f", averaged in groups of {words.whole(group_size)}" if group_size > 1 else ""
    return Chart(f"Probability of each count{grouped}", x, y, marks)
