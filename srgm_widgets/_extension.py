"""The kernel's side of the JupyterLab extension, which calls it from frontend/src/kernel.ts."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

import srgm_widgets

from . import _tutorials

if TYPE_CHECKING:
    from .panels import Dashboard

_shown: Dashboard | None = None
"""A tab has its kernel to itself. The dashboard is kept here, so that a reloaded page finds it again."""


def answer() -> None:
    """Carry out the request in the metadata of the message that is being executed."""
    shell: Any = get_ipython()
    request = shell.kernel.get_parent()["metadata"]["srgm"]
    publish_display_data({"application/json": _ACTIONS[request["action"]](**request["args"])})


def _prepare() -> dict[str, Any]:
    """The page's widget manager begins by asking ipywidgets for its widgets, so that must be listening."""
    import_module("ipywidgets")
    return {}


def _dashboard(file: str | None, options: dict[str, Any]) -> dict[str, Any]:
    """Only the model's id is sent: displaying the dashboard would also draw its static fallback."""
    global _shown
    if _shown is None:
        _shown = srgm_widgets.Dashboard(Path.cwd() / file if file else None, **options)
    return {"modelId": _shown.model_id}


def _copy_tutorials() -> dict[str, Any]:
    # The card leaves the file browser inside the folder, where a second click must not nest another.
    folder = Path() if Path.cwd().name == _tutorials.FOLDER else Path(_tutorials.FOLDER)
    report, first = str(_tutorials.copy_to(folder)), folder / _tutorials.QUICK_START
    return {"report": report, "path": first.as_posix(), "run": _tutorials.is_quick_start(first)}


_ACTIONS: dict[str, Callable[..., dict[str, Any]]] = {
    "prepare": _prepare,
    "dashboard": _dashboard,
    "tutorials": _copy_tutorials,
}
