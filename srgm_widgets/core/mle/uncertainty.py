"""Three measures of how far the parameters could be from their estimates."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Array, Seed, whole_numbers
from ..nhpp.likelihood import Likelihood, Params
from ..nhpp.process import Process
from ..nhpp.simulation import simulate_like
from ..numerics.logspace import quiet
from .maximum import Maximum, maximize_likelihood
from .profile import Region

# Takes parameters as flat arrays; returns one line of values for each quantity.
Quantities = Callable[[Params], Array]


class Extremes(Protocol):
    def extremes(self, function: Callable[[Params], Array]) -> tuple[float, float]: ...


class UncertaintySource(Protocol):
    """What an `Estimate` asks of a fit of any kind."""

    @property
    def params(self) -> Mapping[str, float]: ...
    def deviations(self, quantities: Quantities) -> Array: ...
    def region(self, fall: float) -> Extremes: ...
    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]: ...


class Uncertainty:
    def __init__(self, maximum: Maximum, process: Process) -> None:
        self.maximum, self.process = maximum, process
        self._regions: dict[float, Region] = {}
        self._refits: dict[tuple[int, int], tuple[Params, Params, int]] = {}

    @property
    def params(self) -> Mapping[str, float]:
        return self.process.params

    @cached_property
    def _one_sigma(self) -> Array:
        """Independent moves of one standard error, as columns.

        The first coordinate is log(alpha G(T) / n), whose variance is 1 / n whatever the others are.
        """
        moves = np.pad(self.maximum.one_sigma, (1, 0))
        moves[0, 0] = self.maximum.likelihood.data.n**-0.5
        return moves

    @quiet
    def deviations(self, quantities: Quantities) -> Array:
        """The delta method: how much each quantity changes with each independent move."""
        steps = 1e-5 / np.linalg.norm(self._one_sigma, axis=0)
        centre, moves = np.append(0, self.maximum.optimum.point)[:, None], self._one_sigma * steps
        ahead, behind = np.split(
            quantities(self.maximum.params_at(*(centre + np.hstack([moves, -moves])))), 2, 1
        )
        return (ahead - behind) / (2 * steps)

    def covariance(self, quantities: Quantities) -> Array:
        deviations = self.deviations(quantities)
        return deviations @ deviations.T

    def region(self, fall: float) -> Region:
        """Where the log-likelihood is within `fall` of its maximum."""
        if fall not in self._regions:
            self._regions[fall] = Region(self.maximum, fall)
        return self._regions[fall]

    def bootstrap(self, quantities: Quantities, replicates: int, rng: Seed) -> tuple[Array, int]:
        """The quantities in refitted simulations, and how many of those had no estimate."""
        replicates = int(whole_numbers(replicates, 20, "The number of replicates"))
        if not isinstance(rng, int):
            reached, further, unbounded = self._refit(replicates, rng)
        else:
            if (replicates, rng) not in self._refits:
                self._refits[replicates, rng] = self._refit(replicates, rng)
            reached, further, unbounded = self._refits[replicates, rng]
        # A replicate with no maximum counts at its limit: dropping it would narrow the interval.
        values = quantities(reached)
        growth = np.abs(quantities(further) / values)
        return np.where(growth > 1.5, values * np.inf, np.where(growth < 1 / 1.5, 0, values)), unbounded

    def _refit(self, replicates: int, rng: Seed) -> tuple[Params, Params, int]:
        process, generator, original = self.process, np.random.default_rng(rng), self.maximum.likelihood.data
        reached, further, unbounded = [], [], 0
        batch = max(200_000 // original.n, 1)
        for done in range(0, replicates, batch):
            for data in simulate_like(process, original, min(batch, replicates - done), generator):
                maximum = maximize_likelihood(Likelihood(data, process.model)) if data.n else None
                nothing = dict(process.params) | {"alpha": 0.0}
                reached.append(maximum.params() if maximum else nothing)
                further.append(maximum.params(further=3) if maximum else nothing)
                unbounded += not (maximum and maximum.exists)

        def columns(rows: list[Params]) -> Params:
            return {name: np.array([row[name] for row in rows]) for name in process.params}

        return columns(reached), columns(further), unbounded
