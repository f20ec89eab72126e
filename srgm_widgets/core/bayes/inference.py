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
    """Return one model's posterior, or raise NoEstimateError if the data and priors give none.

    `power` and `frailty_variance` make it robust; see `PosteriorGrid`.
    """
    alpha = priors["alpha"]
    # With no failures, the 1/alpha prior leaves an infinite weight near 0 unless it has a lower bound.
    if not likelihood.data.n and isinstance(alpha, Reciprocal) and not alpha.low:
        raise NoEstimateError(
            "With no failures, the data cannot say how many faults there are. Choose one model, and give "
            "the range of faults that you expect as its prior: a gamma prior on alpha, in place of the default."
        )
    space = space_for(likelihood, priors)
    grid = PosteriorGrid(
        likelihood, priors, space, power, frailty_variance, tapered=_needs_taper(likelihood, priors)
    )
    if space.axes and not np.isfinite(grid.rule.log_total):
        raise NoEstimateError(
            f"Under the {likelihood.model.title} model, these priors leave no parameter values that could "
            "have produced the data. Check the priors and their time unit, or use the default priors."
        )
    if isinstance(alpha, Flat) and not alpha.proper and grid.reaches_limit:
        # A flat prior on alpha favours small values of G so strongly that even proper priors may not keep
        # the other parameters in range. So those priors are cut off too.
        return replace(grid, space=space_for(likelihood, priors, cut_all=True))
    return grid


def infer_robustly(members: Sequence[tuple[Likelihood, Priors]]) -> list[PosteriorGrid]:
    """Return a posterior for each likelihood and its priors, allowing for failures that cluster.

    All likelihoods are raised to the same power, so their marginal likelihoods stay comparable.
    """
    clustering = overdispersion([likelihood for likelihood, _ in members])
    power = 1 / clustering.dispersion
    return [infer(likelihood, priors, power, clustering.frailty_variance) for likelihood, priors in members]


def space_for(likelihood: Likelihood, priors: Priors, *, cut_all: bool = False) -> Space:
    """Return the space of the unknown parameters of G, bounded by their priors' supports.

    Improper priors are cut off, and with `cut_all` so are proper ones.
    """
    whole = Space.of(likelihood.model, likelihood.data.end, known_values(priors))
    axes = tuple(_bounded(axis, priors[axis.parameter.name], cut_all) for axis in whole.axes)
    return Space(axes, whole.known)


def _needs_taper(likelihood: Likelihood, priors: Priors) -> bool:
    """Return whether to rule out curves under which next to none of the faults have been found.

    A free shape lets a curve explode just after the test. Such a curve needs a vast number of faults, which
    the 1/alpha prior does not penalise. Priors that the user chose are left as they are.
    """
    model = likelihood.model
    has_shape = len(model.parameters) == 2
    return has_shape and model.finite and priors == choose_priors(model, likelihood.data.end, {})


def _bounded(axis: Axis, prior: Prior | float, cut: bool) -> Axis:
    """Return the axis, confined to the prior's support after any cut."""
    assert isinstance(prior, Prior)
    return axis.between(*cut_support(axis.parameter, prior, axis.end, cut=cut))
