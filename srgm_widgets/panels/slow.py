"""Panels with long work. The work shows its progress, can be stopped, and is dropped when its inputs change."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from ..views.view import View
from .base import Panel
from .job import Job, Work, loop_of_the_page
from .widgets.progress import JobBar

T = TypeVar("T")

_QUICK_SECONDS = 0.2
"""How long to wait for new work before showing its progress bar, so that quick work does not make the page blink."""
_NO_RESULT = {
    "running": "Working. You can use the other pages meanwhile.",
    "stopped": "The work was stopped before it had a result.",
    "interrupted": "The work was interrupted before it had a result.",
    "failed": "The work ended in an error, so there is no result.",
}


class SlowPanel(Panel):
    """A panel whose answer takes long work.

    A subclass puts `_bar` among its widgets, and writes `_inputs`, `_prepare` and `_show_result`.
    """

    _title: str
    _activity: str
    """What the progress bar says is being done."""
    _job: Job | None = None
    _job_inputs: Hashable = None
    """What `_inputs` returned when the job was made."""
    _job_on_show: Job | None = None
    """The ended job whose outcome the panel shows. None while a job is running."""

    def close(self) -> None:
        """Stop any work, and free the panel's widgets."""
        self._drop_job()
        super().close()

    def _inputs(self) -> Hashable:
        """Return all that the work depends on. This is called after every change, even on a hidden page."""
        raise NotImplementedError

    def _prepare(self) -> Work:
        """Gather the inputs, and return a function that does the work on them."""
        raise NotImplementedError

    def _show_result(self, result: Any) -> None:
        raise NotImplementedError

    def _show_without_result(self, reason: str) -> None:
        """Show why there is no result. `reason` is empty if the work has not been started."""
        self._box.show(View(self._title, reason, answered=False))

    def _show_controls(self) -> None:
        """Update whatever needs no long work."""

    def _starts_unasked(self) -> bool:
        """Return whether the work should start now without a press of a button."""
        return True

    def _assemble(self) -> list[Any]:
        # Outside a kernel a job reports from its own thread, so two threads may update the widgets at once.
        # The lock is re-entrant because `_hear_of` holds it while it calls `_show_job`.
        self._display_lock = threading.RLock()
        self._bar = JobBar(self._activity, self._stop, lambda: self._attempt(self._start_if_idle))
        parts = super()._assemble()
        self.controls |= {"stop": self._bar.stop, "again": self._bar.again}
        return parts

    def _follow(self, change: Any) -> None:
        self._drop_outdated_job()
        super()._follow(change)

    def _refresh(self) -> None:
        self._show_controls()
        self._drop_outdated_job()
        if self._job is None and self._starts_unasked():
            self._start()
        else:
            self._show_job()

    def _await_result(self) -> None:
        if not self._active and self._revision_on_show != self.analysis.revision:
            self._catch_up()
        self._await_job()

    def _show_interruption(self) -> None:
        if not self._job_is("interrupted"):  # An interrupted job says so itself.
            super()._show_interruption()

    def _attempt(self, action: Callable[[], T]) -> T | None:
        """Run the action, and show even an unforeseen error, which would otherwise never reach the page."""
        try:
            return super()._attempt(action)
        except Exception as error:
            self._complain(_described(error))
            raise

    def _start(self) -> None:
        """Start the work afresh: in the background if a page asked for it, and otherwise on this thread."""
        loop = loop_of_the_page()
        if loop is None:
            self._run_here()
            return
        job = self._new_job()
        job.start(loop)
        job.wait(_QUICK_SECONDS)
        self._show_job()

    def _start_if_idle(self) -> None:
        if not self._job_is("running"):
            self._start()

    def _run_here(self) -> None:
        """Do the work on this thread, and return when it has ended."""
        with self._holding_announcements():
            job = self._new_job()
            self._show_job()
            job.run()

    def _new_job(self) -> Job:
        """Replace the last job with a job for the present inputs, and return the new job unstarted."""
        job = Job(self._prepare(), self._hear_of)
        self._drop_job()
        self._job = job
        self._job_inputs = self._inputs()
        return job

    def _replace_result(self, result: Any) -> None:
        """Store a result that Python code assigns, without redrawing.

        The result lasts until the inputs change or other work ends.
        """
        if self._job and self._job_is("running"):
            self._job.result = result
            return
        self._drop_job()
        if result is not None:
            self._job = self._job_on_show = Job.finished(result)
            self._job_inputs = self._inputs()

    def _job_is(self, *states: str) -> bool:
        """Return whether there is a job, and it is in one of these states."""
        return self._job is not None and self._job.state in states

    def _stop(self) -> None:
        """Stop any running job, wait for it to end, and show its outcome."""
        if self._job and self._job_is("running"):
            self._job.stop()
            self._await_job()

    def _await_job(self) -> None:
        if job := self._job:
            job.wait()
            self._hear_of(job)

    def _drop_outdated_job(self) -> None:
        if self._job and self._job_inputs != self._inputs():
            self._drop_job()

    def _drop_job(self) -> None:
        """Stop and forget the job, without waiting for it."""
        if self._job:
            self._job.stop()
        self._job = self._job_inputs = self._job_on_show = None

    def _hear_of(self, job: Job) -> None:
        """Show a job's progress or outcome. Do nothing if the job was dropped, or its outcome is on show already."""
        with self._display_lock:
            if job is not self._job or job is self._job_on_show:
                return
            if job.state == "running":
                self._bar.show(job)
                return
            self._complain("")
            with self._showing_any_failure():
                self._show_job()

    def _show_job(self) -> None:
        """Show the job's bar, and its result or the reason that there is none."""
        with self._display_lock:
            job = self._job
            state = job.state if job else None  # Read once, since the work may end at any moment.
            self._job_on_show = None if state == "running" else job
            self._bar.show(job)
            if job is None or state is None:
                self._show_without_result("")
            elif state != "running" and job.result is not None:
                self._show_result(job.result)
            else:
                self._show_without_result(_NO_RESULT[state])
            if job and job.error:
                self._complain(_described(job.error))


def _described(error: Exception) -> str:
    """Return the sentence on screen for an unforeseen error, which may have no message."""
    return f"The work stopped with an error: {type(error).__name__}: {error}".rstrip(": ")
