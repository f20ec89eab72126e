"""Which covariates are worth using."""

from __future__ import annotations

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.models import Model
from ...core.validation.comparison import TRAINING_SHARE
from ...core.validation.subsets import SubsetRanking, best_model, rank_subsets
from ...core.wording.text import number
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.derived import leading_model
from ...state.store import cached, spec_of
from ..view import Table, View

FIT_IS_NO_FORECAST = "A better fit is seldom a better forecast."


def usable_covariates(analysis: Analysis) -> list[str]:
    """Return the names of the covariates that a fit may use.

    There are none if time is measured by effort. The intervals then differ in length, so a covariate's total in an
    interval does not say how intense the testing was.
    """
    return [] if analysis.clock else list(analysis.observed.covariates)


def require_covariates(analysis: Analysis) -> None:
    """Raise NoEstimateError, with what to do, unless there are covariates to use."""
    if analysis.clock:
        raise NoEstimateError(
            f"{analysis.clock} is the clock, so every forecast already follows the effort: to test twice as hard, "
            "double the further test time on Predict. For covariates, measure time by the test time again."
        )
    if not usable_covariates(analysis):
        raise NoEstimateError(
            "These data have no covariates. Open a table of counts with further columns of numbers, such as "
            'the hours of testing in each week, or try the example "effort".'
        )


def covariate_model(analysis: Analysis) -> Model:
    """Return the chosen model or, if no single one is chosen, the one that fits best with the covariates."""
    data = analysis.observed
    return (
        spec_of(analysis).single
        or cached(analysis, "covariate model", Identity(data), lambda: best_model(data))
        or leading_model(analysis)
    )


def ranking(analysis: Analysis) -> SubsetRanking:
    """Return the subsets of the covariates, ranked by AIC."""
    require_covariates(analysis)
    data, model = analysis.observed, covariate_model(analysis)
    return cached(analysis, "subsets", (Identity(data), model), lambda: rank_subsets(data, model))


def covariates(analysis: Analysis) -> View:
    """Return the view that ranks the subsets of the covariates."""
    subsets, title = ranking(analysis), covariate_model(analysis).title
    best_fit, best_forecast = subsets.rows[0], subsets.by_holdout[0]
    if best_fit.reason:
        raise NoEstimateError(f"No subset of the covariates has a fit. {best_fit.reason}")
    details = [subsets.note]
    if not np.isnan(best_forecast.holdout_error):
        also = "also " if best_fit is best_forecast else ""
        best = f"{also}forecast best with {in_words(best_forecast.covariates)}"
        details.insert(0, f"The last {1 - TRAINING_SHARE:.0%} of the test is {best}. {FIT_IS_NO_FORECAST}")
    rows = [
        [
            ", ".join(row.covariates) or "No covariate",
            *map(_score_in_words, (row.loglik, row.aic, row.bic)),
            number(round(row.holdout_error, 2)),
            _short_reason(row.reason),
        ]
        for row in subsets.rows
    ]
    header = ["Covariates", "Log-likelihood", "AIC", "BIC", "Hold-out error", "Why no estimate"]
    return View(
        "Which covariates help?",
        f"By AIC, the {title} model fits best with {in_words(best_fit.covariates)}.",
        details,
        table=Table(header, rows, subsets.rows),
        method="AIC and BIC: lower is better, and a difference under 2 means little. Hold-out error: the model is "
        f"fitted to the first {TRAINING_SHARE:.0%} of the test, and this is its typical miss, in failures, over the "
        "rest. That forecast is given the covariates' actual values, which would not be known in advance.",
    )


def _score_in_words(score: float) -> str:
    return "–" if np.isnan(score) else f"{score:,.2f}".replace("-", "−")


def _short_reason(reason: str) -> str:
    """Return just the cause from a reason such as "The … model has no … estimate here: <cause>. <advice>"."""
    first_sentence, _, _ = reason.partition(". ")
    _, _, cause = first_sentence.rpartition("here: ")
    return cause


def in_words(names: tuple[str, ...] | list[str]) -> str:
    """Return the names as "a, b and c", or "no covariate" if there are none."""
    if not names:
        return "no covariate"
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
