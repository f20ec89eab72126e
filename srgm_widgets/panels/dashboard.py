"""All the panels in one place."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .. import datasets
from ..state.analysis import Analysis
from ..state.releases import is_from_a_tracker
from ..state.store import spec_of
from ..state.terms import stated_requirement
from ..views.bugs.selection import filter_scope
from ..views.data.failures import data_in_use, is_example
from ..views.data.window import scope
from ..views.view import View, paragraphs
from .base import Panel, as_analysis
from .export import ExportPanel
from .loader import DataLoader
from .pages import PAGES, checked_user_pages, first_page, has_a_note_to_read, pages_without_data, tasks_for
from .widgets.controls import button, choice, close_all, row, styled
from .widgets.leave_guard import LeaveGuard
from .widgets.plain import Across, Down, Markup
from .widgets.progress import ProgressBar
from .widgets.question import Question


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
    """Warns before the browser leaves the page. Used only in Voila, where leaving loses the analysis."""
    _names_its_data = False
    _saves_to_its_home = False
    """Whether Save on the Export page, with no name typed, writes to the file that the analysis came from."""

    def __init__(
        self,
        source: Any = None,
        *,
        pages: Mapping[str, Any] | None = None,
        layout: Any = None,
        **options: Any,
    ) -> None:
        self._user_pages = checked_user_pages(pages or {})
        self._pages: dict[str, Any] = {}
        """The built-in pages that have been opened so far, by name."""
        self._panels: dict[type[Panel], Panel] = {}
        """The panels on those pages."""

        # A file is read by the Data page, where a failure can be mended.
        is_path = isinstance(source, str | Path) and source not in datasets.names()
        needs_reading = is_path or bool(options)
        analysis = Analysis() if needs_reading else as_analysis(source)
        self._tab = "data" if needs_reading else self._opening_page(analysis)
        super().__init__(analysis, layout=layout)
        if needs_reading and self.panel(DataLoader).load(source, **options):
            self.tab = "data" if has_a_note_to_read(analysis.data) else first_page(analysis)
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
        names = [*PAGES, *self._user_pages]
        if name not in names:
            raise ValueError(f"There is no page {name!r}; there are {', '.join(names)}.")
        with self._holding_announcements():
            self._tab = name
            self._open_page()

    def panel(self, kind: type[Any]) -> Any:
        """Open the page that holds a panel, such as `srgm.PriorPanel`, and return the panel."""
        self.tab = next(name for name, page in PAGES.items() if kind in page.panel_types)
        return self._panels[kind]

    def close(self) -> None:
        """Close every page, and the dashboard itself."""
        if getattr(self, "comm", None) is not None:
            for page in self._answering_pages:
                page.unobserve(self._page_has_answered, "answer")
            self._page.children = ()
            close_all(*self._pages.values(), self._reopen_offer)
        super().close()

    def _opening_page(self, analysis: Analysis) -> str:
        return first_page(analysis)

    def _would_lose_changes(self) -> bool:
        """Return whether opening another analysis would lose work, so that the Data page must ask first.

        In a notebook nothing is lost: the analysis outlives the page, and undo restores the earlier state.
        """
        return self._guard is not None and self._guard.unsaved

    @property
    def _tasks(self) -> dict[str, tuple[str, ...]]:
        """The pages under each task (a tab of the top row). Each of the user's pages is a task of its own."""
        return tasks_for(self.analysis.data) | {name: (name,) for name in self._user_pages}

    def _build(self) -> list[Any]:
        self._last_page = {task: pages[0] for task, pages in self._tasks.items()}
        """For each task, the page that was last on show."""
        self._tabs = choice({task: task for task in self._tasks}, self._pick_task, "srgm-tabs")
        self._tabs.relabel("Task")
        self._subtabs = choice({}, self._pick_page)
        self._subtabs.relabel("Page")

        self.controls |= self._make_buttons()
        self._headline = Markup()
        header = row(self._headline, self.controls["open"], self._setting("model"), self._setting("robust"))
        steps = Across([self.controls[name] for name in ("undo", "redo", "reset")], "srgm-steps")

        self._answering_pages = [page for page in self._user_pages.values() if isinstance(page, Panel)]
        for page in self._answering_pages:
            page.observe(self._page_has_answered, "answer")

        self._progress = ProgressBar()
        self._page = Down([], "srgm-page")
        self._reopen_offer = Question()
        self._open_page()
        return [
            styled(header, "srgm-header"),
            self._message,
            Across([self._tabs, steps], "srgm-bar"),
            self._subtabs,
            self._progress,
            self._page,
        ]

    def _make_buttons(self) -> dict[str, Any]:
        analysis = self.analysis
        return {
            "undo": button("Undo", analysis.undo, tooltip="Take back the last change"),
            "redo": button("Redo", analysis.redo),
            "reset": button(
                "Reset",
                analysis.reset,
                tooltip="Clear the priors, window, requirement and costs. The data stay.",
            ),
            "open": button("Open your data", lambda: self._pick_page("data"), button_style="primary"),
        }

    def _refresh(self) -> None:
        title = paragraphs("srgm-answer", [data_in_use(self.analysis)])
        scopes = [filter_scope(self.analysis.observed), scope(self.analysis)]
        self._headline.value = title + paragraphs("srgm-detail", scopes)
        self._show_tabs()
        self.controls["open"].layout.display = None if is_example(self.analysis.data) else "none"
        self.controls["undo"].disabled = not self.analysis.can_undo
        self.controls["redo"].disabled = not self.analysis.can_redo

    def _follow(self, change: Any) -> None:
        self._mark_unsaved(True)
        super()._follow(change)

    def _show_interruption(self) -> None:
        self._refresh()  # This is quick, and keeps the header naming the right data.

    def _mark_unsaved(self, unsaved: bool) -> None:
        if self._guard:
            self._guard.unsaved = unsaved

    @property
    def _answering_panel(self) -> Panel | None:
        """The panel whose answer is the dashboard's; None if the page on show has none."""
        if self._tab in self._user_pages:
            page = self._user_pages[self._tab]
            return page if isinstance(page, Panel) else None
        return self._panels.get(PAGES[self._tab].panel_types[-1])

    def _views(self) -> list[View]:
        panel = self._answering_panel
        return panel._views() if panel else [View(self._tab, "")]

    def _await_result(self) -> None:
        if panel := self._answering_panel:
            panel._await_result()

    def _page_has_answered(self, change: Any) -> None:
        self._announce()

    def _pick_page(self, name: str) -> None:
        self.tab = name

    def _pick_task(self, task: str) -> None:
        """Open the task's last-used page, or its first page if new data have moved that page to another task."""
        pages = self._tasks[task]
        last_page = self._last_page[task]
        self.tab = last_page if last_page in pages else pages[0]

    def _built_page(self, name: str) -> Any:
        """Return the widget of a page, or None if it has not been built."""
        return self._user_pages.get(name) or self._pages.get(name)

    def _open_page(self) -> None:
        """Show the page that `_tab` names, building it if this is its first visit."""
        name = self._tab
        self._show_tabs()
        if self._page.children == (self._built_page(name),):
            return
        panel_types = PAGES[name].panel_types if name in PAGES else ()
        # Figures are taken off the page, not hidden: bqplot cannot lay out a figure that has no size.
        self._page.children = ()
        try:
            with self._progress.running("Working"):
                self._wake_only(panel_types)
                if panel_types and name not in self._pages:
                    self._pages[name] = self._new_page(panel_types)
        finally:
            self._page.children = [self._built_page(name) or self._offer_to_reopen()]

    def _wake_only(self, panel_types: tuple[type[Panel], ...]) -> None:
        """Have the panels of these types follow the analysis, and all others stop."""
        # Stop the others first, since starting a panel refreshes it, and that may be interrupted.
        for panel_type, panel in self._panels.items():
            if panel_type not in panel_types:
                panel._activate(False)
        for panel_type in panel_types:
            if panel_type in self._panels:
                self._panels[panel_type]._activate(True)

    def _offer_to_reopen(self) -> Question:
        """Return a prompt to try again, which is shown in place of a page that could not be built."""
        reason = "This page was interrupted, or met an error, before it could open."
        self._reopen_offer.ask(reason, {"Run again": self._open_page}, can_cancel=False)
        return self._reopen_offer

    def _show_tabs(self) -> None:
        """Update both rows of tabs, and the menu of models, for the page on show."""
        task, pages = next((task, pages) for task, pages in self._tasks.items() if self._tab in pages)
        self._last_page[task] = self._tab
        self._tabs.show(task)
        self._show_model_menu(task)

        empty_pages = pages_without_data(self.analysis)
        titles = {}
        for page in pages:
            if page == self._tab or page not in empty_pages:
                titles[page] = PAGES[page].title if page in PAGES else page
        self._subtabs.show(self._tab, titles)
        self._subtabs.reveal(len(titles) > 1)

    def _show_model_menu(self, task: str) -> None:
        """Show or hide the menu of models.

        For a tracker's export it is hidden on Data, Decide and Export, if the recommended forecast is in use or the
        verdict needs no growth model.
        """
        analysis = self.analysis
        spec = spec_of(analysis)
        is_meeting = is_from_a_tracker(analysis.data) and task in ("Data", "Decide", "Export")
        if is_meeting and (spec.drifts or _limits_only_open_bugs(analysis)):
            self._show_settings()
        else:
            self._show_settings("model", robust=spec.can_be_robust)

    def _new_page(self, panel_types: tuple[type[Panel], ...]) -> Any:
        """Build the panels of a page, connect them to the dashboard, and return the page's widget."""
        panels: list[Any] = [panel_type(self.analysis) for panel_type in panel_types]
        self._panels.update(zip(panel_types, panels, strict=True))
        for panel in panels:
            panel._name_data(False)  # The header names the data.

        main = panels[-1]
        if hasattr(main, "_box"):
            main._box.listeners.append(self._announce)
        if isinstance(main, DataLoader):
            main._join_dashboard(lambda: self._pick_page("decide"), self._would_lose_changes)
        if isinstance(main, ExportPanel):
            main._join_dashboard(lambda: self._mark_unsaved(False), self._saves_to_its_home)
        if len(panels) == 1:
            return main

        side = panels[0]
        side._model_row.layout.display = "none"  # The header has the menu of models.
        return Across([styled(side, "srgm-side"), styled(main, "srgm-main")], "srgm-columns")


def _limits_only_open_bugs(analysis: Analysis) -> bool:
    """Return whether the verdict has a limit on open bugs, and no requirement that a growth model would judge."""
    return analysis.max_open is not None and not stated_requirement(analysis)
