"""The inputs of a verdict. With open bugs there are many inputs, so they fold into one line once they are set."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.failures import words
from ...state.analysis import Analysis
from ...state.terms import open_bugs, stated_terms
from ...views.bugs.limit_scopes import limit_scope
from ...views.view import paragraphs
from .controls import Attempt
from .fold import Fold
from .open_limits import OpenLimitControls
from .plain import Across, Down, Markup, set_class
from .terms import TermsControls


class ReleaseInputs(Down):
    """The ship date, the requirement and the limits. `beside` makes further controls for the row of limits."""

    def __init__(self, analysis: Analysis, attempt: Attempt, beside: Callable[[Attempt], list[Any]]) -> None:
        self._analysis = analysis
        self._attempt = attempt
        self._is_being_edited = False
        self.terms = TermsControls(analysis, self._edit)
        self.limits = OpenLimitControls(analysis, self._edit, *beside(self._edit))
        self.fold = Fold("Ship date and limits", self._show_fold)
        self._summary = Markup()
        self._line = Across([self.fold.button, self._summary], "srgm-terms-line")
        self._boxes = Down([self.terms, self.limits.row])
        super().__init__([self._line, self._boxes])

    def show(self) -> None:
        """Show the values. Fold the inputs, unless the change came from one of them."""
        self.terms.show()
        self.limits.show()
        if not self._is_being_edited:
            self.fold.show(False)
        self._show_fold()

    def _edit(self, action: Callable[[], object]) -> None:
        """Attempt a change that comes from one of these inputs, and so must not fold them."""
        self._is_being_edited = True
        try:
            self._attempt(action)
        finally:
            self._is_being_edited = False

    def _show_fold(self) -> None:
        can_fold = bool(open_bugs(self._analysis) and stated_terms(self._analysis))
        if not can_fold:
            self.fold.show(True)
        self._summary.value = paragraphs("srgm-detail", [_in_words(self._analysis)] if can_fold else [])
        set_class(self, "srgm-inputs-folded", not self.fold.is_open)
        set_class(self, "srgm-inputs-with-line", bool(open_bugs(self._analysis)))
        self.fold.button.disabled = not can_fold


def _in_words(analysis: Analysis) -> str:
    """Return the line that stands for the folded inputs."""
    data = analysis.observed
    terms = stated_terms(analysis)
    when = "Today" if analysis.ship is None else words.moment(data, terms.ship)
    return (
        f"{when}: {words.level(analysis.probability)} sure of {terms.in_words(data)}. {limit_scope(analysis)}"
    )
