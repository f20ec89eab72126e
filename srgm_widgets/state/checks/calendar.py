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
_STALE_AFTER_PERIODS = 2


@check(Topic.DATA)
def stale_export(analysis: Analysis) -> Iterator[Concern]:
    is_replay = analysis.until is not None or is_past(analysis.ship)
    if is_replay or not is_stale(analysis.data):
        return
    last = _last_day(analysis.data)
    finding = f"The log ends on {day_in_words(last)}, so the latest failures may be missing."
    until_today = dict.fromkeys(["end", "tested_until"], today().isoformat())
    yield Concern(
        "stale-export",
        finding,
        "Update from a newer export, or say that testing went on until today without a failure.",
        (Remedy("until-today", until_today),),
        facts=(finding,),
    )


@check(Topic.TERMS)
def replay(analysis: Analysis) -> Iterator[Concern]:
    """A release that has slipped looks just like a replay, so say which it was taken for."""
    if analysis.until is None and is_past(analysis.ship) and is_stale(analysis.data):
        last = _last_day(analysis.data)
        finding = f"The ship date has passed, so this is a replay of a log that ends on {day_in_words(last)}."
        yield Concern("replay", finding, "If the release is still to come, give its new date.")


def is_stale(data: FailureData) -> bool:
    """Whether the data end over two weeks ago, or two of their periods if that is longer."""
    if data.start is None:
        return False
    allowed_days = float(_STALE_AFTER_DAYS)
    if isinstance(data, FailureCounts):
        period_days = np.median(data.ends - data.starts) / as_duration(data.unit, timedelta(days=1))
        allowed_days = max(allowed_days, _STALE_AFTER_PERIODS * period_days)
    return (today() - _last_day(data)).days > allowed_days


def is_past(ship: date | float | None) -> bool:
    """Whether the ship date has passed. A time such as "in 4 weeks" never has, as it counts from the data's end."""
    day = ship.date() if isinstance(ship, datetime) else ship
    return isinstance(day, date) and day < today()


def _last_day(data: FailureData) -> date:
    """Return the last day that the data cover. A report that the filter drops shows that the export is that new."""
    last = words.day(data, data.end) or date.max
    reports = () if data.bugs is None else export_of(data.bugs).created[-1:].tolist()
    return max([last, *(moment.date() for moment in reports)])


@check(Topic.DATA)
def time_to_come(analysis: Analysis) -> Iterator[Concern]:
    """The reader sets a few future dates aside. Those that are left came from code, or from an older saved file."""
    yield from untested_time(analysis.observed)
    latest = of_observed(analysis, _last_event)
    if latest and latest > end_of_today():
        yield Concern(
            "future-date",
            f"The data have a failure or a fix on {day_in_words(latest)}, which is still to come.",
            "Correct that date, since the answers take it for the present.",
        )


def _last_event(data: FailureData) -> datetime | None:
    """Return the date of the last failure, report or fix. For counts, that is the start of its interval."""
    times = data.starts[data.counts > 0] if isinstance(data, FailureCounts) else data.cumulative()[0]
    events = [moment.replace(tzinfo=None) for time in times[-1:] if (moment := data.date_at(time))]
    if data.bugs is not None:
        export = export_of(data.bugs)
        events += np.sort(np.append(export.created, export.resolved[~np.isnat(export.resolved)]))[
            -1:
        ].tolist()
    return max(events, default=None)
