"""Means that limit the effect of a few unlikely curves (a sliver) whose rate rises without end (runaways).

A probability of 0.1% on 10¹⁸ failures makes the mean 10¹⁵, which describes none of the outcomes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..base.arrays import Array
from .grid import Mixture, Nodes, PosteriorGrid

_LOG_RUNAWAY = np.log(2)
"""A curve runs away if it gives more than twice the value that it would give with its rate held from rising."""
_SLIVER = 0.05
"""Runaways with more probability than this reach into the 90% interval, so the mean should show them."""
_MOST_ADDED = 1.1
"""With only a sliver of runaways, the mean is limited to this multiple of the mean with the runaways capped."""


def moment(
    mixture: Mixture, log_moment: Callable[..., Array], order: int, args: Sequence[Array], size: int
) -> Array:
    """Return the mean of a quantity (order 1) or of its square (order 2), for each of `size` elements of `args`.

    `log_moment(nodes, *args)` gives the log of that mean at each node. Where only a sliver of the
    curves run away, what they add is limited.
    """

    def log_cap(grid: PosteriorGrid, nodes: Nodes, *element: Array) -> Array:
        """Return the log of the value above which each curve counts as a runaway."""
        return log_moment(grid.held(nodes), *element) + order * _LOG_RUNAWAY

    def log_capped(grid: PosteriorGrid, nodes: Nodes, *element: Array) -> Array:
        return np.minimum(log_moment(nodes, *element), log_cap(grid, nodes, *element))

    exact = mixture.mean(log_moment, args, size)
    runaway_share = np.zeros(size)
    for index in range(size):
        element = [arg[index] for arg in args]
        for weight, grid in mixture:
            nodes = grid.rule.nodes
            runs_away = log_moment(nodes, *element) > log_cap(grid, nodes, *element)
            runaway_share[index] += weight * (grid.rule.weights * runs_away).sum()
    is_sliver = runaway_share < _SLIVER
    if not is_sliver.any():
        return exact
    capped = sum(weight * grid.mean(partial(log_capped, grid), args, size) for weight, grid in mixture)
    return np.where(is_sliver, np.minimum(exact, _MOST_ADDED**order * capped), exact)
