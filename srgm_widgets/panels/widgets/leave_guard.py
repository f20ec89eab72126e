"""The warning before a Voila page is left, since there an analysis lasts only as long as its page."""

from __future__ import annotations

import anywidget
import traitlets

from .scripts import source_of


class LeaveGuard(anywidget.AnyWidget):
    """An invisible widget that makes the browser ask before a page with unsaved changes is left."""

    _esm = source_of("leave_guard.js")
    unsaved = traitlets.Bool(False).tag(sync=True)
