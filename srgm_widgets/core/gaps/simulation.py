"""What has no closed form under a model of the gaps: the expected count, and the test of fit."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array, Seed
from ..base.errors import NoEstimateError
from ..base.stopping import allow_stop
from ..failures.data import FailureTimes
from ..mle.goodness import SCORE_STEP, GoodnessOfFit
from ..mle.maximum import VALUES_PER_BLOCK
from .models import GapModel, JelinskiMoranda

_PATHS = 2000
"""The number of simulated tests (paths) that are averaged for an expected count."""
_GAPS_PER_BLOCK = 32
"""Gaps are simulated in blocks of this many, until every path has passed the longest duration."""
_CELLS = 100
"""The test of fit looks at its running sum after at most this many evenly spaced failures."""
_JUST_INSIDE = 0.01
"""At the model's edge the score is 0 by symmetry, so it is taken this far inside."""


def expected_failures(
    model: GapModel, point: Array, data: FailureTimes, durations: Array, seen: int = 0, waited: float = 0.0
) -> Array:
    """Return the mean number of failures in each of `durations`, or NaN where the count runs away.

    The durations start when `seen` failures have come, and a time `waited` has passed since the last of them.
    """
    if isinstance(model, JelinskiMoranda):
        # Each of the faults left is found within a time t with the probability 1 - exp(-c t).
        params = model.params(point, data)
        return (params["N"] - seen) * -np.expm1(-params["c"] * durations)
    # For each gap, the paths share out the same evenly spaced quantiles of the exponential distribution, in an
    # order that is seeded. So the curve is smooth and can be repeated.
    rng = np.random.default_rng(0)
    quantiles = -np.log((np.arange(_PATHS) + 0.5) / _PATHS)
    clocks = np.zeros(_PATHS)  # The time of each path's latest failure.
    means = np.zeros(durations.shape)
    longest = durations[np.isfinite(durations)].max(initial=0)
    most_gaps = 10 * data.n + 2000  # A path that needs more than this is taken to run away.
    for first in range(seen, seen + most_gaps, _GAPS_PER_BLOCK):
        allow_stop()
        seen_before = first + np.arange(_GAPS_PER_BLOCK)[:, None]
        already_waited = np.where(seen_before == seen, waited, 0.0)  # Only the first gap is under way.
        hazards = rng.permuted(np.tile(quantiles, (_GAPS_PER_BLOCK, 1)), axis=1)  # Axes: (gap, path).
        times = clocks + model.wait(point, data, seen_before, already_waited, hazards).cumsum(axis=0)
        means += np.sort(times, axis=None).searchsorted(durations, side="right") / _PATHS
        clocks = times[-1]
        if clocks.min() > longest:
            break
    all_paths_got_past = durations < clocks.min()
    otherwise = np.where(np.isinf(durations), np.inf, np.nan)
    return np.where(all_paths_got_past, means, otherwise)


def goodness_of_fit(
    model: GapModel, point: Array, data: FailureTimes, replicates: int, rng: Seed
) -> GoodnessOfFit:
    """Test the fit at `point`, by a Cramér-von Mises statistic of the gaps' hazards.

    Under the model, each gap's hazard is exponential with mean 1, so the running sum of (hazard - 1) stays near 0.
    The statistic is its mean square, divided by n. The p-value is the share of simulated tests that do as badly.
    In place of refitting each test, the part of its running sum that its scores (the slopes of its log-likelihood)
    explain is taken out by regression.
    """
    if data.n < point.size + 3:
        raise NoEstimateError("There are too few failures to test the fit: any such curve would pass.")
    generator = np.random.default_rng(rng)
    seen = np.arange(data.n)
    cells = np.unique(np.linspace(0, data.n - 1, _CELLS).round().astype(int))
    on_edge = (np.arange(point.size) == model.fold) & (point == 0)
    centre = np.where(on_edge, _JUST_INSIDE, point)
    steps = SCORE_STEP * np.eye(point.size)

    def loglik(at: Array, gaps: Array) -> Array:
        log_densities = np.log(model.rate(at, data, seen, gaps)) - model.hazard(at, data, seen, 0.0, gaps)
        return log_densities.sum(axis=1)

    def scores_and_sums(gaps: Array) -> Array:
        """Return each test's scores and then its running sums, as a row. `gaps` has the axes (test, gap)."""
        scores = [loglik(centre + step, gaps) - loglik(centre - step, gaps) for step in steps]
        running_sums = (model.hazard(point, data, seen, 0.0, gaps) - 1).cumsum(axis=1)[:, cells]
        return np.column_stack([*scores, running_sums])

    rows = [scores_and_sums(data.gaps[None])]  # The real test comes first.
    batch_size = max(VALUES_PER_BLOCK // data.n, 1)
    for done in range(0, replicates, batch_size):
        allow_stop()
        hazards = generator.exponential(size=(min(batch_size, replicates - done), data.n))
        rows.append(scores_and_sums(model.wait(point, data, seen, 0.0, hazards)))
    scores, running_sums = np.split(np.vstack(rows), [point.size], axis=1)
    regression = np.linalg.lstsq(scores[1:], running_sums[1:], rcond=None)[0]
    statistics = ((running_sums - scores @ regression) ** 2).mean(axis=1) / data.n
    observed = statistics[0]
    return GoodnessOfFit(float(observed), float(np.mean(statistics >= observed)))
