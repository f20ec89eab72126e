"""The likelihood of the gaps, its maximum, and the explanation where there is none."""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError, NoEstimateError
from ..failures.data import FailureData, FailureTimes
from ..mle.maximum import best_of, on_surface
from ..nhpp.likelihood import rounding_error
from ..numerics.maximize import Optimum, maximize
from ..wording.text import counted
from .models import GapModel, Geometric, JelinskiMoranda, LittlewoodVerrall

_WAY_FORWARD = "Test for longer, or try another model."


class GapLikelihood:
    """The density of the failure times, with the quiet time after the last. A Poisson process's is the same thing."""

    def __init__(self, data: FailureData, model: GapModel) -> None:
        if not isinstance(data, FailureTimes):
            raise DataError(
                f"The {model.title} model cannot take counts: it needs the time of each failure. "
                "Choose a model that takes counts, such as Goel-Okumoto."
            )
        self.data, self.model = data, model
        self.limits = np.array([60.0, 200.0 if model.fold is None else 15.0, 20.0][: len(model.labels)])
        self._seen = np.arange(data.n + 1)[:, None]
        self._gaps = np.diff(data.times, prepend=0, append=data.end)[:, None]

    def __call__(self, points: Array) -> Array:
        # Blocks bound the memory.
        blocks = np.array_split(points, points.shape[1] * self.data.n // 200_000 + 1, axis=1)
        values = np.concatenate([self._block(block) for block in blocks])
        return np.where(np.isfinite(values), values, -np.inf)

    def _block(self, points: Array) -> Array:
        rates = self.model.rate(points, self.data, self._seen[:-1], self._gaps[:-1])
        hazards = self.model.hazard(points, self.data, self._seen, 0.0, self._gaps)
        return np.log(rates).sum(axis=0) - hazards.sum(axis=0)

    def peak(self) -> Optimum:
        """Raises NoEstimateError where the likelihood does not even tend to a limit."""
        data, model = self.data, self.model
        if data.n < (size := self.limits.size):
            raise self.refusal(f"{counted(data.n, 'failure')} cannot settle {size} parameters")
        if isinstance(model, LittlewoodVerrall) and (zeros := np.flatnonzero(data.gaps == 0)).size:
            raise self.refusal(
                "a gap of 0 makes the likelihood unbounded",
                f"There {'is' if zeros.size == 1 else 'are'} {counted(zeros.size, 'such gap')}, first before "
                f"failure {zeros[0] + 1}, so any peak is only a local one. Give tied failures their real times, "
                "or use the Jelinski-Moranda or geometric model.",
            )
        guesses = np.array(list(itertools.product(np.arange(-3, 7.0), *model.scan)))
        starts = best_of(self, guesses, 3 * size - 3)
        peak = maximize(partial(on_surface, self), self.limits, rounding_error(data), starts)
        if model.fold is None:
            return peak
        on_edge = np.where(np.arange(size) == model.fold, 0.0, peak.point)
        return replace(peak, point=on_edge) if abs(peak.point[model.fold]) < 1e-4 else peak

    def why_none(self, peak: Optimum) -> NoEstimateError:
        assert peak.escape is not None
        if isinstance(self.model, JelinskiMoranda):
            return self.refusal(
                "the data show no growth yet, so the likelihood keeps rising as N grows without bound"
            )
        if isinstance(self.model, Geometric):
            move = "grows without bound" if peak.point[1] > 0 else "falls to 0"
            return self.refusal(f"too many gaps are 0, so the likelihood keeps rising as k {move}")
        if peak.point[2] > 5:
            return self.refusal(
                "the gaps vary no more than exponential ones do, so the likelihood keeps rising as a grows "
                "without bound",
                "Try the geometric or the Jelinski-Moranda model, whose gaps are exponential.",
            )
        return self.refusal("the likelihood is level, and the data cannot settle ψ")

    def refusal(self, reason: str, advice: str = _WAY_FORWARD) -> NoEstimateError:
        return NoEstimateError(
            f"The {self.model.title} model has no maximum-likelihood estimate here: {reason}. {advice}"
        )
