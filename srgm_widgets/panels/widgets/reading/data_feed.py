"""The way from a chosen source into an analysis."""

from __future__ import annotations

from collections import deque
from copy import copy
from typing import NamedTuple

from ....core.exports.continuity import same_record
from ....core.exports.filtering import options_of
from ....core.failures.data import FailureData
from ....core.forecasters.choice import RECOMMENDED
from ....state.analysis import Analysis
from ....state.checkpoints import advance
from ....state.same_log import continues
from ....state.terms import stated_terms
from .chosen_source import ChosenSource

_KEPT_READINGS = 8
"""How many past readings are remembered. Few, since each may hold a whole uploaded file."""


class _PastReading(NamedTuple):
    data: FailureData
    chosen: ChosenSource
    without_code: bool


class DataFeed:
    """A reader of the chosen source into an analysis.

    It remembers the sources of its last readings, so that after an undo the earlier file is at hand again.
    """

    chosen: ChosenSource

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._known_data: FailureData | None = None
        """The last data that this feed saw. If the analysis has different data, something else has set them."""
        self._without_code = False
        self._past_readings = deque[_PastReading](maxlen=_KEPT_READINGS)

    def choose(self, chosen: ChosenSource, *, without_code: bool) -> None:
        """Take another source. `without_code` says that the user opened it on a page, and not from Python."""
        self.chosen = chosen
        self._without_code = without_code

    def read(self) -> FailureData:
        """Read the chosen source, give the data to the analysis, and return them."""
        analysis = self._analysis
        is_first_reading = self.chosen.data is None
        data = self.chosen.read()
        self._known_data = data
        self._past_readings.append(_PastReading(data, copy(self.chosen), self._without_code))

        if not self._without_code:
            analysis.data = data
        elif is_first_reading and stated_terms(analysis) and continues(analysis.data, data):
            advance(analysis, data)  # A newer export counts as an update of the verdict.
        elif data.n and not _has_chosen_a_model(analysis):
            analysis.update(data=data, model=RECOMMENDED)
        else:
            analysis.update(data=data)
        return data

    def follow_analysis(self) -> bool:
        """If something else, such as an undo, has changed the analysis's data, choose the source of the new data.

        Return whether the data had changed.
        """
        data = self._analysis.data
        if data is self._known_data:
            return False
        self._known_data = data
        for past in reversed(self._past_readings):
            # An undo brings back the same object. Settling a doubt makes a new object from the same reading.
            if past.data is data or (past.data.reading and _is_same_reading(past.data, data)):
                self.choose(copy(past.chosen), without_code=past.without_code)
                self.chosen.keep(data)
                return True
        self.choose(ChosenSource(data), without_code=False)
        return True


def _has_chosen_a_model(analysis: Analysis) -> bool:
    """Return whether the user has set the model, or priors or Robust, which the recommended forecast lacks."""
    return bool(analysis.is_explicit("model") or analysis.priors or analysis.robust)


def _is_same_reading(one: FailureData, other: FailureData) -> bool:
    """Return whether both came from the same file, read with the same options."""
    return (
        one.name == other.name
        and _summary(one) == _summary(other)
        and options_of(one) == options_of(other)
        and one.bugs is other.bugs
        and same_record(one, other)
    )


def _summary(data: FailureData) -> str | None:
    return data.reading.summary if data.reading else None
