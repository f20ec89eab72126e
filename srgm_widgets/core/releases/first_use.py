"""The bugs to expect in the first days of a release's use, from those of the releases before it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..drift.fan import SCORES
from ..predict.answers.on_curves import CurveCount, CurveReliability

_FADING = 0.7
"""Each release has this share of the weight of the release after it."""
_OWN_SPREAD = 0.3
"""With many earlier releases, this share of the spread comes from their own differences, the rest from `spread`."""
_UNSEEN = 0.5
"""The bugs added to the average of the earlier counts, so that a history of zeros does not forecast zero."""
_PRIOR_BUGS = 5
"""In estimating the share of bugs that have certain severities, the export's usual share weighs as this many bugs."""


class Constants(NamedTuple):
    """The constants that `python -m benchmarks.releases_fit` fits to real releases."""

    level: float
    """The ratio of the next release's bugs to the earlier releases' average, if the project is as busy as before."""
    following: float
    """The power with which a release's bugs follow a change in the whole project's reports."""
    spread: float
    """The relative variance from one release to the next, in a typical project."""


FITTED = Constants(level=0.86, following=0.68, spread=0.16)


class FirstUse(NamedTuple):
    """A forecast of the bugs in use. Their mean has a gamma distribution, so their count is negative binomial."""

    mean: float
    relative_variance: float

    def bugs(self, label: str) -> CurveCount:
        """Return the distribution of the number of bugs."""
        return CurveCount(label, self._log_means, 0.0)

    def reliability(self, label: str) -> CurveReliability:
        """Return the distribution of the probability that no bug is reported."""
        return CurveReliability(label, self._log_means, 0.0)

    def _log_means(self, zeros: Array) -> Array:
        """Return the log of the gamma quantile at each of the fan's scores. `zeros` only sets the number of rows."""
        shape = 1 / self.relative_variance
        means = self.mean / shape * special.gammaincinv(shape, special.ndtr(SCORES))
        return np.broadcast_to(np.log(np.maximum(means, 1e-300)), (zeros.size, SCORES.size))


def first_use(counts: Array, activities: Array, activity: float, constants: Constants) -> FirstUse:
    """Forecast from the earlier releases' `counts`, oldest first.

    `activities` are the whole project's reports in the months before each release. `activity` is the same count for
    the coming release.
    """
    weights = _weights(counts.size)
    log_change = np.log(activity) - weights @ np.log(activities)
    mean = constants.level * (weights @ counts + _UNSEEN) * np.exp(constants.following * log_change)

    # The variance of the weighted average, over that of one release: 1 for a single release, and 0.18 for very many.
    noise_of_average = weights @ weights
    # How much the releases truly differed is the unbiased variance of their log counts, less Poisson's part of that.
    log_counts = np.log1p(counts)
    variance_of_logs = weights @ (log_counts - weights @ log_counts) ** 2 / max(1 - noise_of_average, 0.1)
    by_chance = weights @ (1 / (counts + 2))
    own_spread = max(variance_of_logs - by_chance, 0)

    trust = _OWN_SPREAD * (1 - noise_of_average)
    spread = (1 - trust) * constants.spread + trust * own_spread
    # The next release strays from the project's mean, and so does the average that estimates that mean.
    return FirstUse(float(mean), float(spread * (1 + noise_of_average)))


def part_of(whole: FirstUse, counts: Array, parts: Array, usual_share: float) -> FirstUse:
    """Scale the forecast `whole` down to some of the bugs, such as the serious ones.

    For each earlier release, `counts` has all its bugs and `parts` has those of this kind. `usual_share` is the prior
    guess at their share.
    """
    weights = _weights(counts.size)
    # A weighted average is worth 1 / Σ weight² releases, so dividing by that sum gives an effective number of bugs.
    noise_of_average = weights @ weights
    bugs_of_part = weights @ parts / noise_of_average + _PRIOR_BUGS * usual_share
    bugs_in_all = weights @ counts / noise_of_average + _PRIOR_BUGS
    share = bugs_of_part / bugs_in_all
    # This is about the relative variance of a beta distribution for the share.
    variance_of_share = (1 - share) / (bugs_of_part + 1)
    return FirstUse(whole.mean * share, whole.relative_variance + variance_of_share)


def _weights(size: int) -> Array:
    """Return weights for this many releases, oldest first, that add up to 1."""
    weights = _FADING ** np.arange(size)[::-1]
    return weights / weights.sum()
