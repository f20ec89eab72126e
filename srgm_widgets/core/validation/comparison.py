"""The models side by side."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..base.frames import DataFrame, frame
from ..base.immutable import Immutable
from ..base.progress import Progress, reporter
from ..failures.data import FailureData, require_data
from ..forecasters.averaging import AveragedPosterior
from ..gaps.fitting import fit_gaps, further_failures
from ..gaps.models import GapModel, any_model
from ..mle.fitting import fit
from ..mle.maximum import DESTINATIONS, maximize_likelihood
from ..models import Model, ModelLike, get_models
from ..nhpp.likelihood import Likelihood
from ..numerics.logspace import quiet
from ..wording.text import Tabular, number, percent

TRAINING_SHARE = 0.8
"""The share of the test that is fitted for the hold-out error. The rest is forecast."""


class ModelScore(NamedTuple):
    """One model's row in a comparison. NaN stands for a figure that does not exist."""

    model: str
    probability: float
    """The posterior probability, under the default priors. NaN for a model of the gaps between failures."""
    loglik: float = np.nan
    aic: float = np.nan
    bic: float = np.nan
    pvalue: float = np.nan
    """The p-value of the goodness-of-fit test."""
    holdout_error: float = np.nan
    """The root-mean-square error, in failures, with which a fit to the first 80% of the test forecasts the rest."""
    reason: str = ""
    """Why there is no estimate."""


class Comparison(Immutable, Tabular):
    """One row for each model, the most probable first. Made by `compare`."""

    data: FailureData
    rows: tuple[ModelScore, ...]
    _titles: dict[str, str]

    def __init__(
        self, data: FailureData, rows: Iterable[ModelScore], models: Iterable[Model | GapModel]
    ) -> None:
        ranked = tuple(sorted(rows, key=_rank))
        self._set(data=data, rows=ranked, _titles={model.name: model.title for model in models})

    def __iter__(self) -> Iterator[ModelScore]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, model: ModelLike) -> ModelScore:
        return {row.model: row for row in self.rows}[any_model(model).name]

    def to_frame(self) -> DataFrame:
        """Return a data frame with a row for each `model`.

        Its other columns are `probability`, `loglik`, `aic`, `bic`, `pvalue`, `holdout_error` and `reason`.
        """
        return frame(self.rows)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        header = [
            "Model",
            "Probability",
            "AIC",
            "BIC",
            "Fit p-value",
            "Hold-out error",
            "Why no estimate",
        ]
        return f"Models compared on {self.data.headline}", header, [self._table_row(row) for row in self.rows]

    def _table_row(self, row: ModelScore) -> list[str]:
        if np.isnan(row.probability):
            probability = "–"
        else:
            probability = percent(row.probability).replace("less than", "<").replace("more than", ">")
        criteria = ["–" if np.isnan(score) else f"{score:,.1f}" for score in (row.aic, row.bic)]
        return [
            self._titles[row.model],
            probability,
            *criteria,
            number(row.pvalue, 2),
            number(round(row.holdout_error, 2)),
            _short_reason(row.reason),
        ]


def compare(
    data: FailureData, models: Iterable[ModelLike] | None = None, *, progress: Progress = True
) -> Comparison:
    """Score the models side by side. A model with no estimate keeps its row.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    models : list of str or Model, optional
        By default, the built-in ones of `model_names()`. The list may also name "jelinski-moranda",
        "geometric" and "littlewood-verrall", which have no probability and come last, in order of AIC.
    progress : bool or callable
        False for silence, or a function of the steps done and the total.

    Returns
    -------
    Comparison
        One row for each model, the most probable first.

    Examples
    --------
    >>> table = srgm.compare(srgm.datasets.load("xie"), ["goel-okumoto", "constant-rate"])
    >>> table.rows[0].model, round(table.rows[0].aic, 1)
    ('goel-okumoto', 244.7)
    """
    if not require_data(data).n:
        raise NoEstimateError("With no failures there is nothing to tell the models apart.")
    chosen = _chosen_models(models)
    report = reporter(progress, "Models")
    averaged = [model for model in chosen if isinstance(model, Model)]
    weights = AveragedPosterior(data, averaged, {}).weights if averaged else {}
    rows = []
    for model in chosen:
        probability = weights.get(model.name, 0.0) if model in averaged else np.nan
        rows.append(ModelScore(model.name, probability, **_scores(data, model)))
        report(len(rows), len(chosen))
    return Comparison(data, rows, chosen)


def _chosen_models(models: Iterable[ModelLike] | None) -> list[Model | GapModel]:
    """Return the given models of either kind without repeats, or the built-in ones if `models` is None."""
    if models is None:
        return [*get_models(None)]
    if isinstance(models, str):
        models = [models]
    chosen = list(dict.fromkeys(map(any_model, models)))
    if not chosen:
        raise ValueError("Choose at least one model.")
    return chosen


def _rank(row: ModelScore) -> tuple[float, float]:
    """Return a row's sort key: the most probable first, and then the models with no probability, by AIC."""
    if np.isnan(row.probability):
        return 1, np.inf if np.isnan(row.aic) else row.aic
    return -row.probability, 0


def _scores(data: FailureData, model: Model | GapModel) -> dict[str, Any]:
    """Return those fields of a `ModelScore` that come from fitting the model. Any that do not exist are left out."""
    scores: dict[str, Any] = {}
    with suppress(DataError, NoEstimateError):
        scores["holdout_error"] = _holdout_error(data, model)
    try:
        fitted = fit(data, model) if isinstance(model, Model) else fit_gaps(data, model)
    except (NoEstimateError, DataError) as error:
        return scores | {"reason": str(error)}
    with suppress(NoEstimateError):
        scores["pvalue"] = fitted.goodness_of_fit().pvalue
    return scores | {"loglik": fitted.loglik, "aic": fitted.aic, "bic": fitted.bic}


@quiet
def _holdout_error(data: FailureData, model: Model | GapModel) -> float:
    """Fit the early part of the test, and return the root-mean-square error of the running total over the rest.

    If the early data's likelihood has no maximum, use the limiting curve that it tends to.
    """
    early = data.until(TRAINING_SHARE * data.end)
    if not early.n:
        return np.nan
    times, totals = held_out(data, early)
    if isinstance(model, Model):
        forecast = early.n * maximize_likelihood(Likelihood(early, model)).shares(times)
    else:
        forecast = early.n + further_failures(early, model, times)
    return float(np.sqrt(np.mean((forecast - totals) ** 2)))


def held_out(data: FailureData, early: FailureData) -> tuple[Array, Array]:
    """Return the times after the `early` data at which the running total is known, and the totals at those times."""
    times, totals = data.cumulative()
    if times[-1] < data.end:
        times, totals = np.append(times, data.end), np.append(totals, data.n)
    later = times > early.end
    return times[later], totals[later]


def _short_reason(reason: str) -> str:
    """Return the cause alone from the message of a fit with no estimate, short enough for a table."""
    runaways = re.findall(rf"(\w+) ({'|'.join(DESTINATIONS)})", reason)
    if runaways:
        return ", ".join(f"{name} → {DESTINATIONS[where]}" for name, where in runaways)
    if "all fall together" in reason:
        return "failures coincide"
    if "at time 0" in reason:
        return "failure at time 0"
    first_sentence = reason.split(". ")[0]
    return first_sentence.rpartition(": ")[2]
