"""The release decision."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import row
from .widgets.view_box import ViewBox

_COSTS = ("test_cost", "fix_cost", "field_cost", "life")
_SLIDERS = {
    "none": (),
    "rate": ("target", "probability"),
    "mttf": ("probability",),
    "count": ("at_most", "mission", "probability"),
    "reliability": ("required_reliability", "mission", "probability"),
}
"""The settings that each kind of requirement depends on."""


class ReleasePanel(Panel):
    """The expected cost of each stopping time, and a verdict.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        needs = map(self._setting, ("target", "required_reliability", "at_most", "mission", "probability"))
        self._box = ViewBox()
        return [
            row(*map(self._setting, _COSTS)),
            row(self._setting("requirement"), *needs),
            self._message,
            self._box,
        ]

    def _refresh(self) -> None:
        self._show_settings(*_COSTS, "requirement", *_SLIDERS[self.analysis.requirement])
        self._box.show(view_of(self.analysis, "release"))
