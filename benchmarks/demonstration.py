"""Kernel time for one step of each slider of the demonstration chart, at 1,000 failures."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np

import srgm_widgets as srgm

from .common import seconds


def main() -> None:
    data = srgm.FailureTimes.from_gaps(np.random.default_rng(1).exponential(size=1000))
    dashboard = srgm.Dashboard(srgm.Analysis(data, "recommended", objective=1, objective_multiples=[0.5, 2]))
    forecast = _step(dashboard.panel(srgm.PredictionPanel).controls["ahead"].slider)
    print(f"For comparison, a step on the forecast page: {1e3 * forecast:.1f} ms")
    panel = dashboard.panel(srgm.DemonstrationPanel)
    for name in ("mttf", "ratio", "supplier_risk", "consumer_risk"):
        taken = _step(panel.controls[name].slider)
        print(f"{name:<14}{1e3 * taken:>6.1f} ms with three objectives, {taken / forecast:.2f} times that")
    window, starts = dashboard.panel(srgm.DataLoader).controls["window"], itertools.count(1)
    taken = seconds(lambda: setattr(window, "value", (next(starts), window.value[1])), 25)
    print(f"{'The window':<14}{1e3 * taken:>6.1f} ms, {taken / forecast:.2f} times that")
    dashboard.close()


def _step(slider: Any) -> float:
    """No step repeats the value before it, so no cache can answer."""
    positions = itertools.cycle(range(slider.value - 6, slider.value + 6))
    return seconds(lambda: setattr(slider, "value", next(positions)), 25)
