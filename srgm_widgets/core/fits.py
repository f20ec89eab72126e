"""The entry point to maximum likelihood, for every kind of model."""

from __future__ import annotations

from .data import FailureData, require_data
from .gaps.fitting import GapFit, fit_gaps
from .gaps.models import gap_model
from .mle import fitting
from .mle.fitting import Fit
from .models import ModelLike


def fit(data: FailureData, model: ModelLike) -> Fit | GapFit:
    """The maximum-likelihood fit of a model.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    model : str or Model
        One of `model_names()`, or a model of your own. For failure times, also "jelinski-moranda",
        "geometric" or "littlewood-verrall".

    Returns
    -------
    Fit or GapFit
        The estimates, and confidence intervals for anything that follows from them.

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum. The message says why, and what to try.

    Examples
    --------
    >>> found = srgm.fit(srgm.datasets.load("xie"), "goel-okumoto")
    >>> round(found.params["alpha"], 1)
    33.4
    """
    if of_gaps := gap_model(model):
        return fit_gaps(require_data(data), of_gaps)
    return fitting.fit(data, model)
