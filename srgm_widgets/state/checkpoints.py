"""The record that an update leaves of the analysis before it."""

from __future__ import annotations

import math
from contextlib import suppress
from datetime import datetime

from ..core.arrays import lower_median_upper
from ..core.continuity import total_by
from ..core.data import FailureData
from ..core.errors import NoEstimateError
from ..core.predict.forecaster import Forecaster
from ..core.predict.requirement import Requirement
from ..core.predict.verdict import Verdict
from ..core.surges import late_import
from ..core.words import level
from .snapshot import Checkpoint, When
from .window import Window


def standing(
    data: FailureData, window: Window, forecaster: Forecaster | None, requirement: Requirement, ship: float
) -> Checkpoint:
    """The verdict as it is now. `forecaster` is None if the data give no forecast.

    Its times are on the data's own clock, on which a future amount of effort has no place.
    """
    entry = Checkpoint(data.name or "", when(data, data.end), data.n, level=requirement.probability)
    with suppress(NoEstimateError):
        if forecaster and requirement:
            seen, verdict = forecaster.data, Verdict(forecaster, requirement, ship)
            terms = f"{level(requirement.probability)} sure of {requirement.in_words(seen)}"
            entry = entry._replace(terms=terms, ready=verdict.ready, probability=verdict.probability)

            def placed(time: float) -> When:
                return when(data, time + window.start(data) if time > seen.end else data.end)

            if window.clock is None:
                return entry._replace(
                    ship=placed(ship), earliest=verdict.earliest and placed(verdict.earliest)
                )
    return entry


def checkpoint(
    old: FailureData,
    window: Window,
    forecaster: Forecaster | None,
    requirement: Requirement,
    ship: float,
    new: FailureData,
) -> Checkpoint:
    """The same, beside what happened next. `new` must be on the same clock."""
    known = total_by(new, old.end)
    entry = standing(old, window, forecaster, requirement, ship)._replace(
        update_end=when(new, new.end), came=new.n - known, revised=known - old.n
    )
    with suppress(NoEstimateError):
        if forecaster and new.end > old.end and not late_import(forecaster.data):
            coming = forecaster.failures(window.observed(new).end)
            lower, median, upper = coming.ppf(lower_median_upper(entry.level)).tolist()
            return entry._replace(forecast=(lower, median, upper) if math.isfinite(upper) else None)
    return entry


def when(data: FailureData, time: float) -> When:
    return data.date_at(time) or time


def time_of(data: FailureData, stored: When) -> float:
    return data.time_at(stored) if isinstance(stored, datetime) else stored
