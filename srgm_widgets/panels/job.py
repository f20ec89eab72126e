"""One run of long work: on the caller's thread if Python code starts it, or on a new thread if a page does."""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Any, Literal, TypeAlias

from IPython.core.getipython import get_ipython

from ..core.base.progress import Report
from ..core.base.stopping import Stopped, allow_stop, supervised

Work: TypeAlias = Callable[[Report], Any]
State: TypeAlias = Literal["running", "done", "stopped", "interrupted", "failed"]

_SECONDS_BETWEEN_TURNS = 0.02
"""How long the work goes on before it lets the kernel answer any messages."""
_SECONDS_BETWEEN_NEWS = 0.25
"""How often the progress bar is updated."""
_SECONDS_TO_DRAW = 0.7
"""How long the work rests after the kernel was busy, so that the browser can draw the kernel's answer."""
_LONGEST_PAUSE = 2.0
"""The longest pause of the work, in seconds.

A pause must end: the kernel may be running a long cell, or waiting for a lock that the work holds.
"""


def loop_of_the_page() -> asyncio.AbstractEventLoop | None:
    """Return the kernel's event loop if it is answering a widget or a dashboard tab, and None in a cell or script."""
    kernel: Any = getattr(get_ipython(), "kernel", None)
    message = kernel.get_parent() if hasattr(kernel, "get_parent") else {}
    is_from_a_widget = message.get("header", {}).get("msg_type") == "comm_msg"
    is_from_a_tab = "srgm" in message.get("metadata", {})
    if is_from_a_widget or is_from_a_tab:
        with suppress(RuntimeError):  # The user's own thread has no loop.
            return asyncio.get_running_loop()
    return None


class Job:
    """One run of work, which can be stopped or waited for.

    `work` is given a function to which it reports the steps done and their total. `work` must not read a widget or an
    analysis that can change meanwhile. `on_news` is called with the job at intervals, and again when the work ends.
    """

    def __init__(self, work: Work, on_news: Callable[[Job], None]) -> None:
        self.state: State = "running"
        self.result: Any = None
        """What the work returned. Stopped work may still return the part that it finished."""
        self.error: Exception | None = None
        self.steps: tuple[int, int] | None = None
        """The steps done and their total, once the work has reported them."""
        self._work = work
        self._on_news = on_news
        # ipykernel keeps the message that it is answering in the context, which a thread does not inherit.
        self._context = copy_context()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._thread: threading.Thread | None = None
        self._began = self._last_turn = self._last_news = time.monotonic()
        self._must_stop = False
        self._is_awaited = threading.Event()
        """Set while someone waits for the work to end, so that it must not pause."""
        self._kernel_is_free = threading.Event()
        """Clear from when the work offers the kernel a turn until the kernel has taken it."""
        self._kernel_is_free.set()

    @classmethod
    def finished(cls, result: Any) -> Job:
        """Return a job that is done, and has this result."""
        job = cls(lambda report: result, lambda job: None)
        job.run()
        return job

    @property
    def seconds(self) -> float:
        """The time since the job was made."""
        return time.monotonic() - self._began

    def run(self) -> None:
        """Do the work here and now. An error or an interrupt is recorded, and raised again."""
        try:
            with supervised(self._supervise):
                self.result = self._work(self._report)
            self.state = "stopped" if self._must_stop else "done"
        except Stopped:
            self.state = "stopped"
        except KeyboardInterrupt:
            self.state = "interrupted"
            raise
        except Exception as error:
            self.error = error
            self.state = "failed"
            raise
        finally:
            self._hand_over(lambda: self._on_news(self))

    def start(self, loop: asyncio.AbstractEventLoop | None) -> None:
        """Do the work on another thread. If `loop` is given, `on_news` is called on that loop's thread."""
        self._loop = loop
        self._thread = threading.Thread(target=self._context.copy().run, args=[self.run], daemon=True)
        self._thread.start()

    def wait(self, seconds: float | None = None) -> None:
        """Return when the work has ended, or after `seconds`."""
        if self._thread is None or self._thread is threading.current_thread():
            return
        self._wake()
        try:
            self._thread.join(seconds)
        finally:
            self._is_awaited.clear()

    def stop(self) -> None:
        """Ask the work to end, without waiting for that."""
        self._must_stop = True
        self._wake()

    def _wake(self) -> None:
        """End any pause of the work."""
        self._is_awaited.set()
        self._kernel_is_free.set()

    def _report(self, done: int, total: int) -> None:
        self.steps = done, total
        allow_stop()

    def _supervise(self) -> None:
        """Stop the work, report its progress or pause it, whichever is due. `allow_stop` calls this."""
        if self._must_stop:
            raise Stopped
        now = time.monotonic()
        if now - self._last_news > _SECONDS_BETWEEN_NEWS and self._kernel_is_free.is_set():
            self._last_news = now
            self._hand_over(lambda: self._on_news(self))
        if self._loop and now - self._last_turn > _SECONDS_BETWEEN_TURNS:
            self._give_way()
            self._last_turn = time.monotonic()

    def _give_way(self) -> None:
        """Pause the work while the kernel answers a message, which would be many times slower if both ran at once."""
        if self._is_awaited.is_set():
            return
        if not self._kernel_is_free.is_set():
            return  # The kernel is still busy after the longest pause, so do not wait again.
        asked = time.monotonic()
        self._kernel_is_free.clear()
        self._hand_over(self._kernel_is_free.set)  # Runs only once the kernel's loop is free.
        if not self._is_awaited.is_set():
            self._kernel_is_free.wait(_LONGEST_PAUSE)
        if time.monotonic() - asked > _SECONDS_BETWEEN_TURNS:
            # The kernel was busy, and its answer has yet to be sent and drawn, perhaps on the same processor.
            self._is_awaited.wait(_SECONDS_TO_DRAW)

    def _hand_over(self, call: Callable[[], object]) -> None:
        """Make the call outside the work, where Stop cannot cut it short: on the kernel's thread, if there is one."""
        if self._loop is None:
            self._context.copy().run(call)
        elif not self._loop.is_closed():
            self._loop.call_soon_threadsafe(call, context=self._context.copy())
