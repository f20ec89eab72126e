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
from .maximum import FARTHEST_LEVEL, WAY_FORWARD, Maximum, WithLevel, maximize_likelihood
from .uncertainty import Uncertainty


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
        optimum, limits = WithLevel(self._maximum.optimum, self.data.n), self._maximum.space.limits
        return Uncertainty(optimum, np.append(FARTHEST_LEVEL, limits), refit=partial(_refit, self._maximum))

    @property
    def _point(self) -> Array:
        # Most fits are only asked for their estimates, which need no `_uncertainty`.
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
    """The fit of a model alpha G(t). `core.fits.fit` takes the other kinds too."""
    likelihood = Likelihood(require_data(data), get_model(model))
    if not data.n:
        raise NoEstimateError(
            "With no failures there is nothing to fit. The Bayesian posterior can still answer, "
            "given a gamma prior on alpha."
        )
    if not (maximum := maximize_likelihood(likelihood)).exists:
        raise NoEstimateError(maximum.why_none())
    if not 0 < maximum.params()["alpha"] < np.inf:
        raise NoEstimateError(
            f"The {likelihood.model.title} model fits these data best at an alpha too extreme to write down. "
            + WAY_FORWARD
        )
    return Fit(maximum)


@quiet
def loglik_fall(found: Fit, fixed: Params) -> Array:
    """How far below its maximum the log-likelihood lies; at the best alpha, if none is given."""
    likelihood = found._maximum.likelihood
    if "alpha" in fixed:
        return found.loglik - likelihood.at(
            np.log(fixed["alpha"]), {name: fixed[name] for name in fixed if name != "alpha"}
        )
    return found.loglik - likelihood.profile(fixed)


@quiet
def prepare_bootstrap(found: Fit, replicates: int, seed: int, report: Report) -> None:
    """Refit the simulated tests now, so that bootstrap intervals with this seed come at once."""
    found._uncertainty.refits(replicates, seed, report)


def _refit(maximum: Maximum, replicates: int, rng: Seed, report: Report) -> tuple[Array, Array, int]:
    original, model = maximum.likelihood.data, maximum.likelihood.model
    process = Process(model, {name: float(value) for name, value in maximum.params().items()})
    generator, batch = np.random.default_rng(rng), max(200_000 // original.n, 1)
    points, escapes, unbounded = [], [], 0
    for done in range(0, replicates, batch):
        for data in simulate_like(process, original, min(batch, replicates - done), generator):
            # With no failures the level is -inf, which makes alpha 0.
            found = (maximize_likelihood(Likelihood(data, model)) if data.n else maximum).optimum
            points.append([np.log(data.n / original.n), *found.point])
            escapes.append([0, *(0 * found.point if found.escape is None else found.escape)])
            unbounded += not data.n or found.escape is not None
            report(len(points), replicates)
    return np.transpose(points), np.transpose(escapes), unbounded


def musa_notation(found: object) -> dict[str, Estimate]:
    """Musa's lambda0, with nu0 for his basic model or theta for his logarithmic one; otherwise empty."""
    if not isinstance(found, Fit) or found.model.name not in ("goel-okumoto", "musa-okumoto"):
        return {}
    initial = {"lambda0": found.function(_initial_intensity, "Initial failure intensity (λ₀)")}
    if found.model.name == "goel-okumoto":
        return initial | {"nu0": found.function(_total_failures, "Total failures (ν₀)")}
    return initial | {"theta": found.function(_decay, "Intensity decay per failure (θ)")}


def _initial_intensity(alpha: float, beta: float) -> float:
    return alpha * beta


def _total_failures(alpha: float, beta: float) -> float:
    return alpha


def _decay(alpha: float, beta: float) -> float:
    return 1 / alpha
