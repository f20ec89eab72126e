"""From the priors that the user gave, or left out, to one for each parameter."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeAlias

from ..models import ALPHA, Model, Parameter, parameter_of
from .families import Flat, FromScipy, Gamma, LogNormal, Normal, Prior, Reciprocal, Vague

Priors: TypeAlias = Mapping[str, Prior | float]
"""The prior on each parameter, by name. A number stands for a known value."""

# An improper prior can leave the posterior with an infinite total, so it is cut off at these values.
_RATE_CUTS = 1e-3, 1e6
"""The cuts for a rate parameter, as values of rate × the length of the test."""
_SHAPE_CUTS = 1e-2, 1e2
_LEAST_RANGE = 1000
"""If the user has bounded one side, the cut on the other side is at least this factor away from that bound."""


def default_prior(parameter: Parameter, end: float) -> Prior:
    """Return a weak prior. A rate's prior scales with the test's length `end`, so the time unit does not matter."""
    if parameter.name == "alpha":
        return Reciprocal()
    unit = 1 / end if parameter.rate else 1.0
    if parameter.signed:
        return Normal(parameter.median * unit, parameter.sigma * unit)
    return LogNormal(parameter.median * unit, parameter.sigma)


def choose_priors(model: Model, end: float, given: Mapping[str, Any]) -> dict[str, Prior | float]:
    """Return a prior for every parameter: the `given` one, checked, or the default where it is missing or None."""
    for name in given:
        parameter_of(model, name)  # Raises an error if the model has no such parameter.
    priors: dict[str, Prior | float] = {}
    for parameter in (ALPHA, *model.parameters):
        prior = given.get(parameter.name)
        priors[parameter.name] = (
            default_prior(parameter, end) if prior is None else _checked(prior, parameter)
        )
    return priors


def known_values(priors: Priors) -> dict[str, float]:
    """Return the parameters that are given as numbers, by name."""
    return {name: prior for name, prior in priors.items() if not isinstance(prior, Prior)}


def cut_support(parameter: Parameter, prior: Prior, end: float, *, cut: bool = False) -> tuple[float, float]:
    """Return the range of values to integrate over.

    It is the prior's support. If the prior is improper, or if `cut` is true, each side without a bound is cut off.
    """
    low, high = prior._support
    if prior.proper and not cut:
        return low, high
    if parameter.rate:
        cut_low, cut_high = (bound / end for bound in _RATE_CUTS)
    else:
        cut_low, cut_high = _SHAPE_CUTS

    if parameter.signed:
        # Flat() reports 0 as its lower end, but for a signed parameter it means the whole line.
        is_open_below = low == -math.inf or (isinstance(prior, Flat) and prior.low is None)
        if is_open_below:
            low = -cut_high
    elif not low > 0:
        low = min(cut_low, high / _LEAST_RANGE)
    if not high < math.inf:
        high = max(cut_high, low * _LEAST_RANGE)
    return low, high


def _checked(prior: Any, parameter: Parameter) -> Prior | float:
    """Return what the user gave as a prior or a known value, or raise ValueError if it does not suit the parameter."""
    name = parameter.name
    if isinstance(prior, Real) and not isinstance(prior, bool):
        return _checked_value(float(prior), parameter)
    # A scipy distribution is recognised by its attributes, since scipy.stats is slow to import.
    is_from_scipy = all(hasattr(prior, attribute) for attribute in ("logpdf", "dist", "args"))
    if is_from_scipy:
        prior = FromScipy(prior)
    # Only under these families is the posterior of alpha a gamma, which every answer relies on.
    if name == "alpha" and not isinstance(prior, Gamma | Vague):
        raise ValueError(f"The prior on alpha must be Gamma, Reciprocal, Flat or a number, not {prior!r}.")
    if not isinstance(prior, Prior):
        raise ValueError(
            f"The prior on {name} must be Gamma, LogNormal, Reciprocal, Flat, a number or a frozen "
            f"continuous scipy.stats distribution, not {prior!r}."
        )
    low, high = prior._support
    allows_positive = high > 0
    # A scipy distribution may reach below 0: only its positive part is used.
    asks_for_negative = isinstance(prior, Vague | Normal) and low < 0
    if not parameter.signed and (asks_for_negative or not allows_positive):
        raise ValueError(f"{name} is positive, so its prior cannot be {prior}.")
    return prior


def _checked_value(value: float, parameter: Parameter) -> float:
    """Return a known value, or raise ValueError if the parameter cannot take it."""
    if math.isfinite(value) and (value > 0 or parameter.signed):
        return value
    kind = "finite" if parameter.signed else "positive"
    raise ValueError(f"A known {parameter.name} must be a {kind} number.")
