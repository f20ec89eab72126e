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


def standing(
    data: FailureData, forecaster: Forecaster | None, requirement: Requirement, ship: float
) -> Checkpoint:
    """The verdict as it is now. `forecaster` is None if the data give no forecast."""
    entry = Checkpoint(data.name or "", when(data, data.end), data.n, level=requirement.probability)
    with suppress(NoEstimateError):
        if forecaster and requirement:
            verdict = Verdict(forecaster, requirement, ship)
            return entry._replace(
                terms=f"{level(requirement.probability)} sure of {requirement.in_words(data)}",
                ship=when(data, max(ship, data.end)),
                ready=verdict.ready,
                probability=verdict.probability,
                earliest=verdict.earliest and when(data, verdict.earliest),
            )
    return entry


def checkpoint(
    old: FailureData, forecaster: Forecaster | None, requirement: Requirement, ship: float, new: FailureData
) -> Checkpoint:
    """The same, beside what happened next. `new` must be on the same clock."""
    known = total_by(new, old.end)
    entry = standing(old, forecaster, requirement, ship)._replace(
        update_end=when(new, new.end), came=new.n - known, revised=known - old.n
    )
    with suppress(NoEstimateError):
        if forecaster and new.end > old.end and not late_import(old):
            lower, median, upper = forecaster.failures(new.end).ppf(lower_median_upper(entry.level)).tolist()
            return entry._replace(forecast=(lower, median, upper) if math.isfinite(upper) else None)
    return entry


def when(data: FailureData, time: float) -> When:
    return data.date_at(time) or time


def time_of(data: FailureData, stored: When) -> float:
    return data.time_at(stored) if isinstance(stored, datetime) else stored
