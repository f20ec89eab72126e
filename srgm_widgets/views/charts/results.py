"""The main chart of a result that stands alone, with no analysis around it."""

from __future__ import annotations

import numpy as np

from ...core.backlog.backlog import Backlog, flows, horizon, known_until
from ...core.backlog.backtest import BacklogBacktest
from ...core.decision.demonstration import Demonstration
from ...core.failures.data import FailureData
from ...core.mle.base import BaseFit
from ...core.predict.predictions import Predictions
from ...core.validation.backtest import Backtest
from ..checks.backtest import backtest_chart
from ..checks.estimates import fitted_curve
from ..demonstration import demonstration_chart
from ..open_bugs import fan, past_times
from . import parts
from .chart import Axis, Chart, line
from .forecasts import total_chart

_SURE, _AHEAD = 0.9, 0.25
"""The probability of a band, and how far a forecast reaches, in test lengths."""


def chart_of(result: object) -> Chart:
    match result:
        case FailureData():
            x, y = parts.clock(result, result.end), parts.total_axis(result.n)
            return Chart("Failures", x, y, (parts.observed(result),))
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
        f"There is no chart of a {type(result).__name__}. Give data, a fit, a posterior, a forecast, a backlog, a "
        'backtest, a demonstration or a section, such as analysis.section("verdict").'
    )


def _open_bugs(bugs: Backlog) -> Chart:
    past, stop = past_times(bugs, 0), min((1 + _AHEAD) * known_until(bugs), horizon(bugs))
    marks = *fan(bugs, stop, _SURE), line("data", "Open", past, flows(bugs, past)[2])
    top = max(np.nanmax([1, *mark.y]) for mark in marks)
    return Chart(
        "Open bugs", parts.clock(bugs.data, stop), Axis("Open", -0.03 * top, 1.08 * top, "whole"), marks
    )
