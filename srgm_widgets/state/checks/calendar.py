"""Checks of dated data against today."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np

from ...core.bugs.table import export_of
from ...core.concerns.concern import Concern, Remedy
from ...core.exports.continuity import untested_time
from ...core.failures import words
from ...core.failures.data import FailureCounts, FailureData
from ...core.time.clock import as_duration
from ...core.time.today import end_of_today, today
from ...core.wording.text import day_in_words
from ..derived import of_observed
from .listing import Topic, check

if TYPE_CHECKING:
    from ..analysis import Analysis

_STALE_AFTER_DAYS = 14
"""A team that exports every week may miss one week without a concern."""
_STALE_AFTER_PERIODS = 2
"""The same allowance for counts by longer periods, such as months."""


@check(Topic.DATA)
def stale_export(analysis: Analysis) -> Iterator[Concern]:
    """Yield a concern if the data are too old to decide on, unless the user is replaying the past."""
    is_replay = analysis.until is not None or is_past(analysis.ship)
    if is_replay or not is_stale(analysis.data):
        return
    last = _last_day(analysis.data)
    finding = f"The log ends on {day_in_words(last)}, so the latest failures may be missing."
    until_today = {"end": today().isoformat(), "tested_until": today().isoformat()}
    yield Concern(
        "stale-export",
        finding,
        "Update from a newer export, or say that testing went on until today without a failure.",
        (Remedy("until-today", until_today),),
        facts=(finding,),
    )


@check(Topic.TERMS)
def replay(analysis: Analysis) -> Iterator[Concern]:
    """Yield a note if old data with a past ship date were taken for a replay.

    A release that has slipped looks just like a replay, so the user must be told which was assumed.
    """
    if analysis.until is None and is_past(analysis.ship) and is_stale(analysis.data):
        last = _last_day(analysis.data)
        finding = f"The ship date has passed, so this is a replay of a log that ends on {day_in_words(last)}."
        yield Concern("replay", finding, "If the release is still to come, give its new date.")


def is_stale(data: FailureData) -> bool:
    """Return whether the data end over two weeks ago, or two of their periods if that is longer."""
    if data.start is None:
        return False
    allowed_days = float(_STALE_AFTER_DAYS)
    if isinstance(data, FailureCounts):
        period_days = np.median(data.ends - data.starts) / as_duration(data.unit, timedelta(days=1))
        allowed_days = max(allowed_days, _STALE_AFTER_PERIODS * period_days)
    return (today() - _last_day(data)).days > allowed_days


def is_past(ship: date | float | None) -> bool:
    """Return whether the ship date has passed.

    A time such as "in 4 weeks" never has, since it counts from the end of the data.
    """
    day = ship.date() if isinstance(ship, datetime) else ship
    return isinstance(day, date) and day < today()


def _last_day(data: FailureData) -> date:
    """Return the last day that the data cover."""
    last = words.day(data, data.end) or date.max
    if data.bugs is None:
        return last
    reports = export_of(data.bugs).created
    if not reports.size:
        return last
    # Even a report that the filter drops shows that the export was made no earlier than that.
    return max(last, reports[-1].item().date())


@check(Topic.DATA)
def time_to_come(analysis: Analysis) -> Iterator[Concern]:
    """Yield concerns about test time, failures or fixes that lie in the future.

    The reader sets a few future dates aside. Those that are left came from code, or from an older saved file.
    """
    yield from untested_time(analysis.observed)
    latest = of_observed(analysis, _last_event)
    if latest and latest > end_of_today():
        yield Concern(
            "future-date",
            f"The data have a failure or a fix on {day_in_words(latest)}, which is still to come.",
            "Correct that date, since the answers take it for the present.",
        )


def _last_event(data: FailureData) -> datetime | None:
    """Return the date of the last failure, report or fix. For counts, a failure is dated by its interval's start."""
    if isinstance(data, FailureCounts):
        failure_times = data.starts[data.counts > 0]
    else:
        failure_times, _ = data.cumulative()
    events = []
    if failure_times.size and (last_failure := data.date_at(failure_times[-1])):
        events.append(last_failure.replace(tzinfo=None))
    if data.bugs is not None:
        export = export_of(data.bugs)
        fixes = export.resolved[~np.isnat(export.resolved)]
        reports_and_fixes = np.append(export.created, fixes)
        if reports_and_fixes.size:
            events.append(reports_and_fixes.max().item())
    return max(events, default=None)
