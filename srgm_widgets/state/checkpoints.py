"""The record that an update leaves of the analysis before it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from ..core.arrays import lower_median_upper
from ..core.clock import SECONDS_IN
from ..core.continuity import total_by
from ..core.data import FailureData
from ..core.errors import NoEstimateError
from ..core.predict.forecaster import Forecaster
from ..core.predict.requirement import Requirement
from ..core.predict.verdict import Verdict
from ..core.surges import late_import
from ..core.words import level, rate_factor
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
            entry = entry._replace(
                terms=_terms(requirement, seen), ready=verdict.ready, probability=verdict.probability
            )

            def placed(time: float) -> When:
                return when(data, data.end if time == seen.end else time + window.start(data))

            if window.clock is None:
                return entry._replace(
                    ship=placed(ship), earliest=verdict.earliest and placed(verdict.earliest)
                )
    return entry


def has_terms(entry: Checkpoint, requirement: Requirement, data: FailureData) -> bool:
    """Whether the entry was judged by this requirement, in whichever unit it was worded then."""

    def worded_in(unit: str) -> str:
        factor, rate, mission = rate_factor(data, unit), requirement.rate, requirement.mission
        same = replace(
            requirement, rate=rate and rate * factor, mission=mission and mission / factor, per=None
        )
        return _terms(same, data.with_labels(unit=unit))

    return entry.terms in (
        _terms(requirement, data),
        *map(worded_in, SECONDS_IN if data.unit in SECONDS_IN else ()),
    )


def _terms(requirement: Requirement, data: FailureData) -> str:
    return f"{level(requirement.probability)} sure of {requirement.in_words(data)}"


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
