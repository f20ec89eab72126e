"""The main chart of a result that stands alone, with no analysis around it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...core.backlog.backlog import Backlog
from ...core.backlog.backtest import BacklogBacktest
from ...core.decision.demonstration import Demonstration
from ...core.failures.data import FailureData
from ...core.forecasters.averaging import AveragedPosterior
from ...core.forecasters.posterior import Posterior
from ...core.mle.base import BaseFit
from ...core.nhpp.process import Process
from ...core.predict.answers.distribution import Certain, Continuous, Discrete, Distribution
from ...core.predict.predictions import Predictions
from ...core.priors.families import Prior
from ...core.validation.backtest import Backtest
from ..bugs.open_bugs import fan, past_times
from ..checks.backtest import backtest_chart
from ..checks.estimates import fitted_curve
from ..decision.demonstration import demonstration_chart
from . import parts
from .chart import Axis, Chart, line
from .distributions import count_chart, density_charts, has_density, series_chart
from .forecasts import total_chart
from .overlay import ANY_TIME, overlaid

_SURE, _AHEAD = 0.9, 0.25
"""The probability of a band, and how far a forecast reaches, in test lengths."""


def chart_of(result: object) -> Chart:
    """Return the chart of a result, or of a list or a mapping of results laid over each other."""
    if isinstance(result, list | tuple):
        return _together(_named(result))
    return _together(result) if isinstance(result, Mapping) else _alone(result)


def _together(results: Mapping[Any, Any]) -> Chart:
    if not results:
        raise ValueError("There is nothing to draw: the list is empty.")
    if all(map(has_density, results.values())):
        return overlaid(dict(zip(map(str, results), density_charts([*results.values()]), strict=True)))
    # A process has no end of its own, so it runs as far as the others.
    charts = {name: _alone(result) for name, result in results.items() if not isinstance(result, Process)}
    processes = {name: result for name, result in results.items() if isinstance(result, Process)}
    until = max([chart.x.high for chart in charts.values()] or map(_natural_end, processes.values()))
    charts |= {name: _expected_failures(process, until) for name, process in processes.items()}
    return overlaid({str(name): charts[name] for name in results})


def _named(results: Sequence[object]) -> dict[str, object]:
    """Name each result by its kind or, where that is the same, by its data. Any that are still alike get numbers."""
    names = list(map(_kind_of, results))
    of_data = [getattr(getattr(result, "data", None), "name", None) for result in results]
    if len(set(names)) < len(names) and len(set(of_data)) > 1:
        names = [f"{data}, {name}" if data else name for data, name in zip(of_data, names, strict=True)]
    numbered = [
        name if names.count(name) == 1 else f"{name} {names[: place + 1].count(name)}"
        for place, name in enumerate(names)
    ]
    return dict(zip(numbered, results, strict=True))


def _kind_of(result: object) -> str:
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


def _alone(result: object) -> Chart:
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
            return _expected_failures(result, _natural_end(result))
        case BaseFit():
            return fitted_curve(result)
        case Predictions():
            return total_chart(result, _AHEAD * result.data.end, _SURE, result.data)
        case Backlog():
            return _open_bugs(result)
        case Backtest() | BacklogBacktest():
            return backtest_chart(result)
        case Demonstration():
            return demonstration_chart(result, [], decided=True)
    raise TypeError(
        f"There is no chart of this {type(result).__name__}. Give data, a fit, a posterior, a forecast, an answer, a "
        "prior, a process, a backlog, a backtest, a demonstration, a section such as "
        'analysis.section("verdict"), or a list of them.'
    )


def _expected_failures(process: Process, until: float) -> Chart:
    times = until * np.linspace(0, 1, 60) ** 2
    curve = line("estimate", "Expected failures", times, process.mean_value(times))
    title = f"{process.model.title} process"
    return Chart(title, Axis(ANY_TIME, 0, until), parts.total_axis(curve.y.max()), (curve,))


def _natural_end(process: Process) -> float:
    """Return a time by which the curve has shown its shape: 95% of the faults, or else a multiple of alpha."""
    times = np.geomspace(1e-9, 1e15, 2401)
    totals, alpha = np.asarray(process.mean_value(times)), process.params["alpha"]
    enough = 0.95 * alpha if process.model.finite else max(3 * alpha, 20)
    # A curve may level off below that, though its model does not count faults.
    return float(times[np.argmax(totals >= min(enough, 0.95 * totals[np.isfinite(totals)].max()))])


def _open_bugs(bugs: Backlog) -> Chart:
    past, stop = past_times(bugs, 0), min((1 + _AHEAD) * bugs.known_until, bugs.horizon)
    marks = *fan(bugs, stop, _SURE), line("data", "Open", past, bugs.flows(past)[2])
    top = max(np.nanmax([1, *mark.y]) for mark in marks)
    return Chart(
        "Open bugs", parts.clock(bugs.data, stop), Axis("Open", -0.03 * top, 1.08 * top, "whole"), marks
    )
