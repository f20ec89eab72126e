"""From data, a model and priors to the posterior that they imply."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.errors import NoEstimateError
from ..nhpp.likelihood import Likelihood
from ..nhpp.space import Axis, Space
from ..priors.choice import Priors, choose_priors, cut_support, known_values
from ..priors.families import Flat, Prior, Reciprocal
from .grid import PosteriorGrid
from .overdispersion import overdispersion


def infer(
    likelihood: Likelihood, priors: Priors, power: float = 1.0, frailty_variance: float = 0.0
) -> PosteriorGrid:
    alpha = priors["alpha"]
    if not likelihood.data.n and isinstance(alpha, Reciprocal) and not alpha.low:
        raise NoEstimateError(
            "With no failures, the data cannot say how many faults there are. Choose one model, and give "
            "the range of faults that you expect as its prior: a gamma prior on alpha, in place of the default."
        )
    grid = PosteriorGrid(
        likelihood,
        priors,
        space_for(likelihood, priors),
        power,
        frailty_variance,
        _needs_taper(likelihood, priors),
    )
    if grid.space.axes and not np.isfinite(grid.rule.log_total):
        raise NoEstimateError(
            f"Under the {likelihood.model.title} model, these priors leave no parameter values that could "
            "have produced the data. Check the priors and their time unit, or use the default priors."
        )
    if isinstance(alpha, Flat) and not alpha.proper and grid.reaches_limit:
        # A flat alpha rewards small values of G so richly that even a proper prior may not hold them.
        return replace(grid, space=space_for(likelihood, priors, cut_all=True))
    return grid


def infer_robustly(members: Sequence[tuple[Likelihood, Priors]]) -> list[PosteriorGrid]:
    """All models are tempered alike, so their marginal likelihoods stay comparable."""
    found = overdispersion([likelihood for likelihood, _ in members])
    return [infer(*member, 1 / found.dispersion, found.frailty_variance) for member in members]


def space_for(likelihood: Likelihood, priors: Priors, *, cut_all: bool = False) -> Space:
    """Axes bounded by the priors' supports, with improper priors cut off."""
    whole = Space.of(likelihood.model, likelihood.data.end, known_values(priors))
    return Space(
        tuple(_bounded(axis, priors[axis.parameter.name], cut_all) for axis in whole.axes), whole.known
    )


def _needs_taper(likelihood: Likelihood, priors: Priors) -> bool:
    """A free shape lets a curve explode just after the test, and 1/alpha puts no price on the faults it needs."""
    model = likelihood.model
    return (
        len(model.parameters) == 2
        and model.finite
        and priors == choose_priors(model, likelihood.data.end, {})
    )


def _bounded(axis: Axis, prior: Prior | float, cut: bool) -> Axis:
    assert isinstance(prior, Prior)
    return axis.between(*cut_support(axis.parameter, prior, axis.end, cut=cut))
