"""Where the bugs are: by severity and by component."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.base.errors import NoEstimateError
from ...core.bugs.table import Export
from ...core.decision.open_bugs import OpenBugs, severities
from ...core.failures import words
from ...core.failures.data import FailureData, moment_at
from ...core.trends.two_periods import differ_clearly
from ...core.wording.text import counted, one_line
from ...state.analysis import Analysis
from ...state.checks import concerns_about
from ...state.terms import required_open_bugs
from ..charts import parts
from ..charts.chart import Axis, Chart, line
from ..view import Table, View
from .open_bugs import chart_start, lately, past_times
from .selection import bug_scope

_MOST_ROWS = 8
_ROLES = ("miss", "prior", "posterior", "pinned", "guide")
"""The colours of the lines, from the gravest or the worst down."""


class Group(NamedTuple):
    by: str
    name: str
    bugs: int
    open: int
    new: int
    before: int
    """The new bugs in the period of the same length before."""

    @property
    def trend(self) -> str:
        if not differ_clearly(self.new, self.before):
            return "no clear change"
        return "rising" if self.new > self.before else "falling"


def breakdown(analysis: Analysis) -> View:
    found = required_open_bugs(analysis)
    data, export = found.data, found.export
    if export is None:
        raise NoEstimateError("A sheet of counts has no severities or components. Open the tracker's export.")
    period, marks = words.span(data, lately(data)), _marks(data, export)
    whole = Group("all", "All bugs", *(int(rows.sum()) for rows in marks))
    order, serious = severities(data), export.scale.serious()
    by_severity = sorted(
        _groups(export, "severity", marks), key=lambda group: [*order, "(empty)"].index(group.name)
    )
    components = sorted(
        _groups(export, "component", marks), key=lambda group: (-group.open, -group.new, -group.bugs)
    )
    gravest = [group for group in by_severity if group.name in serious]
    share = f"Serious bugs are {sum(group.bugs for group in gravest):,} of the {whole.bugs:,}"
    details = [
        bug_scope(data),
        f"{share} ({' or '.join(serious)}), with {sum(g.open for g in gravest):,} open." * bool(serious),
        f"Are new bugs becoming rarer? {_rarer(whole)}: {whole.new:,} came in the last {period}, and {whole.before:,} "
        f"in the {period} before.",
    ]
    rows = [_row(whole), *_rows(by_severity), *_rows(components)]
    return View(
        "Bugs by severity and component",
        _worst(components, whole, period),
        [detail for detail in details if detail],
        concerns_about(analysis),
        _charts(analysis, found, by_severity, components),
        table=Table(
            ["By", "", "Bugs", "Open", f"New in {period}", "Before that", "Trend"],
            rows,
            [group._asdict() | {"trend": group.trend} for group in (whole, *by_severity, *components)],
        ),
        method="The trend compares the two periods, and is clear if a steady rate would give so uneven a split less "
        "than one time in ten. A bug with several components counts in each.",
    )


def _charts(
    analysis: Analysis, found: OpenBugs, by_severity: list[Group], components: list[Group]
) -> list[Chart]:
    """Return a chart of the gravest severities and one of the worst components, or else one of all bugs."""
    export = found.export
    assert export
    times = past_times(found.all, chart_start(analysis))
    moments = np.array([moment_at(found.data, time) for time in times])
    # With no dates of fixes, only what was found can be followed over time.
    is_open = not np.isnan(found.all.flows(times).open).any()

    def chart(by: str, rows_of_groups: dict[str, Array]) -> Chart:
        marks = [
            line(role, name, times, _count_at(moments, export, export.kept & rows, is_open=is_open))
            for role, (name, rows) in zip(_ROLES, rows_of_groups.items(), strict=False)
        ]
        noun = "Open bugs" if is_open else "Bugs found"
        y = Axis(noun, 0, 1.08 * max(1, *(mark.y.max() for mark in marks)), "whole")
        return Chart(f"{noun}{by}", parts.clock(analysis.observed, times[-1], times[0]), y, tuple(marks))

    def rows_of(groups: list[Group]) -> dict[str, Array]:
        named = (group for group in groups[: len(_ROLES)] if group.name != "(empty)")
        return {one_line(g.name, 24): export.columns[export.roles[g.by]].matches([g.name]) for g in named}

    drawn = {" by severity": rows_of(by_severity), " by component": rows_of(components)}
    return [chart(by, rows) for by, rows in drawn.items() if rows] or [chart("", {"All": export.kept})]


def _count_at(moments: Array, export: Export, rows: Array, *, is_open: bool) -> Array:
    """Count the marked bugs that had been found by each moment, or those of them that were open."""
    assert export.closed is not None
    found = np.searchsorted(export.created[rows], moments, "right")
    if not is_open:
        return found
    fixes = np.sort(np.fmax(export.resolved, export.created)[rows & export.closed])
    return found - np.searchsorted(fixes, moments, "right")


def _marks(data: FailureData, export: Export) -> list[Array]:
    """The rows that each number of a `Group` counts."""
    assert export.closed is not None
    last, before = (export.created >= moment_at(data, data.end - back * lately(data)) for back in (1, 2))
    return [export.kept & rows for rows in (export.kept, ~export.closed, last, before & ~last)]


def _groups(export: Export, role: str, marks: list[Array]) -> list[Group]:
    if role not in export.roles:
        return []
    column = export.columns[export.roles[role]]
    counts = [column.counts(column.values, rows) for rows in marks]
    return [
        Group(role, name or "(empty)", *(count[name] for count in counts))
        for name in column.values
        if counts[0][name]
    ]


def _worst(components: list[Group], whole: Group, period: str) -> str:
    named = [group for group in components if group.name != "(empty)" and (group.open or group.new)]
    if not named:
        return f"Of {counted(whole.bugs, 'bug')}, {whole.open:,} {'is' if whole.open == 1 else 'are'} open."
    worst = named[0]
    return f"The worst component is {worst.name}, with {worst.open:,} open and {worst.new:,} new in the last {period}."


def _rarer(whole: Group) -> str:
    return {"falling": "Yes", "rising": "No, they are rising"}.get(whole.trend, "Not clearly, of late")


def _rows(groups: list[Group]) -> list[list[str]]:
    rows = [_row(group, first=not place) for place, group in enumerate(groups[:_MOST_ROWS])]
    return rows + [["", f"and {len(groups) - _MOST_ROWS:,} more", *[""] * 5]] * (len(groups) > _MOST_ROWS)


def _row(group: Group, *, first: bool = False) -> list[str]:
    return [group.by.capitalize() * first, group.name, *(f"{count:,}" for count in group[2:]), group.trend]
