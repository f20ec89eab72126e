"""The likelihood of the gaps, its maximum, and the explanation where there is none."""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..failures.data import FailureData, FailureTimes
from ..mle.maximum import VALUES_PER_BLOCK, best_of, destination, on_surface
from ..nhpp.likelihood import rounding_error
from ..numerics.maximize import Optimum, maximize
from ..wording.text import counted
from .models import GapModel, Geometric, JelinskiMoranda, LittlewoodVerrall

_WAY_FORWARD = "Test for longer, or try another model."
_FIRST_LOG_RATES = np.arange(-3, 7.0)
"""First guesses at variable 0, the log of the middle rate as a multiple of the average rate."""
_ON_EDGE = 1e-4
"""A search only approaches the model's edge, so a maximum this close to the edge is put on it."""
_LOG_LARGE_SHAPE = 5
"""Beyond this log of Littlewood-Verrall's a (about 150), the gaps are as good as exponential."""


class GapLikelihood:
    """The log-likelihood of failure times under a model of the gaps.

    It is the sum of the log rates at the failures, less the hazards of the gaps and of the quiet time after the
    last failure. A Poisson process's log-likelihood has the same form, so their AICs can be compared.
    """

    def __init__(self, data: FailureData, model: GapModel) -> None:
        if not isinstance(data, FailureTimes):
            raise DataError(
                f"The {model.title} model cannot take counts: it needs the time of each failure. "
                "Choose a model that takes counts, such as Goel-Okumoto."
            )
        self.data = data
        self.model = model
        # How far each variable may go from 0. The `fold` variable enters as sinh², so 15 already means over 10¹².
        second_limit = 200.0 if model.fold is None else 15.0
        self.limits = np.array([60.0, second_limit, 20.0][: len(model.labels)])
        # Columns with a row for each of the n gaps, and a last row for the quiet time.
        self._seen = np.arange(data.n + 1)[:, None]
        self._gaps = np.diff(data.times, prepend=0, append=data.end)[:, None]

    def __call__(self, points: Array) -> Array:
        """Return the log-likelihood at each column of `points`; -inf where it cannot be evaluated."""
        block_count = points.shape[1] * self.data.n // VALUES_PER_BLOCK + 1
        blocks = np.array_split(points, block_count, axis=1)
        values = np.concatenate([self._block(block) for block in blocks])
        return np.where(np.isfinite(values), values, -np.inf)

    def _block(self, points: Array) -> Array:
        """Return the log-likelihood at a block of points. The arrays have the axes (gap, point)."""
        rates = self.model.rate(points, self.data, self._seen[:-1], self._gaps[:-1])
        hazards = self.model.hazard(points, self.data, self._seen, 0.0, self._gaps)
        return np.log(rates).sum(axis=0) - hazards.sum(axis=0)

    def peak(self) -> Optimum:
        """Return the maximum or, if there is none, a point far along the way to the supremum.

        Raise NoEstimateError if the likelihood does not even tend to a limit.
        """
        self._require_usable_gaps()
        size = self.limits.size
        guesses = np.array(list(itertools.product(_FIRST_LOG_RATES, *self.model.scan)))
        starts = best_of(self, guesses, 3 * (size - 1))  # Three for each variable other than the scale.
        peak = maximize(partial(on_surface, self), self.limits, rounding_error(self.data), starts)
        fold = self.model.fold
        if fold is not None and abs(peak.point[fold]) < _ON_EDGE:
            return replace(peak, point=np.where(np.arange(size) == fold, 0.0, peak.point))
        return peak

    def _require_usable_gaps(self) -> None:
        """Raise NoEstimateError if there are too few gaps, or if a gap of 0 makes the likelihood unbounded."""
        size = self.limits.size
        if self.data.n < size:
            raise self.refusal(f"{counted(self.data.n, 'failure')} cannot settle {size} parameters")
        if not isinstance(self.model, LittlewoodVerrall):
            return
        zeros = np.flatnonzero(self.data.gaps == 0)
        if zeros.size:
            raise self.refusal(
                "a gap of 0 makes the likelihood unbounded",
                f"There {'is' if zeros.size == 1 else 'are'} {counted(zeros.size, 'such gap')}, the first "
                f"before failure {zeros[0] + 1}. No fit can then be called the best. Give tied failures their "
                "real times, or use the Jelinski-Moranda or geometric model.",
            )

    def why_none(self, peak: Optimum) -> NoEstimateError:
        """Return the error that explains why `peak`, which runs away, is no maximum."""
        assert peak.escape is not None
        if isinstance(self.model, JelinskiMoranda):
            return self.refusal(
                "the data show no growth yet, so the likelihood keeps rising as N grows without bound"
            )
        if isinstance(self.model, Geometric):
            move = destination(peak.point[1], signed=False)
            return self.refusal(f"too many gaps are 0, so the likelihood keeps rising as k {move}")
        if peak.point[2] > _LOG_LARGE_SHAPE:
            return self.refusal(
                "the gaps vary no more than exponential ones do, so the likelihood keeps rising as a grows "
                "without bound",
                "Try the geometric or the Jelinski-Moranda model, whose gaps are exponential.",
            )
        return self.refusal("many values of ψ fit the data equally well")

    def refusal(self, reason: str, advice: str = _WAY_FORWARD) -> NoEstimateError:
        """Return the error for a fit with no estimate. `reason` is a clause, and `advice` is whole sentences."""
        return NoEstimateError(
            f"The {self.model.title} model has no maximum-likelihood estimate here: {reason}. {advice}"
        )
