"""Two-sample prediction."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import choice, row
from .widgets.shared_settings import SharedSettingsNote
from .widgets.view_box import ViewBox

_QUESTIONS = {
    "count": ("How many failures?", ("second_until", "second_at_most")),
    "time": ("When is a given failure?", ("second_number", "probability")),
    "time-given-total": (
        "…if its total is known",
        ("second_number", "second_total", "second_until", "probability"),
    ),
}
"""The label of each question, and the settings that it depends on."""
_SETTINGS = ("second_ratio", "second_number", "second_total", "second_until", "second_at_most", "probability")


class SecondSystemPanel(Panel):
    """What this test says about a second system of the same kind.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        labels = {name: label for name, (label, _) in _QUESTIONS.items()}
        self.controls["question"] = choice(labels, lambda _: self._follow(None))
        self._shared = SharedSettingsNote()
        self._box = ViewBox()
        sliders = row(*map(self._setting, _SETTINGS))
        return [self.controls["question"], sliders, self._shared, self._message, self._box]

    def _refresh(self) -> None:
        question = self.controls["question"].value
        _, settings = _QUESTIONS[question]
        self._show_settings("second_ratio", *settings)
        self._shared.show(self.analysis, settings)
        self._box.show(view_of(self.analysis, f"second-{question}"))
