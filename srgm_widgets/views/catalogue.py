"""The views of an analysis, by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..core.base.errors import DataError, NoEstimateError
from ..core.models import label_of
from ..core.priors.families import Prior
from ..core.wording.text import number
from ..state.analysis import Analysis
from ..state.checks.forecast import require_forecast
from ..state.derived import leading_model
from ..state.settings import QUESTIONS
from ..state.store import cached, present_state, spec_of
from .bugs import backlog, breakdown, releases
from .charts.chart import STROKES, Chart, Kind, Mark, spanning
from .checks import backtest, comparison, covariates, fit, mttf
from .data import failures, window
from .decision import demonstration, meeting, release, updates, verdict
from .forecasts import effort, predictions, priors, second_system, waiting
from .view import View, row_of_tiles

VIEWS: dict[str, Callable[[Analysis], View]] = {
    "data": failures.data,
    "trend": failures.trend,
    "window": window.window,
    "priors": priors.priors,
    "forecast": predictions.forecast,
    "count": predictions.count,
    "target": predictions.target,
    "time": waiting.time,
    "limit": predictions.limit,
    "outlook": predictions.outlook,
    "fit": fit.fit,
    "second-count": second_system.count,
    "second-time": second_system.time,
    "second-time-given-total": second_system.time_given_total,
    "comparison": comparison.comparison,
    "backtest": backtest.backtest,
    "covariates": covariates.covariates,
    "effort": effort.effort,
    "mttf": mttf.mttf,
    "demonstration": demonstration.demonstration,
    "release": release.release,
    "verdict": verdict.verdict,
    "actions": meeting.actions,
    "waivers": meeting.waivers,
    "backlog": backlog.backlog,
    "breakdown": breakdown.breakdown,
    "releases": releases.releases,
    "updates": updates.updates,
}
_WITHOUT_WINDOW_SCOPE = ("window", "backlog", "breakdown", "releases")
"""The views with no remark about the window: its own view, and those that count bugs whatever the window."""


def require_section(name: object) -> None:
    """Raise ValueError unless there is a view of this name."""
    if not isinstance(name, str) or name not in VIEWS:
        raise ValueError(f"There is no section {name!r}; there are {', '.join(VIEWS)}.")


def view_of(analysis: Analysis, name: str) -> View:
    """Return the named view, with any pinned answer added. If there is no answer, the view says why."""
    require_section(name)

    def describe() -> View:
        if name in (*QUESTIONS, "release"):
            require_forecast(analysis)
        view = VIEWS[name](analysis)
        if name in _WITHOUT_WINDOW_SCOPE:
            return view
        return replace(view, scope=window.scope(analysis))

    view = cached(analysis, f"view {name}", present_state(analysis), lambda: view_or_reason(describe, name))
    if analysis.pinned is None or name not in QUESTIONS:
        return view
    return with_pinned(view, view_of(analysis.pinned, name), analysis.pinned)


def tiles_html(analysis: Analysis) -> str:
    """Return the two headline answers as HTML. Without a forecast it is empty, and the view below says why."""
    try:
        return row_of_tiles(predictions.headlines(analysis))
    except (NoEstimateError, DataError):
        return ""


def view_or_reason(describe: Callable[[], View], name: str) -> View:
    """Return the view that `describe` makes or, if there is no estimate, an unanswered view with the reason."""
    try:
        return describe()
    except (NoEstimateError, DataError) as error:
        return View(name.replace("-", " ").capitalize(), str(error), answered=False)


def with_pinned(view: View, pinned: View, analysis: Analysis) -> View:
    """Return `view` with the answer and curves of the `pinned` view added. `analysis` is the pinned analysis."""
    charts = [_overlaid(chart, other) for chart, other in zip(view.charts, pinned.charts, strict=False)]
    beliefs = [
        _belief(label_of(leading_model(analysis), name), prior) for name, prior in analysis.priors.items()
    ]
    spec = spec_of(analysis)
    if spec.models and not beliefs:
        beliefs = ["default priors"]
    label = "; ".join([spec.phrase, *beliefs])
    return replace(view, charts=charts or view.charts, pinned=f"Pinned, under {label}: {pinned.answer}")


def _overlaid(chart: Chart, pinned: Chart) -> Chart:
    """Return the chart with the pinned chart's forecast added, under one entry in the legend."""
    forecast = [mark for mark in pinned.marks if mark.role == "posterior" and mark.label and mark.x.size]
    outlines = tuple(
        replace(mark, role="pinned", label="Pinned" if place == 0 else "", kind=_lighter_kind(mark))
        for place, mark in enumerate(forecast)
    )
    # An axis of counts covers only the likely counts, so it is widened for the pinned bars. Other x axes stay put.
    x = spanning([chart.x, pinned.x]) if chart.x.style == "whole" else chart.x
    return replace(chart, x=x, y=spanning([chart.y, pinned.y]), marks=chart.marks + outlines)


def _lighter_kind(mark: Mark) -> Kind:
    """Return a kind of mark in which to draw a pinned forecast, so that it does not hide the present forecast."""
    if mark.kind == "line":
        return "dashed"
    return "outline" if STROKES[mark.kind].fill else "thin"


def _belief(label: str, prior: Prior | float) -> str:
    """Return a parameter's label with its known value, its prior's 90% range, or the name of an improper prior."""
    if not isinstance(prior, Prior):
        return f"{label} = {number(prior)}"
    if not prior.proper:
        return f"{label} {prior}"
    low, high = prior.interval(0.9)
    return f"{label} {number(low)} to {number(high)}"
