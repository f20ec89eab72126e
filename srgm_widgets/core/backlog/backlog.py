"""The bugs that are open now, and those that will be.

Every member of `Backlog` without an underscore is public. Operations that are only for the toolkit's own use are
therefore functions, at the end of this module. Two of them, `open_places` and `without`, use the private members.
"""

from __future__ import annotations

from copy import copy
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Array, at_least, whole_numbers
from ..base.errors import NoEstimateError, ReliabilityWarning
from ..base.frames import DataFrame
from ..base.immutable import Immutable
from ..concerns.concern import Concern, as_warnings, issue_warnings
from ..exports.one_state import ONLY_CLOSED, may_lack_open_bugs
from ..failures import words
from ..failures.data import FailureData, require_data
from ..predict.answers.distribution import Continuous, Discrete
from ..time.clock import Time, as_duration, as_time
from ..time.dated_frames import dated_frame
from ..trends.bulk_imports import late_import, late_import_concern
from ..wording.text import Tabular, counted, describe, exact
from .answers import KNOTS, OpenCount, Tables, TimeToFew
from .backtest import BacklogBacktest
from .history import Flows, History, Log, days_per_unit, history_of
from .history import has_backlog as has_backlog
from .obstacles import history_concerns, obstacle
from .outlook import Outlook, outlook_of

_YEAR = 365.0
_FURTHEST_DAYS = 10 * _YEAR
"""Nothing is forecast further ahead. The last of the `KNOTS` lies a little beyond this."""
_SCORED_DAYS = np.array([14, 42, 91])
"""The days ahead that a backlog prints: 2, 6 and 13 weeks, at which the forecast has been scored."""


