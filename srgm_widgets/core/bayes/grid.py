"""The posterior of one model as weighted nodes, and a mixture of several such grids.

The failures expected by time t are alpha × G(t), and g is the slope of G. A node is one value of the
parameters of G. At each node, the posterior of alpha has a closed form. Nodes are placed by "squeezed"
positions, the unbounded coordinates of a `Space`: one array for each unknown parameter. T is the end of
observation.
"""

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

_LOG_LEAST_FOUND = np.log(1e-6)
"""A tapered prior assumes that at least a millionth of the faults have been found."""
_NEAR_LIMIT = 0.95
"""A position beyond this share of its axis's limit is about to run out of range."""
_MOST_NEAR_LIMIT = 1e-4
"""A density that has died away leaves less probability than this near the limits."""
_OUTSKIRTS = 1e-8
"""Nodes with less weight than this lie at the edge of the range that the quadrature covers."""
_MOST_FROM_OUTSKIRTS = 1e-5
"""If the outskirts give more than this share of a mean, the mean may also depend on what lies beyond them."""
_LEAST_WEIGHT = 1e-9
"""A model with less weight is dropped from a mixture: it would cost time, and change no probability visibly."""


@dataclass(frozen=True)
class Nodes:
    """An array of values of the parameters of G, with what the questions need at each."""

    model: Model
    params: Params
    alpha: AlphaConditional
    """The distribution of alpha at each node."""
    frailty_variance: float
    """The variance of the frailty: the random factor by which the real rate strays from the model's."""

    @cached_property
    def level(self) -> AlphaConditional:
        """The distribution of what multiplies g in the real failure rate: alpha times any frailty."""
        return self.alpha.with_frailty(self.frailty_variance) if self.frailty_variance else self.alpha

    @cached_property
    def peak(self) -> Array:
        """The time at which each curve's failure rate is highest."""
        return self.model.peak(**self.params)

    def log_g(self, time: Array) -> Array:
        return self.model.log_g(time, **self.params)

    def log_G(self, time: Array) -> Array:
        return self.model.log_G(time, **self.params)

    def log_mass(self, start: Array | float, stop: Array) -> Array:
        """Return log(G(stop) - G(start)) at each node."""
        return self.model._log_mass(np.asarray(start), stop, self.params)


@dataclass(frozen=True)
class HeldNodes(Nodes):
    """The same curves, held down: after `end`, none gives more failures than its rate at `end` would."""

    end: float

    def log_g(self, time: Array) -> Array:
        return np.minimum(super().log_g(time), super().log_g(np.minimum(time, self.end)))

    def log_G(self, time: Array) -> Array:
        """Return the log of the smaller of G(time) and the straight line G(end) + g(end) × (time - end)."""
        held_from = np.minimum(time, self.end)
        log_line = np.logaddexp(super().log_G(held_from), super().log_g(held_from) + np.log(time - held_from))
        return np.fmin(super().log_G(time), log_line)

    def log_mass(self, start: Array | float, stop: Array) -> Array:
        """Return the log of the rise in G, or of what it would be with g held at g(end) if that is less."""
        held_from = np.clip(self.end, start, stop)
        log_after_end = super().log_g(np.asarray(self.end)) + np.log(stop - held_from)
        log_held_mass = np.logaddexp(super().log_mass(start, held_from), log_after_end)
        return np.fmin(super().log_mass(start, stop), log_held_mass)


