"""Undo and redo."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .snapshot import Snapshot

dragging: ContextVar[bool] = ContextVar("dragging", default=False)
"""True while the changes come from moving a slider."""

_MOST_STEPS = 100
"""The number of steps is limited, since each can keep a whole export in memory."""


@contextmanager
def drag() -> Iterator[None]:
    """Mark the changes in the block as moves of a slider."""
    token = dragging.set(True)
    try:
        yield
    finally:
        dragging.reset(token)


class UndoStack:
    """The states that undo can go back to, and those that redo can go forward to."""

    def __init__(self) -> None:
        self.past: deque[Snapshot] = deque(maxlen=_MOST_STEPS)
        self.future: list[Snapshot] = []
        self._dragged: Collection[str] | None = None
        """The settings that the last change moved by a slider, or None if it was no drag."""

    def record(self, before: Snapshot, changed: Collection[str]) -> None:
        """Keep the state from before a change of the named settings. The many moves of one drag make one step."""
        continues_a_drag = dragging.get() and changed == self._dragged
        if not continues_a_drag:
            self.past.append(before)
        self._dragged = changed if dragging.get() else None
        self.future.clear()

    def copy(self) -> UndoStack:
        twin = UndoStack()
        twin.past, twin.future, twin._dragged = self.past.copy(), self.future.copy(), self._dragged
        return twin

    def back(self, present: Snapshot) -> Snapshot:
        """Return the state before the last change, and keep the `present` one for redo."""
        self._dragged = None
        self.future.append(present)
        return self.past.pop()

    def forward(self, present: Snapshot) -> Snapshot:
        """Return the state that was last undone, and keep the `present` one for undo."""
        self.past.append(present)
        return self.future.pop()
