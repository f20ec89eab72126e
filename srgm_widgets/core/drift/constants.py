"""The constants that `python -m benchmarks.forecasts_fit` fits to real series."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    steady_odds: float
    slowing_odds: float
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


FITTED = Constants(
    steady_odds=5,
    slowing_odds=4,
    peaked_odds=1.3,
    upheaval_odds=0.1,
    lasting_drift=0.5,
    least_drift=0.15,
    sag=1,
)
