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
from ...mle.estimate import limits_of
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


@dataclass(frozen=True)
class Design:
    truth: Process
    end: float
    ends: Array | None
    methods: Mapping[str, Method]
    confidence: float
    seed: int


@quiet
def run_trials(design: Design, first: int, stop: int) -> Array:
    """Limits by replicate, method, parameter and side; NaN where a method has no answer."""
    # Each replicate has its own stream, so nothing depends on who computes it, or when.
    streams = [np.random.default_rng([design.seed, index]) for index in range(first, stop)]
    tests = simulate_many(design.truth, design.end, streams)
    datasets: Sequence[FailureData] = (
        tests if design.ends is None else [t.grouped(design.ends) for t in tests]
    )
    wants_fits = any(isinstance(method, str) for method in design.methods.values())
    fits = [_fit_or_none(design, data) for data in datasets] if wants_fits else []
    likelihoods = [Likelihood(data, design.truth.model) for data in datasets]
    limits = np.full((stop - first, len(design.methods), len(design.truth.params), 2), np.nan)
    for column, method in enumerate(design.methods.values()):
        if isinstance(method, str):
            _confidence_limits(limits[:, column], design, method, fits, streams)
        else:
            _credible_limits(limits[:, column], design, method, likelihoods)
    return limits


def _fit_or_none(design: Design, data: FailureData) -> Fit | None:
    with suppress(NoEstimateError):
        return fit(data, design.truth.model)
    return None


def _confidence_limits(
    out: Array,
    design: Design,
    method: str,
    fits: Sequence[Fit | None],
    streams: Sequence[np.random.Generator],
) -> None:
    for limits, found, stream in zip(out, fits, streams, strict=True):
        if found:
            seed = int(stream.integers(2**62)) if method == "bootstrap" else 0
            estimates = map(found.param, found.params)
            limits[:] = [
                limits_of(e, design.confidence, method, BOOTSTRAP_REPLICATES, seed)[0] for e in estimates
            ]


def _credible_limits(
    out: Array, design: Design, given: Mapping[str, Any], members: Sequence[Likelihood]
) -> None:
    priors = choose_priors(design.truth.model, members[0].data.end, given)
    together = np.array([member.n > 0 for member in members]) & can_batch(members[0], priors)
    if together.any():
        tails = np.array(tail_probabilities(design.confidence))
        found = quantiles([members[i] for i in np.flatnonzero(together).tolist()], priors, tails)
        for index, name in enumerate(priors):
            out[together, index] = found.get(name, priors[name])
    for index in np.flatnonzero(~together).tolist():
        with suppress(NoEstimateError):
            # These priors were chosen on purpose, so conflicts with single data sets are of no interest.
            post = Posterior(members[index].data, design.truth.model, given, check=False)
            out[index] = [post.param(name).interval(design.confidence) for name in priors]
