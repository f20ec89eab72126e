"""From the priors that the user gave, or left out, to one for each parameter."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

from ..models import ALPHA, Model, Parameter, parameter_of
from .families import Flat, FromScipy, Gamma, LogNormal, Normal, Prior, Reciprocal, Vague

Priors: TypeAlias = Mapping[str, Prior | float]
"""A number stands for a known value."""


def default_prior(parameter: Parameter, end: float) -> Prior:
    """Weak, and the same whatever the time unit."""
    if parameter.name == "alpha":
        return Reciprocal()
    unit = 1 / end if parameter.rate else 1.0
    if parameter.signed:
        return Normal(parameter.median * unit, parameter.sigma * unit)
    return LogNormal(parameter.median * unit, parameter.sigma)


def choose_priors(model: Model, end: float, given: Mapping[str, Any]) -> dict[str, Prior | float]:
    parameters = {parameter.name: parameter for parameter in (ALPHA, *model.parameters)}
    for name in given:
        parameter_of(model, name)
    return {
        name: default_prior(parameter, end) if given.get(name) is None else _checked(given[name], parameter)
        for name, parameter in parameters.items()
    }


def known_values(priors: Priors) -> dict[str, float]:
    return {name: prior for name, prior in priors.items() if not isinstance(prior, Prior)}


def cut_support(parameter: Parameter, prior: Prior, end: float, *, cut: bool = False) -> tuple[float, float]:
    """The prior's support, cut off on each side that has no bound if the prior is improper, or if asked."""
    low, high = prior._support
    if prior.proper and not cut:
        return low, high
    cut_low, cut_high = (1e-3 / end, 1e6 / end) if parameter.rate else (1e-2, 1e2)
    # A cut gives way to a bound of the user's that lies near or beyond it.
    if not parameter.signed:
        low = low if low > 0 else min(cut_low, high / 1000)
    elif low == -math.inf or (isinstance(prior, Flat) and prior.low is None):
        low = -cut_high
    return low, high if high < math.inf else max(cut_high, low * 1000)


def _checked(prior: Any, parameter: Parameter) -> Prior | float:
    name = parameter.name
    if isinstance(prior, Real) and not isinstance(prior, bool):
        value = float(prior)
        if not math.isfinite(value) or (value <= 0 and not parameter.signed):
            raise ValueError(
                f"A known {name} must be a {'finite' if parameter.signed else 'positive'} number."
            )
        return value
    if all(hasattr(prior, attribute) for attribute in ("logpdf", "dist", "args")):
        prior = FromScipy(prior)
    if name == "alpha" and not isinstance(prior, Gamma | Vague):
        raise ValueError(f"The prior on alpha must be Gamma, Reciprocal, Flat or a number, not {prior!r}.")
    if not isinstance(prior, Prior):
        raise ValueError(
            f"The prior on {name} must be Gamma, LogNormal, Reciprocal, Flat, a number or a frozen "
            f"continuous scipy.stats distribution, not {prior!r}."
        )
    low, high = prior._support
    if not parameter.signed and (not high > 0 or (isinstance(prior, Vague | Normal) and low < 0)):
        raise ValueError(f"{name} is positive, so its prior cannot be {prior}.")
    return prior
