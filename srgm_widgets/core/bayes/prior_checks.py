"""Checks on the priors: what they expect to see, a cut that matters, and a conflict with the data."""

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

_NEGLIGIBLE = 1e-6
_LEVEL = 0.99
_HALF_CHI_SQUARE = 6.6349 / 2
"""The fall in log-likelihood that bounds a profile interval at that level."""
_CURVES = 21


def cuts_that_matter(grid: PosteriorGrid) -> Iterator[Concern]:
    for axis in grid.space.axes:
        name, prior = axis.parameter.name, grid.priors[axis.parameter.name]
        assert isinstance(prior, Prior)
        own, decade = axis.between(*prior._support), np.log(10)
        sides = (("lower", axis.low, own.low, -decade), ("upper", axis.high, own.high, decade))
        for side, cut, own_bound, outward in sides:
            if cut != own_bound and (share := _share_beyond(grid, axis, cut, outward)):
                yield Concern(
                    "improper-posterior",
                    f"The posterior is improper, so {name} was cut off at "
                    f"{number(float(axis.value(np.array(cut))))}, and the answers depend on that: moving "
                    f"this {side} cut ten times further out would shift {number(100 * share, 2)}% of the "
                    "probability past it.",
                    f"Give {name} a proper prior, such as the default, or bounds of your own.",
                )


def _share_beyond(grid: PosteriorGrid, axis: Axis, cut: float, outward: float) -> float:
    """The probability that one more decade would take, or 0 if that is of no account."""
    within = grid.share(axis.parameter.name, *sorted([cut, cut - outward]))
    if within < _NEGLIGIBLE / 1000:
        return 0.0
    beyond = replace(axis, low=min(cut, cut + outward), high=max(cut, cut + outward))
    space = replace(grid.space, axes=tuple(beyond if other is axis else other for other in grid.space.axes))
    share = float(special.expit(replace(grid, space=space).rule.log_total - grid.rule.log_total))
    dying_away = share < within / 3
    return share if share > (1e-3 if dying_away else _NEGLIGIBLE) else 0.0


def conflicts(grid: PosteriorGrid, given: Mapping[str, Any]) -> Iterator[Concern]:
    """A given prior conflicts if its central 99% and the 99% profile-likelihood interval do not meet."""
    likelihood, known = grid.likelihood, known_values(grid.priors)
    maxima: dict[tuple[str, ...], Maximum] = {}
    for name, prior in grid.priors.items():
        if given.get(name) is None or not likelihood.data.n:
            continue
        if isinstance(prior, Prior):
            low, high = prior.interval(_LEVEL) if prior.proper else prior._support
            claim = f"The prior puts {name} between {number(low)} and {number(high)}"
            claim += f" ({_LEVEL:.0%} sure)" if prior.proper else ""
            others = known
        else:
            low, high, claim, others = prior, prior, f"{name} is taken as known to be {number(prior)}", {}
        key = tuple(others)
        maximum = maxima[key] = maxima.get(key) or maximize_likelihood(likelihood, others)
        favoured = float(maximum.params()[name])
        if low <= favoured <= high:
            continue
        nearest = maximize_likelihood(likelihood, others | {name: float(np.clip(favoured, low, high))})
        if grid.power * (maximum.optimum.value - nearest.optimum.value) > _HALF_CHI_SQUARE:
            vaguely = "much higher values" if favoured > high else "much lower values"
            yield Concern(
                "prior-conflict",
                f"{claim}, but the data point to {f'about {number(favoured)}' if maximum.exists else vaguely}.",
                "Check it and its time unit, or compare with the default prior.",
            )


@quiet
def implied_curves(model: Model, priors: Priors, data: FailureData, times: Array) -> Array:
    """Mean-value curves spread evenly over the priors, one to a line.

    They use fixed quantiles, so they glide as a prior changes. An improper prior on alpha says nothing
    about height, so its curves are drawn through the observed total.
    """
    steps = np.arange(_CURVES)[:, None]
    for_alpha, *for_others = ((steps * stride % _CURVES + 0.5) / _CURVES for stride in (1, 13, 5))
    params = {}
    for parameter, chances in zip(model.parameters, for_others, strict=False):
        prior = priors[parameter.name]
        if isinstance(prior, Vague):
            prior = type(prior)(*cut_support(parameter, prior, data.end))
        params[parameter.name] = _quantiles(prior, chances)
        if not parameter.signed:
            params[parameter.name] = np.maximum(params[parameter.name], 1e-100)
    log_G, alpha = model.log_G(times + 0 * steps, **params), priors["alpha"]
    if isinstance(alpha, Prior) and not alpha.proper:
        return data.n * np.exp(log_G - model.log_G(np.array(data.end), **params))
    return _quantiles(alpha, for_alpha) * np.exp(log_G)


def _quantiles(prior: Prior | float, chances: Array) -> Array:
    return np.asarray(prior.ppf(chances)) if isinstance(prior, Prior) else np.full(chances.shape, prior)
