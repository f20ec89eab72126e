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
    """None on a clock of effort, where the intervals differ in length and a total for each says nothing of speed."""
    return [] if analysis.clock else list(analysis.observed.covariates)


def require_covariates(analysis: Analysis) -> None:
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
    """The chosen model or, if no single one is chosen, the one that fits best with the covariates."""
    data = analysis.observed
    return (
        spec_of(analysis).single
        or cached(analysis, "covariate model", Identity(data), lambda: best_model(data))
        or leading_model(analysis)
    )


def ranking(analysis: Analysis) -> SubsetRanking:
    require_covariates(analysis)
    data, model = analysis.observed, covariate_model(analysis)
    return cached(analysis, "subsets", (Identity(data), model), lambda: rank_subsets(data, model))


def covariates(analysis: Analysis) -> View:
    found, title = ranking(analysis), covariate_model(analysis).title
    fits, forecasts = found.rows[0], found.by_holdout[0]
    if fits.reason:
        raise NoEstimateError(f"No subset of the covariates has a fit. {fits.reason}")
    details = [found.note]
    if not np.isnan(forecasts.holdout_error):
        best = f"{'also ' * (fits is forecasts)}forecast best with {in_words(forecasts.covariates)}"
        details.insert(0, f"The last {1 - TRAINING_SHARE:.0%} of the test is {best}. {FIT_IS_NO_FORECAST}")
    rows = [
        [
            ", ".join(row.covariates) or "No covariate",
            *(
                "–" if np.isnan(score) else f"{score:,.2f}".replace("-", "−")
                for score in (row.loglik, row.aic, row.bic)
            ),
            number(round(row.holdout_error, 2)),
            row.reason.split(". ")[0].rpartition("here: ")[2],
        ]
        for row in found.rows
    ]
    header = ["Covariates", "Log-likelihood", "AIC", "BIC", "Hold-out error", "Why no estimate"]
    return View(
        "Which covariates help?",
        f"By AIC, the {title} model fits best with {in_words(fits.covariates)}.",
        details,
        table=Table(header, rows, found.rows),
        method="AIC and BIC: lower is better, and a difference under 2 means little. Hold-out error: the model is "
        f"fitted to the first {TRAINING_SHARE:.0%} of the test, and this is its typical miss, in failures, over the "
        "rest. That forecast is told the covariates' real values, which a real one would not know.",
    )


def in_words(names: tuple[str, ...] | list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]])) if names else "no covariate"
