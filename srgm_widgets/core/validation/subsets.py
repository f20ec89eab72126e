"""The subsets of some covariates side by side, for one model."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.errors import DataError, NoEstimateError
from ..covariates.fitting import fit_covariates
from ..covariates.likelihood import CovariateLikelihood, covariate_names
from ..failures.data import FailureCounts, FailureData, require_data
from ..failures.effort import covariate
from ..models import BUILT_IN, Model, ModelLike, get_model, get_models
from ..numerics.logspace import quiet
from .comparison import TRAINING_SHARE, held_out

MOST_SUBSETS = 64


class SubsetScore(NamedTuple):
    """NaN stands for a figure that does not exist."""

    covariates: tuple[str, ...]
    loglik: float = np.nan
    aic: float = np.nan
    bic: float = np.nan
    holdout_error: float = np.nan
    """As in `compare`. The forecast is told the covariates' real values in the part held out."""
    reason: str = ""
    """Why there is no estimate."""


class SubsetRanking(NamedTuple):
    rows: tuple[SubsetScore, ...]
    """By AIC, the best first, and those with none last."""
    note: str
    """What was left out, if there were too many subsets."""

    @property
    def by_holdout(self) -> tuple[SubsetScore, ...]:
        return tuple(sorted(self.rows, key=lambda row: _missing_last(row.holdout_error)))


def rank_subsets(
    data: FailureData, model: ModelLike, covariates: Iterable[str] | None = None
) -> SubsetRanking:
    """Every subset of `covariates`, by default all the columns. Of more than six, only the small subsets."""
    names = covariate_names(require_data(data), data.covariates if covariates is None else covariates)
    assert isinstance(data, FailureCounts)
    chosen, totals = (
        get_model(model),
        itertools.accumulate(math.comb(len(names), k) for k in range(len(names) + 1)),
    )
    largest = max(sum(total <= MOST_SUBSETS for total in totals) - 1, 1)
    subsets = (subset for size in range(largest + 1) for subset in itertools.combinations(names, size))
    rows = sorted(
        (_score(data, chosen, subset) for subset in subsets), key=lambda row: _missing_last(row.aic)
    )
    note = f"Only subsets of up to {largest} of the {len(names)} columns are ranked. Choose fewer to see them all."
    return SubsetRanking(tuple(rows), note if largest < len(names) else "")


def best_model(data: FailureData) -> Model | None:
    """By BIC, with all the columns; None if no model can be fitted so, or there are too many to rank in full.

    A model that is chosen without them takes the ups and downs of the effort for the shape of the curve.
    """
    if 2 ** len(data.covariates) > MOST_SUBSETS:
        return None  # Sixteen fits with twenty columns would take a minute.
    scores = {}
    for model in get_models(BUILT_IN):
        with suppress(DataError, NoEstimateError):
            scores[model] = fit_covariates(data, model, data.covariates).bic
    # Goel-Okumoto and Cox-Lewis can be the same curve. The first listed wins, whatever the rounding.
    return next((model for model in scores if scores[model] < min(scores.values()) + 1e-6), None)


def _missing_last(score: float) -> tuple[bool, float]:
    return (True, 0) if math.isnan(score) else (False, score)


def _score(data: FailureCounts, model: Model, names: tuple[str, ...]) -> SubsetScore:
    error = np.nan
    with suppress(DataError, NoEstimateError):
        error = _holdout_error(data, model, names)
    try:
        found = fit_covariates(data, model, names)
    except (DataError, NoEstimateError) as refusal:
        return SubsetScore(names, holdout_error=error, reason=str(refusal))
    return SubsetScore(names, found.loglik, found.aic, found.bic, error)


@quiet
def _holdout_error(data: FailureCounts, model: Model, names: tuple[str, ...]) -> float:
    """Where the early data give no maximum, the curve that their likelihood tends to is used."""
    early = data.until(TRAINING_SHARE * data.end)
    times, totals = held_out(data, early)
    columns = np.reshape([covariate(data.covariates, name) for name in names], (-1, data.ends.size)).T
    likelihood = CovariateLikelihood(early, model, names)
    widths = np.diff(times, prepend=early.end)
    further = likelihood.further(likelihood.peak().point[:, None], widths, columns[early.ends.size :])
    return float(np.sqrt(np.mean((early.n + further[:, 0] - totals) ** 2)))
