"""The choice of model."""

from __future__ import annotations

from collections.abc import Callable

import ipywidgets as w

from ...core.forecasters.choice import AVERAGE, RECOMMENDED
from ...core.models import get_model, model_names
from ...state.analysis import Analysis
from ...state.store import spec_of
from .controls import Control, tick


class ModelControls:
    def __init__(self, change: Callable[..., object]) -> None:
        menu = w.Dropdown(tooltip="Model", layout={"width": "230px", "margin": "0"})
        self.model = Control("", menu, lambda name: change(model=name))
        self.robust = tick(
            "Robust",
            lambda robust: change(robust=robust),
            "Trust the data less, as far as failures come in clusters",
        )

    def show(self, analysis: Analysis) -> None:
        options = {name: f"{get_model(name).title} model" for name in model_names()}
        options = {RECOMMENDED: "Recommended forecast", AVERAGE: "Average of all models"} | options
        if isinstance(analysis.model, tuple):
            options = {analysis.model: f"Average of {len(analysis.model)} chosen models"} | options  # type: ignore[assignment]
        self.model.show(analysis.model, options)
        self.robust.show(analysis.robust)
        self.robust.reveal(spec_of(analysis).can_be_robust)
