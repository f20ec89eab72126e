"""Three measures of how far the variables of a fit could be from their estimates."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array, Seed, whole_numbers
from ..base.errors import NoEstimateError
from ..base.progress import Report
from ..numerics.logspace import quiet
from ..numerics.maximize import Optimum
from .profile import Region

# Takes one column for each point; returns one line of values for each quantity.
Quantities = Callable[[Array], Array]
# Takes a number of simulated tests, a seed and a progress report. Returns the estimate from each, as columns,
# and the direction in which it runs away, which is 0 if it does not; and how many had no estimate.
Refit = Callable[[int, Seed, Report], tuple[Array, Array, int]]


class Uncertainty:
    """`fold` is a variable on which the likelihood depends evenly, so that its 0 is an edge of the model."""

    def __init__(
        self, optimum: Optimum, limits: Array, fold: int | None = None, refit: Refit | None = None
    ) -> None:
        self.optimum, self._limits, self._fold, self._refit = optimum, limits, fold, refit
        self._regions: dict[float, Region] = {}
        self._refits: dict[tuple[int, int], tuple[Array, Array, int]] = {}

    @quiet
    def deviations(self, quantities: Quantities) -> Array:
        """The delta method: how much each quantity changes with each independent move."""
        if self._fold is not None and self.optimum.point[self._fold] == 0:
            raise NoEstimateError(
                "The estimate lies at the edge of what the model allows, where a standard error means "
                "nothing. Use the profile interval."
            )
        steps = 1e-5 / np.linalg.norm(self.optimum.one_sigma, axis=0)
        moves = self.optimum.one_sigma * steps
        ahead, behind = np.split(quantities(self.optimum.point[:, None] + np.hstack([moves, -moves])), 2, 1)
        return (ahead - behind) / (2 * steps)

    def region(self, fall: float) -> Region:
        """Where the log-likelihood is within `fall` of its maximum."""
        if fall not in self._regions:
            self._regions[fall] = Region(self.optimum, self._limits, self._fold, fall)
        return self._regions[fall]

    def refits(
        self, replicates: int, rng: Seed, report: Report = lambda done, total: None
    ) -> tuple[Array, Array, int]:
        """Return what `Refit` gives. For a whole number as the seed, it is worked out once."""
        if self._refit is None:
            raise ValueError("This kind of fit has no bootstrap interval. Use the profile interval.")
        replicates = int(whole_numbers(replicates, 20, "The number of replicates"))
        if not isinstance(rng, int):
            return self._refit(replicates, rng, report)
        if (replicates, rng) not in self._refits:
            self._refits[replicates, rng] = self._refit(replicates, rng, report)
        return self._refits[replicates, rng]

    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]:
        """The quantities in refitted simulations, and how many of those had no estimate."""
        points, escapes, unbounded = self.refits(replicates, rng)
        # A replicate with no maximum counts at its limit: dropping it would narrow the interval.
        values = quantities(points)
        growth = np.abs(quantities(points + 3 * escapes) / values)
        return np.where(growth > 1.5, values * np.inf, np.where(growth < 1 / 1.5, 0, values)), unbounded
