"""Replay a history: forecast the open bugs from earlier data, and compare with the rule that nothing changes."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.errors import NoEstimateError
from ..base.frames import DataFrame
from ..base.immutable import Immutable
from ..exports.continuity import total_by
from ..failures import words
from ..failures.data import FailureData
from ..time.dated_frames import dated_frame
from ..wording.scores import standing
from ..wording.text import Tabular, counted, exact, number
from .answers import OpenCount
from .history import History, IntervalCounts, days_per_unit
from .obstacles import obstacle
from .outlook import outlook_of

_STRETCHES = 8
_LEAST_CHANCE = 1e-12
"""A floor that keeps a log score finite."""


class OpenStretch(NamedTuple):
    """The bugs open at `stop`, as forecast at `start` and as they were."""

    start: float
    stop: float
    actual: int
    lower: float
    median: float
    upper: float
    log_score: float
    """The log of the probability that was given to the actual number."""
    no_change_score: float
    """The same for the rule that the number stays about as it was at `start`."""
    hit: bool
    """Whether the 90% range held the actual number."""


class BacklogBacktest(Immutable, Tabular):
    """Forecasts of the open bugs beside what happened, oldest first. Made by `Backlog.backtest`."""

    data: FailureData
    rows: tuple[OpenStretch, ...]

    def __init__(self, data: FailureData, history: History) -> None:
        stretches = [_replay(data, history, start, stop) for start, stop in pairwise(_stretch_edges(history))]
        self._set(data=data, rows=tuple(stretch for stretch in stretches if stretch is not None))
        if len(self.rows) < 2:
            raise NoEstimateError(
                "The log is too short to try the forecast on its past. That needs two stretches of a week or "
                "more, after the first few fixes. Use a longer period."
            )

    def to_frame(self) -> DataFrame:
        """Return the `rows` as a table. A calendar adds `start_date` and `stop_date`."""
        return dated_frame(
            self.rows, self.data.start, self.data.unit, {"start": "start_date", "stop": "stop_date"}
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        lead = float(np.mean([row.log_score - row.no_change_score for row in self.rows]))
        title = (
            f"The 90% range held the number open in {sum(row.hit for row in self.rows)} of "
            f'{counted(len(self.rows), "past forecast")}, which scored {standing(lead)} "no change".'
        )
        rows = [
            [
                words.date(self.data, row.stop) or number(row.stop),
                f"{exact(row.median)} ({words.between(row.lower, row.upper)})",
                exact(row.actual),
                "held" if row.hit else "missed",
                _score_text(row.log_score),
                _score_text(row.no_change_score),
            ]
            for row in self.rows
        ]
        when = "Open on" if self.data.start else f"Open at ({words.unit(self.data)})"
        return title, [when, "Forecast", "Actual", "Range", "Log score", 'Score of "no change"'], rows


def no_change_cdf(k: Array, now: float, changes: Array, steps: float) -> Array:
    """Return the probability of at most `k` open bugs under the rule "no change", which the forecast must beat.

    The rule is a random walk from the number open `now`, of `steps` steps like the past weekly `changes`. Its
    tails are those of Student's t with 5 degrees of freedom.
    """
    # The 0.05 leaves some spread after a past in which nothing changed.
    scale = 0.85 * np.sqrt(steps * (np.mean(changes**2) + 0.05))
    return np.where(k < 0, 0, special.stdtr(5, (k + 0.5 - now) / scale))


def _score_text(score: float) -> str:
    return f"{score:.2f}".replace("-", "−")


def _stretch_edges(history: History) -> Array:
    """Return the days that bound the stretches, oldest first. They step back from today by one to four weeks."""
    # Where the history is long enough, the first forecast has at least four stretches of data behind it.
    weeks_each = np.clip((history.today - history.first) // (7 * (_STRETCHES + 4)), 1, 4)
    if isinstance(history, IntervalCounts):
        # The number open is known only at the end of an interval.
        intervals_each = max(round(7 * weeks_each / np.median(history.lengths)), 1)
        newest_first = history.ends[::-intervals_each][: _STRETCHES + 1]
        edges = newest_first[::-1]
    else:
        edges = history.today - 7 * weeks_each * np.arange(_STRETCHES, -1, -1)
    return edges[edges > history.first]


def _replay(data: FailureData, history: History, start: float, stop: float) -> OpenStretch | None:
    """Forecast the day `stop` from what was known on the day `start`, and score that.

    Return None if no forecast could have been made then, or if the outcome is unknown.
    """
    known = history.until(start)
    actual = history.flows(np.array(stop)).open
    unit_in_days = days_per_unit(data)
    start_time = start / unit_in_days
    if np.isnan(actual) or obstacle(known) or total_by(data, start_time) == 0:
        return None

    outlook = outlook_of(data.until(min(start_time, data.end)), known)
    forecast = OpenCount("", known.now, outlook, days=stop - start, pace=1)
    lower, median, upper = forecast.ppf([0.05, 0.5, 0.95]).tolist()
    weeks = (stop - start) / 7
    below, up_to = no_change_cdf(np.array([actual - 1, actual]), known.now, known.changes(), weeks)
    chances = np.append(forecast.pmf(actual), up_to - below)
    log_score, no_change_score = np.log(chances.clip(_LEAST_CHANCE)).tolist()
    return OpenStretch(
        start=float(start_time),
        stop=float(stop / unit_in_days),
        actual=int(actual),
        lower=lower,
        median=median,
        upper=upper,
        log_score=log_score,
        no_change_score=no_change_score,
        hit=bool(lower <= actual <= upper),
    )
