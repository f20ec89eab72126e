"""The reliability demonstration chart."""

from __future__ import annotations

from typing import Any

from ..core.failures import words
from ..state.scale import round_off
from ..state.settings import SETTINGS
from ..state.traits import Range
from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import row, side_by_side
from .widgets.number_controls import TimeControl
from .widgets.plain import set_class
from .widgets.ranges import setting_range
from .widgets.view_box import ViewBox

_TERMS = ("ratio", "supplier_risk", "consumer_risk", "objective_multiples")


class DemonstrationPanel(Panel):
    """Musa's chart: do the failures accept or reject an objective, or must the test go on?

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    layout : dict or ipywidgets.Layout, optional
        As for any widget.
    """

    def _build(self) -> list[Any]:
        self.controls["mttf"] = TimeControl(lambda mttf: self._attempt(lambda: self._set_mttf(mttf)))
        self._box = ViewBox(height=320)
        others = map(self._setting, ("objective", *_TERMS))
        terms = row(self._setting("objective_as"), self.controls["mttf"], *others)
        return [side_by_side([terms], [self._message, self._box])]

    def _refresh(self) -> None:
        analysis = self.analysis
        # The objective is stored as a rate, and the MTTF is its reciprocal.
        rate, rates = setting_range(analysis, "objective")
        label = f"Objective MTTF ({words.unit(analysis.observed)})"
        mttfs = Range(label, round_off(1 / rates.high), round_off(1 / rates.low))
        self.controls["mttf"].show_number(1 / rate, mttfs)
        self.controls["mttf"].reveal(analysis.objective_as == "mttf")
        self._show_settings("objective_as", *_TERMS, objective=analysis.objective_as == "rate")
        is_suggested = not analysis.is_explicit("objective")
        for name in ("mttf", "objective"):
            set_class(self.controls[name], "srgm-dimmed", is_suggested)
        self._box.show(view_of(analysis, "demonstration"))

    def _set_mttf(self, given: Any) -> None:
        """Set the objective from an MTTF, parsed and checked by the rules of the setting `required_mttf`."""
        setting = SETTINGS["required_mttf"]
        mttf = setting.checked(setting.on_clock(given, self.analysis.observed))
        self.analysis.objective = 1 / mttf
