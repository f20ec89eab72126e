"""The models and the covariates side by side, and the running trend test."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from ..core.base.errors import DataError, NoEstimateError
from ..core.base.progress import Report
from ..core.models import get_models, model_names
from ..state.analysis import Analysis
from ..state.cache import Identity
from ..state.store import spec_of
from ..state.working_copy import take_results, working_copy
from ..views.catalogue import view_of
from ..views.checks.comparison import classic_models, drawn_models, selected_models, title_of
from ..views.checks.covariates import usable_covariates
from ..views.view import View
from .job import Work
from .slow import SlowPanel
from .widgets.fold import Fold
from .widgets.plain import Down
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

    _title = "Which model fits best?"
    _activity = "Fitting the models"

    def _build(self) -> list[Any]:
        self.controls["drawn"] = Ticks(self._draw)
        self._fold = Fold("Models to draw", self._show_ticks)
        self._box = ViewBox(Down([self._fold.button, self.controls["drawn"]]))
        self._subsets = ViewBox()
        self._trend = ViewBox(height=200)
        return [self._message, self._bar, self._box, self._subsets, self._trend]

    def _show_controls(self) -> None:
        self._trend.show(view_of(self.analysis, "trend"))
        self._trend.layout.display = None

    def _inputs(self) -> Hashable:
        analysis = self.analysis
        model_of_subsets = spec_of(analysis).single if usable_covariates(analysis) else None
        return Identity(analysis.observed), model_of_subsets, *get_models(model_names())

    def _prepare(self) -> Work:
        return partial(_compare, working_copy(self.analysis))

    def _show_result(self, result: Analysis) -> None:
        analysis = self.analysis
        take_results(analysis, result)
        self._subsets.show(view_of(analysis, "covariates"))
        self._subsets.layout.display = None if usable_covariates(analysis) else "none"
        self._box.show(view_of(analysis, "comparison"))
        self._show_ticks()

    def _show_without_result(self, reason: str) -> None:
        self._subsets.layout.display = "none"
        super()._show_without_result(reason)
        self._show_ticks()

    def _show_no_answer(self) -> None:
        self._subsets.layout.display = self._trend.layout.display = "none"
        super()._show_no_answer()

    def _show_ticks(self) -> None:
        """Update the check boxes of the models to draw. They are offered only beside a ranking."""
        analysis = self.analysis
        ticks = self.controls["drawn"]
        has_ranking = self._box.view is not None and self._box.view.answered
        drawn = drawn_models(analysis) if has_ranking else []
        names = dict.fromkeys([*model_names(), *classic_models(analysis.observed), *drawn])
        ticks.show(drawn, {name: title_of(name) for name in names}, locked=selected_models(analysis))
        ticks.layout.display = None if self._fold.is_open and has_ranking else "none"
        self._fold.button.layout.display = None if has_ranking else "none"

    def _draw(self, names: tuple[str, ...]) -> None:
        """Store the ticked models in `drawn`, except any that is ticked only because the analysis uses it."""
        implied = set(selected_models(self.analysis)) - set(self.analysis.drawn or ())
        self._change(drawn=[name for name in names if name not in implied])

    def _views(self) -> list[View]:
        boxes = self._box, self._subsets, self._trend
        return [box.view for box in boxes if box.view and box.layout.display != "none"]


def _compare(analysis: Analysis, report: Report) -> Analysis:
    """Fit every model on a working copy, and return the copy, which then holds the results."""
    with suppress(NoEstimateError, DataError):  # The views explain the error.
        analysis.compare(report)
    for name in ("comparison", "covariates"):  # Making these views caches the classic and subset fits.
        view_of(analysis, name)
    return analysis
