"""The kernel's side of the JupyterLab extension, which calls it from frontend/src/kernel.ts."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from ..course import tutorials
from ..state.saved import is_saved_analysis
from ..state.store import forget_undo
from . import drafts
from .document import Document

if TYPE_CHECKING:
    from ..panels import Dashboard

_document: Document | None = None
"""A tab has its kernel to itself. Its document is kept here, so that a reloaded page finds it again."""
_tab_id = ""
_kept: drafts.Draft | None = None


def answer() -> None:
    """Carry out the request in the metadata of the message that is being executed."""
    shell: Any = get_ipython()
    request = shell.kernel.get_parent()["metadata"]["srgm"]
    publish_display_data({"application/json": _ACTIONS[request["action"]](**request["args"])})


def _prepare() -> dict[str, Any]:
    """The page's widget manager begins by asking ipywidgets for its widgets, so that must be listening."""
    import_module("ipywidgets")
    return {}


def _open_dashboard(file: str | None, options: dict[str, Any]) -> Dashboard:
    options = {} if is_saved_analysis(file) else options
    from ..panels.dashboard import opened_without_code

    return opened_without_code(Path.cwd() / file if file else None, **options)


def _dashboard(tab_id: str, file: str | None, options: dict[str, Any]) -> dict[str, Any]:
    """Only the model's id is sent: displaying the dashboard would also draw its static fallback."""
    global _document, _tab_id
    if _document is None:
        draft = drafts.read(tab_id)
        document = Document(draft.file if draft else file, lambda name: _open_dashboard(name, options))
        if draft:
            document.resume(draft)
        # Undoing the opening would leave the example in the file's tab, to be saved over it.
        forget_undo(document.dashboard.analysis)
        _document, _tab_id = document, tab_id
        drafts.remove_abandoned()
    return {"modelId": _document.dashboard.model_id} | _status()


def _current() -> Document:
    if _document is None:
        raise RuntimeError("The kernel has no dashboard.")
    return _document


def _status() -> dict[str, Any]:
    """Bring the draft up to date, and describe the document."""
    global _kept
    document, warning = _current(), None
    document.notice_export()
    if (draft := document.draft()) != _kept:
        try:
            drafts.write(_tab_id, draft)
            _kept = draft
        except OSError as error:
            warning = f"Unsaved changes will not outlive the kernel: {error.strerror}."
    return {
        "file": document.file,
        "hasHome": document.has_home,
        "dirty": draft.unsaved is not None,
        "suggestion": document.suggestion,
        "warning": warning,
    }


def _save(file: str, overwrite: bool) -> dict[str, Any]:
    try:
        outcome = _current().save(file, overwrite)
    except OSError as error:
        raise OSError(f"Cannot write {file}: {error.strerror}.") from None
    return {"outcome": outcome} | _status()


def _renamed(file: str) -> dict[str, Any]:
    _current().file = file
    return _status()


def _step(direction: Literal["undo", "redo"]) -> dict[str, Any]:
    getattr(_current().dashboard.analysis, direction)()
    return _status()


def _discard() -> dict[str, Any]:
    drafts.remove(_tab_id)
    return {}


def _copy_tutorials() -> dict[str, Any]:
    # The card leaves the file browser inside the folder, where a second click must not nest another.
    folder = Path() if Path.cwd().name == tutorials.FOLDER else Path(tutorials.FOLDER)
    report, first = str(tutorials.copy_to(folder)), folder / tutorials.QUICK_START
    return {"report": report, "path": first.as_posix(), "run": tutorials.is_quick_start(first)}


_ACTIONS: dict[str, Callable[..., dict[str, Any]]] = {
    "prepare": _prepare,
    "dashboard": _dashboard,
    "status": _status,
    "save": _save,
    "renamed": _renamed,
    "undo": lambda: _step("undo"),
    "redo": lambda: _step("redo"),
    "discard": _discard,
    "tutorials": _copy_tutorials,
}
