"""The posterior of one model as weighted nodes, and a mixture of several such grids."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..base.arrays import Array
from ..base.errors import NoEstimateError
from ..models import Model
from ..nhpp.likelihood import Likelihood, Params, mask_unreliable
from ..nhpp.space import Space
from ..numerics.logspace import log_sum
from ..numerics.piecewise import Piecewise
from ..numerics.quadrature import Integrands, Line, Plane, Rule, rule_for
from ..priors.choice import Priors
from ..priors.families import Prior
from .alpha import AlphaConditional, alpha_given

_LEAST_FOUND = np.log(1e-6)


@dataclass(frozen=True)
class Nodes:
    """Values of the parameters of G, with what the questions need at each."""

    model: Model
    params: Params
    alpha: AlphaConditional
    frailty_variance: float
    """The variance of the frailty: the random factor by which the real rate strays from the model's."""

    @cached_property
    def level(self) -> AlphaConditional:
        """What multiplies g in the real failure rate: alpha, and any frailty."""
        return self.alpha.with_frailty(self.frailty_variance) if self.frailty_variance else self.alpha

    @cached_property
    def peak(self) -> Array:
        return self.model.peak(**self.params)

    def log_g(self, time: Array) -> Array:
        return self.model.log_g(time, **self.params)

    def log_G(self, time: Array) -> Array:
        return self.model.log_G(time, **self.params)

    def log_mass(self, start: Array | float, stop: Array) -> Array:
        return self.model._log_mass(np.asarray(start), stop, self.params)


@dataclass(frozen=True)
class HeldNodes(Nodes):
    """The same curves, but after `end` none gives more failures than its rate at `end` would."""

    end: float

    def log_g(self, time: Array) -> Array:
        return np.minimum(super().log_g(time), super().log_g(np.minimum(time, self.end)))

    def log_G(self, time: Array) -> Array:
        known = np.minimum(time, self.end)
        level = np.logaddexp(super().log_G(known), super().log_g(known) + np.log(time - known))
        return np.fmin(super().log_G(time), level)

    def log_mass(self, start: Array | float, stop: Array) -> Array:
        known = np.clip(self.end, start, stop)
        to_come = super().log_g(np.asarray(self.end)) + np.log(stop - known)
        return np.fmin(super().log_mass(start, stop), np.logaddexp(super().log_mass(start, known), to_come))


