"""A question, with a button for each answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from .note_rows import Action, ActionButtons, Note, NoteRows


class Question(NoteRows):
    """A note that asks a question, and disappears when it is answered.

    Put it below the control that raises the question, so that a double click on that control cannot hit an answer.
    """

    def __init__(self) -> None:
        super().__init__()
        self._answers = ActionButtons()
        self.text = ""
        """The question on show; empty if there is none."""

    def button(self, label: str) -> Any:
        """Return the button of an answer. It does nothing while that answer is not on offer."""
        return self._answers.button(label)

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]], can_cancel: bool = True) -> None:
        """Show the question with a button for each answer."""
        if can_cancel:
            answers = {**answers, "Cancel": lambda: None}
        actions = [Action(label, label, partial(self._answer, run)) for label, run in answers.items()]
        self.text = text
        self.show([Note("", actions, question=text)], self._answers.offer([actions]))

    def withdraw(self) -> None:
        self.text = ""
        self.show([], self._answers.offer([]))

    def close(self) -> None:
        self._answers.close()
        super().close()

    def _answer(self, run: Callable[[], object]) -> None:
        self.withdraw()
        run()
