"""Could the data have come from the fitted model?"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, Seed
from ..base.errors import NoEstimateError
from ..failures.data import FailureCounts, FailureTimes
from ..numerics.logspace import quiet
from ..wording.text import Tabular, number
from .maximum import Maximum

POOR_FIT = 0.02
"""The p-value below which a forecast is doubted. At the usual 5%, a sound model would be doubted too often."""
SHARES = np.arange(1, 100) / 100
"""The shares of the expected failures at which cells end."""


@dataclass(frozen=True, repr=False)
class GoodnessOfFit(Tabular):
    """A Cramér-von Mises test. A small p-value speaks against the model; a large one does not prove it."""

    statistic: float
    pvalue: float

    @property
    def verdict(self) -> str:
        """The result in a sentence, at the 5% level."""
        if self.pvalue < 0.05:
            return "The failures stray from the fitted curve by more than chance would explain."
        return "The failures stay as close to the fitted curve as the model expects."

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        rows = [["Cramér-von Mises statistic", number(self.statistic)], ["p-value", number(self.pvalue, 2)]]
        return self.verdict, [], rows


@quiet
def goodness_of_fit(maximum: Maximum, replicates: int, rng: Seed) -> GoodnessOfFit:
    """Of a model alpha G(t)."""
    edges, counts = _cells(maximum)

    def log_totals(at: Array) -> Array:
        return maximum.likelihood.model.log_G(edges, **maximum.space.params(*at))

    return cramer_von_mises(log_totals, maximum.optimum.point, counts, replicates, rng)


@quiet
def cramer_von_mises(
    log_totals: Callable[[Array], Array], point: Array, counts: Array, replicates: int, rng: Seed
) -> GoodnessOfFit:
    """A parametric bootstrap, given the number of failures, with each refit done by one scoring step.

    `log_totals` gives the log of the expected failures by the end of each cell, up to a constant.
    """
    if min(n := counts.sum(), counts.size) < point.size + 2:
        raise NoEstimateError(
            "There are too few failures or intervals to test the fit: any such curve would pass."
        )

    def shares(at: Array) -> Array:
        logs = log_totals(at)
        return np.maximum(np.diff(np.exp(logs - logs[-1]), prepend=0), 1e-300)

    expected = shares(point)
    slopes = np.reshape(
        [shares(point + d) - shares(point - d) for d in 1e-4 * np.eye(point.size)], (-1, counts.size)
    )
    scores = slopes / expected
    refit = scores.T @ np.linalg.pinv(slopes @ scores.T) @ slopes
    # Rounded, so that last digits which differ between processors cannot change the draws.
    chances = expected.round(9)
    simulated = np.random.default_rng(rng).multinomial(n, chances / chances.sum(), replicates)
    misses = np.vstack([counts, simulated]) / n - expected
    statistics = n * np.cumsum(misses - misses @ refit, axis=1) ** 2 @ expected
    return GoodnessOfFit(float(statistics[0]), float(np.mean(statistics >= statistics[0] * (1 - 1e-9))))


def _cells(maximum: Maximum) -> tuple[Array, Array]:
    """The ends of intervals that are about equally likely under the fit, and their counts."""
    data, model, params = maximum.likelihood.data, maximum.likelihood.model, maximum.params_of_G
    log_G = np.log(SHARES) + maximum.likelihood.log_G_end(params)
    edges = np.append(model._time_of(log_G, params), data.end)
    if isinstance(data, FailureTimes):
        return edges, np.diff(np.searchsorted(data._chance_times, edges, side="right"), prepend=0)
    assert isinstance(data, FailureCounts)
    return data._merged_up_to(edges)
