"""The constants that `python -m benchmarks.forecasts_fit` fits to real series."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    steady_odds: float
    peaked_odds: float
    """The prior odds of each of these trends against exponential decay."""
    upheaval_odds: float
    """Of each kind of recent upheaval, against each scenario that has none."""
    lasting_drift: float
    """The share of the past drift's variance that the future has."""
    least_drift: float
    """The variance that the future has besides, however calm the past was."""
    sag: float
    """The future's median log rate falls by this times its variance: real rates fall further than they rise."""
    surprise_odds: float
    """That the future wanders far more than anything in the past suggests."""


FITTED = Constants(
    steady_odds=18,
    peaked_odds=0.8,
    upheaval_odds=0.1,
    lasting_drift=0.3,
    least_drift=0.25,
    sag=1.7,
    surprise_odds=0.05,
)
