"""What a tab of JupyterLab asks of its dashboard."""

from __future__ import annotations

from collections.abc import Callable

from .dashboard import Dashboard
from .export import ExportPanel
from .slow import SlowPanel


def treat_as_document(dashboard: Dashboard, has_unsaved_changes: Callable[[], bool]) -> None:
    """Have the Data page ask before it opens another analysis, and the Export page save to the tab's file."""
    dashboard._has_unsaved_changes, dashboard._is_in_a_tab = has_unsaved_changes, True


def show_the_file(dashboard: Dashboard) -> None:
    """Bring the Undo button and the Export page up to date, since a tab's file can change while no setting does."""
    dashboard._catch_up()
    if export := dashboard._panels.get(ExportPanel):
        export._catch_up()


def makes_a_handout(dashboard: Dashboard) -> bool:
    export = dashboard._panels.get(ExportPanel)
    return export is not None and export.controls["handout"].value


def tick_handout(dashboard: Dashboard) -> None:
    dashboard.panel(ExportPanel).controls["handout"].value = True


def stop_long_work(dashboard: Dashboard) -> None:
    for panel in dashboard._panels.values():
        if isinstance(panel, SlowPanel):
            panel._stop()
