"""A project's releases, side by side.

`Releases` is what users get. The functions after `releases` are for the toolkit's own use, and read a `ReleaseLog`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..base.frames import DataFrame, frame
from ..base.immutable import FrozenDict, Immutable
from ..base.reuse import once_for_each
from ..bugs.filters import as_list
from ..bugs.versions import line_key
from ..failures.data import FailureData, require_data
from ..predict.answers.distribution import Discrete
from ..time.clock import SECONDS_IN, Duration, as_duration
from ..wording.text import Tabular, counted, listed, number, quoted
from . import first_use
from .first_use import FirstUse
from .release_log import DAY, ReleaseLog
from .release_log import close_of as close_of
from .ship_dates import as_day, export_with_versions, plain_ship_dates, require_known

FIRST_WEEKS = timedelta(weeks=4)
"""The time in use that is counted by default."""
_MOST_SECONDS = 1e10
"""About three centuries: a bound on a time in use that keeps the arithmetic of dates from overflowing."""
_LONGEST_LEAD = 91 * DAY
"""The activity before an earlier release is read at most this long before its ship day."""


class Evidence(NamedTuple):
    """What a release's forecast rests on: the earlier releases that were in use for long enough, oldest first."""

    versions: list[str]
    counts: Array
    """The bugs of each in its first days of use."""
    activities: Array
    """The whole project's reports in the months before each."""
    activity: float
    """The same for the coming release."""

    def first_use(self) -> FirstUse:
        """Return the forecast for the coming release."""
        return first_use.first_use(self.counts, self.activities, self.activity, first_use.FITTED)


class Releases(Immutable, Tabular):
    """A project's releases, each with its bugs before and after its ship day. Made by `releases`."""

    data: FailureData
    shipped: Mapping[str, date]
    """The ship date of each release, earliest first."""

    def __init__(self, data: FailureData, shipped: Mapping[str, date]) -> None:
        self._set(data=data, shipped=FrozenDict(shipped))

    def after_shipping(
        self, version: str, ship: date | None = None, duration: Duration = FIRST_WEEKS, severity: Any = None
    ) -> Discrete:
        """Return the distribution of the number of a release's bugs that will be reported in its first days of use.

        It rests on the earlier releases, and on nothing that happened after the ship day.

        Parameters
        ----------
        version : str
            The release. It need not have any bugs yet.
        ship : date, optional
            Its ship date. By default, the one in `shipped`, or else the end of the data.
        duration : timedelta or float
            The time in use, from the close of the ship day.
        severity : str or list of str, optional
            Count only the bugs of these severities. "serious" stands for the two most severe.

        Raises
        ------
        NoEstimateError
            If no earlier release has been in use for that long.
        """
        length = self._length(duration)
        expected = first_use_of(self, str(version), ship, length, self._severities(severity))
        return expected.bugs(f"Bugs in the first {number(length / DAY)} days of use of {version}")

    def to_frame(self, duration: Duration = FIRST_WEEKS) -> DataFrame:
        """Return a row for each release, with its `version`, the day it `shipped` and three counts of its bugs.

        `before` were reported up to the ship day, and `open` were open on it, with a column for each severity, such
        as `open Critical`. `in_use` counts the first `duration`, and is missing until that time has passed.
        """
        return frame(records(self, self._length(duration)))

    def _length(self, duration: Duration) -> np.timedelta64:
        """Check the user's time in use, and convert it. A plain number is in the unit of the data."""
        seconds = float(as_duration(self.data.unit, duration)) * SECONDS_IN[self.data.unit or "days"]
        if not 0 < seconds < _MOST_SECONDS:
            raise ValueError(f"The time in use must be a finite time above 0, not {quoted(duration)}.")
        return time_in_use(seconds)

    def _severities(self, severity: Any) -> list[str] | None:
        """Check the user's severities, and return their names. None stands for all bugs."""
        if severity is None:
            return None
        scale = _log_of(self).export.scale
        given = as_list(severity) if isinstance(severity, str | list | tuple) else [severity]
        names = [str(name) for name in given]
        known = {name.casefold() for name in scale.order}
        if names == ["serious"] and "serious" not in known and scale.serious():
            return scale.serious()
        unknown = [name for name in names if name.casefold() not in known]
        if unknown or not names:
            wrong = quoted(unknown[0] if unknown else "")
            raise DataError(
                f"There is no severity {wrong}. The severities are: {listed(scale.order, 20) or 'none'}."
            )
        return names

    def report_dates(self, version: str) -> Array:
        """Return the moments at which the bugs of a release were reported, in order, as numpy's datetimes."""
        return _log_of(self).reports_of(version)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        header = ["Release", "Shipped", "Bugs before", "Open on the day", "First 28 days of use"]
        rows = []
        for record in records(self, self._length(FIRST_WEEKS)):
            counts = [_count_text(record[name]) for name in ("before", "open", "in_use")]
            rows.append([record["version"], str(record["shipped"]), *counts])
        return counted(len(rows), "release"), header, rows


