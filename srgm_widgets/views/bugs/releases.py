"""This release beside the last few, and the bugs to expect once it is in use."""

from __future__ import annotations

from datetime import date
from typing import Any

import numpy as np

from ...core.base.arrays import lower_median_upper
from ...core.base.errors import NoEstimateError
from ...core.bugs.severities import Scale
from ...core.bugs.versions import line_key
from ...core.decision.open_bugs import bug_noun, scale_of_severities
from ...core.failures import words
from ...core.failures.data import moment_at
from ...core.releases.history import FIRST_WEEKS, close_of, open_at, records
from ...core.releases.ship_dates import export_with_versions
from ...core.releases.track_record import PastForecast, past_forecast
from ...core.time.clock import as_duration
from ...core.wording.text import counted, day_in_words, in_a_row
from ...state.analysis import Analysis
from ...state.checks import concerns_about
from ...state.releases import NEXT_RELEASE, Coming, coming_release
from ...state.terms import stated_requirement
from ..charts.chart import Axis, Chart, Mark, band, line, vertical
from ..view import Table, View

METHOD = (
    "The forecast of use is the average of the earlier releases' bugs in as many days of use, with more weight on "
    "the latest. It is raised if the whole project has had more reports in the last three months than it had before "
    "those releases, and lowered if it has had fewer. The range is wider if there are few releases, or if they "
    "differed much. This release's own bugs before shipping do not enter, since on real projects they added nothing."
)
_LAST_FEW, _MOST_ROWS, _DAYS_BEFORE = 3, 8, 84
_EARLIER_ROLES = ("guide", "pinned", "prior")
_DAY = np.timedelta64(1, "D")


def releases(analysis: Analysis) -> View:
    coming = _required(analysis)
    length = coming.length(first_days(analysis))
    rows = records(coming.history, length, _earlier(coming)[-_MOST_ROWS:])
    past = [_past(analysis, coming, row, length) for row in rows]
    try:
        answer, is_answered = f"Expect {bugs_in_use(analysis, coming)}.", True
    except NoEstimateError as error:
        answer, is_answered = str(error), False
    details = [
        _serious(analysis, coming) if is_answered else "",
        _shipped_with(coming, rows),
        _record(analysis, past),
    ]
    return View(
        "This release and the last few",
        answer,
        list(filter(None, details)),
        concerns_about(analysis),
        [releases_chart(analysis, coming)],
        _table(analysis, coming, rows, past),
        METHOD,
        answered=is_answered,
    )


def releases_in_brief(analysis: Analysis) -> View | None:
    """Return what the last few releases shipped with and met in use, without the record of the forecast."""
    coming = coming_release(analysis)
    if not coming or not _earlier(coming):
        return None
    rows = records(coming.history, coming.length(first_days(analysis)), _earlier(coming)[-_LAST_FEW:])
    table = _table(analysis, coming, rows, [None] * len(rows))
    sentences = [_shipped_with(coming, rows)]
    if coming.earlier(first_days(analysis)):
        sentences.append(f"Going by them, expect {bugs_in_use(analysis, coming)}.")
    without_forecasts = Table(table.header[:-1], [row[:-1] for row in table.rows])
    return View("Earlier releases", " ".join(filter(None, sentences)), table=without_forecasts)


def first_days(analysis: Analysis) -> float:
    """Return the time in use that the figures are about: that of the requirement, or else four weeks."""
    return stated_requirement(analysis).mission or float(as_duration(analysis.observed.unit, FIRST_WEEKS))


def bugs_in_use(analysis: Analysis, coming: Coming) -> str:
    """Return a phrase such as "about 12 bugs (4 to 25, 90% sure) in the first 28 days of use of 3.5"."""
    duration = first_days(analysis)
    median, limits = _median_and_range(analysis, coming, None)
    period = f"the first {words.span(analysis.observed, duration)} of use of {coming.version}"
    return f"about {counted(median, 'bug')} ({limits}, {words.level(analysis.probability)} sure) in {period}"


def releases_chart(analysis: Analysis, coming: Coming) -> Chart:
    """Each release's running total of bugs, counted from 12 weeks before its ship day."""
    history, days = coming.history, float(coming.length(first_days(analysis)) / _DAY)
    marks = [
        _running_total(coming, role, name, history.shipped[name], days)
        for role, name in zip(_EARLIER_ROLES[::-1], _earlier(coming)[::-1], strict=False)
    ]
    own = _running_total(coming, "data", coming.version, coming.ship, days)
    if coming.version != NEXT_RELEASE:
        marks.append(own)
    marks += _fan(analysis, coming, own)
    top = max(np.max(mark.y, initial=1) for mark in marks) if marks else 1
    x, y = Axis("Days from the ship day", -_DAYS_BEFORE, days), Axis("Bugs so far", 0, 1.05 * top, "whole")
    return Chart("Releases, lined up on the ship day", x, y, (*marks, vertical("guide", "", 0)))


def _required(analysis: Analysis) -> Coming:
    export_with_versions(analysis.data)
    if not (coming := coming_release(analysis)):
        raise NoEstimateError(
            "Give the ship dates of earlier releases, to see what to expect once this one is in use."
        )
    return coming


