"""The views of an analysis, by name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from html import escape

from ..core.errors import DataError, NoEstimateError
from ..state.analysis import Analysis
from ..state.settings import QUESTIONS
from ..state.store import cached
from . import (
    backlog,
    breakdown,
    data,
    demonstration,
    effort,
    predictions,
    priors,
    release,
    second_system,
    updates,
    verdict,
    waiting,
    window,
)
from .checks import backtest, comparison, covariates, fit, mttf
from .doubts import require_forecast
from .pinned import with_pinned
from .view import View

VIEWS: dict[str, Callable[[Analysis], View]] = {
    "data": data.data,
    "trend": data.trend,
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
    "backlog": backlog.backlog,
    "breakdown": breakdown.breakdown,
    "updates": updates.updates,
}


def view_of(analysis: Analysis, name: str) -> View:
    """A view; where the question has no answer, one that says why."""
    if name not in VIEWS:
        raise ValueError(f"There is no section {name!r}; there are {', '.join(VIEWS)}.")

    def describe() -> View:
        if name in (*QUESTIONS, "release"):
            require_forecast(analysis)
        view = VIEWS[name](analysis)
        # A window leaves no open bug out.
        return (
            view
            if name in ("window", "backlog", "breakdown")
            else replace(view, scope=window.scope(analysis))
        )

    view = cached(analysis, f"view {name}", analysis.revision, lambda: explained(describe, name))
    if analysis.pinned is None or name not in QUESTIONS:
        return view
    return with_pinned(view, view_of(analysis.pinned, name), analysis.pinned)


def tiles_html(analysis: Analysis) -> str:
    """The two headline answers; nothing where there are none, as the view says why."""
    try:
        tiles = predictions.headlines(analysis)
    except (NoEstimateError, DataError):
        return ""
    tile = '<div class="srgm-tile tex2jax_ignore"><span>{}</span><b>{}</b><span>{}</span></div>'
    return f'<div class="srgm-tiles">{"".join(tile.format(*map(escape, texts)) for texts in tiles)}</div>'


def explained(describe: Callable[[], View], name: str) -> View:
    try:
        return describe()
    except (NoEstimateError, DataError) as error:
        return View(name.replace("-", " ").capitalize(), str(error), answered=False)
