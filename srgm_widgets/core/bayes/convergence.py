"""Whether a sampler's chains have converged: the rank-normalised statistics of Vehtari and others (2021).

Arrays of draws have a row for each chain, and a column for each iteration.
"""

from __future__ import annotations

import numpy as np
from scipy import special

from ..base.arrays import Array
from ..base.stopping import allow_stop


def r_hat(draws: Array) -> float:
    """Return R-hat, which is near 1 if the halves of all chains agree in location and in spread."""
    # Chains that differ only in spread differ in their mean distance from the median.
    distances = np.abs(draws - np.median(draws))
    ratios = []
    for series in (draws, distances):
        pooled, within = _variances(_normal_scores(_halves(series)))
        ratios.append(np.divide(pooled, within))
    return float(np.sqrt(max(ratios)))


def effective_size(draws: Array) -> float:
    """Return how many independent draws would say as much about the bulk of the distribution."""
    scores = _normal_scores(_halves(draws))
    length = scores.shape[1]
    pooled, within = _variances(scores)
    # The autocovariance at every lag, by a Fourier transform that is padded so that it does not wrap round.
    spectrum = np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:, :length].mean(axis=0) / (length - 1)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: the true sums over pairs of neighbouring lags are positive and falling, so the estimates
    # are made so too. That cuts off the noise at long lags.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    autocorrelation_time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    # Noise can bring that time near 0, so the result is capped at S log10(S), for S draws.
    return float(scores.size / max(autocorrelation_time, 1 / np.log10(scores.size)))


def _halves(draws: Array) -> Array:
    """Return each chain split into two, so that a trend within a chain shows as a disagreement between them."""
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    """Return the normal score of each draw's rank among all draws, by Blom's formula. Ties share their mean rank."""
    allow_stop()
    _, value_index, ties = np.unique(draws, return_inverse=True, return_counts=True)
    mean_ranks = np.cumsum(ties) - (ties - 1) / 2
    ranks = mean_ranks[value_index].reshape(draws.shape)
    return special.ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))


def _variances(draws: Array) -> tuple[float, float]:
    """Return the variance pooled over all chains, and the mean variance within one chain."""
    within = draws.var(axis=1, ddof=1).mean()
    between = draws.mean(axis=1).var(ddof=1)
    return within * (1 - 1 / draws.shape[1]) + between, within
