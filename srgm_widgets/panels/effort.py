"""The forecast under planned values of the covariates."""

from __future__ import annotations

from typing import Any

from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import labelled, row, side_by_side
from .widgets.editors import PlanEditor
from .widgets.shared_settings import SharedSettingsNote
from .widgets.view_box import ViewBox


class EffortPanel(Panel):
    """What if we test twice as hard? It needs counts with covariates.

    The slider for a covariate's planned value is `controls["plan NAME"]`.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self._plan = PlanEditor(self.analysis, "plan", self._attempt)
        self._shared = SharedSettingsNote()
        self._box = ViewBox()
        questions = row(self._setting("ahead"), self._setting("probability"))
        ticks = labelled("Covariates to use", self._setting("covariates"))
        controls = [ticks, self._plan.widget, questions, self._shared]
        return [side_by_side(controls, [self._message, self._box])]

    def _refresh(self) -> None:
        self._show_settings("covariates", "ahead", "probability")
        self._shared.show(self.analysis, ["probability"])
        for name in self._plan.sliders:
            del self.controls[f"plan {name}"]
        self._plan.show()
        self.controls |= {f"plan {name}": slider for name, slider in self._plan.sliders.items()}
        self._box.show(view_of(self.analysis, "effort"))
