"""Answers that have a closed form at each node of the posterior."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Array
from ...bayes.grid import Mixture, Nodes
from .distribution import TOLERANCE, Continuous, Distribution

GUESS_DRAWS = 144
_FEW_QUANTILES = 3
# Multiples of these fill the unit square more evenly than random numbers do.
_LATTICE = np.array([[(5**0.5 - 1) / 2], [2**0.5 - 1]])


@lru_cache(maxsize=4)
def even_draws(mixture: Mixture, draws: int) -> tuple[Array, list[tuple[Array, Nodes]]]:
    """Return evenly spread uniform numbers and their nodes. Every band of a page is drawn from the same ones."""
    steps = np.arange(draws) + 0.5
    uniforms = np.vstack([steps / draws, steps * _LATTICE % 1])
    return uniforms, list(mixture.draw(uniforms[0]))


class MixtureAnswer(Distribution):
    _mixture: Mixture

    def __init__(self, label: str, mixture: Mixture, *args: ArrayLike) -> None:
        super().__init__(label, *args)
        self._set(_mixture=mixture)

    @abstractmethod
    def _draw(self, nodes: Nodes, for_level: Array, for_chance: Array, *args: Array) -> Array:
        """One value at each node, from two uniform numbers: for the failure rate, and for the process."""

    def _rvs(self, rng: np.random.Generator, size: int, *args: Array) -> Array:
        uniforms = rng.random((3, size))
        return self._draws(uniforms, self._mixture.draw(uniforms[0]), args, (size,))

    def _draws(
        self,
        uniforms: Array,
        drawn: Iterable[tuple[Array, Nodes]],
        args: Sequence[Array],
        shape: tuple[int, ...],
    ) -> Array:
        values = np.empty(shape)
        for mine, nodes in drawn:
            own = [arg[..., mine] if arg.shape[-1] > 1 else arg for arg in args]
            values[..., mine] = self._draw(nodes, uniforms[1, mine], uniforms[2, mine], *own)
        return values

    def _spread(self, draws: int, args: Sequence[Array]) -> Array:
        """Evenly spread draws, sorted, in one line for each element of `args`."""
        uniforms, drawn = even_draws(self._mixture, draws)
        columns, lines = [arg.reshape(-1, 1) for arg in args], args[0].size if args else 1
        return np.sort(self._draws(uniforms, drawn, columns, (lines, draws)), axis=1)

    @property
    def _sketch_draws(self) -> int:
        """Fibonacci numbers, which suit the lattice. Their cost does not grow with the posterior."""
        dimensions = sum(len(grid.space.axes) for grid in self._mixture.grids)
        return 1597 if dimensions < 2 else 2584

    def _sketch(self, probabilities: Array) -> Array:
        draws = self._sketch_draws
        return self._spread(draws, self._args)[:, (probabilities * draws).astype(int)].T

    def _rough_ppf(self, q: Array, *args: Array) -> Array:
        # For a few quantiles, a closer guess costs less than the step of the solver that it saves.
        draws = self._sketch_draws if q.size <= _FEW_QUANTILES else GUESS_DRAWS
        lines = np.arange(q.size) if args else 0
        return self._spread(draws, args)[lines, (q * (draws - 1) + 0.5).astype(int)]


class ContinuousMixtureAnswer(MixtureAnswer, Continuous):
    @abstractmethod
    def _at_nodes(self, nodes: Nodes, y: Array, *args: Array) -> tuple[Array, Array]:
        """The cdf and the density on the scale y."""

    def _cdf_and_pdf(self, y: Array, tolerance: Array, *args: Array) -> Array:
        return self._mixture.expect(self._at_nodes, [y, *args], np.stack([tolerance, tolerance * np.inf]))

    def _density(self, y: Array, *args: Array) -> Array:
        if not any(isinstance(grid.priors["alpha"], float) for grid in self._mixture.grids):
            return super()._density(y, *args)
        # With alpha known, a node may have no density of its own.
        fine = np.full(y.size, TOLERANCE / 1000)
        before, after = (self._cdf_and_pdf(y + step, fine, *args)[0] for step in (-1e-4, 1e-4))
        return (after - before) / 2e-4
