"""Stopping long work on another thread. A thread cannot be interrupted, so its inner loops call `allow_stop`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_supervisor: ContextVar[Callable[[], None] | None] = ContextVar("supervisor", default=None)


class Stopped(KeyboardInterrupt):
    """Raised when long work is no longer wanted. Code that handles KeyboardInterrupt handles this too."""


def allow_stop() -> None:
    """Let whoever supervises this work pause it, or raise Stopped. Without a supervisor, do nothing."""
    if supervisor := _supervisor.get():
        supervisor()


@contextmanager
def supervised(supervisor: Callable[[], None]) -> Iterator[None]:
    """Have `allow_stop` call `supervisor` during the block."""
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)
