"""The bugs to expect in the first days of a release's use, from those of the releases before it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..drift.fan import SCORES
from ..predict.answers.on_curves import CurveCount, CurveReliability

_FADING = 0.7
"""Each release counts for this share of the one after it."""
_OWN_SPREAD = 0.3
"""With many earlier releases, this share of the spread comes from how much they differed."""
_UNSEEN = 0.5
"""Added to the earlier counts, so that none so far is no promise of none."""


class Constants(NamedTuple):
    """Fitted by `python -m benchmarks.releases_fit`."""

    level: float
    """The next release's bugs over those of the earlier ones, if the project is as busy as it was then."""
    following: float
    """The power with which they follow a change in the whole project's reports."""
    spread: float
    """The relative variance from one release to the next, in a typical project."""


FITTED = Constants(level=0.86, following=0.68, spread=0.16)


class FirstUse(NamedTuple):
    """The expected number of bugs has a gamma distribution, so their count is negative binomial."""

    mean: float
    relative_variance: float

    def bugs(self, label: str) -> CurveCount:
        return CurveCount(label, self._log_means, 0.0)

    def reliability(self, label: str) -> CurveReliability:
        return CurveReliability(label, self._log_means, 0.0)

    def _log_means(self, zeros: Array) -> Array:
        shape = 1 / self.relative_variance
        means = self.mean / shape * special.gammaincinv(shape, special.ndtr(SCORES))
        return np.broadcast_to(np.log(np.maximum(means, 1e-300)), (zeros.size, SCORES.size))


def first_use(counts: Array, activities: Array, activity: float, constants: Constants) -> FirstUse:
    """Forecast from the earlier releases' `counts`, oldest first.

    `activities` are the whole project's reports in the months before each of them, and `activity` those now.
    """
    weights = _weights(counts.size)
    change = np.log(activity) - weights @ np.log(activities)
    mean = constants.level * (weights @ counts + _UNSEEN) * np.exp(constants.following * change)

    # This is 1 for a single release, and about 0.18 for very many.
    noise_of_average = weights @ weights
    logs = np.log1p(counts)
    by_chance = weights @ (1 / (counts + 2))
    differed = weights @ (logs - weights @ logs) ** 2 / max(1 - noise_of_average, 0.1) - by_chance
    trust = _OWN_SPREAD * (1 - noise_of_average)
    spread = (1 - trust) * constants.spread + trust * max(differed, 0)
    return FirstUse(float(mean), float(spread * (1 + noise_of_average)))


def part_of(whole: FirstUse, counts: Array, parts: Array, usual_share: float) -> FirstUse:
    """Return the forecast for some of the bugs, such as the serious ones, which were `parts` of the `counts`."""
    weights = _weights(counts.size)
    # The whole export's share stands for five more bugs.
    seen = weights @ parts / (weights @ weights) + 5 * usual_share
    share = seen / (weights @ counts / (weights @ weights) + 5)
    return FirstUse(whole.mean * share, whole.relative_variance + (1 - share) / (seen + 1))


def _weights(size: int) -> Array:
    weights = _FADING ** np.arange(size)[::-1]
    return weights / weights.sum()
