"""The notes on how a file was read, each with the button that settles it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import ipywidgets as w

from ....views.options import as_controls
from ....views.view import paragraphs
from ..controls import button, close_all, styled


class Note(NamedTuple):
    text: str
    label: str = ""
    """Of its button, if it has one."""
    action: Callable[[], object] | None = None
    is_doubt: bool = True


class ReadingNotes(w.VBox):
    children: Sequence[Any]

    def __init__(self) -> None:
        super().__init__()
        self._notes: Sequence[Note] = ()
        self.buttons: dict[str, Any] = {}
        """The buttons on show, by label."""

    def show(self, notes: Sequence[Note]) -> None:
        earlier, self._notes = self._notes, notes
        if [note[:2] for note in earlier] != [note[:2] for note in notes]:
            old, self.buttons = self.children, {}
            self.children = [self._row(place, note) for place, note in enumerate(notes)]
            close_all(*old)

    def _row(self, place: int, note: Note) -> Any:
        parts = [w.HTML(f'<div role="status">{paragraphs("srgm-detail", [as_controls(note.text)])}</div>')]
        if note.label:
            parts.append(button(note.label, lambda: self._act(place)))
            self.buttons.setdefault(note.label, parts[-1])
        return styled(w.HBox(parts), "srgm-reading-note", *["srgm-reading-doubt"] * note.is_doubt)

    def _act(self, place: int) -> None:
        # A note may keep its words, and so its button, while what it has to do changes.
        if action := self._notes[place].action:
            action()
