"""The kernel's side of the JupyterLab extension, which calls it from frontend/src/kernel.ts."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from ..course import tutorials

if TYPE_CHECKING:
    from .tab import Tab

_tab: Tab | None = None
"""The one tab that this kernel serves. It is kept here so that a reloaded page finds it again."""


def answer() -> None:
    """Carry out the request in the metadata of the message that is being executed."""
    shell: Any = get_ipython()
    request = shell.kernel.get_parent()["metadata"]["srgm"]
    publish_display_data({"application/json": carry_out(request["action"], **request["args"])})


def carry_out(action: str, **args: Any) -> dict[str, Any]:
    """Do what the page asks for, and return the reply. Most replies hold the tab's status."""
    if action in _WITHOUT_A_TAB:
        return _WITHOUT_A_TAB[action](**args)
    if _tab is None:
        raise RuntimeError("The kernel has no dashboard.")
    document = _tab.document
    outcome = None
    match action:
        case "discard":
            _tab.discard()
            return {}
        case "save":
            outcome = document.save(**args)
        case "renamed":
            document.follow(args["file"])
        case "stranded":  # The tab's folder has been moved or deleted outside Jupyter.
            document.count_as_unsaved()
        case "stop":
            document.dashboard.stop_long_work()
        case "undo":
            document.dashboard.analysis.undo()
        case "redo":
            document.dashboard.analysis.redo()
    return {"outcome": outcome} | _tab.status()


def _prepare() -> dict[str, Any]:
    """Import ipywidgets, which must be listening when the page's widget manager first asks for its widgets."""
    import_module("ipywidgets")
    return {}


def _dashboard(open_sessions: list[str], **remembered: Any) -> dict[str, Any]:
    """Open the tab unless it is open already, and return its status with the id of its dashboard.

    Only the id is sent, since displaying the dashboard would also draw its static fallback.
    """
    from .tab import Tab  # Slow to import, and copying the tutorials does not need it.

    global _tab
    if _tab is None:
        _tab = Tab(**remembered)
    _tab.offer_drafts(open_sessions)
    return {"modelId": _tab.document.dashboard.model_id} | _tab.status()


def _copy_tutorials() -> dict[str, Any]:
    """Copy the tutorials. Return what was done, the notebook to open, and whether the page may run it."""
    # After a first copy the file browser is in the tutorials' folder. Do not make a second folder inside it.
    folder = Path() if Path.cwd().name == tutorials.FOLDER else Path(tutorials.FOLDER)
    report = str(tutorials.copy_to(folder))
    first = folder / tutorials.QUICK_START
    return {"report": report, "path": first.as_posix(), "run": tutorials.is_quick_start(first)}


_WITHOUT_A_TAB: dict[str, Callable[..., dict[str, Any]]] = {
    "prepare": _prepare,
    "dashboard": _dashboard,
    "tutorials": _copy_tutorials,
}
