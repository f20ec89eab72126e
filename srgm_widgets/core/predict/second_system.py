"""Two-sample prediction: what one system's test says about another's."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import at_least, whole_numbers
from ..base.immutable import Immutable
from ..numerics.logspace import quiet
from ..time.clock import Duration, as_duration
from ..wording.text import Tabular, describe, exact
from .answers.distribution import Continuous, Discrete
from .answers.source import AnswerSource


class SecondSystem(Immutable, Tabular):
    """A system with the first one's G and `ratio` times its alpha. Its own clock starts at 0."""

    ratio: float
    _answers: AnswerSource
    _unit: str | None

    def __init__(self, answers: AnswerSource, ratio: float, unit: str | None) -> None:
        if not 0 < ratio < np.inf:
            raise ValueError(f"The ratio of the two systems' alphas must be a positive number, not {ratio}.")
        self._set(_answers=answers, ratio=float(ratio), _unit=unit)

    def failures(self, until: Duration) -> Discrete:
        """Return the number of the second system's failures from time 0 to `until`."""
        until = at_least(as_duration(self._unit, until), 0, "The time")
        label = f"Failures of the second system by time {describe(until)}"
        return self._answers.second_failures(label, self.ratio, until)

    @quiet
    def failure_time(
        self, r: ArrayLike, total: ArrayLike | None = None, until: Duration | None = None
    ) -> Continuous:
        """Return the time of one of the second system's failures.

        Parameters
        ----------
        r : array_like
            Which failure; 1 is the first.
        total, until : array_like, optional
            If both are given, the system is known to have `total` failures by the time `until`.
        """
        r = whole_numbers(r, 1, "The failure's number")
        label = f"Time of the second system's failure {describe(r)}"
        if total is None and until is None:
            return self._answers.second_failure_time(label, self.ratio, r)
        if total is None or until is None:
            raise ValueError("Give both `total` and `until` (so many failures by such a time), or neither.")
        total = whole_numbers(total, 1, "The total")
        until = at_least(as_duration(self._unit, until), 0, "The time", strictly=True)
        if (r > total).any() or np.isinf(until).any():
            raise ValueError("The failure's number cannot exceed the total, and the time must be finite.")
        label += f", of {describe(total)} by time {describe(until)}"
        return self._answers.second_failure_among(label, self.ratio, r, total, until)

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        return f"A second system, whose alpha is {exact(self.ratio)} times the first's", [], []
