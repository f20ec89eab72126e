"""Random walkers that explore a density in a few variables, from a fixed seed."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Array
from ..numerics.logspace import quiet
from .maximum import Surface

_WALKERS = 128
"""The walkers in each of the two teams."""
_FIRST_SCATTER = 0.3
"""The walkers' first spread about `start`, in standard errors. It is small, so that most begin at a high density."""
_STRETCHES = (0.1, 2.4)
"""The range of the random factor on a proposed move. Short and long moves suit a density's narrow and wide parts."""


def capped_moves(moves: Array) -> Array:
    """Return the columns of `moves`, each shortened to a length of at most 1."""
    return moves / np.maximum(np.linalg.norm(moves, axis=0), 1)


@quiet
def wander(log_density: Surface, start: Array, one_sigma: Array, sweeps: int) -> Array:
    """Return the paths of walkers that sample a density, with the axes (variable, sweep, walker).

    The method is differential-evolution Metropolis (ter Braak, 2006). Two teams take turns to move. A walker
    proposes a move along the difference between two walkers of the other team, so the moves take on the shape of
    the density. The columns of `one_sigma` are moves of one standard error, which scatter the walkers at first.
    """
    rng = np.random.default_rng(0)
    size = start.size
    scatter = rng.normal(0, _FIRST_SCATTER, (size, 2, _WALKERS))  # Axes: (variable, team, walker).
    walkers = start[:, None, None] + np.tensordot(capped_moves(one_sigma), scatter, 1)
    heights = np.stack([log_density(walkers[:, team]) for team in (0, 1)])
    path = []
    for _ in range(sweeps):
        for team in (0, 1):
            first = walkers[:, 1 - team, rng.permutation(_WALKERS)]
            second = walkers[:, 1 - team, rng.permutation(_WALKERS)]
            stretches = rng.uniform(*_STRETCHES, _WALKERS)
            proposals = walkers[:, team] + (first - second) * stretches / np.sqrt(size)
            proposed_heights = log_density(proposals)
            # Metropolis's rule: minus an exponential draw is the log of a uniform one.
            accepted = proposed_heights - heights[team] > -rng.exponential(size=_WALKERS)
            walkers[:, team, accepted] = proposals[:, accepted]
            heights[team, accepted] = proposed_heights[accepted]
        path.append(walkers.reshape(size, -1).copy())
    return np.stack(path, axis=1)
