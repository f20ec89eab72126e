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
from ...core.wording.scores import standing
from ...core.wording.text import counted, day_in_words, in_a_row
from ...state.analysis import Analysis
from ...state.checks import concerns_about
from ...state.releases import NEXT_RELEASE, Coming, coming_release
from ...state.terms import stated_requirement
from ..charts.chart import Axis, Chart, Mark, band, line, vertical
from ..phrases import non_empty, paragraph_of
from ..view import Table, View

METHOD = (
    "The forecast of use is the average of the earlier releases' bugs in as many days of use, with more weight on "
    "the latest. It is raised if the whole project has had more reports in the last three months than it had before "
    "those releases, and lowered if it has had fewer. The range is wider if there are few releases, or if they "
    "differed much. This release's own bugs before shipping do not enter, since on real projects they added nothing."
)
_LAST_FEW = 3
"""How many earlier releases a sentence or a brief table names."""
_MOST_ROWS = 8
_DAYS_BEFORE = 84
"""How long before the ship day the chart starts."""
_CURVE_POINTS = 113
"""This gives one point a day, over `_DAYS_BEFORE` and the usual 28 days of use."""
_EARLIER_ROLES = ("prior", "pinned", "guide")
"""The colours of the earlier releases, from the latest back."""
_DAY = np.timedelta64(1, "D")


def releases(analysis: Analysis) -> View:
    """Return the view of the bugs to expect in use, beside the bugs that earlier releases had."""
    coming = _required_release(analysis)
    length = coming.length(first_days(analysis))
    rows = records(coming.history, length, _earlier(coming)[-_MOST_ROWS:])
    past = [_past_forecast(analysis, coming, row, length) for row in rows]
    try:
        answer, is_answered = f"Expect {bugs_in_use(analysis, coming)}.", True
    except NoEstimateError as error:
        answer, is_answered = str(error), False
    details = [
        _serious_in_use(analysis, coming) if is_answered else "",
        _shipped_with(coming, rows),
        _track_record(analysis, past),
    ]
    return View(
        "This release and the last few",
        answer,
        non_empty(*details),
        concerns_about(analysis),
        [releases_chart(analysis, coming)],
        _table(analysis, coming, rows, past),
        METHOD,
        answered=is_answered,
    )


def releases_in_brief(analysis: Analysis) -> View | None:
    """Return a short view of the last few releases, without their past forecasts, or None if there are none."""
    coming = coming_release(analysis)
    if not coming or not _earlier(coming):
        return None
    rows = records(coming.history, coming.length(first_days(analysis)), _earlier(coming)[-_LAST_FEW:])
    table = _table(analysis, coming, rows, [None] * len(rows))
    sentences = [_shipped_with(coming, rows)]
    if coming.earlier(first_days(analysis)):
        sentences.append(f"Going by them, expect {bugs_in_use(analysis, coming)}.")
    without_forecasts = Table(table.header[:-1], [row[:-1] for row in table.rows])
    return View("Earlier releases", paragraph_of(*sentences), table=without_forecasts)


def first_days(analysis: Analysis) -> float:
    """Return the length of the first period of use: the requirement's mission, or else four weeks."""
    return stated_requirement(analysis).mission or float(as_duration(analysis.observed.unit, FIRST_WEEKS))


def bugs_in_use(analysis: Analysis, coming: Coming) -> str:
    """Return a phrase such as "about 12 bugs (4 to 25, 90% sure) in the first 28 days of use of 3.5"."""
    duration = first_days(analysis)
    median, limits = _median_and_range(analysis, coming, None)
    period = f"the first {words.span(analysis.observed, duration)} of use of {coming.version}"
    return f"about {counted(median, 'bug')} ({limits}, {words.level(analysis.probability)} sure) in {period}"


def releases_chart(analysis: Analysis, coming: Coming) -> Chart:
    """Return the chart of each release's running total of bugs, from 12 weeks before its ship day."""
    days = float(coming.length(first_days(analysis)) / _DAY)
    marks = [
        _running_total(coming, role, name, coming.history.shipped[name], days)
        for role, name in zip(_EARLIER_ROLES, _earlier(coming)[::-1], strict=False)
    ]
    own = _running_total(coming, "data", coming.version, coming.ship, days)
    if coming.version != NEXT_RELEASE:
        marks.append(own)
    marks += _fan(analysis, coming, own)
    top = max(np.max(mark.y, initial=1) for mark in marks) if marks else 1
    x = Axis("Days from the ship day", -_DAYS_BEFORE, days)
    y = Axis("Bugs so far", 0, 1.05 * top, "whole")
    return Chart("Releases, lined up on the ship day", x, y, (*marks, vertical("guide", "", 0)))


def _required_release(analysis: Analysis) -> Coming:
    """Return the coming release, or raise an error that says what is missing."""
    # Called only for its error: if the data name no versions, say that rather than ask for ship dates.
    export_with_versions(analysis.data)
    if not (coming := coming_release(analysis)):
        raise NoEstimateError(
            "Give the ship dates of earlier releases, to see what to expect once this one is in use."
        )
    return coming


def _earlier(coming: Coming) -> list[str]:
    """Return the names of the other releases that shipped by this release's ship day, and by the end of the data."""
    today = words.day(coming.history.data, coming.history.data.end) or coming.ship
    latest = min(coming.ship, today)
    own = line_key(coming.version)
    return [name for name, day in coming.history.shipped.items() if day <= latest and line_key(name) != own]


