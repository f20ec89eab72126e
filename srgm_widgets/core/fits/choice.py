"""The entry point to maximum likelihood, for every kind of model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import overload

from ..base.errors import DataError
from ..covariates.fitting import CovariateFit, fit_covariates
from ..failures.data import FailureData, require_data
from ..gaps.fitting import GapFit, fit_gaps
from ..gaps.models import gap_model
from ..mle import fitting
from ..mle.fitting import Fit
from ..models import ModelLike, get_model


@overload
def fit(data: FailureData, model: ModelLike, *, covariates: None = None) -> Fit | GapFit: ...
@overload
def fit(data: FailureData, model: ModelLike, *, covariates: Iterable[str]) -> CovariateFit: ...
def fit(
    data: FailureData, model: ModelLike, *, covariates: Iterable[str] | None = None
) -> Fit | GapFit | CovariateFit:
    """Fit a model by maximum likelihood.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    model : str or Model
        One of `model_names()`, or a model of your own. For failure times, also "jelinski-moranda",
        "geometric" or "littlewood-verrall".
    covariates : list of str, optional
        For counts: the columns of `data.covariates` that set the speed of testing in each interval.

    Returns
    -------
    Fit, GapFit or CovariateFit
        The estimates, and confidence intervals for anything that follows from them.

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum. The message says why, and what to try.

    Examples
    --------
    >>> fitted = srgm.fit(srgm.datasets.load("xie"), "goel-okumoto")
    >>> round(fitted.params["alpha"], 1)
    33.4
    """
    model_of_gaps = gap_model(model)
    if covariates is not None:
        if model_of_gaps:
            raise DataError(
                f"The {model_of_gaps.title} model takes no covariates. Use one such as Goel-Okumoto."
            )
        return fit_covariates(require_data(data), get_model(model), covariates)
    if model_of_gaps:
        return fit_gaps(require_data(data), model_of_gaps)
    return fitting.fit(data, model)
