"""The models side by side, and the running trend test."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from ..views.view import View
from .slow import SlowPanel
from .widgets.progress import ProgressBar
from .widgets.view_box import ViewBox


class ComparisonPanel(SlowPanel):
    """Every model's probability, AIC, BIC, goodness of fit and hold-out error.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        self._progress, self._box, self._trend = ProgressBar(), ViewBox(), ViewBox(height=200)
        return [self._message, self._progress, self._box, self._trend]

    def _refresh(self) -> None:
        self._trend.show(view_of(self.analysis, "trend"))
        self._work("Fitting the models", self.analysis.compare)
        self._box.show(view_of(self.analysis, "comparison"))

    def _views(self) -> list[View]:
        return [view_of(self.analysis, name) for name in ("comparison", "trend")]
