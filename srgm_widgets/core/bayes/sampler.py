"""Metropolis-Hastings within Gibbs, as in Otieno and others (2023).

The posterior itself needs no sampler. This one is here to be studied, and as an independent check.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import special

from ..base.arrays import Array, Seed, read_only, tail_probabilities, whole_numbers
from ..base.errors import NoEstimateError
from ..base.immutable import FrozenDict, Immutable
from ..base.progress import Report
from ..base.stopping import allow_stop
from ..numerics.logspace import possible, quiet
from ..priors.families import Prior
from ..wording.text import Tabular, number
from .grid import PosteriorGrid

_BEST_ACCEPTANCE = 0.44


class Samples(Immutable, Tabular):
    """Draws of the unknown parameters. Made by `Posterior.sample`."""

    _draws: dict[str, Array]
    _acceptance: dict[str, float]

    def __init__(self, draws: Mapping[str, Array], acceptance: Mapping[str, float]) -> None:
        self._set(_draws=dict(draws), _acceptance=dict(acceptance))

    @property
    def draws(self) -> dict[str, Array]:
        """For each parameter an array of chains by draws. ArviZ 1.x takes them as the "posterior" of `from_dict`."""
        return {name: read_only(values) for name, values in self._draws.items()}

    @property
    def acceptance_rate(self) -> Mapping[str, float]:
        """The share of proposals accepted. It is 1 for alpha, which is drawn exactly."""
        return FrozenDict(self._acceptance)

    @property
    @quiet
    def ess(self) -> Mapping[str, float]:
        """The effective sample size."""
        return {name: effective_size(values) for name, values in self._draws.items()}

    @property
    @quiet
    def rhat(self) -> Mapping[str, float]:
        """Above 1.01, the chains have not yet mixed."""
        return {name: r_hat(values) for name, values in self._draws.items()}

    @property
    def converged(self) -> bool:
        """Whether every R-hat is below 1.01, and every effective size at least 400."""
        return all(value < 1.01 for value in self.rhat.values()) and min(self.ess.values()) >= 400

    def interval(self, name: str, confidence: float = 0.95) -> tuple[float, float]:
        """The central interval that holds a share `confidence` of the draws of the parameter `name`."""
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
    """Draw alpha from its gamma, then move each other parameter by a random walk, given alpha."""
    draws = int(whole_numbers(draws, 8, "The number of draws"))
    chains = int(whole_numbers(chains, 1, "The number of chains"))
    warmup = int(whole_numbers(warmup, 0, "The warm-up"))
    space, generator = grid.space, np.random.default_rng(rng)
    names = ["alpha"] * isinstance(grid.priors["alpha"], Prior) + space.names
    if not names:
        raise NoEstimateError("Every parameter is known, so there is nothing to sample.")

    def log_density(log_alpha: Array, squeezed: Array) -> Array:
        positions = space.unsqueeze(*squeezed)
        params = space.params(*positions)
        log_prior = grid.log_prior(squeezed, positions, params)
        log_prior += grid.log_taper(grid.likelihood.log_G_end(params))
        return possible(grid.power * grid.likelihood.at(log_alpha, params) + log_prior)

    # Chains that start far apart give R-hat something to detect.
    state = np.reshape(grid.rule.draw(np.linspace(0.01, 0.99, chains)), (-1, chains))
    log_steps = np.full(len(state), -np.log(grid.likelihood.data.n + 1) / 2)
    history, accepted = np.empty((len(state) + 1, chains, draws)), np.zeros(len(state))
    for iteration in range(-warmup, draws):
        log_alpha = grid.locate(*state).alpha.log_ppf(generator.random(chains))
        current = log_density(log_alpha, state)
        for index in range(len(state)):
            proposal = state.copy()
            proposal[index] += np.exp(log_steps[index]) * generator.standard_normal(chains)
            proposed = log_density(log_alpha, proposal)
            moves = np.log(generator.random(chains)) < proposed - current
            state, current = np.where(moves, proposal, state), np.where(moves, proposed, current)
            if iteration < 0:
                log_steps[index] += (moves.mean() - _BEST_ACCEPTANCE) / (warmup + iteration + 1) ** 0.5
            else:
                accepted[index] += moves.mean() / draws
        if iteration >= 0:
            history[0, :, iteration], history[1:, :, iteration] = log_alpha, state
            report(iteration + 1, draws)
    values = {"alpha": np.exp(history[0])} | space.params(*space.unsqueeze(*history[1:]))
    rates = {"alpha": 1.0} | dict(zip(space.names, accepted.tolist(), strict=True))
    return Samples({name: values[name] for name in names}, {name: rates[name] for name in names})


def r_hat(draws: Array) -> float:
    """Near 1 if the halves of all chains agree, in location and in spread.

    This and `effective_size` follow Vehtari and others (2021). Draws are chains by iterations.
    """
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
    allow_stop()
    _, which, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[which].reshape(draws.shape)
    return special.ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))


def _variances(draws: Array) -> tuple[float, float]:
    """Over all chains, and within one."""
    within = draws.var(axis=1, ddof=1).mean()
    return within * (1 - 1 / draws.shape[1]) + draws.mean(axis=1).var(ddof=1), within
