"""Panels whose result takes long enough to need a progress bar."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from ..core.base.errors import DataError, NoEstimateError
from ..core.base.progress import Report
from .base import Panel
from .widgets.progress import ProgressBar

T = TypeVar("T")


class SlowPanel(Panel):
    _progress: ProgressBar

    def _attempt(self, action: Callable[[], T]) -> T | None:
        """Show an unforeseen error too: one from a button's callback or a thread never reaches the page."""
        try:
            return super()._attempt(action)
        except Exception as error:
            self._complain(f"The work stopped with an error: {type(error).__name__}: {error}".rstrip(": "))
            raise

    def _work(self, what: str, compute: Callable[[Report], object]) -> None:
        """Compute ahead of the view, with the old result dimmed. The view explains any failure."""
        self._box.add_class("srgm-stale")
        try:
            with self._progress.running(what) as report, suppress(NoEstimateError, DataError):
                compute(report)
        finally:
            self._box.remove_class("srgm-stale")
