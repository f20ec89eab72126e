"""What if we test twice as hard?"""

from __future__ import annotations

import numpy as np

from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import caution
from ...core.covariates.fitting import CovariateFit, fit_covariates
from ...core.covariates.planning import PlannedForecast, recent, sketch_band
from ...core.failures import words
from ...core.failures.effort import covariate
from ...core.wording.text import counted, number
from ...state.analysis import Analysis
from ...state.cache import Identity
from ...state.checks import concerns_about
from ...state.scale import round_off
from ...state.store import cached, spec_of
from ..charts import parts
from ..charts.chart import Chart, band, line
from ..checks.covariates import FIT_IS_NO_FORECAST, covariate_model, in_words, ranking, require_covariates
from ..checks.estimates import estimates_table
from ..view import Table, View

_MOST_INTERVALS = 200


def covariates_in_use(analysis: Analysis) -> tuple[str, ...]:
    """The user's or, failing that, the subset with the best AIC among those that are not empty."""
    require_covariates(analysis)
    if analysis.covariates is not None:
        return analysis.covariates
    return next(row.covariates for row in ranking(analysis).rows if row.covariates)


def plan_in_force(analysis: Analysis) -> dict[str, float]:
    columns = {name: covariate(analysis.observed.covariates, name) for name in covariates_in_use(analysis)}
    return {
        name: analysis.plan.get(name, round_off(2 * recent(values).mean(), 3))
        for name, values in columns.items()
    }


def effort(analysis: Analysis) -> View:
    if not (plan := plan_in_force(analysis)):
        raise NoEstimateError("Choose at least one covariate.")
    data, model, sure = analysis.observed, covariate_model(analysis), analysis.probability
    key = Identity(data), model, tuple(plan)
    found = cached(analysis, "covariate fit", key, lambda: fit_covariates(data, model, plan))
    width = float(np.median(recent(found.data.ends - found.data.starts)))
    if (intervals := max(round(analysis.ahead / width), 1)) > _MOST_INTERVALS:
        raise NoEstimateError(f"Look at most {words.span(data, _MOST_INTERVALS * width)} ahead.")
    planned = found.forecast(intervals, plan)
    steady = cached(analysis, "steady forecast", (key, intervals), lambda: found.forecast(intervals))
    table, notes = cached(
        analysis, "coefficients", (key, analysis.confidence), lambda: _estimates(analysis, found)
    )
    further, last_rate = (
        intervals * width,
        recent(found.data.counts).sum() / recent(found.data.ends - found.data.starts).sum(),
    )
    twice = "Testing twice as hard, with" if not plan.keys() & analysis.plan.keys() else "With"
    return View(
        "What if we test harder?",
        f"{twice} {_values(planned)}, expect about {counted(planned.median(), 'more failure')} in the next "
        f"{words.span(data, further)}{words.by_date(data, further)}: {words.between(*planned.interval(sure))}, with "
        f"{words.level(sure)} probability.",
        [
            f"At the recent pace, with {_values(steady)}, expect about {words.whole(steady.median())} "
            f"({words.between(*steady.interval(sure))}). The simple rule that the recent rate goes on gives "
            f"{words.whole(round(last_rate * further))}.",
            f"This is the {model.title} model{'' if spec_of(analysis).single else ', chosen for you,'} with "
            f"covariates. {FIT_IS_NO_FORECAST} Use it to compare plans, and decide on the recommended forecast.",
        ],
        [*concerns_about(analysis), *map(caution, [*planned.notes, *_wrong_way(found), *notes])],
        [_chart(found, planned, steady, sure)],
        table,
        f"{model.formula}\nIn each interval the model's clock runs at the speed exp(b·x), where x holds the "
        "covariates and b their coefficients. The range allows for the uncertain parameters and for chance. The "
        "coefficients show what went together in the past, which need not be cause and effect.",
    )


def _values(forecast: PlannedForecast) -> str:
    return in_words([f"{name} at {number(values[0])}" for name, values in forecast.plan.items()])


def _wrong_way(found: CovariateFit) -> list[str]:
    names = [name for name, coefficient in found.coefficients.items() if coefficient < 0]
    told = f"More of {in_words(names)} went with fewer failures, so a higher value lowers this forecast."
    return [f"{told} That may be chance: see the coefficient's interval."] * bool(names)


def _estimates(analysis: Analysis, found: CovariateFit) -> tuple[Table, list[str]]:
    coefficients = [found.coefficient(name) for name in found.coefficients]
    estimates = {each.label: each for each in (*coefficients, *map(found.param, found.params))}
    return estimates_table(analysis, estimates, ["profile"], signed=estimates)


def _chart(found: CovariateFit, planned: PlannedForecast, steady: PlannedForecast, sure: float) -> Chart:
    data, times = found.data, np.append(found.data.end, planned.ends)
    (low, median, high), usual = (
        data.n + np.pad(sketch_band(each, sure), ((0, 0), (1, 0))) for each in (planned, steady)
    )
    past = np.append(0, data.ends[parts.thinned(data.ends.size)])
    marks = (
        band("posterior", f"{words.level(sure)} range", times, low, high),
        line("posterior", "As planned", times, median),
        line("prior", "At the recent pace", times, usual[1], "dashed"),
        line("guide", "Fitted", past, found.mean_value(past).value),
        parts.observed(data),
    )
    return Chart(
        "Failures", parts.clock(data, times[-1]), parts.total_axis(max(high[-1], usual[1, -1])), marks
    )
