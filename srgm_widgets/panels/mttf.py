"""The mean time to failure."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import row
from .widgets.shared_settings import SharedSettingsNote
from .widgets.view_box import ViewBox


class MttfPanel(Panel):
    """The present MTTF, the times between failures or the counts, and a Duane plot.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._shared = SharedSettingsNote()
        self._box = ViewBox()
        return [row(self._setting("probability")), self._shared, self._message, self._box]

    def _refresh(self) -> None:
        self._show_settings("probability")
        self._shared.show(self.analysis, ["probability"])
        self._box.show(view_of(self.analysis, "mttf"))