class Backlog(Immutable, Tabular):
    """The open bugs, now and later. Made by `backlog`.

    Times are on the test clock, and may be arrays. If the data have a calendar, a time may be a date, which
    includes that day.
    """

    data: FailureData
    now: int
    """The number open at the end of observation, or after the last fix if that is later."""
    warnings: tuple[ReliabilityWarning, ...]
    """The concerns that were issued as warnings when this was computed."""
    _history: History
    _obstacle: str
    """Why there is no forecast, or "" if there is one."""
    _outlook: Outlook | None
    """The estimates behind the forecast, or None if there is an obstacle."""

    def __init__(self, data: FailureData, rows: Array | None = None) -> None:
        if not has_backlog(require_data(data)):
            raise NoEstimateError(
                "These data do not say which bugs are fixed. Export each bug's status and the date on which it "
                "was resolved, or add a column of fixed counts to the table."
            )
        history = history_of(data, rows)
        reason = obstacle(history, may_lack_open_bugs=may_lack_open_bugs(data))
        if not reason and not data.n:
            reason = (
                "No bug was reported in this period, so new ones cannot be forecast. Use a longer period."
            )
        self._set(data=data, now=history.now, _history=history, _obstacle=reason)
        self._set(_outlook=None if reason else outlook_of(data, history))
        self._set(warnings=as_warnings(self.concerns))

    @property
    def known_until(self) -> float:
        """The time on the test clock at which `now` holds: the end of observation, or the last fix if that is later."""
        last_event = self._history.today / days_per_unit(self.data)
        # The margin keeps a rounding error from passing for a later fix.
        return last_event if last_event > self.data.end * (1 + 1e-13) else self.data.end

    @property
    def horizon(self) -> float:
        """The latest time on the test clock for which `time_to` gives a date."""
        if self._obstacle:
            return self.known_until
        days_of_data = self._history.today - self._history.first
        return self.known_until + min(days_of_data, _YEAR) / days_per_unit(self.data)

    @property
    def why_no_forecast(self) -> str:
        """Why the open bugs cannot be forecast, and what to try. It is empty if they can."""
        return self._obstacle

    @property
    def concerns(self) -> tuple[Concern, ...]:
        """What the checks found about the forecast, each with a `code`. With no forecast there are none."""
        if self._obstacle:
            return ()
        concerns = list(history_concerns(self._history))
        # The forecast of new bugs mistakes a bulk import for real failures, and so expects too many.
        if burst := late_import(self.data):
            concerns.append(late_import_concern(burst))
        if may_lack_open_bugs(self.data):
            concerns.append(ONLY_CLOSED)
        return tuple(concerns)

    @property
    def method(self) -> str:
        """How the forecast is worked out, in words."""
        if isinstance(self._history, Log):
            closing = "Each open bug is closed at the rate at which bugs of its age and severity were closed lately."
        else:
            closing = "Counts give no ages, so every open bug is closed at the same rate, taken from the recent rows."
        return (
            f"{closing} New bugs are those of the recommended forecast, shared out by severity, and are closed in the "
            "same way. The pace of fixing is uncertain, with room for a mass closing, but a push before a release is "
            "not foreseen."
        )

    def flows(self, times: ArrayLike) -> Flows:
        """Return the totals `found` and `fixed` by past times on the test clock, and the number `open` then."""
        return self._history.flows(np.asarray(times, dtype=float) * days_per_unit(self.data))

    def open(self, when: Time, pace: ArrayLike = 1) -> Discrete:
        """Return the distribution of the number of bugs open at a later time.

        Parameters
        ----------
        when : array_like or date
            The end of observation, or later.
        pace : array_like
            The pace of fixing, as a multiple of the usual one: 2 is twice as fast.

        Raises
        ------
        NoEstimateError
            If the data show no pace of fixing, and `when` lies ahead.
        """
        when = at_least(as_time(self.data, when), self.data.end, "`when` is a time on the test clock, so it")
        days = (when - self.known_until) * days_per_unit(self.data)
        # A time that is ahead only by a rounding error is now, and needs no forecast.
        days = np.where(days > 1e-8, days, 0)
        paces = at_least(pace, 0, "The pace")
        if not np.isfinite(paces).all():
            raise ValueError("The pace must be a finite number: 1 is the usual pace, and 2 is twice as fast.")
        if days.any() and self._obstacle:
            raise NoEstimateError(self._obstacle)
        if (days > _FURTHEST_DAYS).any():
            raise NoEstimateError("Open bugs cannot be forecast so far ahead. Ask about an earlier time.")
        # Cache only the paces 0 and 1. Dragging a pace slider would fill the cache with tables that are never reused.
        tables = self._tables if np.isin(paces, (0, 1)).all() else None
        count = OpenCount(f"Bugs open at time {describe(when)}", self.now, self._outlook, days, paces, tables)
        return count._over(f"Test time ({words.unit(self.data)})", when)

    def time_to(self, k: ArrayLike = 0, pace: ArrayLike = 1) -> Continuous:
        """Return the distribution of the further time, from the end of observation, until at most `k` bugs are open.

        Its cdf at t is the highest value of `open(end + s).cdf(k)` for s up to t. So its 90% point is the first
        time at which it is 90% sure that at most `k` are open. The forecast looks only as far ahead as the
        data reach back, and a year at most. The rest of the probability is at infinity: "not at this pace".

        Parameters
        ----------
        k : array_like
            The most bugs that may be open.
        pace : array_like
            As for `open`.

        Raises
        ------
        NoEstimateError
            If the data show no pace of fixing, and more than `k` are open.
        """
        k = whole_numbers(k, 0, "The number of open bugs")
        end = self.data.end
        knot_times = self.known_until + KNOTS / days_per_unit(self.data)
        times = np.unique([end, *knot_times[knot_times < self.horizon], self.horizon])
        if (k >= self.now).all():
            # Few enough are open already, so no forecast is needed.
            times = times[:1]
        elif self._obstacle:
            raise NoEstimateError(self._obstacle)
        chances = np.asarray(self.open(times, np.asarray(pace)[..., None]).cdf(k[..., None]))
        answer = TimeToFew(f"Further time until at most {describe(k)} are open", times - end, chances)
        return answer._reading(partial(as_duration, self.data.unit))

    def to_frame(self, times: Time | None = None, confidence: float = 0.9) -> DataFrame:
        """Return the forecast as a table: for each `time`, the `lower`, `median` and `upper` number of open bugs.

        If the data have a calendar, each row has its `date` too.

        Parameters
        ----------
        times : array_like, optional
            At or after the end of observation. By default now, and weekly for up to 13 weeks. Where there is
            no forecast, that is only now.
        confidence : float
            The probability that the outcome lies between the lower and the upper limit.
        """
        if times is None:
            weekly = self.known_until + 7 * np.arange(14) / days_per_unit(self.data)
            when = weekly[weekly <= self.horizon]
        else:
            when = np.ravel(as_time(self.data, times))
        count = self.open(when)
        lower, upper = count.interval(confidence)
        columns = {"time": when, "lower": lower, "median": count.median(), "upper": upper}
        return dated_frame(columns, self.data.start, self.data.unit, {"time": "date"})

    def backtest(self) -> BacklogBacktest:
        """Forecast the last stretches of this log, each from earlier data, and compare with the rule "no change".

        Raises
        ------
        NoEstimateError
            If the log is too short, or shows no pace of fixing.
        """
        if self._obstacle:
            raise NoEstimateError(self._obstacle)
        return BacklogBacktest(self.data, self._history)

    @cached_property
    def _tables(self) -> Tables:
        """The cache of probability tables, which all the distributions that `open` returns share."""
        return Tables({}, {})

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        title = f"{counted(self.now, 'bug')} open, as of {words.moment(self.data, self.known_until)}"
        if self._obstacle:
            return f"{title}. {self._obstacle}", [], []
        times = self.known_until + _SCORED_DAYS / days_per_unit(self.data)
        times = np.unique(np.minimum(times, self.horizon))
        limits = np.asarray(self.open(times[:, None]).ppf([0.05, 0.5, 0.95]))
        rows = [
            [words.moment(self.data, time), exact(median), words.between(low, high)]
            for time, (low, median, high) in zip(times, limits, strict=True)
        ]
        return title, ["At the usual pace", "Median", "90% interval"], rows


