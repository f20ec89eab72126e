"""What has no closed form under a model of the gaps: the expected count, and the test of fit."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, Seed
from ..base.errors import NoEstimateError
from ..base.stopping import allow_stop
from ..failures.data import FailureTimes
from ..mle.goodness import GoodnessOfFit
from .models import GapModel, JelinskiMoranda

_PATHS, _BLOCK = 2000, 32
_CELLS = 100


def expected_failures(
    model: GapModel, point: Array, data: FailureTimes, durations: Array, seen: int = 0, waited: float = 0.0
) -> Array:
    """The mean count in each duration, from `waited` after failure number `seen`. NaN where it runs away."""
    if isinstance(model, JelinskiMoranda):
        params = model.params(point, data)
        return (params["N"] - seen) * -np.expm1(-params["c"] * durations)
    # The same stratified draws every time, so that the curve is smooth and can be repeated.
    rng, strata = np.random.default_rng(0), -np.log((np.arange(_PATHS) + 0.5) / _PATHS)
    clocks, totals = np.zeros(_PATHS), np.zeros(durations.shape)
    longest = durations[np.isfinite(durations)].max(initial=0)
    for first in range(seen, seen + 10 * data.n + 2000, _BLOCK):
        allow_stop()
        gap = first + np.arange(_BLOCK)[:, None]
        hazards = rng.permuted(np.tile(strata, (_BLOCK, 1)), axis=1)
        times = clocks + model.wait(point, data, gap, waited * (gap == seen), hazards).cumsum(axis=0)
        totals += np.sort(times, axis=None).searchsorted(durations, side="right") / _PATHS
        if (clocks := times[-1]).min() > longest:
            break
    return np.where(durations < clocks.min(), totals, np.where(np.isinf(durations), np.inf, np.nan))


def goodness_of_fit(
    model: GapModel, point: Array, data: FailureTimes, replicates: int, rng: Seed
) -> GoodnessOfFit:
    """A Cramér-von Mises test of the running sum of the gaps' hazards, each of which has mean 1.

    The p-value comes from simulated gaps. Taking out what the scores explain stands for refitting each set.
    """
    if data.n < point.size + 3:
        raise NoEstimateError("There are too few failures to test the fit: any such curve would pass.")
    generator, seen = np.random.default_rng(rng), np.arange(data.n)
    cells = np.unique(np.linspace(0, data.n - 1, _CELLS).round().astype(int))
    # At the model's edge the score is 0 by symmetry, so it is taken just inside.
    centre = np.where((np.arange(point.size) == model.fold) & (point == 0), 0.01, point)

    def loglik(at: Array, gaps: Array) -> Array:
        return (np.log(model.rate(at, data, seen, gaps)) - model.hazard(at, data, seen, 0.0, gaps)).sum(
            axis=1
        )

    def summary(gaps: Array) -> Array:
        scores = [loglik(centre + d, gaps) - loglik(centre - d, gaps) for d in 1e-4 * np.eye(point.size)]
        misses = (model.hazard(point, data, seen, 0.0, gaps) - 1).cumsum(axis=1)[:, cells]
        return np.column_stack([*scores, misses])

    rows, batch = [summary(data.gaps[None])], max(200_000 // data.n, 1)
    for done in range(0, replicates, batch):
        allow_stop()
        hazards = generator.exponential(size=(min(batch, replicates - done), data.n))
        rows.append(summary(model.wait(point, data, seen, 0.0, hazards)))
    scores, misses = np.split(np.vstack(rows), [point.size], axis=1)
    refit = np.linalg.lstsq(scores[1:], misses[1:], rcond=None)[0]
    statistics = ((misses - scores @ refit) ** 2).mean(axis=1) / data.n
    return GoodnessOfFit(float(statistics[0]), float(np.mean(statistics >= statistics[0])))
