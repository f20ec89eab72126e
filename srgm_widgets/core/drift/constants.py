"""The constants that `python -m benchmarks.forecasts_fit` fits to real series."""

from __future__ import annotations

from typing import NamedTuple


class Constants(NamedTuple):
    lasting_drift: float
    """The share of the past drift's variance that the future has."""
    least_drift: float
    """The variance that the future has besides, however calm the past was."""
    sag: float
    """The future's median log rate falls by this times its variance: real rates fall further than they rise."""
    surprise_odds: float
    """That the future wanders far more than anything in the past suggests."""


FITTED = Constants(lasting_drift=0.3, least_drift=0.25, sag=1.7, surprise_odds=0.08)
