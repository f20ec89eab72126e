"""python -m benchmarks.forecasts_fit PATH ...: fit the forecast's constants, and cross-validate by project."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from srgm_widgets.core.drift import constants
from srgm_widgets.core.drift.bins import KNOTS
from srgm_widgets.core.drift.constants import Constants
from srgm_widgets.core.drift.fan import Fan, scattered
from srgm_widgets.core.drift.projection import log_rate_quantiles
from srgm_widgets.core.predict.answers.of_fan import FanAnswers
from srgm_widgets.core.predict.answers.on_curves import CurveCount

from .forecasts import report, result_of
from .maximize import maximized
from .protocol import cuts
from .series import Series, all_series

FOLDS = 4
START = Constants(lasting_drift=0.5, least_drift=0.1, easing=0.3, surprise_odds=0.1)
"""Every fit starts here, so that no fold learns from the constants in use."""
_FURTHER = np.geomspace(0.01, 1.3, 10)


class Cut(NamedTuple):
    series: Series
    answers: FanAnswers
    further: np.ndarray
    actual: np.ndarray


def main(*paths: Path) -> None:
    tested = all_series(paths)
    training = [cut for series in tested for cut in _cuts(series)]
    print("On all projects:", fitted(training), flush=True)
    projects, results = sorted({series.project for series in tested}), []
    for fold in range(FOLDS):
        held_out = projects[fold::FOLDS]
        found = fitted([cut for cut in training if cut.series.project not in held_out])
        print(f"Without fold {fold + 1}:", found, flush=True)
        with patch.object(constants, "FITTED", found):
            results += [result_of(series) for series in tested if series.project in held_out]
    report(sorted(filter(None, results), key=lambda result: result.series.name))


def fitted(training: Sequence[Cut]) -> Constants:
    best = maximized(
        lambda trial: np.concatenate([_log_scores(cut, trial) for cut in training]),
        np.ones(sum(cut.actual.size for cut in training)),
        START,
        Constants._fields,
        least_gain=2e-4,
    )
    return Constants(*(float(f"{value:.2g}") for value in best))


def _cuts(series: Series) -> list[Cut]:
    data = series.data
    return [
        Cut(
            series,
            FanAnswers(known),
            np.array(stops) - known.end,
            np.array([data.until(s).n - known.n for s in stops]),
        )
        for known, stops in cuts(data)
    ]


def _log_scores(cut: Cut, trial: Constants) -> np.ndarray:
    """As the forecast gives them, but from a fan that is worked out only as far as is needed."""
    scenarios, end = cut.answers.scenarios, cut.answers.end - cut.answers.start
    log_rates = log_rate_quantiles(
        scenarios, scenarios.weights, trial, cut.answers.rush, _FURTHER, KNOTS.size - 1
    )
    means = Fan(np.append(0, _FURTHER), log_rates).expected(0 * cut.further, cut.further / end)
    curves = scattered(np.log(means), cut.answers.scatter.relative_variance(cut.further))
    count = CurveCount("", lambda which: curves[which.astype(int)], np.arange(cut.actual.size))
    return np.log(np.maximum(count.pmf(cut.actual), 1e-12))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
