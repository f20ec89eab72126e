"""Forecasts of real releases before and after shipping, beside simple rules, and a simulated burn-down.

python -m benchmarks releases FOLDER DATES.csv, where the folder holds trackers' logs and the file has the columns
log, version and shipped.
"""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import srgm_widgets as srgm
from srgm_widgets.core.releases.history import Releases

from . import release_cases
from .common import seconds, unseen
from .protocol import Score, score
from .release_cases import AfterShipping, BeforeShipping

_START = np.datetime64("2024-01-01T00:00")


class Result(NamedTuple):
    project: str
    ours: Score
    rule: Score


def main(*paths: Path) -> None:
    warnings.simplefilter("ignore", srgm.ReliabilityWarning)
    if projects := release_cases.projects(*paths):
        print(f"{sum(len(project.shipped) for project in projects)} releases of {len(projects)} projects")
        before = [case for project in projects for case in release_cases.before_shipping(project)]
        after = [case for project in projects for case in release_cases.after_shipping(project)]
        report("Before shipping, against the last four weeks", [*map(result_before, before)])
        report("After shipping, against the last three releases", [*map(result_after, after)])
    _burn_down()
    _speed()


def result_before(case: BeforeShipping) -> Result:
    ours = srgm.Forecast(unseen(case.known)).failures(case.known.end + case.days)
    return Result(
        case.project, score(ours, case.actual), score(release_cases.last_four_weeks(case), case.actual)
    )


def result_after(case: AfterShipping) -> Result:
    ship = case.project.shipped[case.version]
    ours = known_at_the_cut(case).after_shipping(case.version, ship, timedelta(case.days))
    rule = release_cases.last_three_releases(case)
    return Result(case.project.name, score(ours, case.actual), score(rule, case.actual))


def known_at_the_cut(case: AfterShipping) -> Releases:
    shipped = {version: day for version, day in case.project.shipped.items() if day < case.cut}
    return Releases(case.project.data.until(case.cut), shipped)


def report(title: str, results: Sequence[Result]) -> None:
    if not results:
        return
    print(f"{title:<50}{'forecasts':>10}{'lead':>8}{'too low':>9}{'too high':>9}   the rule's")
    _row("all", results)
    projects = defaultdict(list)
    for result in results:
        projects[result.project].append(result)
    for project, its_results in sorted(projects.items(), key=lambda item: _lead(item[1])):
        _row(project, its_results)
    leads = [_lead(its_results) for its_results in projects.values()]
    print(
        f"  better on {sum(lead > 0 for lead in leads)} of {len(leads)} projects, by {np.mean(leads):+.3f} each"
    )


def _lead(results: Sequence[Result]) -> float:
    return float(np.mean([result.ours.log_score - result.rule.log_score for result in results]))


def _row(label: str, results: Sequence[Result]) -> None:
    _, too_low, too_high = np.mean([result.ours for result in results], axis=0)
    rule, rule_low, rule_high = np.mean([result.rule for result in results], axis=0)
    print(
        f"  {label:<48}{len(results):>10}{_lead(results):>+8.3f}{too_low:>9.1%}{too_high:>9.1%}"
        f"   {rule:.3f} {rule_low:.1%} {rule_high:.1%}"
    )


def burn_down(
    rng: np.random.Generator, days_to_fix: Callable[[int], Any], today: int = 84, ship: int = 113
) -> tuple[float, bool]:
    """Simulate a release whose reports die away. Return the stated chance of no open blocker, and the outcome."""
    created = np.sort(42 * rng.weibull(1.8, rng.poisson(165)))
    is_blocker = rng.random(created.size) < 0.1
    fixed = created + days_to_fix(created.size)
    known = created < today
    columns = {
        "Created": _moments(created[known]),
        "Resolved": np.where(fixed < today, _moments(fixed), "")[known],
        "Severity": np.where(is_blocker, "Blocker", "Major")[known],
    }
    data = srgm.read(_csv(columns), end=_day(today - 1))
    analysis = srgm.Analysis(data, "recommended", ship=_day(ship - 1), max_open={"Blocker": 0})
    is_left = is_blocker & (created < ship) & (fixed >= ship)
    return analysis.verdict.criteria[0].probability, not is_left.any()


def _burn_down() -> None:
    rng = np.random.default_rng(3)
    fixing = {"10 days each": lambda _: 10, "10 days on average": lambda size: rng.exponential(10, size)}
    for label, days_to_fix in fixing.items():
        stated, came_true = np.mean([burn_down(rng, days_to_fix) for _ in range(400)], axis=0)
        print(
            f"Burn-down, fixes of {label}: no open blocker is stated as {stated:.0%}, and is so in {came_true:.0%}."
        )


def _speed() -> None:
    rng = np.random.default_rng(0)
    created = np.sort(rng.uniform(0, 3000, 30_000))
    fixed = created + rng.lognormal(2.7, 1.5, created.size)
    release = (created / 60 + rng.normal(0, 0.5, created.size)).clip(0, 49).astype(int)
    columns = {
        "Created": _moments(created),
        "Resolved": np.where(fixed < 3000, _moments(fixed), ""),
        "Severity": rng.choice(["Blocker", "Critical", "Major", "Minor"], created.size),
        "Version": [f"{number // 10 + 1}.{number % 10}.0" for number in release],
    }
    shipped = {f"{number // 10 + 1}.{number % 10}": _day(60 * number + 30) for number in range(50)}
    fresh = [srgm.read(_csv(columns)) for _ in range(5)]
    analysis = srgm.Analysis(fresh[0].where({"Version": "5.9.*"}), "recommended", shipped=shipped)
    moved = iter(shipped | {"5.7": shipped["5.7"] + timedelta(days)} for days in range(1, 6))

    def build() -> Any:
        history = srgm.releases(fresh.pop(), shipped)
        return history.to_frame(), history.after_shipping("6.0").ppf([0.05, 0.5, 0.95])

    def change_a_date() -> Any:
        analysis.update(shipped=next(moved))
        return analysis.section("releases")

    print(f"30,000 bugs in 50 releases: built in {1000 * seconds(build, 5):.0f} ms")
    print(f"  a change of date, with the whole section: {1000 * seconds(change_a_date, 5):.0f} ms")


def _moments(days: np.ndarray) -> np.ndarray:
    return (_START + (1440 * days).astype(int)).astype(str)


def _day(days: int) -> date:
    return _START.item().date() + timedelta(days)


def _csv(columns: dict[str, Any]) -> str:
    return "\n".join(map(",".join, [columns, *zip(*columns.values(), strict=True)]))
