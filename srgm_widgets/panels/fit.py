"""The maximum-likelihood fit."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.base.errors import DataError, NoEstimateError
from ..core.base.progress import Report
from ..core.concerns.concern import caution
from ..core.mle.fitting import prepare_bootstrap
from ..state.analysis import Analysis
from ..state.cache import Identity
from ..state.store import cached, present_state, spec_of
from ..state.working_copy import take_results, working_copy
from ..views.catalogue import view_of, view_or_reason
from ..views.checks import fit
from ..views.checks.estimates import BOOTSTRAP_SEED, REPLICATES
from ..views.view import View
from .job import Work
from .slow import SlowPanel
from .widgets.controls import row, tick
from .widgets.view_box import ViewBox


class FitPanel(SlowPanel):
    """Estimates, the interval methods side by side, likelihood contours and the reliability curve.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _activity = "Bootstrap"

    def _build(self) -> list[Any]:
        self.controls["bootstrap"] = tick("Add the bootstrap (slower)", lambda _: self._follow(None))
        self._box = ViewBox(order="words table charts")
        sliders = row(
            self._setting("classic_model"),
            self._setting("confidence"),
            self._setting("mission"),
            self.controls["bootstrap"],
        )
        return [sliders, self._message, self._bar, self._box]

    def _show_controls(self) -> None:
        classic = self.analysis.classic_model
        has_choice = classic or self.analysis.observed.kind == "times"
        self._show_settings("confidence", "mission", classic_model=has_choice)
        self.controls["bootstrap"].reveal(not classic)

    def _starts_unasked(self) -> bool:
        return self.controls["bootstrap"].value and not self.analysis.classic_model

    def _inputs(self) -> Hashable:
        spec = spec_of(self.analysis)
        return self._starts_unasked(), Identity(self.analysis.observed), spec.single or spec

    def _prepare(self) -> Work:
        # Fit before copying, so that the page and the work share one fit and its bootstrap refits.
        with suppress(NoEstimateError, DataError):
            self.analysis.fit  # noqa: B018
        return partial(_bootstrap, working_copy(self.analysis))

    def _show_result(self, result: Analysis) -> None:
        take_results(self.analysis, result)
        self._box.show(_view_with_bootstrap(self.analysis))

    def _show_without_result(self, reason: str) -> None:
        """Show the other intervals, which need no long work."""
        view = view_of(self.analysis, "fit")
        if self._job_is("stopped", "interrupted", "failed"):
            view = replace(view, concerns=[caution(f"The bootstrap is missing. {reason}"), *view.concerns])
        self._box.show(view)


def _bootstrap(analysis: Analysis, report: Report) -> Analysis:
    """Run the bootstrap on a working copy, and return the copy, with the bootstrap's view in its cache."""
    with suppress(NoEstimateError, DataError):  # The view explains the error.
        prepare_bootstrap(analysis.fit, REPLICATES, BOOTSTRAP_SEED, report)
    _view_with_bootstrap(analysis)
    return analysis


def _view_with_bootstrap(analysis: Analysis) -> View:
    """Return the view of the fit with bootstrap intervals, from the cache if it is there."""
    describe = partial(view_or_reason, partial(fit.fit, analysis, bootstrap=True), "fit")
    return cached(analysis, "view of the bootstrap", present_state(analysis), describe)
