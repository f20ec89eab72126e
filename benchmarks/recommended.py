"""The speed of the recommended forecast, beside the robust average's, on a simulated test of 200 failures."""

from __future__ import annotations

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import srgm_widgets as srgm
from srgm_widgets.state.settings import QUESTIONS

from .common import seconds, unseen

COSTS = ("test_cost", "fix_cost", "field_cost", "life")
SLIDERS = ("ahead", "at_most", "target", "mission", "probability")


def main() -> None:
    data = srgm.simulate("musa-okumoto", {"alpha": 90, "beta": 0.015}, 1000, rng=3)
    data = data.until(data.times[199]).with_labels(unit="hours")
    ours, average = _timings(data, "recommended", 15), _timings(data, "average", 3)
    print(f"{f'{data.n} failures':<34}{'recommended':>12}{'robust average':>16}{'ratio':>8}")
    for job, taken in ours.items():
        print(f"{job:<34}{1e3 * taken:>9.0f} ms{1e3 * average[job]:>13.0f} ms{average[job] / taken:>8.1f}")
    large = srgm.simulate("weibull", {"alpha": 106_000, "beta": 0.022, "shape": 1.3}, 100, rng=1)
    taken = seconds(lambda: srgm.forecast(unseen(large)), 5)
    print(f"Building it for {large.n:,} failures: {1e3 * taken:.0f} ms")


def _timings(data: Any, model: str, repeats: int) -> dict[str, float]:
    def analysis() -> Any:
        return srgm.Analysis(data, model, robust=True)

    build = srgm.forecast if model == "recommended" else lambda data: srgm.posterior(data, robust=True)
    timings = {"Building it": seconds(lambda: build(unseen(data)), 5)}
    dashboard = srgm.Dashboard(analysis())
    predict = dashboard.panel(srgm.PredictionPanel)
    for question in QUESTIONS:
        dashboard.analysis.question = question
        timings[f"Slowest slider: {question}"] = _slowest(predict, SLIDERS, repeats)
    release = dashboard.panel(srgm.ReleasePanel)
    for requirement in ("none", "rate", "reliability"):
        dashboard.analysis.requirement = requirement
        names = (*COSTS, "target", "required_reliability", "mission", "probability")
        timings[f"Slowest on Costs: {requirement}"] = _slowest(release, names, repeats)
    timings["Backtest page"] = seconds(lambda: srgm.BacktestPanel(analysis()), 3)
    dashboard.close()
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        srgm.write_csv(data, log)
        command = [
            sys.executable,
            "-m",
            "srgm_widgets",
            "report",
            log,
            "--model",
            model,
            "-o",
            log.with_suffix(".html"),
        ]
        timings["srgm report"] = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 3)
    return timings


def _slowest(panel: Any, names: tuple[str, ...], repeats: int) -> float:
    """The median step of each slider on show. No step repeats the value before it, so no cache can answer."""

    def step_time(slider: Any) -> float:
        positions = itertools.cycle(range(max(slider.value - 8, 0), min(slider.value + 8, slider.max)))
        return seconds(lambda: setattr(slider, "value", next(positions)), repeats)

    controls = (panel.controls[name] for name in names)
    return max(step_time(control.slider) for control in controls if control.layout.display != "none")
