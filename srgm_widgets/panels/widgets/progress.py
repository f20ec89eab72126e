"""Bars that show only while there is work."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import ipywidgets as w

from ..job import Job
from .controls import button, styled
from .plain import Across


class ProgressBar(w.HBox):
    def __init__(self) -> None:
        self._bar = w.FloatProgress(max=1)
        self._text = w.Label()
        super().__init__([self._bar, self._text], layout={"display": "none"})
        styled(self, "srgm-progress")

    def show(self, text: str, share: float = 0) -> None:
        self._bar.value = share
        self._text.value = text
        self.layout.display = None

    def hide(self) -> None:
        self.layout.display = "none"

    @contextmanager
    def running(self, what: str) -> Iterator[None]:
        """Show the bar while the block runs."""
        self.show(f"{what}…")
        try:
            yield
        finally:
            self.hide()


class JobBar(Across):
    """A job's progress bar and Stop button, with a Run again button if the job did not finish."""

    def __init__(self, activity: str, stop: Callable[[], object], run_again: Callable[[], object]) -> None:
        self._activity = activity
        self._progress = ProgressBar()
        # Stop comes first, and stays after a stop, so that neither the text nor Run again moves into its place.
        self.stop = button("Stop", stop, disabled=True, layout={"display": "none"})
        self.again = styled(button("Run again", run_again, layout={"display": "none"}), "srgm-remedy")
        super().__init__([self.stop, self._progress, self.again], "srgm-job")

    def show(self, job: Job | None) -> None:
        state = job.state if job else "done"
        is_running = state == "running"
        if job and is_running:
            self._show_progress(job)
        else:
            self._progress.hide()
        self.stop.disabled = not is_running
        self.stop.layout.display = "none" if state == "done" else None
        self.again.layout.display = "none" if state in ("running", "done") else None

    def _show_progress(self, job: Job) -> None:
        elapsed = f" ({job.seconds:.0f} s)" if job.seconds >= 1 else ""
        if job.steps is None:
            self._progress.show(f"{self._activity}…{elapsed}")
            return
        done, total = job.steps
        self._progress.show(f"{self._activity}: {done:,} of {total:,}{elapsed}", done / total)