def _median_and_range(analysis: Analysis, coming: Coming, severities: list[str] | None) -> tuple[float, str]:
    """Return the median number of bugs in the first days of use, and its range in words."""
    count = coming.first_use(first_days(analysis), severities).bugs("")
    low, median, high = count.ppf(lower_median_upper(analysis.probability))
    return median, words.between(low, high)


def _severities(coming: Coming) -> Scale:
    return scale_of_severities(coming.history.data)


def _serious_in_use(analysis: Analysis, coming: Coming) -> str:
    """Return a sentence on how many of the bugs in use will be serious. It is empty if no severity is."""
    if not (serious := _severities(coming).serious()):
        return ""
    median, limits = _median_and_range(analysis, coming, serious)
    return f"About {words.whole(median)} of them ({limits}) will be {' or '.join(serious)}."


def _highest_severity(coming: Coming) -> str | None:
    scale = _severities(coming)
    return next(filter(scale.is_ranked, scale.order), None)


def _open_column(coming: Coming) -> str:
    """Return the key of a release's record that counts its open bugs: of the highest severity, if any, or in all."""
    severity = _highest_severity(coming)
    return f"open {severity}" if severity else "open"


def _shipped_with(coming: Coming, rows: list[dict[str, Any]]) -> str:
    """Return a sentence such as "The last 3 releases shipped with 7, 1 and 6 Critical bugs open."."""
    counts = [row[_open_column(coming)] for row in rows[-_LAST_FEW:]]
    if not counts or np.isnan(counts).any():
        return ""
    which = "The last release" if len(counts) == 1 else f"The last {len(counts)} releases"
    noun = bug_noun(_highest_severity(coming)) + ("" if counts == [1] else "s")
    sentence = f"{which} shipped with {in_a_row([f'{count:,}' for count in counts])} {noun} open."
    if coming.version == NEXT_RELEASE:
        return sentence
    data = coming.history.data
    shipping = close_of(coming.ship)
    has_shipped = shipping < moment_at(data, data.end)
    own = open_at(coming.history, coming.version, shipping if has_shipped else None)[_open_column(coming)]
    if has_shipped:
        return f"{sentence} This one shipped with {own:,}."
    return f"{sentence} This one has {own:,} now."


def _past_forecast(
    analysis: Analysis, coming: Coming, row: dict[str, Any], length: np.timedelta64
) -> PastForecast | None:
    """Return what would have been forecast for an earlier release, or None if its outcome is not yet known."""
    if np.isnan(row["in_use"]):
        return None
    return past_forecast(coming.history, row["version"], length, row["in_use"], analysis.probability)


def _track_record(analysis: Analysis, past: list[PastForecast | None]) -> str:
    """Return a sentence on how the past forecasts did. It is empty if there are none."""
    forecasts = [forecast for forecast in past if forecast]
    if not forecasts:
        return ""
    lead = float(np.mean([forecast.lead for forecast in forecasts]))
    return (
        f"Forecasts were replayed from each earlier ship day. Their {words.level(analysis.probability)} range held for "
        f"{sum(forecast.is_hit for forecast in forecasts)} of {counted(len(forecasts), 'earlier release')}, "
        f"and they scored {standing(lead)} the average of the three releases before."
    )


def _table(
    analysis: Analysis, coming: Coming, rows: list[dict[str, Any]], past: list[PastForecast | None]
) -> Table:
    """Return a row for each earlier release, the latest first, with its forecast in the last column."""
    severity = _highest_severity(coming)
    headings = {"before": "Bugs before", "open": "Open on the day"}
    if severity:
        headings[f"open {severity}"] = f"Of those, {severity}"
    headings["in_use"] = f"First {words.span(analysis.observed, first_days(analysis))} of use"
    shown = []
    for row, forecast in zip(rows, past, strict=True):
        counts = ["–" if np.isnan(row[key]) else f"{row[key]:,}" for key in headings]
        expected = "–"
        if forecast:
            expected = f"{words.whole(forecast.median)} ({words.between(forecast.lower, forecast.upper)})"
        shown.append([row["version"], day_in_words(row["shipped"]), *counts, expected])
    return Table(["Release", "Shipped", *headings.values(), "Its forecast"], shown[::-1], rows)


def _running_total(coming: Coming, role: str, version: str, ship: date, days: float) -> Mark:
    """Return a release's running total of bugs, until `days` after shipping or the end of the data."""
    data, shipping = coming.history.data, close_of(ship)
    last_known_day = (moment_at(data, data.end) - shipping) / _DAY
    grid = (
        np.linspace(-_DAYS_BEFORE, min(days, last_known_day), _CURVE_POINTS)
        if last_known_day > -_DAYS_BEFORE
        else np.zeros(0)
    )
    reports = (coming.history.report_dates(version) - shipping) / _DAY
    totals = np.searchsorted(reports, grid) - np.searchsorted(reports, -_DAYS_BEFORE)
    return line(role, version, grid, totals)


def _fan(analysis: Analysis, coming: Coming, own: Mark) -> list[Mark]:
    """Return the band and the median of the forecast of use, or no marks if no earlier release gives a forecast.

    They start from this release's running total, `own`. Bugs still to come before shipping are not added.
    """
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
