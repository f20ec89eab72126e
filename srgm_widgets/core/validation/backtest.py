"""Replay the test, forecasting each stretch from what was known before it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, at_least, lower_median_upper, tail_probabilities
from ..base.errors import DataError, NoEstimateError
from ..base.frames import DataFrame
from ..base.immutable import Immutable
from ..base.progress import Progress, reporter
from ..failures import words
from ..failures.data import FailureCounts, FailureData, require_data
from ..forecasters.choice import ModelChoice, Specification, specify
from ..numerics.logspace import quiet
from ..time.clock import Duration, Time, as_duration, as_time
from ..time.dated_frames import dated_frame
from ..trends.busy_part import busy_length, busy_start
from ..wording.text import Tabular, exact, number
from .recent_rate import recent_rate_score

_DEFAULT_CUTS = np.arange(3, 10) / 10
"""The shares of the test's busy part at which to forecast: 30%, 40% … 90%."""


class Stretch(NamedTuple):
    """The failures after `start` and up to `stop`, as forecast at `start` and as they came."""

    start: float
    stop: float
    actual: int
    lower: float = np.nan
    median: float = np.nan
    upper: float = np.nan
    log_score: float = np.nan
    """The log of the probability that was given to the actual count."""
    below: float = np.nan
    """The probability that was given to a smaller count."""
    reason: str = ""
    """Why no forecast could be made."""

    @property
    def hit(self) -> bool:
        """Whether the interval held the actual count."""
        return self.lower <= self.actual <= self.upper


