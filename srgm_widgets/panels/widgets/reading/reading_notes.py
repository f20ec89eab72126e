"""The notes on how a file was read, each with the buttons that settle it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import ipywidgets as w

from ....core.wording.messages import Doubt
from ....views.options import as_controls
from ....views.view import paragraphs
from ..controls import button, close_all, styled
from ..plain import Markup


class Note(NamedTuple):
    text: str
    actions: Mapping[str, Callable[[], object]] = {}
    """By the label of their button."""
    is_warning: bool = True


class ReadingNotes(w.VBox):
    children: Sequence[Any]

    def __init__(self) -> None:
        super().__init__()
        self._notes: Sequence[Note] = ()
        self.buttons: dict[str, Any] = {}
        """The buttons on show, by label."""

    def show(self, notes: Sequence[Note]) -> None:
        earlier, self._notes = self._notes, notes
        if [(note.text, *note.actions) for note in earlier] != [(note.text, *note.actions) for note in notes]:
            old, self.buttons = self.children, {}
            self.children = [self._row(place, note) for place, note in enumerate(notes)]
            close_all(*old)

    def _row(self, place: int, note: Note) -> Any:
        question = [note.text.question.text] if isinstance(note.text, Doubt) else []
        words = paragraphs("srgm-detail srgm-question", question) + paragraphs(
            "srgm-detail", [as_controls(note.text)]
        )
        buttons = {label: button(label, partial(self._act, place, label)) for label in note.actions}
        self.buttons = buttons | self.buttons
        row = w.HBox([Markup(f'<div role="status">{words}</div>'), *buttons.values()])
        return styled(row, "srgm-reading-note", *["srgm-reading-doubt"] * note.is_warning)

    def _act(self, place: int, label: str) -> None:
        # A note may keep its words, and so its buttons, while what they have to do changes.
        self._notes[place].actions[label]()
