"""Which model to believe."""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import DataError, NoEstimateError
from ...core.failures.data import FailureData
from ...core.fits.choice import fit
from ...core.gaps.models import any_model, gap_model
from ...core.mle.maximum import maximize_likelihood
from ...core.models import GAP_MODELS, get_model
from ...core.nhpp.likelihood import Likelihood
from ...core.numerics.logspace import quiet
from ...core.validation.comparison import TRAINING_SHARE, Comparison, compare
from ...core.wording.text import percent
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.store import cached, spec_of
from ..charts import parts
from ..charts.chart import SERIES, Chart, Kind, Mark, line, vertical
from ..view import Table, View
from .classic import MOST_GAPS

_SHOWN_MODELS = 4
_KINDS: tuple[Kind, ...] = ("line", "dashed", "thin")
"""Once the colours are used up, they are used again with the next kind of line."""
_CLEAR_WINNER = 0.9
"""With less probability than this, the best model is not said to rule out the others."""


@quiet
def comparison(analysis: Analysis) -> View:
    """Return the view that ranks the models, and draws the curves of some."""
    ranking = all_models(analysis)
    chart, missing = _curves_chart(analysis)
    leader = ranking.rows[0]
    title, share = get_model(leader.model).title, percent(leader.probability)
    answer = f"The {title} model explains the data best, with {share} of the probability."
    details = []
    if leader.probability < _CLEAR_WINNER:
        answer = f"The {title} model is the most probable ({share}), but the data do not rule out others."
        details = [
            f"The other models share the remaining {percent(1 - leader.probability)}, so do not stake a "
            "decision on this one alone."
        ]
    if missing:
        details.append(f"These have no curve to draw: {', '.join(missing)}.")
    return View(
        "Which model fits best?",
        answer,
        details,
        charts=[chart],
        table=Table.of(ranking, ranking.rows),
        method="Probability: from each model's marginal likelihood under its default priors. AIC and BIC: "
        "lower is better. Fit p-value: below 0.05, the data stray too far from the curve. A model "
        "with more parameters is expected to come closer, so do not rank by it. Hold-out error: the "
        f"model is fitted to the first {TRAINING_SHARE:.0%} of the test, and this is its typical miss, in "
        "failures, over the rest.\nA model whose likelihood has no maximum still has a posterior, and so a "
        "probability. The last column says where its parameters run off to: beta → 0 means that it "
        "fits ever better as beta falls to 0.\nJelinski-Moranda, the geometric model and Littlewood-Verrall describe "
        "the times between failures. They have no posterior, so compare them with the others by AIC and "
        "hold-out error.",
    )


def _curves_chart(analysis: Analysis) -> tuple[Chart, list[str]]:
    """Return the chart of the drawn models over the data, and the titles of those that have no curve."""
    data = analysis.observed
    times = (data.end + analysis.ahead) * np.linspace(0, 1, 60) ** 2
    curves: list[Mark] = []
    missing = []
    for name in drawn_models(analysis):
        try:
            totals = _curve(data, name, times)
        except (NoEstimateError, DataError):
            missing.append(title_of(name))
            continue
        lap, colour = divmod(len(curves), len(SERIES))
        curves.append(line(SERIES[colour], title_of(name), times, totals, _KINDS[lap % len(_KINDS)]))
    highest = max([data.n, *(np.nanmax(curve.y) for curve in curves)])
    y = parts.total_axis(min(highest, 4 * data.n))  # A curve that soars must not flatten the data.
    title = "The most probable models" if analysis.drawn is None else "The chosen models"
    marks = (parts.observed(data), vertical("guide", "", data.end), *curves)
    return Chart(title, parts.clock(data, times[-1]), y, marks), missing


def all_models(analysis: Analysis) -> Comparison:
    """Return the comparison of the models, followed by any classic models that suit the data."""
    ranking, data = analysis.compare(), analysis.observed
    classic = classic_models(data)
    if not classic:
        return ranking
    classic_rows = cached(
        analysis, "classic models", Identity(data), lambda: compare(data, classic, progress=False).rows
    )
    rows = [*ranking.rows, *classic_rows]
    return Comparison(data, rows, [any_model(row.model) for row in rows])


def classic_models(data: FailureData) -> tuple[str, ...]:
    """Return the names of the classic models if the data are failure times and not too many, or else none."""
    return GAP_MODELS if data.kind == "times" and data.n <= MOST_GAPS else ()


def selected_models(analysis: Analysis) -> list[str]:
    """Return the names of the single model and the classic model that are chosen, if any. These are always drawn."""
    names = []
    if model := spec_of(analysis).single:
        names.append(model.name)
    if analysis.classic_model:
        names.append(analysis.classic_model)
    return names


def drawn_models(analysis: Analysis) -> list[str]:
    """Return the names of the models to draw: those in use, and the user's choice or else the most probable."""
    wanted = analysis.drawn
    if wanted is None:
        wanted = tuple(row.model for row in analysis.compare().rows[:_SHOWN_MODELS] if row.probability)
    return list(dict.fromkeys([*selected_models(analysis), *wanted]))


def title_of(name: str) -> str:
    return any_model(name).title


def _curve(data: FailureData, name: str, times: Array) -> Array:
    """Return a model's fitted total of failures at these times.

    If a Poisson process's likelihood has no maximum, return the curve that its ever better fits tend to.
    """
    if gap_model(name):
        if name not in classic_models(data):
            raise NoEstimateError(f"{name} does not suit these data.")
        return np.asarray(fit(data, name).mean_value(times).value)
    return data.n * maximize_likelihood(Likelihood(data, get_model(name))).shares(times)
