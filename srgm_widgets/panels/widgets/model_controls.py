"""The choice of model."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from ...core.forecasters.choice import AVERAGE, RECOMMENDED
from ...core.models import get_model, model_names
from ...state.analysis import Analysis
from .controls import Control, tick


def model_menu(on_change: Callable[[Any], object]) -> Control:
    return Control("", w.Dropdown(tooltip="Model", layout={"width": "230px", "margin": "0"}), on_change)


def robust_tick(on_change: Callable[[bool], object]) -> Control:
    return tick("Robust", on_change, "The more the failures come in clusters, the less the data are trusted")


def models_on_offer(analysis: Analysis) -> dict[Any, str]:
    """Return the label of each entry in the menu of models."""
    offered: dict[Any, str] = {RECOMMENDED: "Recommended forecast", AVERAGE: "Average of all models"}
    if isinstance(analysis.model, tuple):
        offered = {analysis.model: f"Average of {len(analysis.model)} chosen models"} | offered
    return offered | {name: f"{get_model(name).title} model" for name in model_names()}
