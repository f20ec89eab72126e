"""The warning before a Voila page is left, since there an analysis lasts only as long as its page."""

from __future__ import annotations

from importlib.resources import files

import anywidget
import traitlets


class LeaveGuard(anywidget.AnyWidget):
    """An unseen widget that has the browser ask before a page with unsaved changes is left."""

    _esm = (files(__package__) / "leave_guard.js").read_text("utf-8")
    unsaved = traitlets.Bool(False).tag(sync=True)
