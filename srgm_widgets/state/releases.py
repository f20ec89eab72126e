"""The earlier releases of an analysis, and what they say of the use of this one."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..core.base.errors import NoEstimateError
from ..core.bugs.table import export_of
from ..core.failures import words
from ..core.failures.data import FailureData
from ..core.releases.first_use import FirstUse
from ..core.releases.history import Releases, evidence, first_use_of, length_of, ship_day
from ..core.releases.ship_dates import ShipDates, release_in_filter
from ..core.time.clock import SECONDS_IN, as_time
from .cache import Identity
from .store import cached

if TYPE_CHECKING:
    from .analysis import Analysis

NEXT_RELEASE = "the next release"


class Coming(NamedTuple):
    """The release that an analysis is about, among the others."""

    history: Releases
    version: str
    ship: date

    def first_use(self, duration: float, severities: list[str] | None = None) -> FirstUse:
        """`duration` is on the data's clock. Raises NoEstimateError if no earlier release has had that long."""
        return first_use_of(self.history, self.version, self.ship, self.length(duration), severities)

    def earlier(self, duration: float) -> list[str]:
        """Return the releases that the forecast rests on, which may be none."""
        try:
            return evidence(self.history, self.version, self.ship, self.length(duration)).versions
        except NoEstimateError:
            return []

    def length(self, duration: float) -> np.timedelta64:
        return length_of(duration * SECONDS_IN[self.history.data.unit or "days"])


def is_from_a_tracker(data: FailureData) -> bool:
    """Whether the rows are bugs. A bare list of dates may as well be the failures of a test that imitates use."""
    return data.bugs is not None and not export_of(data.bugs).roles.keys().isdisjoint(
        {"status", "resolved", "version"}
    )


def has_versions(data: FailureData) -> bool:
    return data.bugs is not None and "version" in export_of(data.bugs).roles


def ship_dates(analysis: Analysis) -> ShipDates:
    """Return the user's ship dates, or else the export's."""
    bugs = analysis.data.bugs
    if bugs is None or not has_versions(analysis.data):
        return {}
    return analysis.shipped or export_of(bugs).ship_dates


def coming_release(analysis: Analysis) -> Coming | None:
    """Return None without ship dates. A window's start is passed over, since the earlier releases lie before it."""
    if not (dates := ship_dates(analysis)):
        return None

    def build() -> Releases:
        return Releases(
            analysis.data if analysis.until is None else analysis.data.until(analysis.until), dates
        )

    key = Identity(analysis.data), analysis.until, tuple(dates.items())
    history, seen = cached(analysis, "releases", key, build), analysis.observed
    assert analysis.data.bugs is not None
    version = release_in_filter(export_of(analysis.data.bugs)) or NEXT_RELEASE
    planned = words.day(
        seen, seen.end if analysis.ship is None else max(float(as_time(seen, analysis.ship)), seen.end)
    )
    return Coming(history, version, _ship_day(ship_day(history, version), planned or date.max, analysis.ship))


def _ship_day(recorded: date | None, planned: date, given: object) -> date:
    """Return the recorded day of a release that has shipped. For one still to ship, the analysis's date comes first."""
    return recorded if recorded and (recorded <= planned or given is None) else planned
