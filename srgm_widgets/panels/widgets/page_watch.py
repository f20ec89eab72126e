"""A watch for what only the browser can notice: a lost kernel, or a double click."""

from __future__ import annotations

from typing import Any

import anywidget

from .scripts import source_of


class PageWatch(anywidget.AnyWidget):
    """A widget that dims its part once the kernel has gone, and keeps a double click from answering twice."""

    _esm = source_of("page_watch.js")
    layout = None

    def __init__(self) -> None:
        super().__init__(_dom_classes=["srgm-watch"])
        self.on_msg(self._answer)

    def _answer(self, _: Any, message: Any, buffers: Any) -> None:
        """Reply to the browser, which asks after a lost connection whether this kernel is still there."""
        self.send("The kernel is here.")