class Backtest(Immutable, Tabular):
    """Forecasts beside what happened. Made by `backtest`.

    Its scores are over the forecasts that could be made; `rows` has them all.
    """

    data: FailureData
    confidence: float
    rows: tuple[Stretch, ...]

    def __init__(self, data: FailureData, confidence: float, rows: Iterable[Stretch]) -> None:
        self._set(data=data, confidence=confidence, rows=tuple(rows))
        if not forecasts_made(self):
            if not self.rows:
                reason = "The data have too few intervals."
            elif not data.until(self.rows[-1].start).n:
                reason = "There was no failure before the last stretch."
            else:
                reason = self.rows[-1].reason
            raise NoEstimateError(f"No forecast could be made from the earlier data. {reason}")

    @property
    def coverage(self) -> float:
        """The share of the intervals that held the actual count."""
        return float(np.mean([row.hit for row in forecasts_made(self)]))

    @property
    def prequential_loglik(self) -> float:
        """The sum of the log scores. On the same stretches, the higher one forecast better."""
        return sum(row.log_score for row in forecasts_made(self))

    @quiet
    def u_plot(self) -> tuple[Array, Array]:
        """Return probabilities u, and the share of outcomes that fell below the forecast's u-quantile.

        Sound forecasts follow the diagonal; a curve above it expected too many failures. A count
        spreads its weight over its step of the cdf (Czado, Gneiting and Held, 2009).
        """
        below, log_step = np.array([(row.below, row.log_score) for row in forecasts_made(self)]).T
        # Each outcome is spread evenly from `below` to `below + step`. Keep that step wide enough to divide by, and
        # within (0, 1), even after a wild miss.
        step = np.maximum(np.exp(log_step), 1e-9)
        below = np.minimum(below, 1 - step)
        u = np.unique(np.concatenate([[0, 1], below, below + step]))
        return u, np.clip((u[:, None] - below) / step, 0, 1).mean(axis=1)

    def to_frame(self) -> DataFrame:
        """Return the `rows`, with `hit` and the `recent_rate_score`. A calendar adds `start_date` and `stop_date`."""
        rows = []
        for row in self.rows:
            rule_score = np.nan if row.reason else _rule_score(self, row)
            rows.append(row._asdict() | {"hit": row.hit, "recent_rate_score": rule_score})
        return dated_frame(
            rows, self.data.start, self.data.unit, {"start": "start_date", "stop": "stop_date"}
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        forecasts = forecasts_made(self)
        title = (
            f"The {exact(100 * self.confidence)}% forecasts held the actual count in "
            f"{sum(row.hit for row in forecasts)} of {len(forecasts)} stretches."
        )
        first_heading = "Stretch up to" if self.data.start else f"Stretch ({words.unit(self.data)})"
        header = [first_heading, "Forecast", "Actual", "Interval", "Log score", "Recent rate's score"]
        return title, header, [self._table_row(row) for row in self.rows]

    def _table_row(self, row: Stretch) -> list[str]:
        stretch = words.date(self.data, row.stop) or f"{number(row.start)} to {number(row.stop)}"
        if row.reason:
            return [stretch, "–", exact(row.actual), "no forecast yet", "–", "–"]
        forecast = f"{number(row.median)} ({number(row.lower)} to {number(row.upper)})"
        scores = [f"{score:.2f}".replace("-", "−") for score in (row.log_score, _rule_score(self, row))]
        return [stretch, forecast, exact(row.actual), "held" if row.hit else "missed", *scores]


def backtest(
    data: FailureData,
    model: ModelChoice = None,
    *,
    robust: bool = False,
    cuts: Time | None = None,
    ahead: Duration | None = None,
    confidence: float = 0.9,
    progress: Progress = True,
    **priors: Any,
) -> Backtest:
    """Replay the test, forecasting each stretch from what was known before it.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    model, robust, **priors
        As for `posterior`. The model may also be "recommended".
    cuts : array_like, optional
        The times at which to forecast; by default, 30%, 40% … 90% of the test's busy part. For
        counts, they move back to the end of an interval.
    ahead : float, optional
        How far to forecast; by default, up to the next cut.
    confidence : float
        The level of the forecast intervals.
    progress : bool or callable
        False for silence, or a function of the steps done and the total.

    Returns
    -------
    Backtest
        One row for each stretch, and the scores.

    Examples
    --------
    >>> replay = srgm.backtest(srgm.datasets.load("xie"), "musa-okumoto", cuts=[250, 500])
    >>> [row.actual for row in replay.rows]
    [4, 6]
    """
    tail_probabilities(confidence)  # Refuses a bad level before the work begins.
    stretches = _stretches(require_data(data), cuts, ahead)
    report = reporter(progress, "Forecasts")
    spec = specify(model, priors, robust)
    rows = []
    for start, stop in stretches:
        rows.append(_forecast(data, start, stop, confidence, spec))
        report(len(rows), len(stretches))
    return Backtest(data, confidence, rows)


def _stretches(data: FailureData, cuts: Time | None, ahead: Duration | None) -> list[tuple[float, float]]:
    """Return the start and the stop of each stretch to forecast, in order, without empty or repeated ones."""
    if cuts is None:
        starts = busy_start(data) + busy_length(data) * _DEFAULT_CUTS
    else:
        starts = np.unique(at_least(as_time(data, cuts), 0, "A cut", strictly=True))
    if not starts.size or starts[-1] >= data.end:
        raise ValueError(f"Give cuts on the test clock, before the end of observation at {exact(data.end)}.")
    if ahead is None:
        stops = np.append(starts[1:], data.end)
    else:
        duration = at_least(as_duration(data.unit, ahead), 0, "The time ahead", strictly=True)
        stops = np.minimum(starts + duration, data.end)
    if isinstance(data, FailureCounts):
        starts = _back_to_interval_ends(data, starts)
        stops = _back_to_interval_ends(data, stops)
    pairs = zip(starts, stops, strict=True)
    return sorted({(float(start), float(stop)) for start, stop in pairs if 0 < start < stop})


def _back_to_interval_ends(data: FailureCounts, times: Array) -> Array:
    """Return the last end of an interval at or before each time, allowing for rounding; 0 if there is none."""
    edges = np.append(0, data.ends)
    return edges[np.searchsorted(edges, times * (1 + 1e-12), "right") - 1]


@quiet
def _forecast(
    data: FailureData, start: float, stop: float, confidence: float, spec: Specification
) -> Stretch:
    """Forecast one stretch from the data up to its start, and score the forecast against what happened."""
    known = data.until(start)
    actual = data.until(stop).n - known.n
    try:
        count = spec.forecaster(known).failures(stop)
    except (NoEstimateError, DataError) as error:
        return Stretch(start, stop, actual, reason=str(error))
    lower, median, upper = count.ppf(lower_median_upper(confidence)).tolist()
    log_score = float(np.log(count.pmf(actual)))
    below = float(count.cdf(actual - 1))
    return Stretch(start, stop, actual, lower, median, upper, log_score, below)


def forecasts_made(replay: Backtest) -> list[Stretch]:
    """Return the stretches for which a forecast could be made."""
    return [row for row in replay.rows if not row.reason]


def recent_rate_loglik(replay: Backtest) -> float:
    """Return the recent-rate rule's sum of log scores, over the same stretches as `prequential_loglik`."""
    return sum(_rule_score(replay, row) for row in forecasts_made(replay))


def _rule_score(replay: Backtest, row: Stretch) -> float:
    """Return the log score of the recent-rate rule on one stretch."""
    return recent_rate_score(replay.data.until(row.start), row.stop, row.actual)


def misses_too_often(replay: Backtest) -> bool:
    """Return whether the intervals missed more often than they should have, by over two standard deviations."""
    forecasts = forecasts_made(replay)
    misses = sum(not row.hit for row in forecasts)
    # The misses of sound intervals are binomial.
    expected_misses = (1 - replay.confidence) * len(forecasts)
    deviation = np.sqrt(expected_misses * replay.confidence)
    return bool(misses > expected_misses + 2 * deviation)
