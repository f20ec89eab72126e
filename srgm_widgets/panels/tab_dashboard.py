"""The dashboard that is shown in a tab of JupyterLab."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..state.analysis import Analysis
from ..state.saved import is_saved_analysis
from ..state.store import spec_of
from ..state.terms import stated_terms
from ..views.bugs.selection import needs_a_release_picked
from .dashboard import Dashboard
from .export import ExportPanel
from .loader import DataLoader
from .pages import first_page, has_a_note_to_read
from .slow import SlowPanel
from .widgets.reading.chosen_source import ChosenSource


class TabDashboard(Dashboard):
    """A dashboard that is opened without code: from the launcher, by a right-click or by `srgm lab`.

    It opens `file` with the reader's `options`, or shows the example if there is no file.
    """

    _saves_to_its_home = True

    def __init__(self, file: Path | None = None, **options: Any) -> None:
        self.has_unsaved_changes: Callable[[], bool] = lambda: False
        """The tab's document sets this. If it returns true, the Data page asks before it opens another analysis."""
        self._has_file = file is not None
        super().__init__()
        if file is not None:
            self._open(file, options)

    @property
    def makes_a_handout(self) -> bool:
        """Whether the hand-out is ticked on the Export page."""
        export = self._panels.get(ExportPanel)
        return export is not None and export.controls["handout"].value

    def tick_handout(self) -> None:
        """Open the Export page, and tick the hand-out."""
        self.panel(ExportPanel).controls["handout"].value = True

    def show_change_of_file(self) -> None:
        """Update the Undo button and the Export page, since the tab's file can change while no setting does."""
        self._catch_up()
        if export := self._panels.get(ExportPanel):
            export._catch_up()

    def stop_long_work(self) -> None:
        """Stop the work of every page, whether it is on show or not."""
        for panel in self._panels.values():
            if isinstance(panel, SlowPanel):
                panel._stop()

    def _opening_page(self, analysis: Analysis) -> str:
        # A file replaces the example at once, so building the example's page would be wasted.
        return "data" if self._has_file else super()._opening_page(analysis)

    def _would_lose_changes(self) -> bool:
        return self.has_unsaved_changes()

    def _open(self, file: Path, options: dict[str, Any]) -> None:
        """Read the file on the Data page and, if that works, turn to the page that suits the file."""
        loader: DataLoader = self.panel(DataLoader)
        if loader._start_on(ChosenSource(file), options, without_code=True):
            self.tab = _page_after_opening(file, self.analysis)
        self.analysis.forget_undo()
        self._catch_up()


def _page_after_opening(file: Path, analysis: Analysis) -> str:
    """Return the page to show once a file is open: the verdict, unless the user has something else to do first."""
    if is_saved_analysis(file):
        is_for_a_verdict = spec_of(analysis).drifts or stated_terms(analysis)
        return "decide" if is_for_a_verdict else first_page(analysis)
    if needs_a_release_picked(analysis.data) or has_a_note_to_read(analysis.data):
        return "data"  # There is a release to pick, or a note to read.
    return "decide"