def backlog(data: FailureData) -> Backlog:
    r"""Count the bugs that are open now, and forecast their number at the usual pace of fixing.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        As `read` gives them, from a tracker's export with statuses or dates of fixes, or from a table of
        found and fixed counts.

    Returns
    -------
    Backlog
        It has `now`, `open(when)`, `time_to(k)` and `backtest()`.

    Raises
    ------
    NoEstimateError
        If the data tell nothing of fixes.

    Examples
    --------
    >>> fixed = [f"2025-06-{day:02},2025-06-{day + 3:02}" for day in range(1, 21)]
    >>> bugs = srgm.backlog(srgm.read("\n".join(["Created,Resolved", *fixed, "2025-06-22,", "2025-06-23,"])))
    >>> bugs.now
    2
    >>> bugs.open(30, pace=2).cdf(2) > bugs.open(30).cdf(2)
    True
    """
    bugs = Backlog(data)
    issue_warnings(bugs.warnings)
    return bugs


def backlog_of(data: FailureData, rows: Array | None) -> Backlog:
    """Return the backlog of the bugs that `rows` marks, or of the filter's bugs if it is None. Issue no warning."""
    return Backlog(data, rows)


def open_places(bugs: Backlog) -> Array:
    """Return the open bugs' row numbers in their export, oldest first. For a table of counts, return 0, 1, 2 …"""
    history = bugs._history
    if not isinstance(history, Log):
        return np.arange(bugs.now)
    return np.flatnonzero(history.rows & np.isinf(history.fixed))


def without(bugs: Backlog, places: Array) -> Backlog:
    """Return the backlog without the open bugs that have these row numbers.

    Those bugs were still found, and are not fixed, so the forecast of new bugs and the pace of fixing do not change.
    """
    stays = ~np.isin(open_places(bugs), places)
    if stays.all():
        return bugs
    history = bugs._history
    if isinstance(history, Log):
        history = history.without(open_places(bugs)[~stays])
    outlook = bugs._outlook
    if outlook is not None:
        outlook = outlook._replace(rates=outlook.rates.keeping(stays))
    tables = Tables(in_all={}, of_new_bugs=bugs._tables.of_new_bugs)
    rest = copy(bugs)
    rest._set(now=int(stays.sum()), _history=history, _outlook=outlook, _tables=tables)
    return rest


def can_forecast(bugs: Backlog, time: float) -> bool:
    """Return whether there is a forecast, and the data reach back far enough to support it at `time`."""
    return not bugs.why_no_forecast and time <= bugs.horizon


def only_new(bugs: Backlog) -> Backlog:
    """Return the backlog without any of the bugs that are open today."""
    return without(bugs, open_places(bugs))


def times_at_knots(bugs: Backlog, times: Array) -> Array:
    """Round each time down to one of the `KNOTS`. A forecast there needs one table of probabilities instead of two."""
    days = (times - bugs.known_until) * days_per_unit(bugs.data)
    knots = KNOTS[np.searchsorted(KNOTS, days, "right").clip(1) - 1]
    return bugs.known_until + knots / days_per_unit(bugs.data)


def new_bugs(bugs: Backlog, time: float) -> float:
    """Return the median number of new bugs that join this backlog by `time`, whether or not they are fixed."""
    return float(only_new(bugs).open(time, pace=0).median())
