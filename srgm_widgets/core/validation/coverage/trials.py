"""One block of simulated tests, and each method's intervals for them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ...base.arrays import Array, tail_probabilities
from ...base.errors import NoEstimateError
from ...failures.data import FailureData
from ...forecasters.posterior import Posterior
from ...mle.estimate import confidence_limits
from ...mle.fitting import Fit, fit
from ...nhpp.likelihood import Likelihood
from ...nhpp.process import Process
from ...nhpp.simulation import simulate_many
from ...numerics.logspace import quiet
from ...priors.choice import choose_priors
from .batch import can_batch, quantiles

# The name of a confidence-interval method, or the priors of a credible interval.
Method: TypeAlias = str | Mapping[str, Any]

BOOTSTRAP_REPLICATES = 200
"""Fewer than a single interval gets by default, because every simulated test has a bootstrap of its own."""


@dataclass(frozen=True)
class Design:
    """The settings of a coverage study: all that a worker needs to run any block of it."""

    truth: Process
    end: float
    ends: Array | None
    """The ends of the intervals in which failures are counted, or None to keep their times."""
    methods: Mapping[str, Method]
    confidence: float
    seed: int


@quiet
def run_trials(design: Design, first: int, stop: int) -> Array:
    """Simulate the replicates from `first` up to `stop`, and return each method's intervals for them.

    The result has the axes (replicate, method, parameter, side), and is NaN where a method has no answer.
    """
    # Each replicate has its own stream, so its result does not depend on the worker or the order.
    streams = [np.random.default_rng([design.seed, index]) for index in range(first, stop)]
    tests = simulate_many(design.truth, design.end, streams)
    datasets: Sequence[FailureData] = tests
    if design.ends is not None:
        datasets = [test.grouped(design.ends) for test in tests]
    wants_fits = any(isinstance(method, str) for method in design.methods.values())
    fits = [_fit_or_none(design, data) for data in datasets] if wants_fits else []
    likelihoods = [Likelihood(data, design.truth.model) for data in datasets]
    limits = np.full((stop - first, len(design.methods), len(design.truth.params), 2), np.nan)
    for column, method in enumerate(design.methods.values()):
        if isinstance(method, str):
            _fill_confidence_limits(limits[:, column], design, method, fits, streams)
        else:
            _fill_credible_limits(limits[:, column], design, method, likelihoods)
    return limits


def _fit_or_none(design: Design, data: FailureData) -> Fit | None:
    with suppress(NoEstimateError):
        return fit(data, design.truth.model)
    return None


def _fill_confidence_limits(
    out: Array,
    design: Design,
    method: str,
    fits: Sequence[Fit | None],
    streams: Sequence[np.random.Generator],
) -> None:
    """Write a maximum-likelihood method's intervals into `out`, which has the axes (replicate, parameter, side)."""
    for replicate, (fitted, stream) in enumerate(zip(fits, streams, strict=True)):
        if fitted is None:
            continue
        seed = int(stream.integers(2**62)) if method == "bootstrap" else 0
        for index, name in enumerate(fitted.params):
            limits, _ = confidence_limits(
                fitted.param(name), design.confidence, method, BOOTSTRAP_REPLICATES, seed
            )
            out[replicate, index] = limits


def _fill_credible_limits(
    out: Array, design: Design, given: Mapping[str, Any], likelihoods: Sequence[Likelihood]
) -> None:
    """Write the intervals under the `given` priors into `out`, which has the axes (replicate, parameter, side).

    As many tests as possible are done in one batch, which is quicker. The rest get a posterior each.
    """
    priors = choose_priors(design.truth.model, likelihoods[0].data.end, given)
    has_failures = np.array([likelihood.n > 0 for likelihood in likelihoods])
    batched = has_failures & can_batch(likelihoods[0], priors)
    if batched.any():
        tails = np.array(tail_probabilities(design.confidence))
        limits = quantiles([likelihoods[i] for i in np.flatnonzero(batched).tolist()], priors, tails)
        for index, name in enumerate(priors):
            # A known parameter has no quantiles. Its prior is its value, which is both of its limits.
            out[batched, index] = limits.get(name, priors[name])
    for replicate in np.flatnonzero(~batched).tolist():
        with suppress(NoEstimateError):
            # These priors were chosen on purpose, so conflicts with single data sets are of no interest.
            posterior = Posterior(likelihoods[replicate].data, design.truth.model, given, check=False)
            out[replicate] = [posterior.param(name).interval(design.confidence) for name in priors]
