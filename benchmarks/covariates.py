"""Covariates: the time to rank subsets, the coverage of intervals, and forecasts beside simple rules."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

import srgm_widgets as srgm
from srgm_widgets.core.validation.recent_rate import recent_rate_score
from srgm_widgets.core.validation.subsets import rank_subsets
from tests.core.covariates.published import COURSE, DS1, DS2

from .common import seconds

MODEL = "goel-okumoto"
TRIALS = 60


def main() -> None:
    ranking_times()
    forecasts()
    coverage()


def ranking_times() -> None:
    print("Seconds to rank eight subsets on 31 intervals, hold-out included")
    for model in srgm.model_names():
        print(f"  {model:<24}{seconds(partial(rank_subsets, COURSE, model)):.2f}")


def forecasts() -> None:
    print(
        "One-step log scores over the second half; higher is better. With no fit, the recent rate stands in."
    )
    print(f"  {'':<8}{'Recent rate':>14}{'Plain':>14}{'Best AIC':>14}{'All columns':>14}")
    for label, data in {
        "DS1": DS1,
        "DS2": DS2,
        "DS2+DS1": COURSE,
        "effort": srgm.datasets.load("effort"),
    }.items():
        scores = np.sum([_scores(data, i) for i in range(data.ends.size // 2, data.ends.size)], axis=0)
        print(f"  {label:<8}" + "".join(f"{score:>14.1f}" for score in scores))


def _scores(data: Any, i: int) -> list[float]:
    """The subset is chosen from the past alone, but each forecast is told the coming interval's real effort."""
    known, actual = data.until(data.ends[i - 1]), int(data.counts[i])
    scores = [recent_rate_score(known, data.ends[i], actual)]
    for names in ((), rank_subsets(known, MODEL).rows[0].covariates, data.covariates):
        try:
            made = srgm.fit(known, MODEL, covariates=names).forecast(
                1, {n: data.covariates[n][i] for n in names}
            )
            scores.append(np.log(made.cdf(actual) - made.cdf(actual - 1)))
        except srgm.NoEstimateError:
            scores.append(scores[0])
    return scores


def coverage() -> None:
    print(f"Coverage in {TRIALS} simulated tests of 25 intervals, among those with a fit")
    for label, alpha, beta, noise in [
        ("About 170 failures", 200, 0.015, 0),
        ("Weak growth", 400, 0.002, 0),
        ("Clustered failures", 200, 0.015, 0.3),
    ]:
        rng = np.random.default_rng(1)
        hits = [hit for _ in range(TRIALS) if (hit := _trial(rng, alpha, beta, noise))]
        slopes, usual, doubled = 100 * np.mean(hits, axis=0)
        print(
            f"  {label:<20}{len(hits)} fits; coefficients at 95%: {slopes:.0f}%; "
            f"next four intervals at 90%: {usual:.0f}%, and twice as hard: {doubled:.0f}%"
        )


def _trial(rng: np.random.Generator, alpha: float, beta: float, noise: float) -> list[float]:
    truth, columns = np.array([0.04, 0.05]), rng.uniform([8, 2], [40, 20], (25, 2))

    def counts(values: Any) -> Any:
        means = alpha * np.diff(-np.expm1(-beta * np.exp(values @ truth).cumsum()), prepend=0)
        return rng.poisson(means * (rng.gamma(1 / noise, noise, means.size) if noise else 1))

    data = srgm.FailureCounts(
        range(1, 26), counts(columns), covariates=dict(zip("EF", columns.T, strict=True))
    )
    try:
        found = srgm.fit(data, MODEL, covariates=["E", "F"])
    except srgm.NoEstimateError:
        return []
    lows, highs = np.transpose([found.coefficient(name).interval(0.95) for name in "EF"])
    hits = [float(np.mean((lows <= truth) & (truth <= highs)))]
    for factor in (1, 2):
        made = found.forecast(4, factor=factor)
        low, high = made.interval(0.9)
        hits.append(
            low <= counts(np.vstack([columns, np.column_stack([*made.plan.values()])]))[25:].sum() <= high
        )
    return hits
