"""The Bayesian answers."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import tiles_html, view_of
from .base import Panel
from .widgets.controls import button, row
from .widgets.plain import Across, Down, Markup
from .widgets.shared_settings import SharedSettingsNote
from .widgets.view_box import ViewBox

_SLIDERS = {
    "forecast": ("ahead", "target", "probability"),
    "count": ("ahead", "at_most"),
    "target": ("ahead", "target"),
    "time": ("target", "probability"),
    "limit": ("ahead", "probability"),
    "outlook": ("mission", "probability"),
}
"""The settings that each question depends on."""
_QUESTIONS_WITH_AN_OUTCOME = ("forecast", "count")
"""The questions whose answer can be compared with what came next, when the test is rewound."""


class PredictionPanel(Panel):
    """How many more failures, and how much more testing? `analysis.question` picks the question on show.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self.controls["pin"] = button(
            "", self._toggle_pin, tooltip="Keep this answer on show while you change the prior"
        )
        settings = ("ahead", "at_most", "target", "mission", "probability", "reveal")
        sliders = row(*map(self._setting, settings))
        self._shared = SharedSettingsNote()
        self._tiles = Markup()
        self._box = ViewBox(Down([sliders, self._shared, self._message]), order="words table charts")
        return [
            self._tiles,
            Across([self._setting("question"), self.controls["pin"]], "srgm-questions"),
            self._box,
        ]

    def _refresh(self) -> None:
        analysis = self.analysis
        self._tiles.value = tiles_html(analysis)
        self._box.show(view_of(analysis, analysis.question))
        self.controls["pin"].description = "Unpin" if analysis.pinned else "Pin this answer"
        shown = list(_SLIDERS[analysis.question])
        if analysis.until is not None and analysis.question in _QUESTIONS_WITH_AN_OUTCOME:
            shown.append("reveal")
        self._show_settings("question", *shown)
        self._shared.show(analysis, shown)

    def _toggle_pin(self) -> None:
        self._attempt(self.analysis.unpin if self.analysis.pinned else self.analysis.pin)

    def _show_no_answer(self) -> None:
        self._tiles.value = ""
        super()._show_no_answer()
