"""Do 90% forecasts hold 90% of the time? Each test is cut at 40%, 60% and 80%, to forecast the next 20%."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

import srgm_widgets as srgm

from .common import musa

CUTS = np.array([0.4, 0.6, 0.8])
FOUR = srgm.model_names()[:4]
TRUTHS = {
    "goel-okumoto": {"beta": 2.5},
    "musa-okumoto": {"beta": 15},
    "delayed-s-shaped": {"beta": 5},
    "log-logistic": {"beta": 3, "shape": 1.6},
}


def replay(tests: Iterable[Any], model: Any, robust: bool) -> list[Any]:
    options = {"robust": robust, "progress": False}
    return [
        row
        for d in tests
        for row in srgm.backtest(d, model, cuts=CUTS * d.end, ahead=0.2 * d.end, **options).rows
    ]


def main() -> None:
    for kind in ("times", "counts"):
        tests = musa(kind)
        print(f"Musa's 16 sets of {kind}")
        _line("best AIC of four", [_best_aic(data, cut) for data in tests for cut in CUTS])
        for label, model, robust in (
            ("average of four", FOUR, False),
            ("average", None, False),
            ("robust average", None, True),
        ):
            _line(label, [(row.hit, row.log_score) for row in replay(tests, model, robust)])
    print("Simulated tests that follow a model, with 30 to 1,000 failures")
    rng = np.random.default_rng(1)
    tests = {model: [_simulated(model, size, rng) for size in (30, 100, 300, 1000) * 25] for model in TRUTHS}
    _widths(
        "true model",
        *([row for m in tests for row in replay(tests[m], m, robust)] for robust in (False, True)),
    )
    some = [data for model in tests for data in tests[model][:16]]
    _widths("average", *(replay(some, None, robust) for robust in (False, True)))


def _line(label: str, outcomes: list[tuple[bool, float]]) -> None:
    hits, scores = zip(*outcomes, strict=True)
    print(f"  {label:<30}{sum(hits)} of {len(hits)} held; mean log score {np.mean(scores):.2f}", flush=True)


def _widths(label: str, plain: list[Any], robust: list[Any]) -> None:
    held = [np.mean([row.hit for row in rows]) for rows in (plain, robust)]
    widths = np.array([[row.upper - row.lower + 1 for row in rows] for rows in (plain, robust)])
    each, total = np.mean(widths[1] / widths[0]) - 1, widths[1].sum() / widths[0].sum() - 1
    print(
        f"  {label:<12}{len(plain)} forecasts: plain {held[0]:.1%} held, robust {held[1]:.1%}; robust ones are "
        f"{each:.0%} wider on average, {total:.0%} in total",
        flush=True,
    )


def _simulated(model: str, failures: int, rng: np.random.Generator) -> Any:
    per_alpha = srgm.Process(model, {"alpha": 1} | TRUTHS[model]).mean_value(1)
    return srgm.simulate(model, {"alpha": failures / per_alpha} | TRUTHS[model], 1, rng)


def _best_aic(data: Any, cut: float) -> tuple[bool, float]:
    """The posterior of one chosen model; Goel-Okumoto's, where none of the four has a maximum."""
    scores = {}
    for model in FOUR:
        with suppress(srgm.NoEstimateError):
            scores[model] = srgm.fit(data.until(cut * data.end), model).aic
    best = min(scores, key=scores.__getitem__, default=FOUR[0])
    (row,) = srgm.backtest(data, best, cuts=[cut * data.end], ahead=0.2 * data.end, progress=False).rows
    return row.hit, row.log_score
