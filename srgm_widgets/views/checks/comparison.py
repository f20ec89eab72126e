"""Which model to believe."""

from __future__ import annotations

import numpy as np

from ...core.mle.maximum import maximize_likelihood
from ...core.models import get_model
from ...core.nhpp.likelihood import Likelihood
from ...core.numerics.logspace import quiet
from ...core.text import percent
from ...core.validation.comparison import TRAINING_SHARE
from ...state.analysis import Analysis
from ..charts import parts
from ..charts.chart import SERIES, Chart, line, vertical
from ..view import Table, View

_SHOWN_MODELS = 4


@quiet
def comparison(analysis: Analysis) -> View:
    found, data = analysis.compare(), analysis.observed
    leader = found.rows[0]
    times = (data.end + analysis.ahead) * np.linspace(0, 1, 60) ** 2
    marks = [parts.observed(data), vertical("guide", "", data.end)]
    for role, row in zip(
        SERIES, [row for row in found.rows[:_SHOWN_MODELS] if row.probability], strict=False
    ):
        model = get_model(row.model)
        marks.append(
            line(
                role, model.title, times, data.n * maximize_likelihood(Likelihood(data, model)).shares(times)
            )
        )
    highest = min(max(np.nanmax(mark.y) for mark in marks[2:]), 4 * data.n)
    title, share = get_model(leader.model).title, percent(leader.probability)
    answer, details = f"The {title} model explains the data best, with {share} of the probability.", []
    if leader.probability < 0.9:
        answer = f"The {title} model is the most probable ({share}), but the data do not rule out others."
        details = [
            f"The other models share the remaining {percent(1 - leader.probability)}, so do not stake a "
            "decision on this one alone."
        ]
    return View(
        "Which model fits best?",
        answer,
        details,
        charts=[
            Chart(
                "The most probable models",
                parts.clock(data, times[-1]),
                parts.total_axis(highest),
                tuple(marks),
            )
        ],
        table=Table.of(found, found.rows),
        method="Probability: from each model's marginal likelihood under its default priors. AIC and BIC: "
        "lower is better. Fit p-value: below 0.05, the data stray too far from the curve. Hold-out error: the "
        f"model is fitted to the first {TRAINING_SHARE:.0%} of the test, and this is its typical miss, in "
        "failures, over the rest.\nA model whose likelihood has no maximum still has a posterior, and so a "
        "probability. The last column says where its parameters run off to: beta → 0 means that it "
        "fits ever better as beta falls to 0.",
    )
