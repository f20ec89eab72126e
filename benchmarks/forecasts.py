"""Forecasts of real and simulated tests, beside the rule that the last quarter's rate goes on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import srgm_widgets as srgm
from srgm_widgets.core.predict.vetoes import veto

from .common import musa_files
from .protocol import RecentRate, forecasts, scores

OURS, RULE, AVERAGE = "recommended", "recent rate", "robust average"
METHODS = {
    OURS: srgm.forecast,
    RULE: RecentRate,
    AVERAGE: partial(srgm.posterior, robust=True),
    "Goel-Okumoto": partial(srgm.posterior, model="goel-okumoto"),
}
TRUTHS = {
    "goel-okumoto": {"beta": 2.5},
    "musa-okumoto": {"beta": 15},
    "delayed-s-shaped": {"beta": 5},
    "log-logistic": {"beta": 3, "shape": 1.6},
}


def main(*folders: Path) -> None:
    musa = {path.stem: srgm.read(path) for path in musa_files()}
    groups = {
        f"Musa's {kind}": {n: d for n, d in musa.items() if d.kind == kind} for kind in ("times", "counts")
    }
    groups |= {
        folder.name: {path.stem: srgm.read(path) for path in sorted(folder.glob("*.csv"))}
        for folder in folders
    }
    _real(groups)
    _simulated()


def _real(groups: dict[str, dict[str, Any]]) -> None:
    found: dict[str, dict[tuple[str, str], Any]] = defaultdict(dict)
    promises = defaultdict(list)
    for group, tests in groups.items():
        for name, data in tests.items():
            for label, method in METHODS.items():
                if made := forecasts(data, method):
                    found[label][group, name] = np.array(scores(data, made))
                if label in (OURS, AVERAGE):
                    promises[label] += _promises(data, made)
    print(f"{'':<18}{'forecasts':>10}{'log score':>11}{'too low':>9}{'too high':>10}")
    for group in (*groups, "All"):
        print(group)
        for label, by_set in found.items():
            if rows := [rows for key, rows in by_set.items() if group in (key[0], "All")]:
                score, low, high = np.vstack(rows).mean(axis=0)
                print(f"  {label:<16}{sum(map(len, rows)):>10}{score:>11.3f}{low:>9.1%}{high:>10.1%}")
    _gains({key: rows[:, 0] - found[RULE][key][:, 0] for key, rows in found[OURS].items()})
    print('"90% sure that the rate is below the target by then", judged by the next tenth of the test')
    for label, kept in promises.items():
        ours, rule = np.mean(kept, axis=0)
        print(
            f"  {label:<16}came true in {ours:.0%} of {len(kept)}; the {RULE}'s 90% limit held in {rule:.0%}"
        )


def _gains(gains: dict[tuple[str, str], Any]) -> None:
    """The times and the counts of one of Musa's projects are resampled together."""
    projects = defaultdict(list)
    for (group, name), gain in gains.items():
        projects[name.removesuffix("g") if group.startswith("Musa") else f"{group}/{name}"] += gain.tolist()
    totals = np.array([(sum(gain), len(gain)) for gain in projects.values()])
    resampled = np.random.default_rng(1).choice(totals, (4000, len(totals))).sum(axis=1)
    low, high = np.quantile(resampled[:, 0] / resampled[:, 1], [0.05, 0.95])
    ranked = sorted((gain.mean(), name) for (_, name), gain in gains.items())
    print(
        f"Gain over the {RULE}: {np.divide(*totals.sum(axis=0)):+.3f} (90% interval {low:+.3f} to {high:+.3f})"
    )
    print(f"  better on {sum(gain > 0 for gain, _ in ranked)} of {len(ranked)} sets")
    for label, some in (("weakest", ranked[:4]), ("strongest", ranked[:-5:-1])):
        print(f"  {label}: {', '.join(f'{name} {gain:+.2f}' for gain, name in some)}")


def _promises(data: Any, made: list[tuple[Any, Any, list[float]]]) -> Iterator[tuple[bool, bool]]:
    """Targets are chosen so that their dates fall within the data. Only a date that would be shown counts."""
    for forecast, known, _ in made:
        for lead in (0.1, 0.2, 0.3, 0.4):
            target = forecast.intensity(known.end + lead * data.end).ppf(0.9)
            wait = forecast.time_to_target(target).ppf(0.9) if target > 0 else np.inf
            if 0 < wait <= 0.9 * data.end - known.end and not veto(forecast, wait):
                start, stop = (
                    data.until(min(known.end + wait + more * data.end, data.end)) for more in (0, 0.1)
                )
                if stop.end > start.end:
                    rate = (stop.n - start.n) / (stop.end - start.end)
                    yield rate <= target, rate <= RecentRate(known).intensity(start.end).ppf(0.9)


def _simulated() -> None:
    print("Log scores on simulated tests that follow a model, with 30 to 1,000 failures")
    rng = np.random.default_rng(2)
    for model, params in TRUTHS.items():
        per_alpha = srgm.Process(model, {"alpha": 1} | params).mean_value(1)
        tests = [
            srgm.simulate(model, {"alpha": n / per_alpha} | params, 1, rng) for n in (30, 100, 300, 1000) * 4
        ]
        means = {
            label: np.mean(
                [row.log_score for data in tests for row in scores(data, forecasts(data, METHODS[label]))]
            )
            for label in (OURS, RULE, AVERAGE)
        }
        print(
            f"  {model:<18}" + "".join(f"  {label} {mean:.3f}" for label, mean in means.items()), flush=True
        )
