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
from .charts.chart import STROKES, Axis, Chart, Kind, Mark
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


def require_section(name: object) -> None:
    if not isinstance(name, str) or name not in VIEWS:
        raise ValueError(f"There is no section {name!r}; there are {', '.join(VIEWS)}.")


def view_of(analysis: Analysis, name: str) -> View:
    """A view; where the question has no answer, one that says why."""
    require_section(name)

    def describe() -> View:
        if name in (*QUESTIONS, "release"):
            require_forecast(analysis)
        view = VIEWS[name](analysis)
        # A window leaves no open bug out.
        return (
            view
            if name in ("window", "backlog", "breakdown", "releases")
            else replace(view, scope=window.scope(analysis))
        )

    view = cached(analysis, f"view {name}", present_state(analysis), lambda: explained(describe, name))
    if analysis.pinned is None or name not in QUESTIONS:
        return view
    return with_pinned(view, view_of(analysis.pinned, name), analysis.pinned)


def tiles_html(analysis: Analysis) -> str:
    """Return the two headline answers; nothing where there are none, as the view says why."""
    try:
        return row_of_tiles(predictions.headlines(analysis))
    except (NoEstimateError, DataError):
        return ""


def explained(describe: Callable[[], View], name: str) -> View:
    try:
        return describe()
    except (NoEstimateError, DataError) as error:
        return View(name.replace("-", " ").capitalize(), str(error), answered=False)


def with_pinned(view: View, pinned: View, analysis: Analysis) -> View:
    """Add the answer of the pinned `analysis` to the words, and its curves to the charts."""
    charts = [_overlaid(chart, other) for chart, other in zip(view.charts, pinned.charts, strict=False)]
    beliefs = [
        _belief(label_of(leading_model(analysis), name), prior) for name, prior in analysis.priors.items()
    ]
    label = "; ".join(
        [spec_of(analysis).phrase, *(beliefs or ["default priors"] * bool(spec_of(analysis).models))]
    )
    return replace(view, charts=charts or view.charts, pinned=f"Pinned, under {label}: {pinned.answer}")


def _overlaid(chart: Chart, other: Chart) -> Chart:
    theirs = [mark for mark in other.marks if mark.role == "posterior" and mark.label and mark.x.size]
    outlines = tuple(
        replace(mark, role="pinned", label="" if i else "Pinned", kind=_kind(mark))
        for i, mark in enumerate(theirs)
    )
    # Counts are drawn only where they are likely. Any other horizontal range is the present question's.
    x = _spanning(chart.x, other.x) if chart.x.style == "whole" else chart.x
    return replace(chart, x=x, y=_spanning(chart.y, other.y), marks=chart.marks + outlines)


def _kind(mark: Mark) -> Kind:
    return "dashed" if mark.kind == "line" else "outline" if STROKES[mark.kind].fill else "thin"


def _spanning(axis: Axis, other: Axis) -> Axis:
    return replace(axis, low=min(axis.low, other.low), high=max(axis.high, other.high))


def _belief(label: str, prior: Prior | float) -> str:
    if not isinstance(prior, Prior):
        return f"{label} = {number(prior)}"
    return f"{label} {' to '.join(map(number, prior.interval(0.9))) if prior.proper else prior}"
