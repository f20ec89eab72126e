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
from ..covariates.likelihood import CovariateLikelihood, covariate_columns, covariate_names
from ..failures.data import FailureCounts, FailureData, require_data
from ..models import BUILT_IN, Model, ModelLike, get_model, get_models
from ..numerics.logspace import quiet
from .comparison import TRAINING_SHARE, held_out

MOST_SUBSETS = 64
"""The most subsets to rank, since each takes two fits. It is enough for every subset of six columns."""


class SubsetScore(NamedTuple):
    """The scores of one subset of the covariates. NaN stands for a figure that does not exist."""

    covariates: tuple[str, ...]
    loglik: float = np.nan
    aic: float = np.nan
    bic: float = np.nan
    holdout_error: float = np.nan
    """The same measure as in `compare`. The forecast is told the covariates' real values in the part held out."""
    reason: str = ""
    """Why there is no estimate."""


class SubsetRanking(NamedTuple):
    """The subsets of the covariates, ranked under one model."""

    rows: tuple[SubsetScore, ...]
    """The subsets in order of AIC, the best first. Those with no estimate come last."""
    note: str
    """What was left out, if there were too many subsets."""

    @property
    def by_holdout(self) -> tuple[SubsetScore, ...]:
        """The rows in order of hold-out error, the best first."""
        return tuple(sorted(self.rows, key=lambda row: _missing_last(row.holdout_error)))


def rank_subsets(
    data: FailureData, model: ModelLike, covariates: Iterable[str] | None = None
) -> SubsetRanking:
    """Fit and rank every subset of `covariates`, by default all the columns. Above six, rank only small subsets."""
    names = covariate_names(require_data(data), data.covariates if covariates is None else covariates)
    assert isinstance(data, FailureCounts)
    chosen = get_model(model)
    largest = _largest_subset(len(names))
    rows = []
    for size in range(largest + 1):
        rows += [_score(data, chosen, subset) for subset in itertools.combinations(names, size)]
    rows.sort(key=lambda row: _missing_last(row.aic))
    note = f"Only subsets of up to {largest} of the {len(names)} columns are ranked. Choose fewer to see them all."
    return SubsetRanking(tuple(rows), note if largest < len(names) else "")


def _largest_subset(column_count: int) -> int:
    """Return the largest size, at least 1, such that the subsets up to that size number at most `MOST_SUBSETS`."""
    largest = 1
    subset_count = 1 + column_count  # The empty subset, and each column alone.
    for size in range(2, column_count + 1):
        subset_count += math.comb(column_count, size)
        if subset_count > MOST_SUBSETS:
            break
        largest = size
    return largest


def best_model(data: FailureData) -> Model | None:
    """Return the built-in model with the best BIC when every column is a covariate.

    Return None if no model can be fitted so, or if there are too many columns to rank in full. The columns are used
    because, without them, the ups and downs of the effort would be mistaken for the shape of the curve.
    """
    if 2 ** len(data.covariates) > MOST_SUBSETS:
        return None  # Sixteen fits with twenty columns would take a minute.
    scores = {}
    for model in get_models(BUILT_IN):
        with suppress(DataError, NoEstimateError):
            scores[model] = fit_covariates(data, model, data.covariates).bic
    if not scores:
        return None
    best = min(scores.values())
    # Goel-Okumoto and Cox-Lewis can be the same curve. The first listed wins, whatever the rounding.
    return next((model for model in scores if scores[model] < best + 1e-6), None)


def _missing_last(score: float) -> tuple[bool, float]:
    """Return a sort key that puts low scores first, and NaN last."""
    return (True, 0) if math.isnan(score) else (False, score)


def _score(data: FailureCounts, model: Model, names: tuple[str, ...]) -> SubsetScore:
    """Fit the model with one subset of the covariates, and return its scores or the reason that it has none."""
    error = np.nan
    with suppress(DataError, NoEstimateError):
        error = _holdout_error(data, model, names)
    try:
        fitted = fit_covariates(data, model, names)
    except (DataError, NoEstimateError) as refusal:
        return SubsetScore(names, holdout_error=error, reason=str(refusal))
    return SubsetScore(names, fitted.loglik, fitted.aic, fitted.bic, error)


@quiet
def _holdout_error(data: FailureCounts, model: Model, names: tuple[str, ...]) -> float:
    """Fit the early part of the test, and return the root-mean-square error of the running total over the rest.

    If the early data's likelihood has no maximum, use the limiting curve that it tends to.
    """
    early = data.until(TRAINING_SHARE * data.end)
    times, totals = held_out(data, early)
    later_columns = covariate_columns(data, names)[early.ends.size :]
    likelihood = CovariateLikelihood(early, model, names)
    widths = np.diff(times, prepend=early.end)
    further = likelihood.further(likelihood.peak().point[:, None], widths, later_columns)
    return float(np.sqrt(np.mean((early.n + further[:, 0] - totals) ** 2)))
