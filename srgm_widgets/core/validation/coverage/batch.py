"""Credible intervals for many data sets in one pass, where one parameter of G is unknown."""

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
    """Likelihoods of failure times, padded to one length. Indexing by a column of rows selects them."""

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
    conjugate = isinstance(priors["alpha"], Gamma) or priors["alpha"] == Reciprocal()
    return conjugate and likelihood.data.kind == "times" and len(space_for(likelihood, priors).axes) == 1


def quantiles(members: Sequence[Likelihood], priors: Priors, probabilities: Array) -> dict[str, Array]:
    """For each unknown parameter, one line of quantiles for each data set. Each must have a failure."""
    stack, space, count = _Stack(members), space_for(members[0], priors), len(members)

    def log_density(rows: Array, squeezed: Array) -> Array:
        return PosteriorGrid(stack[rows], priors, space).log_density(squeezed)

    def locate(cells: Piecewise) -> Nodes:
        return PosteriorGrid(stack[cells.row[:, None]], priors, space).locate(cells.points)

    cells = cover(log_density, bracket(log_density, count, rivals=False), INNER_TOLERANCE, rivals=False)
    cells = cells.scaled(-cells.log_totals(count)[cells.row])
    row, q = np.arange(count).repeat(probabilities.size), np.tile(probabilities, count)

    marginal = CellDistribution(cells)
    squeezed = invert_cdf(lambda y, which: marginal.cdf_and_pdf(y, row[which]), q, marginal.guess(q, row))

    def alpha_cdf_and_pdf(y: Array, which: Array) -> Array:
        element, cell = np.nonzero(row[which, None] == cells.row)

        def evaluate(pair: Array, pieces: Piecewise) -> tuple[Array, Array]:
            return locate(pieces).alpha.cdf_and_density(y[element[pair], None])

        parts = refined_integrals(cells[cell], evaluate, np.outer([TOLERANCE, np.inf], np.ones(cell.size)))
        return np.stack([np.bincount(element, part, y.size) for part in parts])

    log_alpha = invert_cdf(alpha_cdf_and_pdf, q, _lognormal_guess(cells, locate(cells), q, row))
    found = {"alpha": np.exp(log_alpha)} | space.params(*space.unsqueeze(squeezed))
    return {name: found[name].reshape(count, -1) for name in ("alpha", *space.names)}


def _lognormal_guess(cells: Piecewise, nodes: Nodes, q: Array, row: Array) -> Array:
    def average(values: Array) -> Array:
        return np.bincount(cells.row, (cells.heights * values) @ WEIGHTS)

    mean = average(nodes.alpha.log_mean)
    variance = average(nodes.alpha.log_mean**2 + nodes.alpha.relative_variance) - mean**2
    return mean[row] + special.ndtri(q) * np.sqrt(variance[row])
