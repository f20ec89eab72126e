"""Two-sample prediction: what one system's test says about another's."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import at_least, whole_numbers
from ..bayes.grid import Mixture
from ..immutable import Immutable
from ..numerics.logspace import quiet
from ..text import Tabular, describe, exact
from .answers.counts import Count
from .answers.times import FailureTime, FailureTimeAmong


class SecondSystem(Immutable, Tabular):
    """A system with the first one's G and `ratio` times its alpha. Its own clock starts at 0."""

    ratio: float
    _mixture: Mixture

    def __init__(self, mixture: Mixture, ratio: float) -> None:
        if not 0 < ratio < np.inf:
            raise ValueError(f"The ratio of the two systems' alphas must be a positive number, not {ratio}.")
        self._set(_mixture=mixture, ratio=float(ratio))

    def failures(self, until: ArrayLike) -> Count:
        """The number of its failures from time 0 to `until`."""
        label = f"Failures of the second system by time {describe(until)}"
        return Count(label, self._mixture, 0, at_least(until, 0, "The time"), np.log(self.ratio))

    @quiet
    def failure_time(
        self, r: ArrayLike, total: ArrayLike | None = None, until: ArrayLike | None = None
    ) -> FailureTime | FailureTimeAmong:
        """The time of its r-th failure; optionally, given `total` failures by the time `until`."""
        r = whole_numbers(r, 1, "The failure's number")
        label = f"Time of the second system's failure {describe(r)}"
        if total is None and until is None:
            return FailureTime(label, self._mixture, 0.0, r, np.log(self.ratio))
        if total is None or until is None:
            raise ValueError("Give both `total` and `until` (so many failures by such a time), or neither.")
        total = whole_numbers(total, 1, "The total")
        until = at_least(until, 0, "The time", strictly=True)
        if (r > total).any() or np.isinf(until).any():
            raise ValueError("The failure's number cannot exceed the total, and the time must be finite.")
        label += f", of {describe(total)} by time {describe(until)}"
        return FailureTimeAmong(label, self._mixture, r, total, until, np.log(self.ratio))

    def _table(self) -> tuple[str, list[str], list[list[str]]]:
        return f"A second system, whose alpha is {exact(self.ratio)} times the first's", [], []
