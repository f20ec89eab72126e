"""Artificial failure data."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence

import numpy as np

from ..base.arrays import Array, Seed
from ..failures.data import FailureCounts, FailureData, FailureTimes
from ..models import ModelLike
from ..numerics.logspace import quiet
from .process import Process

_MOST_FAILURES = 20_000_000
"""The most failures that a simulation may expect, so that a mistyped parameter cannot fill the memory."""


def simulate(
    model: ModelLike,
    params: Mapping[str, float],
    end: float,
    rng: Seed | str = None,
    method: str = "inversion",
) -> FailureTimes:
    """Return the failure times of one simulated test.

    Parameters
    ----------
    model : str or Model
        One of `model_names()`, or a model of your own.
    params : mapping
        A number for each parameter, alpha included.
    end : float
        The length of the test.
    rng : int, str or numpy.random.Generator, optional
        A seed, for results that can be repeated. A text, such as a student's id, gives the same log everywhere.
    method : {"inversion", "thinning"}
        Both draw from the same distribution.

    Returns
    -------
    FailureTimes
        Use its `grouped` to get counts.

    Examples
    --------
    >>> srgm.simulate("goel-okumoto", {"alpha": 50, "beta": 0.02}, end=100, rng=1).end
    100.0
    """
    if isinstance(rng, str):
        # Python's own hash differs in each process.
        rng = int.from_bytes(hashlib.sha256(rng.encode()).digest())
    return simulate_many(Process(model, params), end, [np.random.default_rng(rng)], method)[0]


@quiet
def simulate_many(
    process: Process, end: float, generators: Sequence[np.random.Generator], method: str = "inversion"
) -> list[FailureTimes]:
    """Return one simulated data set from each generator."""
    if method not in ("inversion", "thinning"):
        raise ValueError(f'The method must be "inversion" or "thinning", not {method!r}.')
    end = FailureTimes([], end).end  # The constructor checks `end`.
    if not (expected := process.mean_value(end)) < _MOST_FAILURES:
        raise ValueError(
            f"These parameters would give over {_MOST_FAILURES:,} failures, too many to simulate."
        )
    if method == "thinning":
        edges, ceilings = _envelope(process, end)
        return [FailureTimes(_thin(process, edges, ceilings, rng), end) for rng in generators]
    # Given their number, the failures have independent and uniform values of G.
    shares = [np.sort(1 - rng.random(rng.poisson(expected))) for rng in generators]
    log_G = np.log(np.concatenate(shares)) + process.model.log_G(np.float64(end), **process._of_G)
    times = np.minimum(process.model._time_of(log_G, process._of_G), end)
    # All the data sets were inverted in one call, which is quicker, and are now split up again.
    cuts = np.cumsum([of_one_set.size for of_one_set in shares])[:-1]
    return [FailureTimes(np.sort(part), end) for part in np.split(times, cuts)]


def simulate_like(process: Process, data: FailureData, count: int, rng: Seed) -> list[FailureData]:
    """Return simulated data sets that were observed as `data` was: for as long, and in the same intervals."""
    generator = np.random.default_rng(rng)
    if isinstance(data, FailureCounts):
        means = np.maximum(np.diff(process.mean_value(data.ends), prepend=0), 0)
        return [FailureCounts(data.ends, generator.poisson(means)) for _ in range(count)]
    return list(simulate_many(process, data.end, [generator] * count))


def _envelope(process: Process, end: float) -> tuple[Array, Array]:
    """Return the edges and the heights of a step function that lies above the intensity.

    Its steps shrink towards time 0, where the intensity may be infinite.
    """
    # There are 64 equal steps. The first is halved again and again, until no failure can be expected in what is left.
    halvings = end * 0.5 ** np.arange(7, 900)
    edges = np.union1d(halvings[process.mean_value(halvings * 2) > 1e-13], np.linspace(0, end, 65)[1:])
    highest_at = np.clip(process.model.peak(**process._of_G), edges[:-1], edges[1:])
    candidates = process.intensity(np.stack([edges[:-1], highest_at, edges[1:]]))
    # The margin is for a model whose peak is known only roughly.
    return edges, 1.05 * np.max(candidates, axis=0)


def _thin(process: Process, edges: Array, ceilings: Array, rng: np.random.Generator) -> Array:
    """Return failure times by thinning (Lewis and Shedler, 1979): propose at the higher rate, and keep a share."""
    widths = np.diff(edges)
    step = np.arange(widths.size).repeat(rng.poisson(ceilings * widths))
    proposals = edges[step] + widths[step] * rng.random(step.size)
    chances = process.intensity(proposals) / ceilings[step]
    if (chances > 1).any():
        raise ValueError('This intensity has too many peaks for thinning; use method="inversion".')
    return np.sort(proposals[rng.random(step.size) < chances])
