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
    key: str
    """Actions with the same key share a button, whatever their labels."""
    label: str
    run: Callable[[], object]


class Note(NamedTuple):
    text: str
    actions: Sequence[Action] = ()
    tone: str = "amber"
    """One of "plain", "amber" and "no"."""
    question: str = ""


class ActionButtons:
    """Buttons that are made once, and then stand for whichever actions are on offer."""

    def __init__(self) -> None:
        self._buttons: dict[str, Any] = {}
        self._offered: dict[str, Action] = {}

    def button(self, key: str) -> Any:
        if key not in self._buttons:
            made = button("", partial(self._run, key), layout={"display": "none"})
            self._buttons[key] = styled(made, "srgm-remedy")
        return self._buttons[key]

    def offer(self, groups: Iterable[Iterable[Action]]) -> list[list[Any]]:
        """Return the buttons for each group of actions, and hide all others."""
        self._offered = {}
        offered = [list(map(self._take, actions)) for actions in groups]
        for key, made in self._buttons.items():
            made.layout.display = None if key in self._offered else "none"
        return offered

    def close(self) -> None:
        close_all(*self._buttons.values())

    def _take(self, action: Action) -> Any:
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
        self.buttons = {made.description: made for row in reversed(buttons) for made in row}

    def close(self) -> None:
        close_all(*self._rows)
        super().close()