@dataclass(frozen=True, eq=False)
class PosteriorGrid:
    """One model's posterior: quadrature nodes over the parameters of G, with alpha integrated out at each."""

    likelihood: Likelihood
    priors: Priors
    space: Space
    power: float = 1.0
    """The likelihood is raised to this power."""
    frailty_variance: float = 0.0
    tapered: bool = False
    """Whether the prior dies away where under a millionth of the faults would have been found."""
    log_reweighting: Callable[[Nodes], Array] | None = None
    """A further factor in the density."""

    @cached_property
    def rule(self) -> Rule:
        return rule_for(self.log_density, len(self.space.axes), self.locate)

    def locate(self, *squeezed: Array) -> Nodes:
        params = self.space.params(*self.space.unsqueeze(*squeezed))
        return self._nodes(params, self.likelihood.log_G_end(params))

    def held(self, nodes: Nodes) -> HeldNodes:
        return HeldNodes(
            nodes.model, nodes.params, nodes.alpha, nodes.frailty_variance, self.likelihood.data.end
        )

    def log_density(self, *squeezed: Array) -> Array:
        positions = self.space.unsqueeze(*squeezed)
        params = self.space.params(*positions)
        log_G_end = self.likelihood.log_G_end(params)
        nodes = self._nodes(params, log_G_end)
        total = self.power * self.likelihood.sum_log_g(nodes.params) + nodes.alpha.log_normaliser()
        total = total + self.log_prior(squeezed, positions, nodes.params)
        total = total + self.log_taper(log_G_end)
        return mask_unreliable(
            total + self.log_reweighting(nodes) if self.log_reweighting else total, log_G_end
        )

    def log_taper(self, log_G_end: Array) -> Array | float:
        return -np.exp(2 * (_LEAST_FOUND - log_G_end)) if self.tapered else 0.0

    def log_prior(
        self, squeezed: Iterable[Array], positions: Iterable[Array], params: Params
    ) -> Array | float:
        """The log-density of the squeezed positions."""
        total: Array | float = 0.0
        for axis, at, position in zip(self.space.axes, squeezed, positions, strict=True):
            prior, value = self.priors[axis.parameter.name], params[axis.parameter.name]
            assert isinstance(prior, Prior)
            log_slope = axis.log_slope(position)
            if axis.parameter.signed:
                density = np.where(
                    np.abs(position) < axis.limit, prior._log_pdf(value, np.log(value)), -np.inf
                )
            else:
                density = prior._log_pdf(np.exp(log_slope), log_slope)
            total = total + density + log_slope + axis.log_stretch(at)
        return total

    def reweighted(self, log_factor: Callable[..., Array], *args: float) -> PosteriorGrid:
        """The posterior after learning something whose probability is `log_factor(nodes, *args)`."""
        return replace(self, log_reweighting=partial(_with_arguments, log_factor, args))

    def marginal(self, name: str) -> Piecewise:
        """The density of one parameter's squeezed position."""
        if name not in self._marginals:
            grid = self
            if name != self.space.names[-1]:
                grid = replace(self, space=Space(self.space.axes[::-1], self.space.known))
            assert isinstance(grid.rule, Line | Plane)
            self._marginals[name] = grid.rule.last_marginal
        return self._marginals[name]

    def share(self, name: str, low: float, high: float) -> float:
        """Roughly, the probability that a parameter's position lies between `low` and `high`."""
        index = self.space.names.index(name)
        position = self.space.axes[index].unsqueeze(self.rule.coordinates[index])
        return float((self.rule.weights * ((position >= low) & (position <= high))).sum())

    @property
    def reaches_limit(self) -> bool:
        """Whether the density fails to die away before the parameters run out of range."""
        return any(
            self.share(axis.parameter.name, -0.95 * axis.limit, 0.95 * axis.limit) < 1 - 1e-4
            for axis in self.space.axes
        )

    def mean(self, log_value: Callable[..., Array], args: Sequence[Array], size: int) -> Array:
        """The expectation of a positive quantity, which may be infinite or ruled by a far tail."""
        rule, means = self.rule, np.empty(size)
        outskirts = rule.weights < 1e-8
        for index in range(size):
            at = [arg[index] for arg in args]
            terms = rule.weights * np.exp(log_value(rule.nodes, *at))
            means[index] = np.nansum(terms)
            if outskirts.any() and means[index] and not np.nansum(terms[outskirts]) < 1e-5 * means[index]:
                reweighted = self.reweighted(log_value, *at)
                ratio = np.exp(reweighted.rule.log_total - rule.log_total)
                means[index] = np.inf if reweighted.reaches_limit or means[index] == np.inf else ratio
        return means

    @cached_property
    def _marginals(self) -> dict[str, Piecewise]:
        return {}

    def _nodes(self, params: Params, log_G_end: Array) -> Nodes:
        likelihood, power = self.likelihood, self.power
        alpha = alpha_given(self.priors["alpha"], power * likelihood.n, log_G_end + np.log(power))
        return Nodes(likelihood.model, params, alpha, self.frailty_variance)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Posterior grids with probabilities. The posterior of a single model is a mixture of one."""

    grids: tuple[PosteriorGrid, ...]
    weights: tuple[float, ...] = (1.0,)

    @classmethod
    def weighted(cls, grids: Sequence[PosteriorGrid], log_weights: Array) -> Mixture:
        weights = np.exp(log_weights - log_sum(log_weights))
        kept = np.flatnonzero(weights > 1e-9).tolist()
        return cls(tuple(grids[i] for i in kept), tuple(weights[kept] / weights[kept].sum()))

    def __iter__(self) -> Iterator[tuple[float, PosteriorGrid]]:
        return zip(self.weights, self.grids, strict=True)

    def expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        parts = (weight * grid.rule.expect(integrands, args, tolerance / weight) for weight, grid in self)
        totals = sum(parts, np.zeros(tolerance.shape))
        if np.isnan(totals[0]).any():
            raise NoEstimateError(
                "The answer is beyond what can be computed: the model allows too extreme a range of rates. "
                "Ask about an earlier time, or try another model or firmer priors."
            )
        return totals

    def mean(self, log_value: Callable[..., Array], args: Sequence[Array], size: int) -> Array:
        return sum((weight * grid.mean(log_value, args, size) for weight, grid in self), np.zeros(size))

    def reweighted(self, log_factor: Callable[..., Array], *args: float) -> Mixture:
        reweighted = [grid.reweighted(log_factor, *args) for grid in self.grids]
        gains = [
            new.rule.log_total - old.rule.log_total for new, old in zip(reweighted, self.grids, strict=True)
        ]
        return Mixture.weighted(reweighted, np.log(self.weights) + np.nan_to_num(gains))

    def draw(self, uniforms: Array) -> Iterator[tuple[Array, Nodes]]:
        """For each grid, which of the uniform numbers fall to it, and a node for each of them."""
        edges = np.cumsum([0, *self.weights])
        owner = np.searchsorted(edges[1:-1], uniforms, side="right")
        for index, (weight, grid) in enumerate(self):
            if (mine := np.flatnonzero(owner == index)).size:
                yield mine, grid.locate(*grid.rule.draw((uniforms[mine] - edges[index]) / weight))


def _with_arguments(function: Callable[..., Array], args: Sequence[float], nodes: Nodes) -> Array:
    return function(nodes, *map(np.float64, args))
