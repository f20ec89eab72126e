"""This release beside the earlier ones."""

from __future__ import annotations

from typing import Any

from ..state.releases import has_versions
from ..views.catalogue import view_of
from .base import Panel
from .widgets.plain import Down
from .widgets.view_box import ViewBox


class ReleasesPanel(Panel):
    """What earlier releases shipped with and met in use, and how many bugs to expect after this one ships.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. The data must come from a tracker's export with versions.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._box = ViewBox(Down([self._setting("shipped"), self._message]), 260)
        return [self._box]

    def _refresh(self) -> None:
        self._show_settings(shipped=has_versions(self.analysis.data))
        self._box.show(view_of(self.analysis, "releases"))
