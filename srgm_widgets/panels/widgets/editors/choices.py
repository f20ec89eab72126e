"""The editors of choices: menus, rows of buttons and check boxes."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ....core.base.errors import DataError, NoEstimateError
from ....core.models import GAP_MODELS, model_names
from ....core.time.clock import SECONDS_IN
from ....views.checks.comparison import title_of
from ....views.checks.covariates import usable_covariates
from ....views.forecasts.effort import covariates_in_use
from ..controls import choice, menu, tick
from ..model_controls import model_menu, models_on_offer, robust_tick
from ..ticks import Ticks
from .base import Editor

TICKS = {"reveal": "Show what came next", "whole_history": "Whole history"}


MENUS: dict[str, tuple[str, Mapping[Any, str]]] = {
    "requirement": (
        "Requirement",
        {
            "none": "None: cost alone",
            "rate": "A failure rate",
            "mttf": "A mean time to failure (set on the Verdict page)",
            "count": "At most so many failures",
            "reliability": "A reliability",
        },
    ),
    "objective_as": ("Objective", {"mttf": "A mean time to failure", "rate": "A failure rate"}),
    "classic_model": ("Fit", {None: "The chosen model"} | {name: title_of(name) for name in GAP_MODELS}),
    "rate_per": (
        "Rates are per",
        {None: "Unit of the data"} | {unit: unit.removesuffix("s") for unit in SECONDS_IN},
    ),
}
"""The label and the options of each menu whose options never change."""


class TickEditor(Editor):
    def _build(self) -> Any:
        return tick(TICKS[self.name], self._set)


class MenuEditor(Editor):
    def _build(self) -> Any:
        return menu(*MENUS[self.name], self._set)


class QuestionEditor(Editor):
    def _build(self) -> Any:
        labels = {
            "forecast": "Forecast",
            "count": "More failures",
            "target": "Target met?",
            "time": "Time to target",
            "limit": "Rate limit",
            "outlook": "Reliability",
        }
        return choice(labels, self._set)


class ClockEditor(Editor):
    def _build(self) -> Any:
        return menu("Measure time by", {}, self._set)

    def _fill(self) -> None:
        efforts = {name: f"Effort: {name}" for name in self.analysis.data.covariates}
        self.widget.show(self._value, {None: "Test time"} | efforts)


class ModelEditor(Editor):
    def _build(self) -> Any:
        return model_menu(self._set)

    def _fill(self) -> None:
        self.widget.show(self._value, models_on_offer(self.analysis))


class RobustEditor(Editor):
    def _build(self) -> Any:
        return robust_tick(self._set)


class DrawnEditor(Editor):
    """A check box for each model that the comparison can draw."""

    def _build(self) -> Any:
        return Ticks(self._set)

    def _fill(self) -> None:
        names = [*model_names(), *GAP_MODELS]
        self.widget.show(self._value or (), {name: title_of(name) for name in names})


class CovariatesEditor(Editor):
    """A check box for each covariate that the forecast can use."""

    def _build(self) -> Any:
        return Ticks(self._set)

    def _fill(self) -> None:
        used: tuple[str, ...] = ()
        with suppress(NoEstimateError, DataError):  # The view explains the error.
            used = covariates_in_use(self.analysis)
        self.widget.show(used, {name: name for name in usable_covariates(self.analysis)})
