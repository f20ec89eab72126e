"""The models side by side."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..data import FailureData, headline, require_data
from ..errors import DataError, NoEstimateError
from ..forecasters.averaging import AveragedPosterior
from ..immutable import Immutable
from ..mle.fitting import fit
from ..mle.maximum import DESTINATIONS, maximize_likelihood
from ..models import Model, ModelLike, get_model, get_models
from ..nhpp.likelihood import Likelihood
from ..numerics.logspace import quiet
from ..progress import Progress, reporter
from ..text import Tabular, number, percent

TRAINING_SHARE = 0.8


class ModelScore(NamedTuple):
    """NaN stands for a figure that does not exist."""

    model: str
    probability: float
    """The posterior probability, under the default priors."""
    loglik: float = np.nan
    aic: float = np.nan
    bic: float = np.nan
    pvalue: float = np.nan
    """Of the goodness-of-fit test."""
    holdout_error: float = np.nan
    """Fitted to the first 80% of the test: the root-mean-square miss, in failures, over the rest."""
    reason: str = ""
    """Why there is no estimate."""


class Comparison(Immutable, Tabular):
    """One row for each model, the most probable first. Made by `compare`."""

    data: FailureData
    rows: tuple[ModelScore, ...]
    _titles: dict[str, str]

    def __init__(self, data: FailureData, rows: Iterable[ModelScore], models: Iterable[Model]) -> None:
        ranked = tuple(sorted(rows, key=lambda row: -row.probability))
        self._set(data=data, rows=ranked, _titles={model.name: model.title for model in models})

    def __iter__(self) -> Iterator[ModelScore]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, model: ModelLike) -> ModelScore:
        return {row.model: row for row in self.rows}[get_model(model).name]

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [
            [
                self._titles[row.model],
                percent(row.probability).replace("less than", "<").replace("more than", ">"),
                *("–" if np.isnan(score) else f"{score:,.1f}" for score in (row.aic, row.bic)),
                number(row.pvalue, 2),
                number(round(row.holdout_error, 2)),
                _gist(row.reason),
            ]
            for row in self.rows
        ]
        header = [
            "Model",
            "Probability",
            "AIC",
            "BIC",
            "Fit p-value",
            "Hold-out error",
            "Why no estimate",
        ]
        return f"Models compared on {headline(self.data)}", header, rows


def compare(
    data: FailureData, models: Iterable[ModelLike] | None = None, *, progress: Progress = True
) -> Comparison:
    """Score the models side by side. A model with no estimate keeps its row.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The failures seen so far.
    models : list of str or Model, optional
        By default, all that are built in.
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
    chosen, report, rows = get_models(models), reporter(progress, "Models"), []
    weights = AveragedPosterior(data, chosen, {}).weights
    for model in chosen:
        rows.append(ModelScore(model.name, weights.get(model.name, 0.0), **_scores(data, model)))
        report(len(rows), len(chosen))
    return Comparison(data, rows, chosen)


def _scores(data: FailureData, model: Model) -> dict[str, Any]:
    scores: dict[str, Any] = {}
    with suppress(DataError):
        scores["holdout_error"] = _holdout_error(data, model)
    try:
        found = fit(data, model)
    except (NoEstimateError, DataError) as error:
        return scores | {"reason": str(error)}
    with suppress(NoEstimateError):
        scores["pvalue"] = found.goodness_of_fit().pvalue
    return scores | {"loglik": found.loglik, "aic": found.aic, "bic": found.bic}


@quiet
def _holdout_error(data: FailureData, model: Model) -> float:
    """Where the early data give no maximum, the curve that their likelihood tends to is used."""
    early = data.until(TRAINING_SHARE * data.end)
    if not early.n:
        return np.nan
    times, totals = data.cumulative()
    if times[-1] < data.end:
        times, totals = np.append(times, data.end), np.append(totals, data.n)
    later = times > early.end
    forecast = early.n * maximize_likelihood(Likelihood(early, model)).shares(times[later])
    return float(np.sqrt(np.mean((forecast - totals[later]) ** 2)))


def _gist(reason: str) -> str:
    """The cause alone, short enough for a table."""
    if moves := re.findall(rf"(\w+) ({'|'.join(DESTINATIONS)})", reason):
        return ", ".join(f"{name} → {DESTINATIONS[where]}" for name, where in moves)
    if "all fall together" in reason:
        return "failures coincide"
    return "failure at time 0" if "at time 0" in reason else reason.split(". ")[0].rpartition(": ")[2]
