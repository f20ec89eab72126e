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
from ..phrases import is_or_are, non_empty
from ..view import Table, View
from .open_bugs import chart_start, past_times, recent_period
from .selection import bug_scope

_MOST_ROWS = 8
_LONGEST_LABEL = 24
_EMPTY = "(empty)"
_COLOURS = ("miss", "prior", "posterior", "pinned", "guide")
"""The roles that colour the lines, from the highest severity or the worst component down."""


class Group(NamedTuple):
    """The numbers of bugs of one severity, of one component, or in all."""

    by: str
    """What the bugs are grouped by: "severity", "component" or "all"."""
    name: str
    bugs: int
    open: int
    new: int
    """The bugs reported in the last few weeks."""
    before: int
    """The bugs reported in the period of the same length before that."""

    @property
    def trend(self) -> str:
        if not differ_clearly(self.new, self.before):
            return "no clear change"
        return "rising" if self.new > self.before else "falling"


class _Masks(NamedTuple):
    """The rows of the export that each number of a `Group` counts."""

    bugs: Array
    open: Array
    new: Array
    before: Array


def breakdown(analysis: Analysis) -> View:
    """Return the view of all, open and new bugs for each severity and each component."""
    tracked = required_open_bugs(analysis)
    data, export = tracked.data, tracked.export
    if export is None:
        raise NoEstimateError("A table of counts has no severities or components. Open the tracker's export.")
    period = words.span(data, recent_period(data))
    masks = _masks(data, export)
    whole = Group("all", "All bugs", *(int(mask.sum()) for mask in masks))
    order = [*severities(data), _EMPTY]
    by_severity = sorted(_groups(export, "severity", masks), key=lambda group: order.index(group.name))
    components = sorted(
        _groups(export, "component", masks), key=lambda group: (-group.open, -group.new, -group.bugs)
    )
    details = non_empty(
        bug_scope(data),
        _serious_share(export.scale.serious(), by_severity, whole),
        f"Are new bugs becoming rarer? {_are_rarer(whole)}: {whole.new:,} came in the last {period}, and "
        f"{whole.before:,} in the {period} before.",
    )
    return View(
        "Bugs by severity and component",
        _headline(components, whole, period),
        details,
        concerns_about(analysis),
        _charts(analysis, tracked, by_severity, components),
        table=Table(
            ["By", "", "Bugs", "Open", f"New in {period}", "Before that", "Trend"],
            [_row(whole), *_rows(by_severity), *_rows(components)],
            [group._asdict() | {"trend": group.trend} for group in (whole, *by_severity, *components)],
        ),
        method="The trend compares the two periods, and is clear if a steady rate would give so uneven a split less "
        "than one time in ten. A bug with several components counts in each.",
    )


def _serious_share(serious: list[str], by_severity: list[Group], whole: Group) -> str:
    """Return a sentence on how many bugs have the `serious` severities. It is empty if none is serious."""
    if not serious:
        return ""
    groups = [group for group in by_severity if group.name in serious]
    total = sum(group.bugs for group in groups)
    still_open = sum(group.open for group in groups)
    return f"Serious bugs are {total:,} of the {whole.bugs:,} ({' or '.join(serious)}), with {still_open:,} open."


def _charts(
    analysis: Analysis, tracked: OpenBugs, by_severity: list[Group], components: list[Group]
) -> list[Chart]:
    """Return a chart by severity and a chart by component, where the bugs have them, or else a chart of all bugs."""
    export = tracked.export
    assert export
    times = past_times(tracked.all, chart_start(analysis))
    moments = np.array([moment_at(tracked.data, time) for time in times])
    # Without dates of fixes, past numbers of open bugs are unknown, so the bugs found are drawn instead.
    only_open = not np.isnan(tracked.all.flows(times).open).any()
    noun = "Open bugs" if only_open else "Bugs found"

    def chart(title: str, masks: dict[str, Array]) -> Chart:
        marks = [
            line(colour, label, times, _count_at(moments, export, export.kept & mask, only_open=only_open))
            for colour, (label, mask) in zip(_COLOURS, masks.items(), strict=False)
        ]
        y = Axis(noun, 0, 1.08 * max(1, *(mark.y.max() for mark in marks)), "whole")
        return Chart(title, parts.clock(analysis.observed, times[-1], times[0]), y, tuple(marks))

    charts = []
    for by, groups in (("severity", by_severity), ("component", components)):
        drawn = [group.name for group in groups[: len(_COLOURS)] if group.name != _EMPTY]
        if drawn:
            column = export.columns[export.roles[by]]
            masks = {one_line(name, _LONGEST_LABEL): column.matches([name]) for name in drawn}
            charts.append(chart(f"{noun} by {by}", masks))
    return charts or [chart(noun, {"All": export.kept})]


def _count_at(moments: Array, export: Export, mask: Array, *, only_open: bool) -> Array:
    """Count the bugs in `mask` that had been found by each moment, or only those that were still open then."""
    assert export.closed is not None
    found = np.searchsorted(export.created[mask], moments, "right")
    if not only_open:
        return found
    # A closed bug whose fix date is missing, or is before its report, counts as fixed when it was reported.
    fixes = np.sort(np.fmax(export.resolved, export.created)[mask & export.closed])
    return found - np.searchsorted(fixes, moments, "right")


def _masks(data: FailureData, export: Export) -> _Masks:
    assert export.closed is not None
    in_last_period = export.created >= moment_at(data, data.end - recent_period(data))
    in_last_two_periods = export.created >= moment_at(data, data.end - 2 * recent_period(data))
    return _Masks(
        bugs=export.kept,
        open=export.kept & ~export.closed,
        new=export.kept & in_last_period,
        before=export.kept & in_last_two_periods & ~in_last_period,
    )


def _groups(export: Export, role: str, masks: _Masks) -> list[Group]:
    """Return a group for each value in the column with this role, leaving out values that no kept bug has."""
    if role not in export.roles:
        return []
    column = export.columns[export.roles[role]]
    bugs, still_open, new, before = (column.counts(column.values, mask) for mask in masks)
    return [
        Group(role, name or _EMPTY, bugs[name], still_open[name], new[name], before[name])
        for name in column.values
        if bugs[name]
    ]


def _headline(components: list[Group], whole: Group, period: str) -> str:
    """Return a sentence on the worst component or, if no component has open or new bugs, on all bugs."""
    named = [group for group in components if group.name != _EMPTY and (group.open or group.new)]
    if not named:
        return f"Of {counted(whole.bugs, 'bug')}, {whole.open:,} {is_or_are(whole.open)} open."
    worst = named[0]
    return f"The worst component is {worst.name}, with {worst.open:,} open and {worst.new:,} new in the last {period}."


def _are_rarer(whole: Group) -> str:
    return {"falling": "Yes", "rising": "No, they are rising"}.get(whole.trend, "Not clearly")


def _rows(groups: list[Group]) -> list[list[str]]:
    """Return table rows for the first `_MOST_ROWS` groups, and a row that says how many more there are."""
    rows = [_row(group, is_first=place == 0) for place, group in enumerate(groups[:_MOST_ROWS])]
    if len(groups) > _MOST_ROWS:
        rows.append(["", f"and {len(groups) - _MOST_ROWS:,} more", "", "", "", "", ""])
    return rows


def _row(group: Group, *, is_first: bool = False) -> list[str]:
    """Return a group's cells. The first row of a run of groups also gets the heading "Severity" or "Component"."""
    heading = group.by.capitalize() if is_first else ""
    counts = (group.bugs, group.open, group.new, group.before)
    return [heading, group.name, *(f"{count:,}" for count in counts), group.trend]
