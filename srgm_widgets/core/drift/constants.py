"""The constants of the recommended forecast that are fitted to real data."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    """How the rate goes on after the test. Fitted to real series by `python -m benchmarks.forecasts_fit`."""

    lasting_drift: float
    """The share of the past drift's variance that carries over into the future."""
    least_drift: float
    """A variance that is added to the future drift, however calm the past was."""
    easing: float
    """Faults go on being fixed, so a rate with no trend falls as time^-easing. A drifting rate falls faster."""
    surprise_odds: float
    """The odds that the future wanders far more than anything in the past suggests."""


FITTED = Constants(lasting_drift=0.45, least_drift=0.1, easing=0.42, surprise_odds=0.066)


class Rush(NamedTuple):
    """A rush of reports before shipping. Its height is fitted by `python -m benchmarks.releases_fit`."""

    odds: float
    """The odds of a rush, where the rate of a new release shows no trend.

    The odds are set to 1, not fitted. Real releases cannot settle them: a lower, almost certain rush scores as well.
    """
    height: float
    """By how much the log rate rises in a rush."""


RUSH = Rush(odds=1.0, height=0.76)