@dataclass(frozen=True, eq=False)
class PosteriorGrid:
    """One model's posterior: quadrature nodes over the parameters of G, with alpha integrated out at each."""

    likelihood: Likelihood
    priors: Priors
    space: Space
    power: float = 1.0
    """The power to which the likelihood is raised: under 1 if failures cluster, and so carry less evidence."""
    frailty_variance: float = 0.0
    """The variance of the random factor by which the future rate strays from the model's."""
    tapered: bool = False
    """Whether the prior is made to die away where under a millionth of the faults would have been found."""
    log_reweighting: Callable[[Nodes], Array] | None = None
    """The log of a further factor in the density, as a function of the nodes."""

    @cached_property
    def rule(self) -> Rule:
        """The quadrature's nodes and weights. Its `log_total` is the log of the marginal likelihood."""
        return rule_for(self.log_density, len(self.space.axes), self.locate)

    def locate(self, *squeezed: Array) -> Nodes:
        """Return the nodes at these squeezed positions."""
        params = self.space.params(*self.space.unsqueeze(*squeezed))
        return self._nodes(params, self.likelihood.log_G_end(params))

    def held(self, nodes: Nodes) -> HeldNodes:
        """Return the `nodes` with their rates held down from the end of observation on."""
        return HeldNodes(
            nodes.model, nodes.params, nodes.alpha, nodes.frailty_variance, self.likelihood.data.end
        )

    def log_density(self, *squeezed: Array) -> Array:
        """Return the log of prior times likelihood at these squeezed positions, with alpha integrated out."""
        positions = self.space.unsqueeze(*squeezed)
        params = self.space.params(*positions)
        log_G_end = self.likelihood.log_G_end(params)
        nodes = self._nodes(params, log_G_end)
        total = self.power * self.likelihood.sum_log_g(nodes.params) + nodes.alpha.log_normaliser()
        total = total + self.log_prior(squeezed, positions, nodes.params)
        total = total + self.log_taper(log_G_end)
        if self.log_reweighting:
            total = total + self.log_reweighting(nodes)
        return mask_unreliable(total, log_G_end)

    def log_taper(self, log_G_end: Array) -> Array | float:
        """Return the log of the taper, exp(-(10⁻⁶ / G(T))²), or 0 if the prior has none."""
        return -np.exp(2 * (_LOG_LEAST_FOUND - log_G_end)) if self.tapered else 0.0

    def log_prior(
        self, squeezed: Iterable[Array], positions: Iterable[Array], params: Params
    ) -> Array | float:
        """Return the log prior density of the squeezed positions. The three arguments describe the same points.

        A prior is a density of the parameter's value. To make it a density of the squeezed position, it is
        multiplied by two slopes: d value / d position, and d position / d squeezed position.
        """
        total: Array | float = 0.0
        for axis, squeezed_position, position in zip(self.space.axes, squeezed, positions, strict=True):
            prior = self.priors[axis.parameter.name]
            assert isinstance(prior, Prior)
            log_slope = axis.log_slope(position)
            if axis.parameter.signed:
                value = params[axis.parameter.name]
                is_in_range = np.abs(position) < axis.limit
                log_pdf = np.where(is_in_range, prior._log_pdf(value, np.log(value)), -np.inf)
            else:
                # The position is a logarithm, so the slope equals the value, and log_slope is its exact log.
                log_pdf = prior._log_pdf(np.exp(log_slope), log_slope)
            total = total + log_pdf + log_slope + axis.log_stretch(squeezed_position)
        return total

    def reweighted(self, log_factor: Callable[..., Array], *args: float) -> PosteriorGrid:
        """Return the posterior after learning something whose log probability is `log_factor(nodes, *args)`."""
        return replace(self, log_reweighting=partial(_with_arguments, log_factor, args))

    def marginal(self, name: str) -> Piecewise:
        """Return the density of one parameter's squeezed position."""
        if name not in self._marginals:
            grid = self
            # A rule gives the marginal of its last axis only, so swap the two axes if need be.
            if name != self.space.names[-1]:
                grid = replace(self, space=Space(self.space.axes[::-1], self.space.known))
            assert isinstance(grid.rule, Line | Plane)
            self._marginals[name] = grid.rule.last_marginal
        return self._marginals[name]

    def share(self, name: str, low: float, high: float) -> float:
        """Return the weight of the nodes at which a parameter's position lies between `low` and `high`."""
        index = self.space.names.index(name)
        position = self.space.axes[index].unsqueeze(self.rule.coordinates[index])
        return float((self.rule.weights * ((position >= low) & (position <= high))).sum())

    @property
    def reaches_limit(self) -> bool:
        """Whether the density fails to die away before the parameters run out of range."""
        for axis in self.space.axes:
            edge = _NEAR_LIMIT * axis.limit
            if self.share(axis.parameter.name, -edge, edge) < 1 - _MOST_NEAR_LIMIT:
                return True
        return False

    def mean(self, log_value: Callable[..., Array], args: Sequence[Array], size: int) -> Array:
        """Return the mean of exp(log_value(nodes, *args)) for each of the `size` elements of `args`.

        A mean may be dominated by a far tail of the posterior, and may be infinite.
        """
        rule = self.rule
        outskirts = rule.weights < _OUTSKIRTS
        means = np.empty(size)
        for index in range(size):
            element = [arg[index] for arg in args]
            terms = rule.weights * np.exp(log_value(rule.nodes, *element))
            mean = np.nansum(terms)
            if outskirts.any() and mean != 0:
                tail_is_negligible = np.nansum(terms[outskirts]) < _MOST_FROM_OUTSKIRTS * mean
                if not tail_is_negligible:
                    mean = np.inf if mean == np.inf else self._mean_from_own_grid(log_value, element)
            means[index] = mean
        return means

    def _mean_from_own_grid(self, log_value: Callable[..., Array], args: Sequence[float]) -> float:
        """Return a mean as ∫ value × density over ∫ density, with new nodes placed to suit the first integral."""
        reweighted = self.reweighted(log_value, *args)
        ratio = np.exp(reweighted.rule.log_total - self.rule.log_total)
        return np.inf if reweighted.reaches_limit else ratio

    @cached_property
    def _marginals(self) -> dict[str, Piecewise]:
        """The cache of `marginal`, by parameter name."""
        return {}

    def _nodes(self, params: Params, log_G_end: Array) -> Nodes:
        """Return the nodes at `params`. Raising the likelihood to a power multiplies n and G(T) by it."""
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
        """Return the mixture with weights proportional to exp(log_weights), without the negligible grids."""
        weights = np.exp(log_weights - log_sum(log_weights))
        kept = np.flatnonzero(weights > _LEAST_WEIGHT).tolist()
        return cls(tuple(grids[i] for i in kept), tuple(weights[kept] / weights[kept].sum()))

    def __iter__(self) -> Iterator[tuple[float, PosteriorGrid]]:
        return zip(self.weights, self.grids, strict=True)

    def expect(self, integrands: Integrands, args: Sequence[Array], tolerance: Array) -> Array:
        """Return the mean of each integrand (rows) at each element of `args` (columns).

        `tolerance` has that shape too. A grid with little weight needs proportionally less precision.
        """
        totals = np.zeros(tolerance.shape)
        for weight, grid in self:
            totals = totals + weight * grid.rule.expect(integrands, args, tolerance / weight)
        if np.isnan(totals[0]).any():
            raise NoEstimateError(
                "The answer is beyond what can be computed: the model allows too extreme a range of rates. "
                "Ask about an earlier time, or try another model or firmer priors."
            )
        return totals

    def mean(self, log_value: Callable[..., Array], args: Sequence[Array], size: int) -> Array:
        """Return the weighted average of `PosteriorGrid.mean` over the grids."""
        return sum((weight * grid.mean(log_value, args, size) for weight, grid in self), np.zeros(size))

    def reweighted(self, log_factor: Callable[..., Array], *args: float) -> Mixture:
        """Return the mixture after learning something whose log probability is `log_factor(nodes, *args)`.

        By Bayes' rule, each model's weight is multiplied by the probability that it gave to what was learnt.
        """
        reweighted = [grid.reweighted(log_factor, *args) for grid in self.grids]
        log_chances = [
            new.rule.log_total - old.rule.log_total for new, old in zip(reweighted, self.grids, strict=True)
        ]
        return Mixture.weighted(reweighted, np.log(self.weights) + np.nan_to_num(log_chances))

    def draw(self, uniforms: Array) -> Iterator[tuple[Array, Nodes]]:
        """Yield, for each grid, the indices of the uniform numbers that fall to it, and a node for each of them.

        Each grid owns a part of the range 0 to 1, whose length is the grid's weight. A number's place in that
        part picks the node.
        """
        edges = np.cumsum([0, *self.weights])
        owner = np.searchsorted(edges[1:-1], uniforms, side="right")
        for index, (weight, grid) in enumerate(self):
            indices = np.flatnonzero(owner == index)
            if indices.size:
                places = (uniforms[indices] - edges[index]) / weight
                yield indices, grid.locate(*grid.rule.draw(places))


def _with_arguments(function: Callable[..., Array], args: Sequence[float], nodes: Nodes) -> Array:
    """Return `function(nodes, *args)`. Unlike a lambda, a partial of this can be pickled."""
    return function(nodes, *map(np.float64, args))
