"""Checks on the priors: what they expect to see, a cut that matters, and a conflict with the data.

A cut is a bound that is put on an improper prior, so that the posterior can be integrated.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..concerns.concern import Concern
from ..failures.data import FailureData
from ..mle.maximum import Maximum, maximize_likelihood
from ..models import Model
from ..nhpp.space import Axis
from ..numerics.logspace import quiet
from ..priors.choice import Priors, cut_support, known_values
from ..priors.families import Prior, Vague
from ..wording.text import number
from .grid import PosteriorGrid

_DECADE = np.log(10)
"""A factor of ten, as a step in a parameter's position."""
_NEGLIGIBLE = 1e-6
"""A cut matters if the decade beyond it would take more probability than this."""
_NEGLIGIBLE_IF_DYING = 1e-3
"""The same where the density is dying away, so that all further decades would add little more."""
_DYING_FACTOR = 3
"""The density is dying away if the decade within a cut holds over this many times the decade beyond it."""

_LEVEL = 0.99
"""The level of the two intervals that must meet, the prior's and the data's. It is high, so false alarms are rare."""
_HALF_CHI_SQUARE = 6.6349 / 2
"""The fall in log-likelihood that bounds a profile interval at that level."""

_CURVES = 21
_STRIDES = 1, 13, 5
"""Each parameter steps through its quantiles by its own stride, so that they are mixed evenly among the curves.

No stride shares a factor with the number of curves, so each quantile is used once.
"""


def cuts_that_matter(grid: PosteriorGrid) -> Iterator[Concern]:
    """Yield a concern for each cut in a prior's range on which the answers depend."""
    for axis in grid.space.axes:
        name = axis.parameter.name
        prior = grid.priors[name]
        assert isinstance(prior, Prior)
        uncut = axis.between(*prior._support)
        sides = (("lower", axis.low, uncut.low, -_DECADE), ("upper", axis.high, uncut.high, _DECADE))
        for side, cut, own_bound, outward in sides:
            if cut == own_bound:
                continue
            share = _share_beyond(grid, axis, cut, outward)
            if share:
                yield Concern(
                    "improper-posterior",
                    f"The posterior is improper, so {name} was cut off at "
                    f"{number(float(axis.value(np.array(cut))))}, and the answers depend on that: moving "
                    f"this {side} cut ten times further out would shift {number(100 * share, 2)}% of the "
                    "probability past it.",
                    f"Give {name} a proper prior, such as the default, or bounds of your own.",
                )


def _share_beyond(grid: PosteriorGrid, axis: Axis, cut: float, outward: float) -> float:
    """Return the probability that would lie past `cut` if it were moved by `outward`, or 0 if that is negligible."""
    share_just_inside = grid.share(axis.parameter.name, *sorted([cut, cut - outward]))
    # With next to nothing just inside the cut, a second quadrature is not worth its time.
    if share_just_inside < _NEGLIGIBLE / 1000:
        return 0.0
    axis_beyond = replace(axis, low=min(cut, cut + outward), high=max(cut, cut + outward))
    axes = tuple(axis_beyond if other is axis else other for other in grid.space.axes)
    grid_beyond = replace(grid, space=replace(grid.space, axes=axes))
    # This is beyond / (beyond + the whole grid), from the logarithms of the two integrals.
    share = float(special.expit(grid_beyond.rule.log_total - grid.rule.log_total))
    is_dying_away = share < share_just_inside / _DYING_FACTOR
    negligible = _NEGLIGIBLE_IF_DYING if is_dying_away else _NEGLIGIBLE
    return share if share > negligible else 0.0


def conflicts(grid: PosteriorGrid, given: Mapping[str, Any]) -> Iterator[Concern]:
    """Yield a concern for each `given` prior or known value that the data contradict.

    They do so if the prior's central 99% and the 99% profile-likelihood interval do not meet.
    """
    likelihood = grid.likelihood
    if not likelihood.data.n:
        return
    maxima: dict[tuple[str, ...], Maximum] = {}  # By the names of the parameters that are held fixed.
    for name, prior in grid.priors.items():
        if given.get(name) is None:
            continue
        # A prior is judged with the known values held fixed. A known value is judged against a free fit.
        fixed = known_values(grid.priors) if isinstance(prior, Prior) else {}
        if tuple(fixed) not in maxima:
            maxima[tuple(fixed)] = maximize_likelihood(likelihood, fixed)
        maximum = maxima[tuple(fixed)]
        favoured = float(maximum.params()[name])
        low, high = _claimed_range(prior)
        if low <= favoured <= high:
            continue
        nearest = maximize_likelihood(likelihood, fixed | {name: float(np.clip(favoured, low, high))})
        fall = grid.power * (maximum.optimum.value - nearest.optimum.value)
        if fall > _HALF_CHI_SQUARE:
            yield _conflict(name, prior, favoured, is_estimate=maximum.exists)


def _claimed_range(prior: Prior | float) -> tuple[float, float]:
    """Return the values that a prior allows: its central 99%, an improper prior's bounds, or a known value."""
    if not isinstance(prior, Prior):
        return prior, prior
    return prior.interval(_LEVEL) if prior.proper else prior._support


def _conflict(name: str, prior: Prior | float, favoured: float, *, is_estimate: bool) -> Concern:
    """Return the concern that the data favour another value. If that is no estimate, only its direction is given."""
    low, high = _claimed_range(prior)
    if isinstance(prior, Prior):
        claim = f"The prior puts {name} between {number(low)} and {number(high)}"
        if prior.proper:
            claim += f" ({_LEVEL:.0%} sure)"
    else:
        claim = f"{name} is taken as known to be {number(prior)}"
    if is_estimate:
        values = f"about {number(favoured)}"
    elif favoured > high:
        values = "much higher values"
    else:
        values = "much lower values"
    return Concern(
        "prior-conflict",
        f"{claim}, but the data point to {values}.",
        "Check it and its time unit, or compare with the default prior.",
    )


@quiet
def implied_curves(model: Model, priors: Priors, data: FailureData, times: Array) -> Array:
    """Return mean-value curves spread evenly over the priors, with a row for each curve and a column for each time.

    They use fixed quantiles, so they glide as a prior changes. An improper prior on alpha says nothing
    about height, so its curves are drawn through the observed total.
    """
    steps = np.arange(_CURVES)[:, None]
    alpha_chances, *other_chances = ((steps * stride % _CURVES + 0.5) / _CURVES for stride in _STRIDES)
    params = {}
    for parameter, chances in zip(model.parameters, other_chances, strict=False):
        prior = priors[parameter.name]
        if isinstance(prior, Vague):
            # An improper prior has quantiles only once it is cut off.
            prior = type(prior)(*cut_support(parameter, prior, data.end))
        values = _quantiles(prior, chances)
        # A low quantile may underflow to 0, or a scipy prior reach below it.
        params[parameter.name] = values if parameter.signed else np.maximum(values, 1e-100)
    # Adding 0 * steps gives a row for each curve even if G has no parameters.
    log_G = model.log_G(times + 0 * steps, **params)
    alpha = priors["alpha"]
    if isinstance(alpha, Prior) and not alpha.proper:
        return data.n * np.exp(log_G - model.log_G(np.array(data.end), **params))
    return _quantiles(alpha, alpha_chances) * np.exp(log_G)


def _quantiles(prior: Prior | float, chances: Array) -> Array:
    """Return the prior's quantiles. A known value is its own quantile at every probability."""
    return np.asarray(prior.ppf(chances)) if isinstance(prior, Prior) else np.full(chances.shape, prior)
