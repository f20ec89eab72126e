"""python -m benchmarks.backlog_fit FOLDER ...: fit the constants for open bugs, and cross-validate by project."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from unittest.mock import patch

import numpy as np

from srgm_widgets.core.backlog.constants import FITTED, Constants
from srgm_widgets.core.backlog.history import history_of
from srgm_widgets.core.backlog.outlook import Outlook, outlook_of

from .backlog import forecast, report, scores
from .backlog_cases import WEEKS, Case, cases, sheet
from .maximize import maximized

FOLDS = 4
SERIOUS_WEIGHT = 3
"""Serious bugs decide a release, and have far fewer cases."""
OF_SHEETS = ["prompt_odds"]


def main(*folders: Path) -> None:
    tested = list(cases(folders))
    training = tested + [case for case in cases(folders, (91,)) if case.group != "one release"]
    print("On all projects:", fitted(training), flush=True)
    projects = sorted({case.project for case in tested})
    of_logs, of_sheets = np.empty((2, len(tested), WEEKS.size, 3))
    for fold in range(FOLDS):
        held_out = projects[fold::FOLDS]
        constants = fitted([case for case in training if case.project not in held_out])
        print(f"Without fold {fold + 1}:", constants, flush=True)
        places = [i for i, case in enumerate(tested) if case.project in held_out]
        with patch("srgm_widgets.core.backlog.constants.FITTED", constants):
            of_logs[places] = scores([tested[i] for i in places], forecast)
            of_sheets[places] = scores([sheet(tested[i]) for i in places], forecast)
    report(tested, of_logs, {"from a sheet": of_sheets})


def fitted(training: Sequence[Case]) -> Constants:
    weights = np.repeat(
        [SERIOUS_WEIGHT if case.group == "serious bugs" else 1 for case in training], WEEKS.size
    )
    of_logs = [outlook_of(case.known, history_of(case.known, None)) for case in training]
    sheets = [(known := sheet(case).known, history_of(known, None)) for case in training]
    constants = maximized(
        lambda trial: _log_scores([made._replace(constants=trial) for made in of_logs], training),
        weights,
        FITTED,
        [name for name in Constants._fields if name not in OF_SHEETS],
    )
    constants = maximized(
        lambda trial: _log_scores([outlook_of(known, history, trial) for known, history in sheets], training),
        weights,
        constants,
        OF_SHEETS,
    )
    return Constants(*(float(f"{value:.2g}") for value in constants))


def _log_scores(outlooks: Sequence[Outlook], training: Sequence[Case]) -> np.ndarray:
    chances = [
        made.pmf(7 * weeks, 1, actual)[actual:].sum()
        for made, case in zip(outlooks, training, strict=True)
        for weeks, actual in zip(WEEKS, case.actual, strict=True)
    ]
    return np.log(np.maximum(chances, 1e-12))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
