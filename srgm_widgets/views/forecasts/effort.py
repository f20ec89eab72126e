"""What if we test twice as hard?"""

from __future__ import annotations

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import NoEstimateError
from ...core.concerns.concern import caution
from ...core.covariates.fitting import CovariateFit, fit_covariates
from ...core.covariates.planning import PlannedForecast, recent_intervals, sketch_band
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
    """Return the covariates that the user chose or, failing that, the non-empty subset with the best AIC."""
    require_covariates(analysis)
    if analysis.covariates is not None:
        return analysis.covariates
    return next(row.covariates for row in ranking(analysis).rows if row.covariates)


def plan_in_force(analysis: Analysis) -> dict[str, float]:
    """Return each covariate's planned value: the user's, or else twice its recent mean."""
    columns = {name: covariate(analysis.observed.covariates, name) for name in covariates_in_use(analysis)}
    return {
        name: analysis.plan.get(name, round_off(2 * recent_intervals(values).mean(), 3))
        for name, values in columns.items()
    }


def effort(analysis: Analysis) -> View:
    """Return the view that compares the failures under a plan of effort with those at the recent pace."""
    plan = plan_in_force(analysis)
    if not plan:
        raise NoEstimateError("Choose at least one covariate.")
    data, model, sure = analysis.observed, covariate_model(analysis), analysis.probability
    key = Identity(data), model, tuple(plan)
    fitted = cached(analysis, "covariate fit", key, lambda: fit_covariates(data, model, plan))
    recent_lengths = recent_intervals(fitted.data.ends - fitted.data.starts)
    width = float(np.median(recent_lengths))
    intervals = max(round(analysis.ahead / width), 1)
    if intervals > _MOST_INTERVALS:
        raise NoEstimateError(f"Look at most {words.span(data, _MOST_INTERVALS * width)} ahead.")
    planned = fitted.forecast(intervals, plan)
    steady = cached(analysis, "steady forecast", (key, intervals), lambda: fitted.forecast(intervals))
    table, notes = cached(
        analysis, "coefficients", (key, analysis.confidence), lambda: _estimates(analysis, fitted)
    )
    further = intervals * width
    recent_rate = recent_intervals(fitted.data.counts).sum() / recent_lengths.sum()
    is_own_plan = any(name in analysis.plan for name in plan)
    opening = "With" if is_own_plan else "Testing twice as hard, with"
    return View(
        "What if we test harder?",
        f"{opening} {_plan_in_words(planned)}, expect about {counted(planned.median(), 'more failure')} in the next "
        f"{words.span(data, further)}{words.by_date(data, further)}: {words.between(*planned.interval(sure))}, with "
        f"{words.level(sure)} probability.",
        [
            f"At the recent pace, with {_plan_in_words(steady)}, expect about {words.whole(steady.median())} "
            f"({words.between(*steady.interval(sure))}). The simple rule that the recent rate goes on gives "
            f"{words.whole(round(recent_rate * further))}.",
            f"This is the {model.title} model{'' if spec_of(analysis).single else ', chosen for you,'} with "
            f"covariates. {FIT_IS_NO_FORECAST} Use it to compare plans, and decide on the recommended forecast.",
        ],
        [*concerns_about(analysis), *map(caution, [*planned.notes, *_negative_effects(fitted), *notes])],
        [_chart(fitted, planned, steady, sure)],
        table,
        f"{model.formula}\nIn each interval the model's clock runs at the speed exp(b·x), where x holds the "
        "covariates and b their coefficients. The range allows for the uncertain parameters and for chance. The "
        "coefficients show what went together in the past, which need not be cause and effect.",
    )


def _plan_in_words(forecast: PlannedForecast) -> str:
    return in_words([f"{name} at {number(values[0])}" for name, values in forecast.plan.items()])


def _negative_effects(fitted: CovariateFit) -> list[str]:
    """Return a caution about the covariates that went with fewer failures, if any did."""
    names = [name for name, coefficient in fitted.coefficients.items() if coefficient < 0]
    if not names:
        return []
    return [
        f"More of {in_words(names)} went with fewer failures, so a higher value lowers this forecast. "
        "That may be chance: see the coefficient's interval."
    ]


def _estimates(analysis: Analysis, fitted: CovariateFit) -> tuple[Table, list[str]]:
    """Return the table of the coefficients and parameters, and notes on any odd confidence limits."""
    coefficients = [fitted.coefficient(name) for name in fitted.coefficients]
    estimates = {each.label: each for each in (*coefficients, *map(fitted.param, fitted.params))}
    return estimates_table(analysis, estimates, ["profile"], signed=estimates)


def _chart(fitted: CovariateFit, planned: PlannedForecast, steady: PlannedForecast, sure: float) -> Chart:
    """Return the chart of the running total of failures, under the plan and at the recent pace."""
    data = fitted.data

    def totals(forecast: PlannedForecast) -> Array:
        """Return the lower limit, median and upper limit of the total, each starting from the present one."""
        return data.n + np.pad(sketch_band(forecast, sure), ((0, 0), (1, 0)))

    times = np.append(data.end, planned.ends)
    low, median, high = totals(planned)
    _, steady_median, _ = totals(steady)
    past = np.append(0, data.ends[parts.thinned(data.ends.size)])
    marks = (
        band("posterior", f"{words.level(sure)} range", times, low, high),
        line("posterior", "As planned", times, median),
        line("prior", "At the recent pace", times, steady_median, "dashed"),
        line("guide", "Fitted", past, fitted.mean_value(past).value),
        parts.observed(data),
    )
    y = parts.total_axis(max(high[-1], steady_median[-1]))
    return Chart("Failures", parts.clock(data, times[-1]), y, marks)
