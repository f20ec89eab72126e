"""A progress bar that shows only while there is work."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import ipywidgets as w

from ...core.base.progress import Report
from .controls import styled


class ProgressBar(w.HBox):
    def __init__(self) -> None:
        self._bar, self._text = w.FloatProgress(max=1), w.Label()
        super().__init__([self._bar, self._text], layout={"display": "none"})
        styled(self, "srgm-progress")

    @contextmanager
    def running(self, what: str) -> Iterator[Report]:
        def report(done: int, total: int) -> None:
            self._bar.value, self._text.value = done / total, f"{what}: {done:,} of {total:,}"

        self._bar.value, self._text.value, self.layout.display = 0, f"{what}…", None
        try:
            yield report
        finally:
            self.layout.display = "none"
