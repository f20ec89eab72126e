"""Three measures of how far the variables of a fit could be from their estimates."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, Seed, whole_numbers
from ..base.errors import NoEstimateError
from ..base.progress import Report
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from .profile import Region

FEWEST_REPLICATES = 20
"""With fewer simulated tests than this, a tail of 5% would hold none of them."""
_DELTA_STEP = 1e-5
"""The length of the delta method's central differences, in the fit's variables."""
_ESCAPE_STEP, _STILL_CHANGING = 3, 1.5
"""An escape is the direction in which an estimate runs away. If a further step of this length along it changes a
quantity by more than this factor, the quantity is taken to tend to infinity or to 0.
"""


class Refits(NamedTuple):
    """The fits to a bootstrap's simulated tests. Both arrays have the axes (variable, test)."""

    points: Array
    """Each maximum or, where there is none, a point far along the way to the supremum."""
    escapes: Array
    """The direction in which each estimate runs away; 0 where it does not."""
    without_estimate: int
    """How many of the tests had no estimate."""


# Takes points with the axes (variable, point), and returns values with the axes (quantity, point).
Quantities = Callable[[Array], Array]
# Takes a number of tests to simulate, a seed and a progress report.
Refit = Callable[[int, Seed, Report], Refits]


class Uncertainty:
    """The delta method, the likelihood region and the bootstrap of one fit.

    Each variable lies between minus and plus its entry in `limits`. If the likelihood ignores the sign of a
    variable, `fold` is that variable's index, and its 0 is an edge of the model. A fit with no `refit` has no
    bootstrap.
    """

    def __init__(
        self, optimum: Optimum, limits: Array, fold: int | None = None, refit: Refit | None = None
    ) -> None:
        self.optimum = optimum
        self._limits = limits
        self._fold = fold
        self._refit = refit
        self._regions: dict[float, Region] = {}
        self._refits: dict[tuple[int, int], Refits] = {}

    @quiet
    def deviations(self, quantities: Quantities) -> Array:
        """Return the change in each quantity over each independent move of one standard error: the delta method.

        The result D has the axes (quantity, move), and D Dᵀ is the covariance of the quantities.
        """
        if self._fold is not None and self.optimum.point[self._fold] == 0:
            raise NoEstimateError(
                "The estimate lies at the edge of what the model allows, where a standard error means "
                "nothing. Use the profile interval."
            )
        steps = _DELTA_STEP / np.linalg.norm(self.optimum.one_sigma, axis=0)  # In standard errors.
        moves = self.optimum.one_sigma * steps
        values = quantities(self.optimum.point[:, None] + np.hstack([moves, -moves]))
        ahead, behind = np.split(values, 2, axis=1)
        return (ahead - behind) / (2 * steps)

    def region(self, fall: float) -> Region:
        """Return the region in which the log-likelihood is within `fall` of its maximum."""
        if fall not in self._regions:
            self._regions[fall] = Region(self.optimum, self._limits, self._fold, fall)
        return self._regions[fall]

    def refits(self, replicates: int, rng: Seed, report: Report = lambda done, total: None) -> Refits:
        """Return the fits to simulated tests. They are kept for the next call if the seed is a whole number."""
        if self._refit is None:
            raise ValueError("This kind of fit has no bootstrap interval. Use the profile interval.")
        replicates = int(whole_numbers(replicates, FEWEST_REPLICATES, "The number of replicates"))
        if not isinstance(rng, int):
            return self._refit(replicates, rng, report)
        if (replicates, rng) not in self._refits:
            self._refits[replicates, rng] = self._refit(replicates, rng, report)
        return self._refits[replicates, rng]

    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]:
        """Return the quantities in each refitted test, and how many of those tests had no estimate.

        A test with no maximum counts at the quantity's limit along its escape, which may be infinite or 0.
        Dropping such tests would narrow the interval.
        """
        points, escapes, without_estimate = self.refits(replicates, rng)
        values = quantities(points)
        growth = np.abs(quantities(points + _ESCAPE_STEP * escapes) / values)
        tends_to_infinity = growth > _STILL_CHANGING
        tends_to_zero = growth < 1 / _STILL_CHANGING
        limits = np.where(tends_to_zero, 0, values)
        return np.where(tends_to_infinity, values * np.inf, limits), without_estimate
