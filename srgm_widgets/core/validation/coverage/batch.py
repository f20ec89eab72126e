"""Credible intervals for many data sets in one pass.

The mean number of failures is alpha · G(t), and exactly one parameter of the curve G must be unknown.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np
from scipy import special

from ...base.arrays import Array
from ...bayes.grid import Nodes, PosteriorGrid
from ...bayes.inference import space_for
from ...nhpp.likelihood import Likelihood, Params
from ...numerics.cover import bracket, cover
from ...numerics.piecewise import WEIGHTS, Piecewise
from ...numerics.quadrature import INNER_TOLERANCE, refined_integrals
from ...numerics.roots import invert_cdf
from ...predict.answers.distribution import TOLERANCE
from ...predict.answers.marginal import CellDistribution
from ...priors.choice import Priors
from ...priors.families import Gamma, Reciprocal


class _Stack(Likelihood):
    """The likelihoods of several sets of failure times, as one. Its arrays have a row for each data set.

    The rows are padded to one length with points of weight 0. Indexing by an array of rows selects those data sets.
    """

    def __init__(self, members: Sequence[Likelihood]) -> None:
        self.data, self.model = members[0].data, members[0].model
        self.n = np.array([member.n for member in members])
        self._constant = np.array([member._constant for member in members])
        self._points = np.full((len(members), max(member._points.size for member in members)), self.data.end)
        self._weights = np.zeros(self._points.shape)
        for row, member in enumerate(members):
            self._points[row, : member._points.size] = member._points
            self._weights[row, : member._points.size] = member._weights

    def __getitem__(self, rows: Array) -> _Stack:
        chosen = copy.copy(self)
        for field in ("n", "_constant", "_points", "_weights"):
            setattr(chosen, field, getattr(self, field)[rows])
        return chosen

    def sum_log_g(self, params: Params) -> Array:
        terms = self.model.log_g(self._points, **{name: value[..., None] for name, value in params.items()})
        return np.where(self._weights != 0, terms * self._weights, 0).sum(axis=-1) + self._constant


def can_batch(likelihood: Likelihood, priors: Priors) -> bool:
    """Return whether `quantiles` applies: to failure times, a conjugate prior on alpha, and one unknown in G."""
    conjugate = isinstance(priors["alpha"], Gamma) or priors["alpha"] == Reciprocal()
    return conjugate and likelihood.data.kind == "times" and len(space_for(likelihood, priors).axes) == 1


def quantiles(members: Sequence[Likelihood], priors: Priors, probabilities: Array) -> dict[str, Array]:
    """Return each unknown parameter's posterior quantiles, by name, with the axes (data set, probability).

    Every data set must have a failure. The posteriors of G's unknown are covered by one collection of quadrature
    cells on its squeezed scale, and `cells.row` says which data set each cell belongs to.
    """
    stack = _Stack(members)
    space = space_for(members[0], priors)
    count = len(members)

    def log_density(rows: Array, squeezed: Array) -> Array:
        return PosteriorGrid(stack[rows], priors, space).log_density(squeezed)

    def nodes_of(cells: Piecewise) -> Nodes:
        return PosteriorGrid(stack[cells.row[:, None]], priors, space).locate(cells.points)

    cells = cover(log_density, bracket(log_density, count, rivals=False), INNER_TOLERANCE, rivals=False)
    cells = cells.scaled(-cells.log_totals(count)[cells.row])  # Each posterior now integrates to 1.

    # All the quantiles are solved for together. Quantile i is that of data set `row[i]` at the probability `q[i]`,
    # and `which` holds the indices of the quantiles that are being evaluated.
    row = np.arange(count).repeat(probabilities.size)
    q = np.tile(probabilities, count)
    marginal = CellDistribution(cells)
    squeezed = invert_cdf(lambda y, which: marginal.cdf_and_pdf(y, row[which]), q, marginal.guess(q, row))

    def alpha_cdf_and_pdf(log_alpha: Array, which: Array) -> Array:
        """Return the cdf and the density of log alpha, by integrating the alpha conditional over the cells."""
        # One pair for each quantile and each cell of that quantile's data set.
        quantile, cell = np.nonzero(row[which, None] == cells.row)

        def evaluate(pair: Array, pieces: Piecewise) -> tuple[Array, Array]:
            return nodes_of(pieces).alpha.cdf_and_density(log_alpha[quantile[pair], None])

        # Only the cdf has to be accurate: the density just guides the search.
        tolerances = np.outer([TOLERANCE, np.inf], np.ones(cell.size))
        integrals = refined_integrals(cells[cell], evaluate, tolerances)
        return np.stack([np.bincount(quantile, by_pair, log_alpha.size) for by_pair in integrals])

    log_alphas = invert_cdf(alpha_cdf_and_pdf, q, _lognormal_guess(cells, nodes_of(cells), q, row))
    values = {"alpha": np.exp(log_alphas)} | space.params(*space.unsqueeze(squeezed))
    return {name: values[name].reshape(count, -1) for name in ("alpha", *space.names)}


def _lognormal_guess(cells: Piecewise, nodes: Nodes, q: Array, row: Array) -> Array:
    """Return a first guess at log alpha's quantile `q[i]` in data set `row[i]`, taking log alpha to be normal."""

    def posterior_mean(values: Array) -> Array:
        return np.bincount(cells.row, (cells.heights * values) @ WEIGHTS)

    mean = posterior_mean(nodes.alpha.log_mean)
    # The law of total variance. At each node, alpha's relative variance stands for the variance of its log.
    variance = posterior_mean(nodes.alpha.log_mean**2 + nodes.alpha.relative_variance) - mean**2
    return mean[row] + special.ndtri(q) * np.sqrt(variance[row])