def releases(data: FailureData, shipped: Mapping[Any, Any] | None = None) -> Releases:
    r"""Set a project's releases side by side, to forecast the bugs that the next will have in use.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        As `read` gives them, from a tracker's export with the version in which each bug was found. A filter on
        the version is ignored, and any other filter applies.
    shipped : mapping, optional
        The ship date of each release. "3.4" stands for the line 3.4.*. Left out, the dates are those that the
        export states, as Jira's JSON does.

    Returns
    -------
    Releases
        It has `to_frame()` and `after_shipping(version)`.

    Raises
    ------
    DataError
        If the data have no versions, a version is unknown, or the dates are out of order.

    Examples
    --------
    >>> export = "Created,Version\n2025-01-06,1.0\n2025-02-03,1.0\n2025-02-10,1.0.1\n2025-04-07,1.1\n"
    >>> srgm.releases(srgm.read(export), {"1.0": "2025-01-31"}).to_frame().in_use.tolist()
    [2]
    """
    export = export_with_versions(require_data(data))
    dates = plain_ship_dates(export.ship_dates if shipped is None else shipped)
    if not dates:
        raise DataError(
            'No ship dates are known. Give them as a mapping such as {"3.4": date(2011, 11, 23)}.'
        )
    require_known(export, dates)
    return Releases(data, dates)


@once_for_each
def _log_of(history: Releases) -> ReleaseLog:
    return ReleaseLog(history.data, history.shipped)


def time_in_use(seconds: float) -> np.timedelta64:
    """Return a time in use as numpy's timedelta, capped at a length that cannot overflow."""
    return np.timedelta64(round(1e6 * min(seconds, _MOST_SECONDS)), "us")


def ship_day(history: Releases, version: str) -> date | None:
    """Return the ship date of a release, however its line is spelt, or None if it has none."""
    for name, day in history.shipped.items():
        if line_key(name) == line_key(version):
            return day
    return None


def evidence(history: Releases, version: str, ship: date | None, length: np.timedelta64) -> Evidence:
    """Return what was known of the other releases on a release's ship day, or now if that is still to come."""
    log = _log_of(history)
    day = ship_day(history, version) if ship is None else as_day(ship, "The ship date")
    shipping = log.now if day is None else close_of(day)
    known_until = min(shipping, log.now)

    # An earlier release takes part if its first `length` of use lies within what was known.
    first_report = log.all_reports[0]
    latest_shipping = known_until - length
    own_line = line_key(version)
    earlier = [
        name
        for name, shipped_at in log.shipped_at.items()
        if first_report < shipped_at <= latest_shipping and line_key(name) != own_line
    ]
    if not earlier:
        raise NoEstimateError(
            f"No earlier release is known to have been in use for {number(length / DAY)} days. Give the ship "
            "dates of earlier releases, and check that the export holds their bugs."
        )
    # This release's activity is known only up to `lead` before it ships. Read the earlier ones at the same lead.
    lead = min(shipping - known_until, _LONGEST_LEAD)
    return Evidence(
        versions=earlier,
        counts=np.array([log.count_in_use(name, length) for name in earlier]),
        activities=np.array([log.activity(log.shipped_at[name] - lead) for name in earlier]),
        activity=log.activity(known_until),
    )


def first_use_of(
    history: Releases,
    version: str,
    ship: date | None,
    length: np.timedelta64,
    severities: list[str] | None = None,
) -> FirstUse:
    """Forecast a release's bugs in its first `length` of use: all of them, or those of some severities."""
    earlier = evidence(history, version, ship, length)
    of_all_bugs = earlier.first_use()
    if severities is None:
        return of_all_bugs
    log = _log_of(history)
    export = log.export
    is_asked = export.columns[export.roles["severity"]].matches(severities)
    asked_counts = np.array([log.count_in_use(name, length, is_asked) for name in earlier.versions])
    # The usual share comes from all reports up to the end of the last of those periods of use. It is never 0 or 1.
    end_of_evidence = log.shipped_at[earlier.versions[-1]] + length
    is_known = log.of_any_release & (export.created < end_of_evidence)
    usual_share = ((is_asked & is_known).sum() + 0.5) / (is_known.sum() + 1)
    return first_use.part_of(of_all_bugs, earlier.counts, asked_counts, usual_share)


def records(
    history: Releases, length: np.timedelta64, versions: Iterable[str] | None = None
) -> list[dict[str, Any]]:
    """Return the row of `Releases.to_frame` for each release. A number that the export cannot give is NaN."""
    log = _log_of(history)
    if versions is None:
        versions = history.shipped
    return [
        {
            "version": version,
            "shipped": history.shipped[version],
            "before": int(np.searchsorted(log.reports_of(version), log.shipped_at[version])),
            **open_at(history, version, log.shipped_at[version]),
            "in_use": log.count_in_use(version, length) if log.has_whole_use(version, length) else np.nan,
        }
        for version in versions
    ]


def open_at(history: Releases, version: str, moment: np.datetime64 | None) -> dict[str, Any]:
    """Count a release's bugs that were open at `moment`, under the keys "open", "open Critical" and so on.

    A `moment` of None means now. A filter on severities is ignored. The counts are NaN if the export cannot give them.
    """
    log = _log_of(history)
    export = log.export
    severities = export.scale.order
    keys = ["open", *(f"open {severity}" for severity in severities)]
    if not log.knows_open_bugs(log.now if moment is None else moment):
        return dict.fromkeys(keys, np.nan)
    is_open = log.open_rows(version, moment)
    counts = [int(is_open.sum())]
    if severities:
        counts += export.columns[export.roles["severity"]].counts(severities, is_open).values()
    return dict(zip(keys, counts, strict=True))


def _count_text(count: float) -> str:
    return "–" if np.isnan(count) else f"{count:,}"
