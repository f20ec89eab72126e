"""python -m benchmarks.releases_fit FOLDER DATES.csv: fit the constants of releases, and cross-validate by project."""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from srgm_widgets.core.drift import constants
from srgm_widgets.core.releases import first_use
from srgm_widgets.core.releases.history import Evidence, evidence

from . import release_cases
from .maximize import maximized
from .release_cases import AfterShipping, BeforeShipping
from .releases import Result, known_at_the_cut, report, result_after, result_before

FOLDS = 4
# Every fit starts here, so that no fold learns from the constants in use.
RUSH_START = constants.Rush(odds=constants.RUSH.odds, height=0.5)
USE_START = first_use.Constants(level=1, following=0.5, spread=0.3)


def main(*paths: Path) -> None:
    warnings.simplefilter("ignore")
    projects = release_cases.projects(*paths)
    after = {project.name: [*release_cases.after_shipping(project)] for project in projects}
    before = {project.name: [*release_cases.before_shipping(project)] for project in projects}
    found = {id(case): _evidence(case) for cases in after.values() for case in cases}
    in_use = _cross_validated(
        after, lambda cases: fitted_use(cases, found), (first_use, "FITTED"), result_after
    )
    report("After shipping, cross-validated", in_use)
    report(
        "Before shipping, cross-validated",
        _cross_validated(before, fitted_rush, (constants, "RUSH"), result_before),
    )


def fitted_rush(cases: Sequence[BeforeShipping]) -> constants.Rush:
    def log_scores(trial: constants.Rush) -> np.ndarray:
        with patch.object(constants, "RUSH", trial):
            return np.array([result_before(case).ours.log_score for case in cases])

    return _best(log_scores, [case.project for case in cases], RUSH_START, ["height"])


def fitted_use(cases: Sequence[AfterShipping], found: dict[int, Evidence]) -> first_use.Constants:
    def log_score(case: AfterShipping, trial: first_use.Constants) -> float:
        _, counts, activities, activity = found[id(case)]
        chance = first_use.first_use(counts, activities, activity, trial).bugs("").pmf(case.actual)
        return float(np.log(max(chance, 1e-12)))

    projects = [case.project.name for case in cases]
    return _best(
        lambda trial: np.array([log_score(case, trial) for case in cases]),
        projects,
        USE_START,
        USE_START._fields,
    )


def _evidence(case: AfterShipping) -> Evidence:
    ship = case.project.shipped[case.version]
    return evidence(known_at_the_cut(case), case.version, ship, np.timedelta64(case.days, "D"))


def _best(
    log_scores: Callable[[Any], np.ndarray], projects: list[str], start: Any, names: Sequence[str]
) -> Any:
    """A project weighs as the square root of its forecasts, so that the largest does not decide alone."""
    sizes = Counter(projects)
    weights = np.array([sizes[project] ** -0.5 for project in projects])
    best = maximized(log_scores, weights / weights.mean(), start, names)
    return type(start)(*(float(f"{value:.2g}") for value in best))


def _cross_validated(
    cases: dict[str, list[Any]],
    fit: Callable[[list[Any]], Any],
    in_use: tuple[Any, str],
    result_of: Callable[[Any], Result],
) -> list[Result]:
    """Score each project with the constants of the other folds. `in_use` is the module and the name that hold them."""
    projects, results = sorted(name for name in cases if cases[name]), []
    print("On all projects:", fit([case for name in projects for case in cases[name]]), flush=True)
    for fold in range(FOLDS):
        held_out = projects[fold::FOLDS]
        found = fit([case for name in projects if name not in held_out for case in cases[name]])
        print(f"Without fold {fold + 1}:", found, flush=True)
        with patch.object(*in_use, found):
            results += [result_of(case) for name in held_out for case in cases[name]]
    return results


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
