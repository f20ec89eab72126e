"""The test replayed."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import Any

from ..core.base.errors import DataError, NoEstimateError
from ..core.base.progress import Report
from ..state.analysis import Analysis
from ..state.derived import forecaster_key
from ..state.working_copy import take_results, working_copy
from ..views.catalogue import view_of
from .job import Work
from .slow import SlowPanel
from .widgets.controls import row
from .widgets.shared_settings import SharedSettingsNote
from .widgets.view_box import ViewBox


class BacktestPanel(SlowPanel):
    """What the chosen model would have forecast along the way, against what happened.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    _title = "Backtest"
    _activity = "Replaying the test"

    def _build(self) -> list[Any]:
        self._shared = SharedSettingsNote()
        self._box = ViewBox()
        return [row(self._setting("probability")), self._shared, self._message, self._bar, self._box]

    def _show_controls(self) -> None:
        self.controls["probability"].slider.continuous_update = False
        self._show_settings("probability")
        self._shared.show(self.analysis, ["probability"])

    def _inputs(self) -> Hashable:
        return forecaster_key(self.analysis), self.analysis.probability

    def _prepare(self) -> Work:
        return partial(_replay, working_copy(self.analysis))

    def _show_result(self, result: Analysis) -> None:
        take_results(self.analysis, result)
        self._box.show(view_of(self.analysis, "backtest"))


def _replay(analysis: Analysis, report: Report) -> Analysis:
    """Run the backtest on a working copy, and return the copy, which then holds the result."""
    with suppress(NoEstimateError, DataError):  # The view explains the error.
        analysis.backtest(report)
    return analysis
