"""The line that warns when a page's sliders also set the terms of the verdict."""

from __future__ import annotations

from collections.abc import Iterable

from ...state.analysis import Analysis
from ...state.settings import NEEDS
from ...state.terms import stated_requirement
from ...views.view import paragraphs
from .plain import Markup

_IN_WORDS = {
    "target": "target",
    "at_most": "number of failures",
    "mission": "time",
    "probability": "“How sure”",
}


class SharedSettingsNote(Markup):
    """Says which sliders the verdict shares. Otherwise a user who is only exploring could loosen it unawares."""

    def show(self, analysis: Analysis, settings: Iterable[str]) -> None:
        """Name those of the page's `settings` that the verdict uses. If there are none, show nothing."""
        of_the_verdict = _settings_of_the_verdict(analysis)
        shared = " and ".join(_IN_WORDS[name] for name in settings if name in of_the_verdict)
        note = f"The verdict on Decide uses the same {shared}, so a change here applies there too."
        self.value = paragraphs("srgm-detail", [note]) if shared else ""


def _settings_of_the_verdict(analysis: Analysis) -> tuple[str, ...]:
    """Return the names of the settings that the user's requirement and limits depend on."""
    if stated_requirement(analysis):
        return ("probability", *NEEDS[analysis.requirement])
    if analysis.max_open is not None:
        return ("probability",)
    return ()
