"""The test of whether the data could have come from the fitted model."""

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

POOR_FIT_PVALUE = 0.02
"""The p-value below which a fit counts as poor. At the usual 5%, a sound model would be flagged too often."""
CELL_ENDS = np.arange(1, 100) / 100
"""The shares of the expected failures at which the test's cells end, so that the cells are equally likely."""
SCORE_STEP = 1e-4
"""The step in each variable of the central differences that give the scores (the slopes of the log-likelihood)."""
_TIE = 1 - 1e-9
"""A simulated statistic that falls short of the observed one by rounding alone counts as equal to it."""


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
    """Test the fit of a model alpha G(t)."""
    cell_ends, counts = _cells(maximum)

    def log_totals(point: Array) -> Array:
        return maximum.likelihood.model.log_G(cell_ends, **maximum.space.params(*point))

    return cramer_von_mises(log_totals, maximum.optimum.point, counts, replicates, rng)


@quiet
def cramer_von_mises(
    log_totals: Callable[[Array], Array], point: Array, counts: Array, replicates: int, rng: Seed
) -> GoodnessOfFit:
    """Test the `counts` in consecutive cells against a fitted curve, by a parametric bootstrap.

    `log_totals(point)` gives the log of the expected failures by the end of each cell, up to a constant, and
    `point` is the estimate. With n failures, the statistic is n Σ p D², where p is a cell's expected share of the
    failures, and D is the observed less the expected share up to the end of that cell. The p-value is the share
    of simulated data sets, each of n failures, whose statistic is at least as large.
    """
    n = counts.sum()
    if min(n, counts.size) < point.size + 2:
        raise NoEstimateError(
            "There are too few failures or intervals to test the fit: any such curve would pass."
        )

    def cell_shares(at: Array) -> Array:
        logs = log_totals(at)
        shares = np.diff(np.exp(logs - logs[-1]), prepend=0)
        return np.maximum(shares, 1e-300)  # The scores divide by these.

    expected = cell_shares(point)
    steps = SCORE_STEP * np.eye(point.size)
    differences = [cell_shares(point + step) - cell_shares(point - step) for step in steps]
    slopes = np.reshape(differences, (-1, counts.size))  # Axes: (variable, cell). Their scale cancels below.
    scores = slopes / expected
    # One step of Fisher scoring stands for a refit: `residuals @ refit` is how far it moves the expected shares.
    information = slopes @ scores.T
    refit = scores.T @ np.linalg.pinv(information) @ slopes

    # Rounded, so that last digits which differ between processors cannot change the draws.
    chances = expected.round(9)
    simulated = np.random.default_rng(rng).multinomial(n, chances / chances.sum(), replicates)
    residuals = np.vstack([counts, simulated]) / n - expected  # Axes: (data set, cell). Row 0 is real.
    running_residuals = np.cumsum(residuals - residuals @ refit, axis=1)
    statistics = n * running_residuals**2 @ expected
    observed = statistics[0]
    return GoodnessOfFit(float(observed), float(np.mean(statistics >= observed * _TIE)))


def _cells(maximum: Maximum) -> tuple[Array, Array]:
    """Return the ends of cells of time that are about equally likely under the fit, and the failures in each."""
    data = maximum.likelihood.data
    params = maximum.params_of_G
    log_G = np.log(CELL_ENDS) + maximum.likelihood.log_G_end(params)
    ends = np.append(maximum.likelihood.model._time_of(log_G, params), data.end)
    if isinstance(data, FailureTimes):
        totals = np.searchsorted(data._chance_times, ends, side="right")
        return ends, np.diff(totals, prepend=0)
    assert isinstance(data, FailureCounts)
    return data._merged_up_to(ends)
