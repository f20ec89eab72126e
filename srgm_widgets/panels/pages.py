"""The dashboard's pages: what each holds, under which tab it lies, and which one opens first."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import ipywidgets as w

from ..core.concerns.concern import pressing
from ..core.failures.data import FailureData
from ..core.failures.reading import concerns_of, settled_codes
from ..state.analysis import Analysis
from ..state.releases import has_versions, is_from_a_tracker
from ..state.terms import open_bugs
from .backlog import BacklogPanel, BreakdownPanel
from .backtest import BacktestPanel
from .base import Panel
from .comparison import ComparisonPanel
from .coverage import CoveragePanel
from .decide import DecidePanel
from .demonstration import DemonstrationPanel
from .effort import EffortPanel
from .export import ExportPanel
from .fit import FitPanel
from .loader import DataLoader
from .mttf import MttfPanel
from .prediction import PredictionPanel
from .prior import PriorPanel
from .release import ReleasePanel
from .releases import ReleasesPanel
from .sampler import SamplerPanel
from .second_system import SecondSystemPanel


class Page(NamedTuple):
    """One of the dashboard's built-in pages."""

    title: str
    panel_types: tuple[type[Panel], ...]
    """One panel, or a side panel and a main one. The last gives the page's answer."""


PAGES = {
    "data": Page("Data", (DataLoader,)),
    "decide": Page("Verdict", (DecidePanel,)),
    "backlog": Page("Open bugs", (BacklogPanel,)),
    "breakdown": Page("Breakdown", (BreakdownPanel,)),
    "releases": Page("Releases", (ReleasesPanel,)),
    "release": Page("Costs", (ReleasePanel,)),
    "demonstration": Page("Demonstration", (DemonstrationPanel,)),
    "predict": Page("Predict", (PriorPanel, PredictionPanel)),
    "effort": Page("Effort", (EffortPanel,)),
    "backtest": Page("Backtest", (BacktestPanel,)),
    "compare": Page("Compare", (ComparisonPanel,)),
    "fit": Page("Fit", (FitPanel,)),
    "mttf": Page("MTTF", (MttfPanel,)),
    "export": Page("Export", (ExportPanel,)),
    "second-system": Page("Second system", (SecondSystemPanel,)),
    "sampler": Page("Sampler", (SamplerPanel,)),
    "coverage": Page("Coverage", (CoveragePanel,)),
}
_TASKS = {
    "Data": ("data",),
    "Decide": ("decide", "backlog", "breakdown", "releases", "release", "demonstration"),
    "Predict": ("predict", "effort"),
    "Check": ("backtest", "compare", "fit", "mttf"),
    "Export": ("export",),
    "More": ("second-system", "sampler", "coverage"),
}
_TASKS_OF_A_TRACKER = _TASKS | {
    "Decide": ("decide", "backlog", "breakdown", "releases"),
    "More": ("release", "demonstration", *_TASKS["More"]),
}


def tasks_for(data: FailureData) -> dict[str, tuple[str, ...]]:
    """Return the names of the pages under each task. A task is a tab of the top row."""
    return _TASKS_OF_A_TRACKER if is_from_a_tracker(data) else _TASKS


def pages_without_data(analysis: Analysis) -> set[str]:
    """Return the pages that would be empty, since the data have no covariates, open bugs or versions."""
    bugs = open_bugs(analysis)
    needs = {
        "effort": analysis.data.covariates,
        "backlog": bugs,
        "breakdown": bugs.export if bugs else None,
        "releases": has_versions(analysis.data),
    }
    return {page for page, needed in needs.items() if not needed}


def first_page(analysis: Analysis) -> str:
    """Return the page to open on: the verdict for a tracker's export, and the forecast for other data."""
    return "decide" if is_from_a_tracker(analysis.data) else "predict"


def has_a_note_to_read(data: FailureData) -> bool:
    """Return whether the user should see how the file was read before going on.

    A tracker's export nearly always has notes. So for an export, only an unsettled concern that would prevent a
    green yes counts.
    """
    if is_from_a_tracker(data):
        concerns = pressing(concerns_of(data.reading))
        return any(concern.code not in settled_codes(data.reading) for concern in concerns)
    return bool(data.reading and data.reading.assumptions)


def checked_user_pages(pages: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of the user's own pages. Raise an error if a page is not a widget, or its name is taken."""
    for name, page in pages.items():
        if not isinstance(page, w.DOMWidget):
            raise TypeError(f"The page {name!r} must be a widget, not a {type(page).__name__}.")
        if not isinstance(name, str) or name in PAGES or name in _TASKS:
            raise ValueError(
                f"A page cannot be named {name!r}. Choose a text that no tab of the dashboard has."
            )
    return dict(pages)
