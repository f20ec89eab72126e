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


@quiet
def comparison(analysis: Analysis) -> View:
    found, data = all_models(analysis), analysis.observed
    leader = found.rows[0]
    times = (data.end + analysis.ahead) * np.linspace(0, 1, 60) ** 2
    curves, missing = list[Mark](), []
    for name in drawn_models(analysis):
        try:
            totals = _curve(data, name, times)
        except (NoEstimateError, DataError):
            missing.append(title_of(name))
            continue
        kind = _KINDS[len(curves) // len(SERIES) % len(_KINDS)]
        curves.append(line(SERIES[len(curves) % len(SERIES)], title_of(name), times, totals, kind))
    marks = [parts.observed(data), vertical("guide", "", data.end), *curves]
    highest = min(max([data.n, *(np.nanmax(curve.y) for curve in curves)]), 4 * data.n)
    title, share = get_model(leader.model).title, percent(leader.probability)
    answer, details = f"The {title} model explains the data best, with {share} of the probability.", []
    if leader.probability < 0.9:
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
        charts=[
            Chart(
                "The most probable models" if analysis.drawn is None else "The chosen models",
                parts.clock(data, times[-1]),
                parts.total_axis(highest),
                tuple(marks),
            )
        ],
        table=Table.of(found, found.rows),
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


def all_models(analysis: Analysis) -> Comparison:
    """With the classic models last, if the data are failure times."""
    found, data = analysis.compare(), analysis.observed
    if not (classic := classic_models(data)):
        return found
    rows = cached(
        analysis, "classic models", Identity(data), lambda: compare(data, classic, progress=False).rows
    )
    models = [any_model(row.model) for row in (*found.rows, *rows)]
    return Comparison(data, [*found.rows, *rows], models)


def classic_models(data: FailureData) -> tuple[str, ...]:
    return GAP_MODELS if data.kind == "times" and data.n <= MOST_GAPS else ()


def selected_models(analysis: Analysis) -> list[str]:
    """Those that are always drawn."""
    model = spec_of(analysis).single
    return [name for name in (model and model.name, analysis.classic_model) if name]


def drawn_models(analysis: Analysis) -> list[str]:
    wanted = analysis.drawn
    if wanted is None:
        wanted = tuple(row.model for row in analysis.compare().rows[:_SHOWN_MODELS] if row.probability)
    return list(dict.fromkeys([*selected_models(analysis), *wanted]))


def title_of(name: str) -> str:
    return any_model(name).title


def _curve(data: FailureData, name: str, times: Array) -> Array:
    """Where a Poisson process has no maximum, it is the curve that its likelihood tends to."""
    if gap_model(name):
        if name not in classic_models(data):
            raise NoEstimateError(f"{name} does not suit these data.")
        return np.asarray(fit(data, name).mean_value(times).value)
    return data.n * maximize_likelihood(Likelihood(data, get_model(name))).shares(times)
