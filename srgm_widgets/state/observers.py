"""Every observer hears of a change, even if an earlier one fails or is interrupted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import traitlets

_failures: ContextVar[list[BaseException] | None] = ContextVar("failures", default=None)
"""The errors held back so far, or None outside `telling_every_observer`."""


class TellsEveryObserver(traitlets.HasTraits):
    """An object with traits, whose observers all hear of a change made under `telling_every_observer`.

    traitlets stops at the first observer that raises, which would leave old answers on the other pages.
    """

    def observe(self, handler: Any, names: Any = traitlets.All, type: Any = "change") -> None:
        """Call `handler` when one of the named traits changes. If it raises, the other observers still hear."""
        is_decorated_method = isinstance(handler, traitlets.EventHandler)
        super().observe(handler if is_decorated_method else _Observer(handler), names, type)


@contextmanager
def telling_every_observer() -> Iterator[None]:
    """Hold back the errors that observers raise in the block, and raise the first of them at its end."""
    failures: list[BaseException] = []
    token = _failures.set(failures)
    try:
        yield
    finally:
        _failures.reset(token)
    if failures:
        raise failures[0]


class _Observer:
    """A wrapper that holds back its handler's error. It compares equal to the handler, so `unobserve` finds it."""

    def __init__(self, handler: Callable[[Any], object]) -> None:
        self._handler = handler

    def __call__(self, change: Any) -> None:
        try:
            self._handler(change)
        except (Exception, KeyboardInterrupt) as error:
            if (failures := _failures.get()) is None:
                raise
            failures.append(error)

    def __eq__(self, other: object) -> bool:
        return bool(self._handler == (other._handler if isinstance(other, _Observer) else other))
