"""The reports in a tracker's export, looked up by release."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from ..base.reuse import once_for_each
from ..bugs.table import export_of
from ..failures.data import FailureData, moment_at
from .ship_dates import rows_of_release, version_column

DAY = np.timedelta64(1, "D")
_ACTIVITY_SPAN = 91 * DAY
"""A project's activity is the number of its reports in this time."""
_SHORTEST_ACTIVITY_SPAN = 14 * DAY
"""Near the start of a log, the activity is scaled up from at least this time."""


class ReleaseLog:
    """An export and its ship dates, as the tables and forecasts need them. Moments are numpy's datetimes."""

    def __init__(self, data: FailureData, shipped: Mapping[str, date]) -> None:
        assert data.bugs is not None
        self.export = export_of(data.bugs)
        self.now = moment_at(data, data.end)
        """The end of observation."""
        self.shipped_at = {version: close_of(day) for version, day in shipped.items()}
        """The close of each release's ship day, at which its use begins."""
        self._known_rows = _rows_by_release(data)
        """A cache of each release's row numbers, which `reports_of` fills."""

    @cached_property
    def of_any_release(self) -> Array:
        """Marks the rows that the filter keeps, whatever their version."""
        return self.export.kept_without(self.export.roles["version"])

    @cached_property
    def all_reports(self) -> Array:
        """The moments at which the bugs of those rows were reported, in order."""
        return self.export.created[self.of_any_release]

    def rows_of(self, version: str) -> Array:
        """Mark the rows of a release, whatever the filter."""
        return rows_of_release(version_column(self.export), version)

    def reports_of(self, version: str, among: Array | None = None) -> Array:
        """Return the moments at which a release's bugs were reported, in order. `among` marks the rows that count."""
        if version not in self._known_rows:
            self._known_rows[version] = np.flatnonzero(self.rows_of(version) & self.of_any_release)
        rows = self._known_rows[version]
        if among is not None:
            rows = rows[among[rows]]
        return self.export.created[rows]

    def count_in_use(self, version: str, length: np.timedelta64, among: Array | None = None) -> int:
        """Return the number of a release's bugs that were reported in its first `length` of use."""
        start = self.shipped_at[version]
        return _count_between(self.reports_of(version, among), start, start + length)

    def has_whole_use(self, version: str, length: np.timedelta64) -> bool:
        """Return whether the export covers all of a release's first `length` of use."""
        return bool(self.export.created[0] < self.shipped_at[version] <= self.now - length)

    def activity(self, moment: np.datetime64) -> float:
        """Return the whole project's reports in the months before `moment`, scaled up if the log began within them."""
        start = max(moment - _ACTIVITY_SPAN, self.all_reports[0])
        stop = max(moment, start + _SHORTEST_ACTIVITY_SPAN)
        scaled_count = _count_between(self.all_reports, start, stop) * (_ACTIVITY_SPAN / (stop - start))
        # Activities are compared by their ratio. Adding 2 keeps that ratio finite for a quiet project.
        return float(scaled_count + 2)

    def knows_open_bugs(self, moment: np.datetime64) -> bool:
        """Return whether the export can say which bugs were open then. At least half of its closings need a date."""
        closed = self.export.closed
        if closed is None or moment > self.now + DAY:
            return False
        undated = closed & np.isnat(self.export.resolved)
        return bool(2 * undated.sum() <= closed.sum())

    def open_rows(self, version: str, moment: np.datetime64 | None) -> Array:
        """Mark a release's bugs that were open at `moment`. Any filter on versions or severities is ignored.

        A `moment` of None takes each bug's present status, so that a fix after the last report counts too.
        """
        export = self.export
        assert export.closed is not None
        was_open = ~export.closed
        if moment is not None:
            was_open = (export.created < moment) & (was_open | (export.resolved >= moment))
        passed_over = (export.roles["version"], export.roles.get("severity"))
        other_filters = [rows for column, rows in export.matches.items() if column not in passed_over]
        return np.logical_and.reduce([was_open, self.rows_of(version), *other_filters])


def close_of(day: date) -> np.datetime64:
    """Return the midnight at which a day ends."""
    return np.datetime64(day, "us") + DAY


@once_for_each
def _rows_by_release(data: FailureData) -> dict[str, Array]:
    """Return a cache of row numbers by release. It lives as long as the data, so it outlasts a change of ship date."""
    return {}


def _count_between(moments: Array, start: np.datetime64, stop: np.datetime64) -> int:
    """Return how many of the sorted `moments` come at or after `start`, and before `stop`."""
    return int(np.searchsorted(moments, stop) - np.searchsorted(moments, start))
