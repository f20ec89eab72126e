"""What the priors expect to see, before any data."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..data import FailureData
from ..models import Model
from ..numerics.logspace import quiet
from ..prior_choice import Priors, cut_support
from ..priors import Prior, Vague

_CURVES = 21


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
