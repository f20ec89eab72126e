"""The base classes of answers that have a closed form at each node of the posterior.

A node is one value of the parameters of G. Probabilities are averaged over the nodes by quadrature.
Charts, and the solver's first guesses, use evenly spread draws instead, which are quicker.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...bayes.grid import Mixture, Nodes
from .distribution import TOLERANCE, Continuous, Distribution

# The numbers of draws are Fibonacci numbers, for which the golden-ratio lattice below is most even.
GUESS_DRAWS = 144
"""Enough for a first guess at a quantile."""
_SKETCH_DRAWS_FOR_ONE_UNKNOWN = 1597
_SKETCH_DRAWS_FOR_MORE_UNKNOWNS = 2584
_FEW_QUANTILES = 3
"""Up to this many quantiles are guessed from more draws, which costs less than the solver's step that it saves."""
_LATTICE = np.array([[(5**0.5 - 1) / 2], [2**0.5 - 1]])
"""Two irrational numbers. The fractional parts of their multiples fill a square more evenly than random points."""
_STEP = 1e-4
"""The step in y of a density that is found by differences."""


@lru_cache(maxsize=4)
def even_draws(mixture: Mixture, draws: int) -> tuple[Array, list[tuple[Array, Nodes]]]:
    """Return evenly spread uniform numbers, and the nodes that `Mixture.draw` picks for them.

    There is a column for each draw. Row 0 picks the node, row 1 the level (alpha times any frailty), and
    row 2 the outcome of the Poisson process. The result is cached, as every band on a page's charts uses it.
    """
    steps = np.arange(draws) + 0.5
    uniforms = np.vstack([steps / draws, steps * _LATTICE % 1])
    return uniforms, list(mixture.draw(uniforms[0]))


class MixtureAnswer(Distribution):
    """An answer that is averaged over the nodes of a mixture of posteriors."""

    _mixture: Mixture

    def __init__(self, label: str, mixture: Mixture, *args: ArrayLike) -> None:
        super().__init__(label, *args)
        self._set(_mixture=mixture)

    @abstractmethod
    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        """Return one value at each node, from two uniform numbers.

        `for_level` picks the level of the failure rate, and `for_chance` the outcome of the Poisson process.
        """

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        uniforms = rng.random((3, size))
        return self._draw_from_all_models(uniforms, self._mixture.draw(uniforms[0]), args, (size,))

    def _draw_from_all_models(
        self,
        uniforms: Array,
        nodes_by_model: Iterable[tuple[Array, Nodes]],
        args: Sequence[Array],
        shape: tuple[int, ...],
    ) -> Array:
        """Return an array of `shape` whose last axis runs over the draws, each made by the model picked for it.

        `uniforms` is laid out as in `even_draws`. An argument whose last axis has length 1 serves all draws.
        """
        values = np.empty(shape)
        for indices, nodes in nodes_by_model:
            own_args = [arg[..., indices] if arg.shape[-1] > 1 else arg for arg in args]
            values[..., indices] = self._draw(nodes, uniforms[1, indices], uniforms[2, indices], *own_args)
        return values

    def _sorted_draws(self, draws: int, args: Sequence[Array]) -> Array:
        """Return evenly spread draws in rising order, with one row for each element of `args`."""
        uniforms, nodes_by_model = even_draws(self._mixture, draws)
        columns = [arg.reshape(-1, 1) for arg in args]
        rows = args[0].size if args else 1
        return np.sort(self._draw_from_all_models(uniforms, nodes_by_model, columns, (rows, draws)), axis=1)

    @property
    def _sketch_draws(self) -> int:
        """The number of draws that a chart needs. It hardly grows with the posterior, unlike the number of nodes."""
        unknowns = sum(len(grid.space.axes) for grid in self._mixture.grids)
        return _SKETCH_DRAWS_FOR_ONE_UNKNOWN if unknowns < 2 else _SKETCH_DRAWS_FOR_MORE_UNKNOWNS

    def _sketch(self, probabilities: Array) -> Array:
        draws = self._sketch_draws
        ranks = np.minimum((probabilities * draws).astype(int), draws - 1)
        return self._sorted_draws(draws, self._args)[:, ranks].T

    def _rough_ppf(self, q: Array, *args: Array) -> Array:
        """Return a first guess at each quantile, read off the sorted draws."""
        draws = self._sketch_draws if q.size <= _FEW_QUANTILES else GUESS_DRAWS
        rows = np.arange(q.size) if args else 0
        nearest_ranks = (q * (draws - 1) + 0.5).astype(int)
        return self._sorted_draws(draws, args)[rows, nearest_ranks]


class ContinuousMixtureAnswer(MixtureAnswer, Continuous):
    """A continuous answer whose cdf and density are the averages of those at the nodes."""

    @abstractmethod
    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        """Return the cdf and the density on the scale y, given the parameters at each node."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        # The density's tolerance is infinite, so only the cdf decides where the quadrature is refined.
        return self._mixture.expect(self._at_nodes, [y, *args], np.stack([tolerance, tolerance * np.inf]))

    def _density(self, y: Array, *args: Array) -> Array:
        alpha_is_known = any(isinstance(grid.priors["alpha"], float) for grid in self._mixture.grids)
        if not alpha_is_known:
            return super()._density(y, *args)
        # A node may then give one exact value and no density, so take a central difference of the cdf.
        # The step magnifies the cdf's error, which therefore has to be far smaller than usual.
        tolerance = np.full(y.size, TOLERANCE / 1000)
        before = self._cdf_and_pdf(y - _STEP, tolerance, *args)[0]
        after = self._cdf_and_pdf(y + _STEP, tolerance, *args)[0]
        return (after - before) / (2 * _STEP)
