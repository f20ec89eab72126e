"""The test replayed."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .slow import SlowPanel
from .widgets.controls import row
from .widgets.progress import ProgressBar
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

    def _build(self) -> list[Any]:
        self._progress, self._box = ProgressBar(), ViewBox()
        return [row(self._setting("probability")), self._message, self._progress, self._box]

    def _refresh(self) -> None:
        self.controls["probability"].slider.continuous_update = False
        self._show_settings("probability")
        self._work("Replaying the test", self.analysis.backtest)
        self._box.show(view_of(self.analysis, "backtest"))
