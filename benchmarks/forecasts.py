"""Forecasts of real and simulated tests, beside the rule that the last quarter's rate goes on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import srgm_widgets as srgm

from .common import seconds
from .promises import Promise, promises
from .protocol import RecentRate, forecasts, scores
from .series import SYSTEM_TESTS, Series, all_series

OURS, RULE, AVERAGE = "recommended", "recent rate", "robust average"
METHODS = {
    OURS: srgm.forecast,
    RULE: RecentRate,
    AVERAGE: partial(srgm.posterior, robust=True),
}
TRUTHS = {
    "goel-okumoto": {"beta": 2.5},
    "musa-okumoto": {"beta": 15},
    "delayed-s-shaped": {"beta": 5},
    "log-logistic": {"beta": 3, "shape": 1.6},
}


FEW = 50


class Result(NamedTuple):
    series: Series
    ours: np.ndarray
    rule: np.ndarray
    """Each has a line for each forecast: the log score, too low, too high."""
    known: np.ndarray
    """The failures that each forecast rests on."""
    boldest: list[Promise]
    dates: list[Promise]
    withheld: list[Promise]


def main(*paths: Path) -> None:
    report([result for series in all_series(paths) if (result := result_of(series))])
    _simulated()


def result_of(series: Series) -> Result | None:
    data = series.data
    if not (made := forecasts(data, srgm.forecast)):
        return None
    ours, rule = (np.array(scores(data, each)) for each in (made, forecasts(data, RecentRate)))
    is_weekly = series.group != SYSTEM_TESTS and data.kind == "counts" and data.end == data.ends.size
    known = np.array([known.n for _, known, stops in made for _ in stops])
    return Result(series, ours, rule, known, *(promises(data) if is_weekly else ([], [], [])))


def report(results: Sequence[Result]) -> None:
    print(
        f"{'':<24}{'forecasts':>10}{'log score':>10}{'lead':>8}{'90% interval':>18}"
        f"{'too low':>9}{'too high':>9}   {RULE}"
    )
    for group in dict.fromkeys(result.series.group for result in results):
        members = [result for result in results if result.series.group == group]
        _row(group, members)
        _row(f"  under {FEW} failures", members, FEW)
        parts = defaultdict(list)
        for result in members:
            if len(words := result.series.name.split("--")) == 3:
                parts[f"  {words[0]}, {words[2].split('-')[0]}"].append(result)
        for label, some in parts.items():
            _row(label, some)
        ranked = sorted(((r.ours - r.rule)[:, 0].mean(), r.series.name) for r in members)
        print(f"  better on {sum(lead > 0 for lead, _ in ranked)} of {len(ranked)} series")
        for label, ends in (("weakest", ranked[:3]), ("strongest", ranked[:-4:-1])):
            print(f"  {label}: {', '.join(f'{name} {lead:+.2f}' for lead, name in ends)}")
    if boldest := [promise for result in results for promise in result.boldest]:
        _boldest(boldest)
        _dates("The earliest date held", [promise for result in results for promise in result.dates])
        _dates(
            "A withheld date would have held", [promise for result in results for promise in result.withheld]
        )
    longest = max((result.series.data for result in results), key=lambda data: data.n)
    print(f"The backtest of {longest.n:,} failures: {seconds(lambda: srgm.backtest(longest, OURS), 3):.2f} s")


def _row(label: str, results: Sequence[Result], under: float = np.inf) -> None:
    """The interval comes from resampling whole projects."""
    projects = defaultdict(list)
    for result in results:
        projects[result.series.project] += np.hstack([result.ours, result.rule])[
            result.known < under
        ].tolist()
    if not (filled := [np.array(rows) for rows in projects.values() if rows]):
        return
    totals = np.array([((rows[:, 0] - rows[:, 3]).sum(), len(rows)) for rows in filled])
    resampled = np.random.default_rng(1).choice(totals, (4000, len(totals))).sum(axis=1)
    low, high = np.quantile(resampled[:, 0] / resampled[:, 1], [0.05, 0.95])
    score, too_low, too_high, rule, rule_low, rule_high = np.vstack(filled).mean(axis=0)
    print(
        f"{label:<24}{totals[:, 1].sum():>10.0f}{score:>10.3f}{score - rule:>+8.3f}{low:>+9.3f} to{high:>+6.2f}"
        f"{too_low:>9.1%}{too_high:>9.1%}   {rule:.3f} {rule_low:.1%} {rule_high:.1%}"
    )


def _boldest(boldest: Sequence[Promise]) -> None:
    _, most, usual, actual = np.array([promise for promise in boldest if promise.most < np.inf]).T
    times = np.median(most[usual > 0] / usual[usual > 0])
    print(
        f"The boldest Yes came true in {np.mean(actual <= most):.1%} of {most.size:,} cases, at {times:.2f} times the "
        f"usual count; {len(boldest) - most.size} got no Yes. That multiple of the usual count held in "
        f"{np.mean(actual <= times * usual):.1%}."
    )


def _dates(label: str, dates: Sequence[Promise]) -> None:
    if dates:
        lead, most, _, actual = np.array(dates).T
        print(
            f"{label} in {np.mean(actual <= most):.1%} of {most.size} cases, "
            f"a median of {np.median(lead):.0f} weeks ahead."
        )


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
