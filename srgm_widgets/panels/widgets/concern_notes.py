"""Concerns as notes, whose actions change the analysis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ...core.concerns.concern import Concern, Remedy
from ...state.analysis import Analysis
from ...state.remedies import apply_remedy, needs_the_file
from ...views.concerns import label_of, question_on
from .bug_list import label_for
from .controls import Attempt
from .note_rows import Action, Note


class ConcernNotes:
    """A maker of notes and actions for the concerns of an analysis."""

    def __init__(self, analysis: Analysis, attempt: Attempt) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self.open_list: Callable[[Sequence[str]], object] | None = None
        """A page that can list bugs sets this. It is called with the keys of the bugs that a concern names."""

    def remedies(self, concern: Concern) -> list[Action]:
        """Return an action for each remedy that can be carried out without the file."""
        possible = (remedy for remedy in concern.remedies if not needs_the_file(remedy, self._analysis.data))
        return [Action(remedy.name, label_of(remedy), partial(self._apply, remedy)) for remedy in possible]

    def listing(self, concern: Concern) -> list[Action]:
        """Return the action that lists the concern's bugs, if it has any and the page can list bugs."""
        if not (concern.bugs and self.open_list):
            return []
        return [
            Action(f"list {concern.code}", label_for(concern.bugs), partial(self.open_list, concern.bugs))
        ]

    def note(self, concern: Concern, remedies: list[Action]) -> Note:
        """Return a concern's note, with these remedies. An amber concern also gets an action that accepts it."""
        if concern.accepted:
            return Note(f"Accepted: {concern.finding}", self.listing(concern), "plain")
        if concern.effect != "amber":
            tone = "no" if concern.effect == "no" else "amber"
            return Note(concern.text, [*remedies, *self.listing(concern)], tone)
        question = question_on(concern, self._analysis.data.reading)
        accept = Action(f"accept {concern.code}", question.confirmation, partial(self._accept, concern.code))
        return Note(concern.text, [*remedies, accept, *self.listing(concern)], question=question.text)

    def _apply(self, remedy: Remedy) -> None:
        self._attempt(lambda: apply_remedy(self._analysis, remedy))

    def _accept(self, code: str) -> None:
        self._attempt(lambda: self._analysis.accept(code))
