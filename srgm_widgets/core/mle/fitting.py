"""The maximum-likelihood fit of a model alpha G(t)."""

from __future__ import annotations

from functools import cached_property, partial

import numpy as np

from ..base.arrays import Array, Seed
from ..base.errors import NoEstimateError
from ..base.progress import Report
from ..failures.data import FailureData, require_data
from ..models import Model, ModelLike, get_model
from ..nhpp.likelihood import Likelihood, Params
from ..nhpp.process import Process
from ..nhpp.simulation import simulate_like
from ..numerics.logspace import quiet
from .base import BaseFit
from .estimate import Estimate
from .goodness import GoodnessOfFit, goodness_of_fit
from .maximum import FARTHEST_LEVEL, VALUES_PER_BLOCK, WAY_FORWARD, Maximum, WithLevel, maximize_likelihood
from .uncertainty import Refits, Uncertainty


class Fit(BaseFit):
    """A model at the maximum of its likelihood. Made by `fit`."""

    model: Model
    _maximum: Maximum

    def __init__(self, maximum: Maximum) -> None:
        likelihood = maximum.likelihood
        self._set(
            data=likelihood.data, model=likelihood.model, loglik=maximum.optimum.value, _maximum=maximum
        )

    @cached_property
    def _uncertainty(self) -> Uncertainty:  # type: ignore[override]
        optimum = WithLevel(self._maximum.optimum, self.data.n)
        limits = np.append(FARTHEST_LEVEL, self._maximum.space.limits)
        return Uncertainty(optimum, limits, refit=partial(_refit, self._maximum))

    @property
    def _point(self) -> Array:
        # The first variable is the level, log(expected failures / n), which is 0 at the maximum. This override
        # avoids building `_uncertainty`, as most fits are only asked for estimates.
        return np.append(0, self._maximum.optimum.point)[:, None]

    def _test(self, replicates: int, rng: Seed) -> GoodnessOfFit:
        return goodness_of_fit(self._maximum, replicates, rng)

    def _params(self, points: Array) -> Params:
        log_alpha, params = self._maximum.split(points)
        return {"alpha": np.exp(log_alpha)} | params

    def _intensity(self, points: Array, time: Array) -> Array:
        log_alpha, params = self._maximum.split(points)
        return np.exp(log_alpha + self.model.log_g(time[:, None], **params))

    def _hazard(self, points: Array, start: Array, duration: Array) -> Array:
        log_alpha, params = self._maximum.split(points)
        return np.exp(log_alpha + self.model._log_mass(start[:, None], (start + duration)[:, None], params))


@quiet
def fit(data: FailureData, model: ModelLike) -> Fit:
    """Fit a model alpha G(t). `core.fits.choice.fit` takes the other kinds of model too."""
    likelihood = Likelihood(require_data(data), get_model(model))
    if not data.n:
        raise NoEstimateError(
            "With no failures there is nothing to fit. The Bayesian posterior can still answer, "
            "given a gamma prior on alpha."
        )
    maximum = maximize_likelihood(likelihood)
    if not maximum.exists:
        raise NoEstimateError(maximum.why_none())
    if not 0 < maximum.params()["alpha"] < np.inf:
        raise NoEstimateError(
            f"The {likelihood.model.title} model fits these data best at an alpha too extreme to write down. "
            + WAY_FORWARD
        )
    return Fit(maximum)


@quiet
def loglik_fall(fitted: Fit, fixed: Params) -> Array:
    """Return how far the log-likelihood at `fixed` lies below its maximum. If alpha is not given, the best is used."""
    likelihood = fitted._maximum.likelihood
    if "alpha" in fixed:
        params_of_G = {name: value for name, value in fixed.items() if name != "alpha"}
        return fitted.loglik - likelihood.at(np.log(fixed["alpha"]), params_of_G)
    return fitted.loglik - likelihood.profile(fixed)


@quiet
def prepare_bootstrap(fitted: Fit, replicates: int, seed: int, report: Report) -> None:
    """Refit the simulated tests now, so that bootstrap intervals with this seed come at once."""
    fitted._uncertainty.refits(replicates, seed, report)


def _refit(maximum: Maximum, replicates: int, rng: Seed, report: Report) -> Refits:
    """Simulate tests from the fitted process, observed as the real test was, and fit the model to each."""
    original = maximum.likelihood.data
    model = maximum.likelihood.model
    process = Process(model, {name: float(value) for name, value in maximum.params().items()})
    generator = np.random.default_rng(rng)
    batch_size = max(VALUES_PER_BLOCK // original.n, 1)
    points, escapes = [], []
    without_estimate = 0
    for done in range(0, replicates, batch_size):
        for data in simulate_like(process, original, min(batch_size, replicates - done), generator):
            # With no failures the level is -inf, which makes alpha 0 whatever the other variables are.
            optimum = maximize_likelihood(Likelihood(data, model)).optimum if data.n else maximum.optimum
            level = np.log(data.n / original.n)
            escape = 0 * optimum.point if optimum.escape is None else optimum.escape
            points.append([level, *optimum.point])
            escapes.append([0, *escape])
            if not data.n or optimum.escape is not None:
                without_estimate += 1
            report(len(points), replicates)
    return Refits(np.transpose(points), np.transpose(escapes), without_estimate)


def musa_notation(fitted: object) -> dict[str, Estimate]:
    """Return a fit's estimates in Musa's notation, or an empty dict if the model is not one of his two.

    Both have lambda0. His basic model (Goel-Okumoto) adds nu0, and his logarithmic one (Musa-Okumoto) adds theta.
    """
    if not isinstance(fitted, Fit) or fitted.model.name not in ("goel-okumoto", "musa-okumoto"):
        return {}
    initial = {"lambda0": fitted.function(_initial_intensity, "Initial failure intensity (λ₀)")}
    if fitted.model.name == "goel-okumoto":
        return initial | {"nu0": fitted.function(_total_failures, "Total failures (ν₀)")}
    return initial | {"theta": fitted.function(_decay, "Intensity decay per failure (θ)")}


def _initial_intensity(alpha: float, beta: float) -> float:
    return alpha * beta


def _total_failures(alpha: float, beta: float) -> float:
    return alpha


def _decay(alpha: float, beta: float) -> float:
    return 1 / alpha
