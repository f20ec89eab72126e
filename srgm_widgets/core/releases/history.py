"""A project's releases, side by side."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..base.frames import DataFrame, frame
from ..base.immutable import FrozenDict, Immutable
from ..base.reuse import once_for_each
from ..bugs.filters import as_list
from ..bugs.table import Export, export_of
from ..bugs.versions import line_key
from ..failures.data import FailureData, moment_at, require_data
from ..predict.answers.distribution import Discrete
from ..time.clock import SECONDS_IN, Duration, as_duration
from ..wording.text import Tabular, counted, listed, number, quoted
from . import first_use
from .first_use import FirstUse
from .ship_dates import (
    as_day,
    export_with_versions,
    plain_ship_dates,
    require_known,
    rows_of_release,
    version_column,
)

FIRST_WEEKS = timedelta(weeks=4)
_DAY = np.timedelta64(1, "D")
_ACTIVE = 91 * _DAY
"""A project's activity is its reports in this time."""
_MOST_SECONDS = 1e10
_LONGEST_LEAD, _SHORTEST_RECORD = 91 * _DAY, 14 * _DAY


class Evidence(NamedTuple):
    """What the releases that had been in use for long enough tell of another, oldest first."""

    versions: list[str]
    counts: Array
    activities: Array
    activity: float

    def first_use(self) -> FirstUse:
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
        """The number of a release's bugs that will be reported in its first days of use.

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
            Count only the bugs of these severities. "serious" stands for the two gravest.

        Raises
        ------
        NoEstimateError
            If no earlier release has been in use for that long.
        """
        length = self._length(duration)
        expected = first_use_of(self, str(version), ship, length, self._severities(severity))
        return expected.bugs(f"Bugs in the first {number(length / _DAY)} days of use of {version}")

    def to_frame(self, duration: Duration = FIRST_WEEKS) -> DataFrame:
        """Return a row for each release, with its `version`, the day it `shipped` and three counts of its bugs.

        `before` were reported up to the ship day, and `open` were open on it, with a column for each severity, such
        as `open Critical`. `in_use` counts the first `duration`, and is missing until that time has passed.
        """
        return frame(records(self, self._length(duration)))

    @cached_property
    def _export(self) -> Export:
        assert self.data.bugs is not None
        return export_of(self.data.bugs)

    @cached_property
    def _of_any_release(self) -> Array:
        """The rows that the filter keeps, whatever their version."""
        return self._export.kept_without(self._export.roles["version"])

    @cached_property
    def _all_reports(self) -> Array:
        return self._export.created[self._of_any_release]

    @cached_property
    def _closes(self) -> dict[str, np.datetime64]:
        return {version: close_of(day) for version, day in self.shipped.items()}

    @cached_property
    def _now(self) -> np.datetime64:
        return moment_at(self.data, self.data.end)

    def _rows(self, version: str) -> Array:
        return rows_of_release(version_column(self._export), version)

    def _reports(self, version: str, among: Array | None = None) -> Array:
        """Return the moments at which a release's bugs were reported, in order. `among` marks the rows that count."""
        found = _rows_by_release(self.data)
        if version not in found:
            found[version] = np.flatnonzero(self._rows(version) & self._of_any_release)
        rows = found[version]
        return self._export.created[rows if among is None else rows[among[rows]]]

    def _length(self, duration: Duration) -> np.timedelta64:
        seconds = float(as_duration(self.data.unit, duration)) * SECONDS_IN[self.data.unit or "days"]
        if not 0 < seconds < _MOST_SECONDS:
            raise ValueError(f"The time in use must be a finite time above 0, not {quoted(duration)}.")
        return length_of(seconds)

    def _severities(self, severity: Any) -> list[str] | None:
        if severity is None:
            return None
        scale = self._export.scale
        names = [
            str(name)
            for name in (as_list(severity) if isinstance(severity, str | list | tuple) else [severity])
        ]
        known = {name.casefold() for name in scale.order}
        if names == ["serious"] and "serious" not in known and scale.serious():
            return scale.serious()
        if not names or (unknown := [name for name in names if name.casefold() not in known]):
            wrong = quoted(unknown[0] if names else "")
            raise DataError(
                f"There is no severity {wrong}. The severities are: {listed(scale.order, 20) or 'none'}."
            )
        return names

    def report_dates(self, version: str) -> Array:
        """Return the moments at which the bugs of a release were reported, in order, as numpy's datetimes."""
        return self._reports(version)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        header = ["Release", "Shipped", "Bugs before", "Open on the day", "First 28 days of use"]
        rows = [
            [
                row["version"],
                str(row["shipped"]),
                *(_shown(row[name]) for name in ("before", "open", "in_use")),
            ]
            for row in records(self, self._length(FIRST_WEEKS))
        ]
        return counted(len(rows), "release"), header, rows


