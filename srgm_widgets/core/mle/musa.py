"""The estimates of Musa's two models, in his notation."""

from __future__ import annotations

from .estimate import Estimate
from .fitting import Fit


def musa_notation(found: object) -> dict[str, Estimate]:
    """Has lambda0, with nu0 for the basic model or theta for the logarithmic one; otherwise empty."""
    if not isinstance(found, Fit) or found.model.name not in ("goel-okumoto", "musa-okumoto"):
        return {}
    initial = {"lambda0": found.function(_initial_intensity, "Initial failure intensity (λ₀)")}
    if found.model.name == "goel-okumoto":
        return initial | {"nu0": found.function(_total_failures, "Total failures (ν₀)")}
    return initial | {"theta": found.function(_decay, "Intensity decay per failure (θ)")}


def _initial_intensity(alpha: float, beta: float) -> float:
    return alpha * beta


def _total_failures(alpha: float, beta: float) -> float:
    return alpha


def _decay(alpha: float, beta: float) -> float:
    return 1 / alpha
