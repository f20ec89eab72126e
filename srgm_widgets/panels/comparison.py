"""The models and the covariates side by side, and the running trend test."""

from __future__ import annotations

from typing import Any

from ..core.models import model_names
from ..views.catalogue import view_of
from ..views.checks.comparison import classic_models, drawn_models, selected_models, title_of
from ..views.checks.covariates import usable_covariates
from ..views.view import View
from .slow import SlowPanel
from .widgets.fold import Fold
from .widgets.plain import Down
from .widgets.progress import ProgressBar
from .widgets.ticks import Ticks
from .widgets.view_box import ViewBox


class ComparisonPanel(SlowPanel):
    """Every model's probability, AIC, BIC, goodness of fit and hold-out error, and the subsets of any covariates.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self.controls["drawn"] = Ticks(self._draw)
        self._fold = Fold("Models to draw", self._show_ticks)
        self._box = ViewBox(Down([self._fold.button, self.controls["drawn"]]))
        self._progress, self._subsets, self._trend = ProgressBar(), ViewBox(), ViewBox(height=200)
        return [self._message, self._progress, self._box, self._subsets, self._trend]

    def _refresh(self) -> None:
        analysis = self.analysis
        self._trend.show(view_of(analysis, "trend"))
        self._work("Fitting the models", analysis.compare)
        self._box.show(view_of(analysis, "comparison"))
        self._show_ticks()
        self._subsets.layout.display = None if usable_covariates(analysis) else "none"
        self._subsets.show(view_of(analysis, "covariates"))

    def _show_ticks(self) -> None:
        analysis, ticks = self.analysis, self.controls["drawn"]
        drawn = drawn_models(analysis) if view_of(analysis, "comparison").answered else []
        names = dict.fromkeys([*model_names(), *classic_models(analysis.observed), *drawn])
        ticks.show(drawn, {name: title_of(name) for name in names}, selected_models(analysis))
        ticks.layout.display = None if self._fold.is_open else "none"

    def _draw(self, names: tuple[str, ...]) -> None:
        """The selected model is ticked for as long as it is selected, and no longer."""
        implied = set(selected_models(self.analysis)) - set(self.analysis.drawn or ())
        self._change(drawn=[name for name in names if name not in implied])

    def _views(self) -> list[View]:
        names = ["comparison", *["covariates"] * bool(usable_covariates(self.analysis)), "trend"]
        return [view_of(self.analysis, name) for name in names]
