"""The forecast under planned values of the covariates."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ..core.base.errors import DataError, NoEstimateError
from ..state.scale import round_off
from ..state.traits import Range
from ..views.catalogue import view_of
from ..views.checks.covariates import usable_covariates
from ..views.effort import covariates_in_use, plan_in_force
from .base import Panel
from .widgets.controls import NumberControl, close_all, labelled, row, side_by_side
from .widgets.ticks import Ticks
from .widgets.view_box import ViewBox


class EffortPanel(Panel):
    """What if we test twice as hard? It needs counts with covariates.

    The slider for a covariate's planned value is `controls["plan NAME"]`.

    Parameters
    ----------
    source : Analysis, failure data or path, optional
        An analysis to share, data, or a data or .srgm file. Left out, it is the bundled `xie`.
    """

    def _build(self) -> list[Any]:
        self.controls["covariates"] = Ticks(lambda names: self._change(covariates=names))
        self._plans, self._box = row(), ViewBox()
        questions = row(self._setting("ahead"), self._setting("probability"))
        ticks = labelled("Covariates to use", self.controls["covariates"])
        return [side_by_side([ticks, self._plans, questions], [self._message, self._box])]

    def _refresh(self) -> None:
        analysis, used, plan = self.analysis, tuple[str, ...](), dict[str, float]()
        with suppress(NoEstimateError, DataError):  # The view says why.
            used = covariates_in_use(analysis)
            plan = plan_in_force(analysis)
        self.controls["covariates"].show(used, {name: name for name in usable_covariates(analysis)})
        self._show_plan(plan)
        self._show_settings("ahead", "probability")
        self._box.show(view_of(analysis, "effort"))

    def _show_plan(self, plan: dict[str, float]) -> None:
        keys = {f"plan {name}": name for name in plan}
        gone = [
            self.controls.pop(key) for key in [*self.controls] if key.startswith("plan ") and key not in keys
        ]
        for key, name in keys.items():
            if key not in self.controls:
                self.controls[key] = NumberControl(partial(self._plan, name))
            seen = self.analysis.observed.covariates[name]
            low, high = (round_off(2 * extreme(seen, initial=0)) for extreme in (np.min, np.max))
            self.controls[key].show_number(
                plan[name], Range(f"Planned {name}, per interval", low, high or 1, "linear")
            )
        self._plans.children = [self.controls[key] for key in keys]
        close_all(*gone)

    def _plan(self, name: str, value: float) -> None:
        self._change(plan={**self.analysis.plan, name: value})
