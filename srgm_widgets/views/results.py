"""The main chart of a result that stands alone, with no analysis around it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..core.backlog.backlog import Backlog
from ..core.backlog.backtest import BacklogBacktest
from ..core.decision.demonstration import Demonstration
from ..core.failures.data import FailureData
from ..core.forecasters.averaging import AveragedPosterior
from ..core.forecasters.posterior import Posterior
from ..core.mle.base import BaseFit
from ..core.nhpp.process import Process
from ..core.predict.answers.distribution import Certain, Continuous, Discrete, Distribution
from ..core.predict.predictions import Predictions
from ..core.priors.families import Prior
from ..core.validation.backtest import Backtest
from .bugs.open_bugs import fan, past_times
from .charts import parts
from .charts.chart import Axis, Chart, line
from .charts.distributions import count_chart, density_charts, has_density, series_chart
from .charts.forecasts import total_chart
from .charts.overlay import ANY_TIME, overlaid
from .checks.backtest import backtest_chart
from .checks.estimates import fitted_curve
from .decision.demonstration import demonstration_chart

_SURE = 0.9
"""The probability of a band."""
_AHEAD = 0.25
"""How far a forecast reaches, in lengths of the test."""


def chart_of(result: object) -> Chart:
    """Return the chart of a result, or of a list or a mapping of results laid over each other."""
    if isinstance(result, list | tuple):
        return _chart_of_several(_named(result))
    return _chart_of_several(result) if isinstance(result, Mapping) else _chart_of_one(result)


def _chart_of_several(results: Mapping[Any, Any]) -> Chart:
    """Return one chart with the results laid over each other, each named by its key."""
    if not results:
        raise ValueError("There is nothing to draw: the list is empty.")
    if all(map(has_density, results.values())):
        densities = density_charts(list(results.values()))
        return overlaid(dict(zip(map(str, results), densities, strict=True)))
    # A process has no data to end its curve, so it is drawn as far as the other results reach.
    charts = {
        name: _chart_of_one(result) for name, result in results.items() if not isinstance(result, Process)
    }
    processes = {name: result for name, result in results.items() if isinstance(result, Process)}
    ends = [chart.x.high for chart in charts.values()]
    until = max(ends) if ends else max(map(_natural_end, processes.values()))
    charts |= {name: _process_chart(process, until) for name, process in processes.items()}
    return overlaid({str(name): charts[name] for name in results})


def _named(results: Sequence[object]) -> dict[str, object]:
    """Return the results by unique names: their kind, then their data's name if needed, then a number if needed."""
    names = list(map(_kind_of, results))
    data_names = [getattr(getattr(result, "data", None), "name", None) for result in results]
    has_repeats = len(set(names)) < len(names)
    if has_repeats and len(set(data_names)) > 1:
        names = [f"{data}, {name}" if data else name for data, name in zip(data_names, names, strict=True)]
    numbered = []
    for place, name in enumerate(names, 1):
        occurrence = names[:place].count(name)
        numbered.append(name if names.count(name) == 1 else f"{name} {occurrence}")
    return dict(zip(numbered, results, strict=True))


def _kind_of(result: object) -> str:
    """Return a short name for a result, for the legend."""
    match result:
        case FailureData():
            return result.name or "Data"
        case Prior():
            return str(result)
        case Distribution():
            return result.label
        case Chart():
            return result.title
        case Process():
            return f"{result.model.title} process"
        case BaseFit():
            return f"{result.model.title} fit"
        case Posterior():
            return result.model.title
        case AveragedPosterior():
            return "Average"
    return type(result).__name__


def _chart_of_one(result: object) -> Chart:
    """Return the chart that suits this type of result. Raise TypeError if there is none."""
    match result:
        case Chart():
            return result
        case FailureData():
            x, y = parts.clock(result, result.end), parts.total_axis(result.n)
            return Chart("Failures", x, y, (parts.observed(result),))
        case Distribution() if result.shape:
            return series_chart(result)
        case Discrete():
            return count_chart(result)
        case Prior() | Continuous() | Certain():
            return density_charts([result])[0]
        case Process():
            return _process_chart(result, _natural_end(result))
        case BaseFit():
            return fitted_curve(result)
        case Predictions():
            return total_chart(result, _AHEAD * result.data.end, _SURE, result.data)
        case Backlog():
            return _backlog_chart(result)
        case Backtest() | BacklogBacktest():
            return backtest_chart(result)
        case Demonstration():
            return demonstration_chart(result, [], decided=True)
    raise TypeError(
        f"There is no chart of this {type(result).__name__}. Give data, a fit, a posterior, a forecast, an answer, a "
        "prior, a process, a backlog, a backtest, a demonstration, a section such as "
        'analysis.section("verdict"), or a list of them.'
    )


def _process_chart(process: Process, until: float) -> Chart:
    times = until * np.linspace(0, 1, 60) ** 2
    curve = line("estimate", "Expected failures", times, process.mean_value(times))
    title = f"{process.model.title} process"
    return Chart(title, Axis(ANY_TIME, 0, until), parts.total_axis(curve.y.max()), (curve,))


def _natural_end(process: Process) -> float:
    """Return a time by which the curve has shown its shape: 95% of the faults, or else a multiple of alpha."""
    times = np.geomspace(1e-9, 1e15, 2401)
    totals = np.asarray(process.mean_value(times))
    alpha = process.params["alpha"]
    enough = 0.95 * alpha if process.model.finite else max(3 * alpha, 20)
    # Even in a model with no finite number of faults, the curve may level off below `enough`.
    enough = min(enough, 0.95 * totals[np.isfinite(totals)].max())
    return float(times[np.argmax(totals >= enough)])


def _backlog_chart(bugs: Backlog) -> Chart:
    """Return the chart of the bugs open so far, with their forecast."""
    past = past_times(bugs, 0)
    stop = min((1 + _AHEAD) * bugs.known_until, bugs.horizon)
    marks = *fan(bugs, stop, _SURE), line("data", "Open", past, bugs.flows(past).open)
    top = max(np.nanmax([1, *mark.y]) for mark in marks)
    return Chart(
        "Open bugs", parts.clock(bugs.data, stop), Axis("Open", -0.03 * top, 1.08 * top, "whole"), marks
    )
