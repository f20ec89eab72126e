"""Forecasts of open bugs: their speed, and their scores on folders of real logs beside two simple rules."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import srgm_widgets as srgm

from .backlog_cases import WEEKS, Case, cases, no_change, same_flow, sheet
from .common import seconds
from .protocol import score


def main(*folders: Path) -> None:
    _speed()
    if found := list(cases(folders)):
        others = {
            "from a sheet": scores([*map(sheet, found)], forecast),
        }
        report(found, scores(found, forecast), others)


def forecast(case: Case) -> list[Any]:
    with warnings.catch_warnings(action="ignore", category=srgm.ReliabilityWarning):
        bugs = srgm.backlog(case.known)
    assert bugs.now == case.past[-1]
    return [bugs.open(case.known.end + weeks * (1 if case.known.unit == "weeks" else 7)) for weeks in WEEKS]


def scores(found: Sequence[Case], method: Callable[[Case], list[Any]]) -> np.ndarray:
    """By case and time ahead. A refusal scores as "no change", and is printed."""
    rows = []
    for case in found:
        try:
            answers = method(case)
        except srgm.NoEstimateError as error:
            print(f"No forecast for {case.project}, {case.group}: {error}")
            answers = [no_change(case, weeks) for weeks in WEEKS]
        rows.append(list(map(score, answers, case.actual)))
    return np.array(rows)


def report(found: Sequence[Case], of_logs: np.ndarray, others: dict[str, np.ndarray]) -> None:
    methods = {
        "the same flow": scores(found, lambda case: [same_flow(case, weeks) for weeks in WEEKS]),
        "no change": scores(found, lambda case: [no_change(case, weeks) for weeks in WEEKS]),
        **others,
        "from the log": of_logs,
    }
    rule = methods["no change"][..., 0]
    groups, projects = np.array([(case.group, case.project) for case in found]).T
    print(f"{'':<18}{'log score':>10}{'lead':>8}{'too low':>9}{'too high':>10}")
    for group in np.unique(groups):
        mine = groups == group
        print(f"{group}: {mine.sum() * WEEKS.size} forecasts")
        for label, values in methods.items():
            log_score, low, high = values[mine].mean(axis=(0, 1))
            print(
                f"  {label:<16}{log_score:>10.3f}{log_score - rule[mine].mean():>+8.3f}{low:>9.1%}{high:>10.1%}"
            )
        leads = (of_logs[..., 0] - rule).mean(axis=1)
        by_project = {name: leads[mine & (projects == name)] for name in np.unique(projects[mine])}
        error = np.linalg.norm([(own - leads[mine].mean()).sum() for own in by_project.values()]) / mine.sum()
        behind = sorted((own.mean(), name) for name, own in by_project.items() if own.mean() < 0)
        print(
            f"  The lead's standard error is {error:.3f}. Behind on {len(behind)} of {len(by_project)} projects:"
        )
        print("  " + ", ".join(f"{name} {lead:+.2f}" for lead, name in behind))


def _speed() -> None:
    rng = np.random.default_rng(0)
    created = np.sort(rng.uniform(0, 1500, 30_000))
    fixed = created + rng.lognormal(2.7, 2.6, created.size)
    first, last = (
        np.datetime64("2020-01-01T00:00") + (1440 * t.clip(max=2000)).astype(int) for t in (created, fixed)
    )
    severities = rng.choice(["Blocker", "Critical", "Major", "Minor", "Trivial"], created.size)
    rows = map(
        ",".join,
        zip(first.astype(str), np.where(fixed < 1500, last.astype(str), ""), severities, strict=True),
    )
    data = srgm.read("\n".join(["Created,Resolved,Severity", *rows]))
    bugs, end = srgm.backlog(data), data.end

    def afresh() -> Any:
        """Return the backlog without the tables that it has kept from the last timed call."""
        vars(bugs).pop("_tables", None)
        return bugs

    jobs = {
        "build": lambda: srgm.backlog(data),
        "one date or pace": lambda: bugs.open(end + 60, pace=2).ppf([0.05, 0.5, 0.95]),
        "a fan of 12 dates": lambda: (
            afresh().open(end + 7 * np.arange(1, 13)[:, None]).ppf([0.05, 0.5, 0.95])
        ),
        "at most 5, on 365 days": lambda: afresh().open(end + np.arange(365)).cdf(5),
        "time to 5": lambda: afresh().time_to(5).ppf([0.5, 0.9]),
        "backtest": bugs.backtest,
    }
    print(f"{data.n:,} bugs, {bugs.now:,} open")
    for label, job in jobs.items():
        print(f"  {label:<24}{1000 * seconds(job, 5):>6.0f} ms")
