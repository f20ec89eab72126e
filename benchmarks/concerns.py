"""How often each statistical check fires, on real series and on simulated tests that follow a model."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import srgm_widgets as srgm
from srgm_widgets.core.concerns.codes import CODES

from .promises import CUTS, LEAST_FAILURES, MISSION

SAFE = 0.97
"""A safe promise allows as many failures as the forecast's 97% point."""
SIMULATED = 400
TRUTHS = {
    "goel-okumoto": {"alpha": 200, "beta": 0.05},
    "delayed-s-shaped": {"alpha": 200, "beta": 0.12},
    "musa-okumoto": {"alpha": 60, "beta": 0.4},
}
WEEKS = 40


def main(*folders: Path) -> None:
    files = [file for folder in folders for file in sorted(folder.glob("*.csv"))]
    if files:
        _on_real_series(map(srgm.read, files))
    _print_rates("Simulated weekly counts", [_promise(data).verdict for data, _ in _simulated()])
    _print_rates(
        "The same, under the true model", [_promise(data, model).verdict for data, model in _simulated()]
    )
    logs = (_smooth_log(f"s{number}") for number in range(3000, 4000))
    _print_rates("Smooth failure times", [_promise(data, mission=10).verdict for data in logs])


def _on_real_series(series: Iterable[Any]) -> None:
    """Make a safe promise at each cut, and see whether it was kept."""
    verdicts, broken = [], Counter[str]()
    for data in series:
        for cut in CUTS:
            week = max(round(cut * data.ends.size), 1)
            known = data.until(data.ends[week - 1])
            if known.n < LEAST_FAILURES or week + MISSION > data.ends.size:
                continue
            # A series is long over, so it is replayed by rewinding.
            analysis = _promise(data, until=known.end, mission=data.ends[week + MISSION - 1] - known.end)
            verdicts.append(analysis.verdict)
            broken[analysis.verdict.status] += int(
                data.counts[week : week + MISSION].sum() > analysis.at_most
            )
    _print_rates("Real series", verdicts)
    for status, count in Counter(verdict.status for verdict in verdicts).items():
        print(f"  broken among the {count} that were {status}: {broken[status] / count:.1%}")


def _simulated() -> Iterator[tuple[Any, str]]:
    for model, truth in TRUTHS.items():
        for seed in range(SIMULATED):
            yield srgm.simulate(model, truth, WEEKS, rng=seed).grouped(np.arange(1, WEEKS + 1)), model


def _smooth_log(name: str) -> Any:
    """Return 100 days of failure times from a Weibull curve with strong growth."""
    seed = f"release decision: {name}"
    share = random.Random(seed).random
    truth = {"alpha": 90 + 190 * share(), "beta": 0.025 + 0.01 * share(), "shape": 1 + 0.5 * share()}
    return srgm.simulate("weibull", truth, end=100, rng=seed).with_labels(unit="days")


def _promise(data: Any, model: str = "recommended", mission: float = MISSION, **window: float) -> Any:
    analysis = srgm.Analysis(data, model, **window)
    end = analysis.observed.end
    most = analysis.posterior.failures_between(end, end + mission).ppf(SAFE)
    analysis.update(requirement="count", at_most=most, mission=mission)
    return analysis


def _print_rates(title: str, verdicts: list[Any]) -> None:
    statuses = Counter(verdict.status for verdict in verdicts)
    shares = ", ".join(
        f"{status} {statuses[status] / len(verdicts):.1%}" for status in ("yes", "amber", "no")
    )
    print(f"{title}: {len(verdicts)} safe promises; {shares}")
    fired = Counter(code for verdict in verdicts for code in {concern.code for concern in verdict.concerns})
    for code, count in fired.most_common():
        print(f"  {code:<20} {CODES[code].effect:<6} {count / len(verdicts):.1%}")