def releases(data: FailureData, shipped: Mapping[Any, Any] | None = None) -> Releases:
    r"""Set a project's releases side by side, to forecast the bugs that the next will have in use.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        As `read` gives them, from a tracker's export with the version in which each bug was found. A filter on
        the version is passed over, and any other filter holds.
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
def _rows_by_release(data: FailureData) -> dict[str, Array]:
    """Return a store that lasts as long as the data, so that a change of date need not search them again."""
    return {}


def length_of(seconds: float) -> np.timedelta64:
    return np.timedelta64(round(1e6 * min(seconds, _MOST_SECONDS)), "us")


def close_of(day: date) -> np.datetime64:
    return np.datetime64(day, "us") + _DAY


def ship_day(history: Releases, version: str) -> date | None:
    return next((day for name, day in history.shipped.items() if line_key(name) == line_key(version)), None)


def evidence(history: Releases, version: str, ship: date | None, length: np.timedelta64) -> Evidence:
    """Return what was known of the other releases on a release's ship day, or now if that is still to come."""
    day = ship_day(history, version) if ship is None else as_day(ship, "The ship date")
    shipping = history._now if day is None else close_of(day)
    known_until = min(shipping, history._now)
    # Earlier releases are looked at as long before their ship days as this one is.
    lead = min(shipping - known_until, _LONGEST_LEAD)
    reports = history._all_reports
    first, last, own = reports[0], known_until - length, line_key(version)
    closes = {
        name: close
        for name, close in history._closes.items()
        if first < close <= last and line_key(name) != own
    }
    if not closes:
        raise NoEstimateError(
            f"The export holds no earlier release that has been in use for {number(length / _DAY)} days. Give the "
            "ship dates of earlier releases, and export their bugs too."
        )
    counts = [_between(history._reports(name), close, close + length) for name, close in closes.items()]
    activities = [_activity(reports, close - lead) for close in closes.values()]
    return Evidence(list(closes), np.array(counts), np.array(activities), _activity(reports, known_until))


def first_use_of(
    history: Releases,
    version: str,
    ship: date | None,
    length: np.timedelta64,
    severities: list[str] | None = None,
) -> FirstUse:
    found = evidence(history, version, ship, length)
    whole = found.first_use()
    if severities is None:
        return whole
    export, closes = history._export, [history._closes[name] for name in found.versions]
    is_asked = export.columns[export.roles["severity"]].matches(severities)
    parts = [
        _between(history._reports(name, is_asked), close, close + length)
        for name, close in zip(found.versions, closes, strict=True)
    ]
    known = history._of_any_release & (export.created < closes[-1] + length)
    return first_use.part_of(
        whole, found.counts, np.array(parts), ((is_asked & known).sum() + 0.5) / (known.sum() + 1)
    )


def records(
    history: Releases, length: np.timedelta64, versions: Iterable[str] | None = None
) -> list[dict[str, Any]]:
    """Return a row for each release. A number that the export cannot give is NaN."""
    export, rows = history._export, []
    for version in history.shipped if versions is None else versions:
        day, close, reports = history.shipped[version], history._closes[version], history._reports(version)
        is_whole = export.created[0] < close <= history._now - length
        row = {"version": version, "shipped": day, "before": int(np.searchsorted(reports, close))}
        row |= open_at(history, version, close)
        rows.append(row | {"in_use": _between(reports, close, close + length) if is_whole else np.nan})
    return rows


def open_at(history: Releases, version: str, moment: np.datetime64) -> dict[str, Any]:
    """Return a release's bugs that were open, as "open" and for each severity, whatever the filter on severities."""
    export = history._export
    names = ["open", *(f"open {severity}" for severity in export.scale.order)]
    if (
        export.closed is None
        or moment > history._now + _DAY
        or 2 * _undated(export).sum() > export.closed.sum()
    ):
        return dict.fromkeys(names, np.nan)
    passed_over = (export.roles["version"], export.roles.get("severity"))
    others = [rows for name, rows in export.matches.items() if name not in passed_over]
    is_open = (export.created < moment) & (~export.closed | (export.resolved >= moment))
    is_open &= np.logical_and.reduce([history._rows(version), *others])
    by_severity = (
        export.columns[export.roles["severity"]].counts(export.scale.order, is_open) if names[1:] else {}
    )
    return dict(zip(names, [int(is_open.sum()), *by_severity.values()], strict=True))


def _undated(export: Export) -> Array:
    return export.closed & np.isnat(export.resolved)


def _activity(reports: Array, moment: np.datetime64) -> float:
    """Return the reports in the months before `moment`, scaled up if the log began within them."""
    start = max(moment - _ACTIVE, reports[0])
    stop = max(moment, start + _SHORTEST_RECORD)
    return float(_between(reports, start, stop) * (_ACTIVE / (stop - start)) + 2)


def _between(moments: Array, start: np.datetime64, stop: np.datetime64) -> int:
    return int(np.searchsorted(moments, stop) - np.searchsorted(moments, start))


def _shown(count: float) -> str:
    return "–" if np.isnan(count) else f"{count:,}"
