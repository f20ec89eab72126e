"""The reliability demonstration chart."""

from __future__ import annotations

import re
from typing import Any

from ..core.failures import words
from ..state.parsing import parse_number
from ..state.scale import round_off
from ..state.settings import SETTINGS
from ..state.store import is_explicit
from ..state.traits import Range
from ..views.catalogue import view_of
from .base import Panel
from .widgets.controls import TimeControl, menu, row, side_by_side, text
from .widgets.ranges import setting_range
from .widgets.view_box import ViewBox

_TERMS = ("ratio", "supplier_risk", "consumer_risk")


class DemonstrationPanel(Panel):
    """Musa's chart: do the failures accept or reject an objective, or must the test go on?

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        kinds = {"mttf": "A mean time to failure", "rate": "A failure rate"}
        objective = {
            "objective_as": menu("Objective", kinds, lambda kind: self._change(objective_as=kind)),
            "mttf": TimeControl(lambda mttf: self._attempt(lambda: self._set_mttf(mttf))),
            "objective": self._setting("objective"),
            "objective_multiples": text(
                "Also show these multiples of the MTTF",
                "such as 0.5 2",
                lambda typed: self._attempt(lambda: self._set_multiples(typed)),
            ),
        }
        self.controls |= objective
        self._box = ViewBox(height=320)
        *first, multiples = objective.values()
        terms = row(*first, *map(self._setting, _TERMS), multiples)
        return [side_by_side([terms], [self._message, self._box])]

    def _refresh(self) -> None:
        analysis, controls = self.analysis, self.controls
        rate, rates = setting_range(analysis, "objective")
        label = f"Objective MTTF ({words.unit(analysis.observed)})"
        controls["mttf"].show_number(
            1 / rate, Range(label, round_off(1 / rates.high), round_off(1 / rates.low))
        )
        controls["mttf"].reveal(analysis.objective_as == "mttf")
        self._show_settings(*_TERMS, *["objective"] * (analysis.objective_as == "rate"))
        for name in ("mttf", "objective"):
            (controls[name].remove_class if is_explicit(analysis, "objective") else controls[name].add_class)(
                "srgm-dimmed"
            )
        controls["objective_as"].show(analysis.objective_as)
        controls["objective_multiples"].show(
            " ".join(f"{multiple:g}" for multiple in analysis.objective_multiples)
        )
        self._box.show(view_of(analysis, "demonstration"))

    def _set_mttf(self, given: Any) -> None:
        mttf = SETTINGS["required_mttf"]
        self.analysis.objective = 1 / mttf.checked(mttf.on_clock(given, self.analysis.observed))

    def _set_multiples(self, typed: str) -> None:
        # A comma between digits may be a decimal one, so it is left for `parse_number` to refuse.
        items = re.split(r"[,;]?\s+", typed.strip())
        self.analysis.objective_multiples = [parse_number(item) for item in items if item]
