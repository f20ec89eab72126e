"""The earlier releases in an analysis's data, and the forecast that they give of the coming release's use."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..core.base.errors import NoEstimateError
from ..core.bugs.table import export_of
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.releases.first_use import FirstUse
from ..core.releases.history import Releases, evidence, first_use_of, ship_day, time_in_use
from ..core.releases.ship_dates import ShipDates, release_in_filter
from ..core.time.clock import SECONDS_IN, as_time
from .cache import Identity
from .store import cached, rewound_data

if TYPE_CHECKING:
    from .analysis import Analysis

NEXT_RELEASE = "the next release"


class Coming(NamedTuple):
    """The release that an analysis is about, with its ship date and the history of all the releases."""

    history: Releases
    version: str
    ship: date

    def first_use(self, duration: float, severities: list[str] | None = None) -> FirstUse:
        """Return the forecast for this release's first `duration` in use. `duration` is in the data's unit.

        Raises NoEstimateError if no earlier release has been in use for that long.
        """
        return first_use_of(self.history, self.version, self.ship, self.length(duration), severities)

    def earlier(self, duration: float) -> list[str]:
        """Return the releases that the forecast rests on, which may be none."""
        try:
            return evidence(self.history, self.version, self.ship, self.length(duration)).versions
        except NoEstimateError:
            return []

    def length(self, duration: float) -> np.timedelta64:
        """Return a duration on the data's clock as a length of calendar time."""
        return time_in_use(duration * SECONDS_IN[self.history.data.unit or "days"])


def is_from_a_tracker(data: FailureData) -> bool:
    """Return whether the rows are a tracker's bugs.

    A bare list of dates does not count, since it may as well hold the failures of a test that imitates use.
    """
    if data.bugs is None:
        return False
    roles = export_of(data.bugs).roles
    return any(role in roles for role in ("status", "resolved", "version"))


def has_versions(data: FailureData) -> bool:
    """Return whether the data have a table of bugs that says which release each affects."""
    return data.bugs is not None and "version" in export_of(data.bugs).roles


def ship_dates(analysis: Analysis) -> ShipDates:
    """Return the user's ship dates, or else the export's."""
    bugs = analysis.data.bugs
    if bugs is None or not has_versions(analysis.data):
        return {}
    return analysis.shipped or export_of(bugs).ship_dates


def coming_release(analysis: Analysis) -> Coming | None:
    """Return the release that the analysis is about, among the earlier ones. Without ship dates, return None."""
    if not (dates := ship_dates(analysis)):
        return None

    def build() -> Releases:
        # The start of any window is ignored, since the earlier releases lie before it.
        return Releases(rewound_data(analysis), dates)

    key = Identity(analysis.data), analysis.until, tuple(dates.items())
    history = cached(analysis, "releases", key, build)
    assert analysis.data.bugs is not None
    version = release_in_filter(export_of(analysis.data.bugs)) or NEXT_RELEASE
    return Coming(history, version, _ship_day(analysis, ship_day(history, version)))


def _ship_day(analysis: Analysis, recorded: date | None) -> date:
    """Return the day on which the release ships. `recorded` is its day in the list of ship dates, or None.

    The recorded day holds unless the user has planned an earlier one.
    """
    data = analysis.observed
    if analysis.ship is None:
        return recorded or words.day(data, data.end) or date.max
    planned_time = max(float(as_time(data, analysis.ship)), data.end)
    planned = words.day(data, planned_time) or date.max
    return min(recorded, planned) if recorded else planned
