"""The maximum-likelihood fit."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import explained, view_of
from ..views.checks import fit
from .base import Panel
from .widgets.controls import row, tick
from .widgets.view_box import ViewBox


class FitPanel(Panel):
    """Estimates, the interval methods side by side, likelihood contours and the reliability curve.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self.controls["bootstrap"] = tick("Add the bootstrap (slower)", lambda _: self._follow(None))
        self._box = ViewBox(order="words table charts")
        sliders = row(
            self._setting("classic_model"),
            self._setting("confidence"),
            self._setting("mission"),
            self.controls["bootstrap"],
        )
        return [sliders, self._message, self._box]

    def _refresh(self) -> None:
        classic = self.analysis.classic_model
        has_choice = classic or self.analysis.observed.kind == "times"
        self._show_settings("confidence", "mission", *(["classic_model"] if has_choice else []))
        self.controls["bootstrap"].reveal(not classic)
        if self.controls["bootstrap"].value:
            self._box.show(explained(lambda: fit.fit(self.analysis, bootstrap=True), "fit"))
        else:
            self._box.show(view_of(self.analysis, "fit"))
