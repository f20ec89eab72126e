"""Metropolis-Hastings within Gibbs, as in Otieno and others (2023).

The posterior itself needs no sampler. This one is here to be studied, and as an independent check.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..base.arrays import Array, Seed, read_only, tail_probabilities, whole_numbers
from ..base.errors import NoEstimateError
from ..base.immutable import FrozenDict, Immutable
from ..base.progress import Report
from ..numerics.logspace import possible, quiet
from ..priors.families import Prior
from ..wording.text import Tabular, number
from .convergence import effective_size, r_hat
from .grid import PosteriorGrid

_BEST_ACCEPTANCE = 0.44
"""The acceptance rate at which a random walk in one dimension explores a normal distribution fastest."""
# The limits of convergence that Vehtari and others (2021) recommend.
_HIGHEST_R_HAT = 1.01
_LEAST_EFFECTIVE_SIZE = 400


class Samples(Immutable, Tabular):
    """Draws of the unknown parameters. Made by `Posterior.sample`."""

    _draws: dict[str, Array]
    _acceptance: dict[str, float]

    def __init__(self, draws: Mapping[str, Array], acceptance: Mapping[str, float]) -> None:
        self._set(_draws=dict(draws), _acceptance=dict(acceptance))

    @property
    def draws(self) -> dict[str, Array]:
        """Each parameter's draws, a row for each chain. ArviZ 1.x takes them as the "posterior" of `from_dict`."""
        return {name: read_only(values) for name, values in self._draws.items()}

    @property
    def acceptance_rate(self) -> Mapping[str, float]:
        """The share of proposals accepted. It is 1 for alpha, which is drawn exactly."""
        return FrozenDict(self._acceptance)

    @property
    @quiet
    def ess(self) -> Mapping[str, float]:
        """The effective sample size of each parameter: how many independent draws would say as much."""
        return {name: effective_size(values) for name, values in self._draws.items()}

    @property
    @quiet
    def rhat(self) -> Mapping[str, float]:
        """The R-hat statistic of each parameter. Above 1.01, the chains have not yet mixed."""
        return {name: r_hat(values) for name, values in self._draws.items()}

    @property
    def converged(self) -> bool:
        """Whether every R-hat is below 1.01, and every effective size at least 400."""
        have_mixed = all(value < _HIGHEST_R_HAT for value in self.rhat.values())
        return have_mixed and min(self.ess.values()) >= _LEAST_EFFECTIVE_SIZE

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """Return the central interval that holds a share `confidence` of the draws of the parameter `name`."""
        if name not in self._draws:
            raise ValueError(f"There are no draws of {name!r}, only of {', '.join(self._draws)}.")
        lower, upper = np.quantile(self._draws[name], tail_probabilities(confidence))
        return float(lower), float(upper)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        ess, rhat = self.ess, self.rhat
        rows = [
            [
                name,
                number(float(np.median(values))),
                " to ".join(map(number, self.interval(name))),
                f"{self._acceptance[name]:.0%}",
                number(ess[name], 2),
                f"{rhat[name]:.3f}",
            ]
            for name, values in self._draws.items()
        ]
        chains, length = next(iter(self._draws.values())).shape
        state = "they have mixed" if self.converged else "not yet mixed, so draw more before relying on them"
        header = ["Parameter", "Median", "95% interval", "Accepted", "Effective size", "R-hat"]
        return f"{chains} chains of {length:,} draws: {state}", header, rows


@quiet
def sample(grid: PosteriorGrid, draws: int, chains: int, warmup: int, rng: Seed, report: Report) -> Samples:
    """Return draws of the unknown parameters, from all chains at once.

    Each iteration draws alpha exactly, given the other parameters. It then moves each of those by a random
    walk, given alpha.
    """
    draws = int(whole_numbers(draws, 8, "The number of draws"))
    chains = int(whole_numbers(chains, 1, "The number of chains"))
    warmup = int(whole_numbers(warmup, 0, "The warm-up"))
    generator = np.random.default_rng(rng)
    space = grid.space
    unknown = list(space.names)
    if isinstance(grid.priors["alpha"], Prior):
        unknown.insert(0, "alpha")
    if not unknown:
        raise NoEstimateError("Every parameter is known, so there is nothing to sample.")

    # The state holds squeezed positions, with a row for each parameter of G and a column for each chain.
    # Chains that start far apart give R-hat something to detect.
    state = np.reshape(grid.rule.draw(np.linspace(0.01, 0.99, chains)), (-1, chains))
    # The first steps are 1 / sqrt(n + 1), as a posterior narrows with the root of the number of failures.
    log_steps = np.full(len(state), -np.log(grid.likelihood.data.n + 1) / 2)
    acceptance = np.zeros(len(state))
    kept_log_alphas = np.empty((chains, draws))
    kept_states = np.empty((len(state), chains, draws))

    for iteration in range(-warmup, draws):
        is_warming_up = iteration < 0
        log_alpha = grid.locate(*state).alpha.log_ppf(generator.random(chains))
        current = _log_density_given_alpha(grid, log_alpha, state)
        for index in range(len(state)):
            proposal = state.copy()
            proposal[index] += np.exp(log_steps[index]) * generator.standard_normal(chains)
            proposed = _log_density_given_alpha(grid, log_alpha, proposal)
            accepted = np.log(generator.random(chains)) < proposed - current
            state = np.where(accepted, proposal, state)
            current = np.where(accepted, proposed, current)
            if is_warming_up:
                # Lengthen the step if too many proposals are accepted, by ever smaller adjustments.
                log_steps[index] += (accepted.mean() - _BEST_ACCEPTANCE) / (warmup + iteration + 1) ** 0.5
            else:
                acceptance[index] += accepted.mean() / draws
        if not is_warming_up:
            kept_log_alphas[:, iteration] = log_alpha
            kept_states[:, :, iteration] = state
            report(iteration + 1, draws)

    values = {"alpha": np.exp(kept_log_alphas)} | space.params(*space.unsqueeze(*kept_states))
    rates = {"alpha": 1.0} | dict(zip(space.names, acceptance.tolist(), strict=True))
    return Samples({name: values[name] for name in unknown}, {name: rates[name] for name in unknown})


def _log_density_given_alpha(grid: PosteriorGrid, log_alpha: Array, squeezed: Array) -> Array:
    """Return the log posterior density of the squeezed positions given alpha, up to a constant, for each chain."""
    positions = grid.space.unsqueeze(*squeezed)
    params = grid.space.params(*positions)
    log_prior = grid.log_prior(squeezed, positions, params)
    log_prior += grid.log_taper(grid.likelihood.log_G_end(params))
    return possible(grid.power * grid.likelihood.at(log_alpha, params) + log_prior)
