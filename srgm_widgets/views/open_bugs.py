"""Parts that the views of open bugs share: their list, their chart, and the months that a chart shows."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..core.backlog.backlog import Backlog, flows, horizon, known_until, no_forecast
from ..core.base.arrays import Array, lower_median_upper
from ..core.decision.open_bugs import OpenBugs, bug_noun
from ..core.failures import words
from ..core.failures.data import FailureData, moment_at
from ..core.time.clock import as_duration
from ..core.trends.busy_part import busy_length, busy_start
from ..core.wording.text import counted
from ..state.analysis import Analysis
from ..state.terms import open_bugs, ship_time
from .charts import parts
from .charts.chart import Axis, Chart, Mark, band, horizontal, line, vertical
from .view import Table

_LAST_MONTHS = timedelta(weeks=17)
_PAST_POINTS, _FAN_POINTS, _LONGEST_TITLE = 181, 13, 90


def lately(data: FailureData) -> float:
    """Four weeks, or as many whole ones as fit twice into a shorter test. Without a calendar, its last quarter."""
    week = as_duration(data.unit, timedelta(weeks=1)) if data.start else np.inf
    weeks = min(busy_length(data) // (2 * week), 4)
    return weeks * week if weeks else busy_length(data) / 4


def is_long(analysis: Analysis) -> bool:
    """Whether the weeks that matter would be lost in a chart of the whole log."""
    data = analysis.observed
    return bool(busy_start(data) or _last_months_start(analysis))


def _last_months_start(analysis: Analysis) -> float:
    data = analysis.observed
    months = as_duration(data.unit, _LAST_MONTHS) if open_bugs(analysis) and data.start else np.inf
    return data.end - months if data.end > 1.5 * months else 0.0


def chart_start(analysis: Analysis) -> float:
    return 0.0 if analysis.whole_history else max(busy_start(analysis.observed), _last_months_start(analysis))


def looked_at(analysis: Analysis, bugs: Backlog) -> float:
    """The ship date or, if it is not still to come, a few weeks on."""
    ship, now = ship_time(analysis), known_until(bugs)
    soon = now + lately(analysis.observed)
    return ship if ship > now else soon if no_forecast(bugs) else min(soon, horizon(bugs))


def past_times(bugs: Backlog, start: float) -> Array:
    data = bugs.data
    if data.bugs is not None:
        return np.linspace(start, known_until(bugs), _PAST_POINTS)
    ends = data.cumulative()[0]
    return ends[ends >= min(start, ends[-1])]


def open_chart(
    analysis: Analysis, bugs: Backlog, severity: str | None, most: int | None, *more: Mark
) -> Chart:
    """The number open so far, and its fan. `more` may reach further ahead."""
    data, past, then = analysis.observed, past_times(bugs, chart_start(analysis)), looked_at(analysis, bugs)
    now, counts = known_until(bugs), flows(bugs, past)[2]
    stop = max([now + 1.15 * (then - now), *(mark.x.max() for mark in more)])
    marks = [*fan(bugs, stop, analysis.probability), *more, line("data", "Open", past, counts)]
    top = max(np.nanmax([1, most or 0, *mark.y]) for mark in marks)
    if most is not None:
        marks.append(horizontal("target", "Allowed", most))
    if ship_time(analysis) > now:
        marks.append(vertical("data", "Ship date" if data.start else "Ship", then))
    noun = bug_noun(severity)
    y = Axis("Open", -0.03 * top, 1.08 * top, "whole")
    return Chart(f"Open {noun}s", parts.clock(data, stop, chart_start(analysis)), y, tuple(marks))


def fan(bugs: Backlog, stop: float, probability: float, pace: float = 1) -> list[Mark]:
    if no_forecast(bugs):
        return []
    now = known_until(bugs)
    # It opens quickly at first.
    times = now + (min(stop, horizon(bugs)) - now) * np.linspace(0, 1, _FAN_POINTS) ** 1.5
    levels = np.reshape(lower_median_upper(probability), (3, 1))
    low, median, high = bugs.open(times, pace).ppf(levels)  # type: ignore[misc]
    return [
        band("posterior", f"{words.level(probability)} range", times, low, high),
        line("posterior", "Forecast", times, median),
    ]


def bug_table(found: OpenBugs, places: Array, most: int) -> Table:
    """The first `most` of the bugs at these places of the export, and all of them as records."""
    export = found.export
    assert export
    now = moment_at(found.data, known_until(found.all))
    columns = {
        label: export.columns[export.roles[role]].take(places).texts()
        for role, label in (
            ("id", "ID"),
            ("title", "Title"),
            ("severity", "Severity"),
            ("component", "Component"),
        )
        if role in export.roles and (role != "component" or "title" not in export.roles)
    }
    created = export.created[places]
    ages = np.subtract(now, created).astype("timedelta64[D]").astype(int).tolist()
    reported = (
        {} if "id" in export.roles else {"Reported": np.datetime_as_string(created[:most], "D").tolist()}
    )
    shown = {**reported, **{label: list(map(_short, cells[:most])) for label, cells in columns.items()}}
    shown["Age"] = [counted(age, "day") for age in ages[:most]]
    rows = [list(row) for row in zip(*shown.values(), strict=True)]
    if places.size > most:
        rows.append([f"and {places.size - most:,} more", *[""] * (len(shown) - 1)])
    records = {label.lower(): cells for label, cells in columns.items()} | {
        "created": created,
        "age in days": ages,
    }
    return Table(list(shown), rows, records, has_titles="Title" in shown)


def _short(text: str) -> str:
    plain = " ".join("".join(c if c.isprintable() else " " for c in text[: 2 * _LONGEST_TITLE]).split())
    return plain if len(plain) <= _LONGEST_TITLE else plain[: _LONGEST_TITLE - 1] + "…"
