"""Notes in rows, each with the buttons that settle it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from ...views.options import as_controls
from ...views.view import paragraphs
from .controls import button, close_all, styled
from .plain import Across, Down, Markup


class Action(NamedTuple):
    """What a button says and does."""

    key: str
    """Names the action's button, which is reused from one offer to the next even if the label changes."""
    label: str
    run: Callable[[], object]


class Note(NamedTuple):
    """A sentence on a coloured ground, with any question above it and its actions beside it."""

    text: str
    actions: Sequence[Action] = ()
    tone: str = "amber"
    """One of "plain", "amber" and "no"."""
    question: str = ""


class ActionButtons:
    """Buttons that are made once, and reused for whichever actions are on offer."""

    def __init__(self) -> None:
        self._buttons: dict[str, Any] = {}
        self._offered: dict[str, Action] = {}

    def button(self, key: str) -> Any:
        """Return the button for a key, making it if there is none yet."""
        if key not in self._buttons:
            widget = button("", partial(self._run, key), layout={"display": "none"})
            self._buttons[key] = styled(widget, "srgm-remedy")
        return self._buttons[key]

    def offer(self, groups: Iterable[Iterable[Action]]) -> list[list[Any]]:
        """Return the buttons for each group of actions, and hide all others."""
        self._offered = {}
        offered = [list(map(self._assign, actions)) for actions in groups]
        for key, widget in self._buttons.items():
            widget.layout.display = None if key in self._offered else "none"
        return offered

    def close(self) -> None:
        close_all(*self._buttons.values())

    def _assign(self, action: Action) -> Any:
        """Give an action a button, and return it. If its key is on offer already, it gets a further button."""
        key = action.key
        while key in self._offered:
            key += "+"
        self._offered[key] = action
        self.button(key).description = action.label
        return self.button(key)

    def _run(self, key: str) -> None:
        if key in self._offered:
            self._offered[key].run()


class NoteRows(Down):
    """A column of notes, each with its buttons."""

    children: Sequence[Any]

    def __init__(self) -> None:
        super().__init__([])
        self._rows: list[Any] = []
        self.buttons: dict[str, Any] = {}
        """The buttons on show, by label."""

    def show(self, notes: Sequence[Note], buttons: Sequence[Sequence[Any]]) -> None:
        """Show each note with its buttons. Rows are reused, since a slider may change their words."""
        while len(self._rows) < len(notes):
            self._rows.append(Across([Markup()]))
        for row, note, its_buttons in zip(self._rows, notes, buttons, strict=False):
            question = paragraphs("srgm-detail srgm-question", [note.question])
            words = row.children[0]
            words.value = (
                f'<div role="status">{question}{paragraphs("srgm-detail", [as_controls(note.text)])}</div>'
            )
            row.children = [words, *its_buttons]
            row._dom_classes = ("srgm-note", f"srgm-note-{note.tone}")
        self.children = self._rows[: len(notes)]
        self.buttons = {}
        for its_buttons in reversed(buttons):  # Where notes share a label, the first note's button is kept.
            self.buttons |= {widget.description: widget for widget in its_buttons}

    def close(self) -> None:
        close_all(*self._rows)
        super().close()
