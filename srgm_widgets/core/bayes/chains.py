"""Diagnostics for Markov chains, after Vehtari and others (2021). Draws are chains by iterations."""

from __future__ import annotations

import numpy as np
from scipy import special

from ..arrays import Array


def r_hat(draws: Array) -> float:
    """Near 1 if the halves of all chains agree, in location and in spread."""
    folded = np.abs(draws - np.median(draws))
    ratios = [np.divide(*_variances(_normal_scores(_halves(series)))) for series in (draws, folded)]
    return float(np.sqrt(max(ratios)))


def effective_size(draws: Array) -> float:
    """How many independent draws would say as much about the bulk of the distribution."""
    scores = _normal_scores(_halves(draws))
    length = scores.shape[1]
    pooled, within = _variances(scores)
    spectrum = np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2)[:, :length].mean(axis=0) / (length - 1)
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: sums of neighbouring lags are positive and falling, until noise takes over.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    memory = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(scores.size / max(memory, 1 / np.log10(scores.size)))


def _halves(draws: Array) -> Array:
    half = draws.shape[1] // 2
    return np.vstack([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    _, which, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which].reshape(draws.shape)
    return special.ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))


def _variances(draws: Array) -> tuple[float, float]:
    """Over all chains, and within one."""
    within = draws.var(axis=1, ddof=1).mean()
    return within * (1 - 1 / draws.shape[1]) + draws.mean(axis=1).var(ddof=1), within
