"""Replay a history, forecasting the open bugs from what was known, beside the rule that nothing changes."""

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
from ..wording.text import Tabular, counted, exact, number
from .answers import OpenBugs
from .history import History, Sheet, days_per_unit
from .obstacles import obstacle
from .outlook import outlook_of

_STRETCHES = 8
_LEAST_CHANCE = 1e-12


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
        edges = _edges(history)
        made = (_stretch(data, history, *pair) for pair in pairwise(edges))
        self._set(data=data, rows=tuple(filter(None, made)))
        if len(self.rows) < 2:
            raise NoEstimateError(
                "The log is too short to try the forecast on its past. That needs two stretches of a week or "
                "more, after the first few fixes. Use a longer period."
            )

    def to_frame(self) -> DataFrame:
        """The `rows`. A calendar adds `start_date` and `stop_date`."""
        return dated_frame(
            self.rows, self.data.start, self.data.unit, {"start": "start_date", "stop": "stop_date"}
        )

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        lead = np.mean([row.log_score - row.no_change_score for row in self.rows])
        standing = "about as well as" if abs(lead) < 0.05 else "better than" if lead > 0 else "worse than"
        title = (
            f"The 90% range held the number open in {sum(row.hit for row in self.rows)} of "
            f'{counted(len(self.rows), "past forecast")}, which scored {standing} "no change".'
        )
        rows = [
            [
                words.date(self.data, row.stop) or number(row.stop),
                f"{exact(row.median)} ({words.between(row.lower, row.upper)})",
                exact(row.actual),
                "held" if row.hit else "missed",
                *(f"{score:.2f}".replace("-", "−") for score in (row.log_score, row.no_change_score)),
            ]
            for row in self.rows
        ]
        when = "Open on" if self.data.start else f"Open at ({words.unit(self.data)})"
        return title, [when, "Forecast", "Actual", "Range", "Log score", "No change's"], rows


def no_change_cdf(k: Array, now: float, changes: Array, steps: float) -> Array:
    """Student's t about today's number, as wide as the past `changes` suggest, `steps` of them ahead."""
    scale = 0.85 * np.sqrt(steps * (np.mean(changes**2) + 0.05))
    return np.where(k < 0, 0, special.stdtr(5, (k + 0.5 - now) / scale))


def _edges(history: History) -> Array:
    """Back from today in equal steps, of one to four weeks."""
    weeks = np.clip((history.today - history.first) // (7 * (_STRETCHES + 4)), 1, 4)
    edges = history.today - 7 * weeks * np.arange(_STRETCHES, -1, -1)
    if isinstance(history, Sheet):
        rows = max(round(7 * weeks / np.median(np.diff(history.ends, prepend=0))), 1)
        edges = history.ends[::-rows][_STRETCHES::-1]
    return edges[edges > history.first]


def _stretch(data: FailureData, history: History, start: float, stop: float) -> OpenStretch | None:
    known, actual = history.until(start), history.flows(np.array(stop)).open
    unit = days_per_unit(data)
    if np.isnan(actual) or obstacle(known) or total_by(data, start / unit) == 0:
        return None
    count = OpenBugs(
        "", known.now, outlook_of(data.until(min(start / unit, data.end)), known), stop - start, 1
    )
    lower, median, upper = count.ppf([0.05, 0.5, 0.95]).tolist()
    rule = np.diff(no_change_cdf(actual - np.array([1, 0]), known.now, known.changes(), (stop - start) / 7))[
        0
    ]
    ours, theirs = np.log(np.append(count.pmf(actual), rule).clip(_LEAST_CHANCE)).tolist()
    hit = bool(lower <= actual <= upper)
    return OpenStretch(
        float(start / unit), float(stop / unit), int(actual), lower, median, upper, ours, theirs, hit
    )
