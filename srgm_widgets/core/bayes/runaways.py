"""Keep a sliver of curves that rise without end from ruling a mean.

A probability of 0.1% on 10¹⁸ failures makes the mean 10¹⁵, which describes none of the outcomes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..base.arrays import Array
from .grid import Mixture, Nodes, PosteriorGrid

_RUNAWAY = np.log(2)
"""A curve runs away if it gives over twice what it would if its rate rose no further."""
_SLIVER = 0.05
"""Any more, and the runaways reach into the 90% interval: the mean should then show them."""
_MOST_ADDED = 1.1
"""The mean is exact until a sliver adds more than a tenth to it."""


def moment(
    mixture: Mixture, log_moment: Callable[..., Array], order: int, args: Sequence[Array], size: int
) -> Array:
    """The mean of a quantity, or of its square, whose logarithm at each node is `log_moment`."""
    exact, share = mixture.mean(log_moment, args, size), np.zeros(size)

    def limit(grid: PosteriorGrid, nodes: Nodes, *at: Array) -> Array:
        return log_moment(grid.held(nodes), *at) + order * _RUNAWAY

    def limited(grid: PosteriorGrid, nodes: Nodes, *at: Array) -> Array:
        return np.minimum(log_moment(nodes, *at), limit(grid, nodes, *at))

    for index in range(size):
        at = [arg[index] for arg in args]
        for weight, grid in mixture:
            nodes = grid.rule.nodes
            share[index] += (
                weight * (grid.rule.weights * (log_moment(nodes, *at) > limit(grid, nodes, *at))).sum()
            )
    if not (sliver := share < _SLIVER).any():
        return exact
    without = sum(weight * grid.mean(partial(limited, grid), args, size) for weight, grid in mixture)
    return np.where(sliver, np.minimum(exact, _MOST_ADDED**order * without), exact)
