"""Kernel time for one step of a prior slider in the dashboard, and what many steps leave behind."""

from __future__ import annotations

import gc
import itertools
import tracemalloc
from typing import Any

from ipywidgets.widgets.widget import _instances

import srgm_widgets as srgm
from srgm_widgets.state.settings import QUESTIONS

from .common import seconds


def stepper(dashboard: Any) -> Any:
    """Neighbouring steps never repeat a value, so no cache can answer."""
    slider = dashboard.panel(srgm.PriorPanel).controls["second"].slider
    positions = itertools.cycle(range(105, 190))
    return lambda: setattr(slider, "value", next(positions))


def main() -> None:
    print(f"{'ms a step, on xie':<20}" + "".join(f"{question:>10}" for question in QUESTIONS))
    for model in srgm.model_names()[:4]:
        dashboard, timings = srgm.Dashboard(srgm.Analysis("xie", model)), []
        step = stepper(dashboard)
        for question in QUESTIONS:
            dashboard.analysis.question = question
            timings.append(seconds(step, 25))
        print(f"{model:<20}" + "".join(f"{1e3 * taken:>10.0f}" for taken in timings))
        dashboard.close()
    _wear()


def _wear() -> None:
    dashboard = srgm.Dashboard()
    loader, step = dashboard.panel(srgm.DataLoader), stepper(dashboard)
    files = itertools.cycle(srgm.write_csv(srgm.datasets.load(name)).encode() for name in ("ntds", "xie"))

    def use(loads: int) -> tuple[int, float]:
        for _ in range(loads):
            dashboard.tab = "data"
            loader.load(next(files))
            dashboard.tab = "predict"
            seconds(step, 20)
        gc.collect()
        return len(_instances), tracemalloc.get_traced_memory()[0] / 1e6

    use(2)
    tracemalloc.start()
    before, after = use(2), use(50)
    tracemalloc.stop()
    print(
        f"1,000 moves and 50 loads: {before[0]} widgets, then {after[0]}; memory {after[1] - before[1]:+.2f} MB"
    )
