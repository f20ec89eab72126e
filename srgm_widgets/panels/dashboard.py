"""All the panels in one place."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as w

from .. import datasets
from ..core.concerns.concern import pressing
from ..core.failures.data import FailureData
from ..core.failures.reading import concerns_of, settled_codes
from ..state.analysis import Analysis
from ..state.releases import has_versions, is_from_a_tracker
from ..state.saved import is_saved_analysis
from ..state.store import spec_of
from ..state.terms import open_bugs, stated_requirement, stated_terms
from ..views.bugs.selection import filter_scope, has_releases
from ..views.data.failures import data_in_use, is_example
from ..views.data.window import scope
from ..views.view import View, paragraphs
from .backlog import BacklogPanel, BreakdownPanel
from .backtest import BacktestPanel
from .base import Panel, as_analysis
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
from .widgets.controls import button, choice, close_all, row, styled
from .widgets.leave_guard import LeaveGuard
from .widgets.plain import Across, Down, Markup
from .widgets.progress import ProgressBar
from .widgets.question import Question
from .widgets.reading.chosen_source import ChosenSource

_PAGES: dict[str, tuple[str, tuple[type[Panel], ...]]] = {
    "data": ("Data", (DataLoader,)),
    "decide": ("Verdict", (DecidePanel,)),
    "backlog": ("Open bugs", (BacklogPanel,)),
    "breakdown": ("Breakdown", (BreakdownPanel,)),
    "releases": ("Releases", (ReleasesPanel,)),
    "release": ("Costs", (ReleasePanel,)),
    "demonstration": ("Demonstration", (DemonstrationPanel,)),
    "predict": ("Predict", (PriorPanel, PredictionPanel)),
    "effort": ("Effort", (EffortPanel,)),
    "backtest": ("Backtest", (BacktestPanel,)),
    "compare": ("Compare", (ComparisonPanel,)),
    "fit": ("Fit", (FitPanel,)),
    "mttf": ("MTTF", (MttfPanel,)),
    "export": ("Export", (ExportPanel,)),
    "second-system": ("Second system", (SecondSystemPanel,)),
    "sampler": ("Sampler", (SamplerPanel,)),
    "coverage": ("Coverage", (CoveragePanel,)),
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


class Dashboard(Panel):
    """Every panel, on pages that share one analysis.

    A page is built when it is first shown, and only the page on show is kept up to date.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`. A file
        that cannot be read opens on the Data page, where that can be mended.
    pages : mapping of str to widget, optional
        Further pages, each with a tab of that name. They are yours to close.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    **options
        As for `read`.

    Examples
    --------
    >>> dashboard = srgm.Dashboard("ntds")
    >>> dashboard.tab = "fit"
    >>> dashboard.answer[:27]
    'The best Goel-Okumoto curve'
    """

    _guard: LeaveGuard | None = None
    _tab = "predict"

    _names_its_data = False

    def __init__(
        self,
        source: Any = None,
        *,
        pages: Mapping[str, Any] | None = None,
        layout: Any = None,
        **options: Any,
    ) -> None:
        self._own_pages = _checked_pages(pages or {})
        to_load = bool(options) or (isinstance(source, str | Path) and source not in datasets.names())
        self._tab, self._panels = "data" if to_load else self._tab, dict[type[Panel], Panel]()
        self._pages: dict[str, Any] = {}
        analysis = Analysis() if to_load else as_analysis(source)
        if self._tab == "predict":
            self._tab = _first_page(analysis)
        self._is_in_a_tab = False
        # In a notebook nothing is at stake: the analysis outlives the page, and undo brings it back.
        self._has_unsaved_changes: Callable[[], bool] = lambda: bool(self._guard and self._guard.unsaved)
        super().__init__(analysis, layout=layout)
        if to_load and self.panel(DataLoader).load(source, **options):
            self.tab = "data" if _has_a_note_to_read(analysis.data) else _first_page(analysis)
            self.analysis.forget_undo()
            self._catch_up()
        if "VOILA_KERNEL_ID" in os.environ:
            self._guard = LeaveGuard(layout={"display": "none"})
            self.children = [*self.children, self._guard]

    @property
    def tab(self) -> str:
        """The page on show: data, decide, backlog, breakdown, releases, release, demonstration, predict, effort,
        backtest, compare, fit, mttf, export, second-system, sampler, coverage, or the name of one of your `pages`."""
        return self._tab

    @tab.setter
    def tab(self, name: str) -> None:
        if name not in (names := [*_PAGES, *self._own_pages]):
            raise ValueError(f"There is no page {name!r}; there are {', '.join(names)}.")
        with self._holding_announcements():
            self._tab = name
            self._open_page()

    def panel(self, kind: type[Any]) -> Any:
        """Open the page that holds a panel, such as `srgm.PriorPanel`, and return the panel."""
        self.tab = next(name for name, (_, kinds) in _PAGES.items() if kind in kinds)
        return self._panels[kind]

    def close(self) -> None:
        """Close every page, and the dashboard itself."""
        if getattr(self, "comm", None) is not None:
            for page in self._answering_pages:
                page.unobserve(self._page_has_answered, "answer")
            self._page.children = ()
            close_all(*self._pages.values(), self._unopened)
        super().close()

    @property
    def _tasks(self) -> dict[str, tuple[str, ...]]:
        """The pages under each tab."""
        tasks = _TASKS_OF_A_TRACKER if is_from_a_tracker(self.analysis.data) else _TASKS
        return tasks | {name: (name,) for name in self._own_pages}

    def _build(self) -> list[Any]:
        analysis, self._last_page = self.analysis, {task: pages[0] for task, pages in self._tasks.items()}
        self._headline = Markup()
        self._tabs = choice({task: task for task in self._tasks}, self._pick_task, "srgm-tabs")
        self._subtabs = choice({}, self._pick)
        self._tabs.relabel("Task")
        self._subtabs.relabel("Page")
        self.controls |= {
            "undo": button("Undo", analysis.undo, tooltip="Take back the last change"),
            "redo": button("Redo", analysis.redo),
            "reset": button(
                "Reset",
                analysis.reset,
                tooltip="Clear the priors, window, requirement and costs. The data stay.",
            ),
            "open": button("Open your data", lambda: self._pick("data"), button_style="primary"),
        }
        controls, self._progress, self._page = self.controls, ProgressBar(), Down([], "srgm-page")
        header = styled(
            row(self._headline, controls["open"], self._setting("model"), self._setting("robust")),
            "srgm-header",
        )
        steps = Across([controls[name] for name in ("undo", "redo", "reset")], "srgm-steps")
        self._answering_pages = [page for page in self._own_pages.values() if isinstance(page, Panel)]
        for page in self._answering_pages:
            page.observe(self._page_has_answered, "answer")
        self._unopened = Question()
        self._open_page()
        return [
            header,
            self._message,
            Across([self._tabs, steps], "srgm-bar"),
            self._subtabs,
            self._progress,
            self._page,
        ]

    def _refresh(self) -> None:
        data, seen = self.analysis.data, self.analysis.observed
        title = paragraphs("srgm-answer", [data_in_use(self.analysis)])
        scopes = [filter_scope(seen), scope(self.analysis)]
        self._headline.value = title + paragraphs("srgm-detail", scopes)
        self._show_pages()
        self.controls["open"].layout.display = None if is_example(data) else "none"
        self.controls["undo"].disabled = not self.analysis.can_undo
        self.controls["redo"].disabled = not self.analysis.can_redo

    def _follow(self, change: Any) -> None:
        self._mark_unsaved(True)
        super()._follow(change)

    def _show_interruption(self) -> None:
        self._refresh()  # It is quick, and the header must name the data that the page is about.

    def _mark_unsaved(self, unsaved: bool) -> None:
        if self._guard:
            self._guard.unsaved = unsaved

    @property
    def _answering_panel(self) -> Panel | None:
        page = self._own_pages.get(self._tab) or self._panels.get(_PAGES[self._tab][1][-1])
        return page if isinstance(page, Panel) else None

    def _views(self) -> list[View]:
        panel = self._answering_panel
        return panel._views() if panel else [View(self._tab, "")]

    def _await_result(self) -> None:
        if panel := self._answering_panel:
            panel._await_result()

    def _page_has_answered(self, change: Any) -> None:
        self._announce()

    def _pick(self, name: str) -> None:
        self.tab = name

    def _pick_task(self, task: str) -> None:
        last, pages = self._last_page[task], self._tasks[task]
        self._pick(last if last in pages else pages[0])

    def _open_page(self) -> None:
        name, kinds = self._tab, _PAGES[self._tab][1] if self._tab in _PAGES else ()
        self._show_pages()
        if self._page.children != (self._own_pages.get(name) or self._pages.get(name),):
            # Figures are taken off the page, not hidden: bqplot cannot lay out a figure that has no size.
            self._page.children = ()
            try:
                with self._progress.running("Working"):
                    self._wake_only(kinds)
                    if kinds and name not in self._pages:
                        self._pages[name] = self._new_page(kinds)
            finally:
                page = self._own_pages.get(name) or self._pages.get(name)
                self._page.children = [page or self._offer_to_reopen()]

    def _wake_only(self, kinds: tuple[type[Panel], ...]) -> None:
        # The others go to sleep first, since waking a panel may be interrupted.
        for kind in sorted(self._panels, key=lambda kind: kind in kinds):
            self._panels[kind]._activate(kind in kinds)

    def _offer_to_reopen(self) -> Question:
        reason = "This page was interrupted, or met an error, before it could open."
        self._unopened.ask(reason, {"Run again": self._open_page}, can_cancel=False)
        return self._unopened

    def _show_pages(self) -> None:
        """Show the tabs. Effort, open bugs and releases are offered only for data that have some."""
        task, pages = next((task, pages) for task, pages in self._tasks.items() if self._tab in pages)
        self._last_page[task] = self._tab
        self._tabs.show(task)
        self._show_model(task)
        bugs = open_bugs(self.analysis)
        suits: dict[str, object] = {
            "effort": self.analysis.data.covariates,
            "backlog": bugs,
            "breakdown": bugs and bugs.export,
        }
        suits["releases"] = has_versions(self.analysis.data)
        offered = [page for page in pages if page == self._tab or suits.get(page, True)]
        self._subtabs.show(self._tab, {page: _PAGES[page][0] if page in _PAGES else page for page in offered})
        self._subtabs.reveal(len(offered) > 1)

    def _show_model(self, task: str) -> None:
        """Show the menu of models, except in a release meeting that it has no bearing on."""
        analysis, spec = self.analysis, spec_of(self.analysis)
        is_meeting = is_from_a_tracker(analysis.data) and task in ("Data", "Decide", "Export")
        if is_meeting and (
            spec.drifts or (analysis.max_open is not None and not stated_requirement(analysis))
        ):
            self._show_settings()
        else:
            self._show_settings("model", *(["robust"] if spec.can_be_robust else []))

    def _new_page(self, kinds: tuple[type[Panel], ...]) -> Any:
        self._panels |= {kind: kind(self.analysis) for kind in kinds}
        for kind in kinds:
            self._panels[kind]._name_data(False)  # The header does.
        if box := getattr(self._panels[kinds[-1]], "_box", None):
            box.listeners.append(self._announce)
        if DataLoader in kinds:
            loader: Any = self._panels[DataLoader]
            loader.controls["decide"] = button(
                "Next: decide", lambda: self._pick("decide"), button_style="primary"
            )
            loader._onward.children = [loader.controls["decide"]]
            loader._opener.would_lose_changes = lambda: self._has_unsaved_changes()
            loader._catch_up()
        if ExportPanel in kinds:
            export: Any = self._panels[ExportPanel]
            export._on_saved = lambda: self._mark_unsaved(False)
            export._saves_to_its_home = self._is_in_a_tab
            export._catch_up()
        if len(kinds) == 1:
            return self._panels[kinds[0]]
        side, main = (self._panels[kind] for kind in kinds)
        side._model_row.layout.display = "none"
        return Across([styled(side, "srgm-side"), styled(main, "srgm-main")], "srgm-columns")


def _first_page(analysis: Analysis) -> str:
    return "decide" if is_from_a_tracker(analysis.data) else "predict"


def _has_a_note_to_read(data: FailureData) -> bool:
    """Whether the reading needs a look. A real export nearly always has notes, so there only a doubt counts."""
    if is_from_a_tracker(data):
        return any(
            concern.code not in settled_codes(data.reading) for concern in pressing(concerns_of(data.reading))
        )
    return bool(data.reading and data.reading.assumptions)


def _checked_pages(pages: Mapping[str, Any]) -> dict[str, Any]:
    for name, page in pages.items():
        if not isinstance(page, w.DOMWidget):
            raise TypeError(f"The page {name!r} must be a widget, not a {type(page).__name__}.")
        if not isinstance(name, str) or name in _PAGES or name in _TASKS:
            raise ValueError(
                f"A page cannot be named {name!r}. Choose a text that no tab of the dashboard has."
            )
    return dict(pages)


class _OnData(Dashboard):
    """Spares the example's Predict page, which a file would replace at once."""

    _tab = "data"


def opened_without_code(source: Path | None = None, **options: Any) -> Dashboard:
    """As the launcher, a right-click and `srgm lab` open it: one's own file leads to the Decide page,
    unless there is a release to pick or a note to read."""
    if source is None:
        return Dashboard()
    dashboard = _OnData()
    if dashboard.panel(DataLoader)._start_on(ChosenSource(source), options, without_code=True):
        analysis, is_saved = dashboard.analysis, is_saved_analysis(source)
        if is_saved and not spec_of(analysis).drifts and not stated_terms(analysis):
            dashboard.tab = _first_page(analysis)
        elif is_saved or not (has_releases(analysis.data) or _has_a_note_to_read(analysis.data)):
            dashboard.tab = "decide"
    dashboard.analysis.forget_undo()
    dashboard._catch_up()
    return dashboard