def _earlier(coming: Coming) -> list[str]:
    """Return the other releases that have shipped, and did so before this one."""
    today = words.day(coming.history.data, coming.history.data.end) or coming.ship
    latest, own = min(coming.ship, today), line_key(coming.version)
    return [name for name, day in coming.history.shipped.items() if day <= latest and line_key(name) != own]


def _median_and_range(analysis: Analysis, coming: Coming, severities: list[str] | None) -> tuple[float, str]:
    count = coming.first_use(first_days(analysis), severities).bugs("")
    low, median, high = count.ppf(lower_median_upper(analysis.probability))
    return median, words.between(low, high)


def _severities(coming: Coming) -> Scale:
    return scale_of_severities(coming.history.data)


def _serious(analysis: Analysis, coming: Coming) -> str:
    if not (serious := _severities(coming).serious()):
        return ""
    median, limits = _median_and_range(analysis, coming, serious)
    return f"About {words.whole(median)} of them ({limits}) will be {' or '.join(serious)}."


def _gravest(coming: Coming) -> str | None:
    scale = _severities(coming)
    return next(filter(scale.is_ranked, scale.order), None)


def _open_column(coming: Coming) -> str:
    return f"open {_gravest(coming)}" if _gravest(coming) else "open"


def _shipped_with(coming: Coming, rows: list[dict[str, Any]]) -> str:
    """Return a sentence such as "The last 3 releases shipped with 7, 1 and 6 Critical bugs open."."""
    counts = [row[_open_column(coming)] for row in rows[-_LAST_FEW:]]
    if not counts or np.isnan(counts).any():
        return ""
    which = "The last release" if len(counts) == 1 else f"The last {len(counts)} releases"
    noun = bug_noun(_gravest(coming)) + ("" if counts == [1] else "s")
    sentence = f"{which} shipped with {in_a_row([f'{count:,}' for count in counts])} {noun} open."
    if coming.version == NEXT_RELEASE:
        return sentence
    data = coming.history.data
    now, close = moment_at(data, data.end), close_of(coming.ship)
    own = open_at(coming.history, coming.version, min(now + np.timedelta64(1, "us"), close))[
        _open_column(coming)
    ]
    return f"{sentence} This one {f'shipped with {own:,}' if close < now else f'has {own:,} now'}."


def _past(
    analysis: Analysis, coming: Coming, row: dict[str, Any], length: np.timedelta64
) -> PastForecast | None:
    if np.isnan(row["in_use"]):
        return None
    return past_forecast(coming.history, row["version"], length, row["in_use"], analysis.probability)


def _record(analysis: Analysis, past: list[PastForecast | None]) -> str:
    if not (made := [forecast for forecast in past if forecast]):
        return ""
    lead = np.mean([forecast.lead for forecast in made])
    standing = "about as well as" if abs(lead) < 0.05 else "better than" if lead > 0 else "worse than"
    return (
        f"Made on each ship day, the {words.level(analysis.probability)} range held for "
        f"{sum(forecast.is_hit for forecast in made)} of {counted(len(made), 'earlier release')}, and scored "
        f"{standing} the average of the three releases before."
    )


def _table(
    analysis: Analysis, coming: Coming, rows: list[dict[str, Any]], past: list[PastForecast | None]
) -> Table:
    gravest, period = _gravest(coming), words.span(analysis.observed, first_days(analysis))
    numbers = {"before": "Bugs before", "open": "Open on the day"}
    numbers |= {f"open {gravest}": f"Of those, {gravest}"} if gravest else {}
    numbers["in_use"] = f"First {period} of use"
    shown = [
        [
            row["version"],
            day_in_words(row["shipped"]),
            *("–" if np.isnan(row[name]) else f"{row[name]:,}" for name in numbers),
            f"{words.whole(made.median)} ({words.between(made.lower, made.upper)})" if made else "–",
        ]
        for row, made in zip(rows, past, strict=True)
    ]
    return Table(["Release", "Shipped", *numbers.values(), "Its forecast"], shown[::-1], rows)


def _running_total(coming: Coming, role: str, version: str, ship: date, days: float) -> Mark:
    """It stops where the data do."""
    data, close = coming.history.data, close_of(ship)
    known = (moment_at(data, data.end) - close) / _DAY
    grid = np.linspace(-_DAYS_BEFORE, min(days, known), 113) if known > -_DAYS_BEFORE else np.zeros(0)
    reports = (coming.history.report_dates(version) - close) / _DAY
    totals = np.searchsorted(reports, grid) - np.searchsorted(reports, -_DAYS_BEFORE)
    return line(role, version, grid, totals)


def _fan(analysis: Analysis, coming: Coming, own: Mark) -> list[Mark]:
    """Return the forecast of use. It starts from the bugs so far, without those still to come before shipping."""
    duration = first_days(analysis)
    if not coming.earlier(duration):
        return []
    limits = coming.first_use(duration).bugs("").ppf(lower_median_upper(analysis.probability))
    before = own.y[own.x <= 0].max(initial=0) if coming.version != NEXT_RELEASE else 0
    x = np.array([0, coming.length(duration) / _DAY])
    low, median, high = (before + np.array([0, limit]) for limit in limits)
    return [
        band("posterior", f"{words.level(analysis.probability)} range in use", x, low, high),
        line("posterior", "Forecast", x, median),
    ]
