"""The way back from each change."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .snapshot import Snapshot

dragging: ContextVar[bool] = ContextVar("dragging", default=False)
"""True while a slider's move is being answered."""

_MOST_STEPS = 100


@contextmanager
def drag() -> Iterator[None]:
    token = dragging.set(True)
    try:
        yield
    finally:
        dragging.reset(token)


class UndoStack:
    def __init__(self) -> None:
        self.past: deque[Snapshot] = deque(maxlen=_MOST_STEPS)
        self.future: list[Snapshot] = []
        self._dragged: Collection[str] | None = None

    def record(self, before: Snapshot, changed: Collection[str]) -> None:
        """The many moves of one drag make one step."""
        if not (dragging.get() and changed == self._dragged):
            self.past.append(before)
        self._dragged = changed if dragging.get() else None
        self.future.clear()

    def copy(self) -> UndoStack:
        twin = UndoStack()
        twin.past, twin.future, twin._dragged = self.past.copy(), self.future.copy(), self._dragged
        return twin

    def back(self, present: Snapshot) -> Snapshot:
        self._dragged = None
        self.future.append(present)
        return self.past.pop()

    def forward(self, present: Snapshot) -> Snapshot:
        self.past.append(present)
        return self.future.pop()
