"""Fit positive constants to the log scores of many forecasts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


def maximized(
    log_scores: Callable[[Any], np.ndarray],
    weights: np.ndarray,
    best: Any,
    names: Sequence[str],
    least_gain: float = 1e-3,
) -> Any:
    """Newton's method on the logarithms, with the outer product of the gradients for the curvature (BHHH)."""

    def moved(steps: np.ndarray) -> Any:
        return best._replace(
            **{name: getattr(best, name) * np.exp(x) for name, x in zip(names, steps, strict=True)}
        )

    values, gain = log_scores(best), np.inf
    while gain > least_gain:
        slopes = np.array([log_scores(moved(step)) - values for step in 0.02 * np.eye(len(names))]) / 0.02
        step = np.linalg.solve(slopes * weights @ slopes.T + np.eye(len(names)), slopes @ weights)
        for share in (1, 0.3, 0.1):
            trial = log_scores(moved(share * step))
            if (gain := np.average(trial - values, weights=weights)) > 0:
                best, values = moved(share * step), trial
                break
    return best
