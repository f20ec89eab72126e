"""What the posteriors of one model and of an average share."""

from __future__ import annotations

from ..bayes.grid import Mixture
from ..predict.answers.of_mixture import MixtureAnswers
from ..predict.predictions import Predictions


class CurvePredictions(Predictions):
    """Predictions from a mixture of curves α G(t)."""

    robust: bool
    _mixture: Mixture

    @property
    def dispersion(self) -> float:
        """How many times more variable than Poisson the counts are taken to be; 1 unless `robust`."""
        return 1 / self._mixture.grids[0].power

    def _answer_from(self, mixture: Mixture) -> None:
        """Make `mixture` the source of all answers. A subclass calls this while it is built."""
        self._set(_mixture=mixture, _answers=MixtureAnswers(mixture))
