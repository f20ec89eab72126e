"""The open bugs as lists to work from: in groups for a page, and as a table for a report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...core.base.arrays import Array
from ...core.bugs.links import address_of, column_of_links, is_web_address
from ...core.bugs.table import Export
from ...core.decision.open_bugs import IN_ALL, OpenBugs, as_mapping
from ...core.exports.keys import names_of
from ...core.failures.data import moment_at
from ...core.wording.text import counted, one_line
from ...state.analysis import Analysis
from ...state.terms import open_bugs
from ..view import Table

_LONGEST_TITLE = 90
_LONGEST_CELL = 300


class Bug(NamedTuple):
    """One bug, as a list shows it."""

    key: str
    """The tracker's key or, in an export without keys, the time of the report."""
    title: str = ""
    severity: str = ""
    status: str = ""
    component: str = ""
    planned: str = ""
    """Its fix version or milestone."""
    age: int = 0
    """In days."""
    link: str = ""
    rank: int = 0
    """The rank of its severity among the listed bugs, where 0 is the most severe."""
    is_open: bool = False


def bugs_at(analysis: Analysis, tracked: OpenBugs, places: Array) -> list[Bug]:
    """Return the bugs at these `places`, which are row numbers of the export."""
    export = tracked.export
    assert export
    assert export.closed is not None
    keys = names_of(export, places)
    titles = _cells(export, export.roles.get("title"), places)
    severities = _cells(export, export.roles.get("severity"), places)
    statuses = _cells(export, export.roles.get("status"), places)
    components = _cells(export, export.roles.get("component"), places)
    # For a bug's planned release, prefer the column of `open_where`, since the limits go by that column.
    planning_columns = [*tracked.open_where, *export.planning_columns]
    plans = _cells(export, planning_columns[0] if planning_columns else None, places)
    ages = _ages(tracked, export.created[places]).tolist()
    rank_of = {name: rank for rank, name in enumerate(sorted(set(severities), key=export.scale.sort_key))}
    ranks = [rank_of[severity] for severity in severities]
    links = _links(export, places, analysis.tracker_url)
    is_open = (~export.closed[places]).tolist()
    columns = keys, titles, severities, statuses, components, plans, ages, links, ranks, is_open
    return [Bug(*cells) for cells in zip(*columns, strict=True)]


def bugs_named(analysis: Analysis, tracked: OpenBugs, keys: Sequence[str]) -> list[Bug]:
    """Return the bugs with these keys. A key that the export lacks gives a bug marked "Not in these data"."""
    assert tracked.export
    wanted = set(keys)
    all_keys = names_of(tracked.export, np.arange(tracked.export.created.size))
    bugs = bugs_at(analysis, tracked, np.flatnonzero([key in wanted for key in all_keys]))
    present = {bug.key for bug in bugs}
    return bugs + [Bug(key, status="Not in these data") for key in keys if key not in present]


def groups_of(analysis: Analysis, tracked: OpenBugs, *, most_severe: bool) -> dict[str, Array]:
    """Return the places of the open bugs in each list that a page offers, by its label.

    A list that is empty, or the same as an earlier one, is left out. `most_severe` adds a list of the most severe
    bugs.
    """
    export, scope = tracked.export, tracked.scope
    assert export
    assert scope
    groups = {"The most severe": most_severe_places(analysis, tracked)} if most_severe else {}
    if tracked.open_where:
        groups["Counted by the limits"] = tracked.open_rows()
        groups["Found in this release"] = tracked.open_rows(export.kept)
    else:
        groups["All open"] = tracked.open_rows()
    groups["In the whole export"] = tracked.open_rows(np.ones_like(export.kept))
    offered: dict[str, Array] = {}
    for label, places in groups.items():
        if places.size and not any(np.array_equal(places, other) for other in offered.values()):
            offered[label] = places
    return offered


def most_severe_places(analysis: Analysis, tracked: OpenBugs) -> Array:
    """Return the row numbers of the open bugs whose severity is the highest, or has a limit."""
    limited = as_mapping(analysis.max_open).keys() - {IN_ALL}
    masks = [tracked.rows_of(severity) for severity in (tracked.highest_severity, *limited) if severity]
    return tracked.open_rows(np.logical_or.reduce(masks)) if masks else np.zeros(0, dtype=int)


def severe_bugs_table(analysis: Analysis, most: int = 8) -> Table | None:
    """Return a table of the most severe open bugs that are not waived, or None if there are none."""
    tracked = open_bugs(analysis)
    if not tracked or not tracked.export:
        return None
    places = tracked.unwaived(most_severe_places(analysis, tracked))
    return bug_table(analysis, tracked, places, most) if places.size else None


def bug_table(analysis: Analysis, tracked: OpenBugs, places: Array, most: int) -> Table:
    """Return a table that shows the first `most` bugs at these row numbers, and holds all of them as records."""
    export = tracked.export
    assert export
    roles = ["title" if "title" in export.roles else "component", "severity", "status"]
    roles = [role for role in roles if role in export.roles]
    bugs = bugs_at(analysis, tracked, places[:most])
    rows = [
        [
            bug.key.removeprefix("reported "),
            *(one_line(getattr(bug, role), _LONGEST_TITLE) for role in roles),
            counted(bug.age, "day"),
        ]
        for bug in bugs
    ]
    header = ["ID" if "id" in export.roles else "Reported", *map(str.capitalize, roles), "Age"]
    if places.size > most:
        rows.append([f"and {places.size - most:,} more", *[""] * (len(header) - 1)])

    created = export.created[places]
    records: dict[str, Any] = {
        role: export.texts(role, places) for role in ("id", *roles) if role in export.roles
    }
    records |= {"created": created, "age in days": _ages(tracked, created)}
    return Table(header, rows, records, has_titles="title" in roles, links=[bug.link for bug in bugs])


def _ages(tracked: OpenBugs, created: Array) -> Array:
    """Return the whole days from each report to the end of the export."""
    now = moment_at(tracked.data, tracked.all.known_until)
    return np.subtract(now, created).astype("timedelta64[D]").astype(int)


def _cells(export: Export, name: str | None, places: Array) -> list[str]:
    """Return the texts of a column at these places, each on one line. They are empty if there is no such column."""
    if name is None:
        return [""] * places.size
    return [one_line(text, _LONGEST_CELL) for text in export.column(name).take(places).texts()]


def _links(export: Export, places: Array, tracker_url: str) -> list[str]:
    """Return each bug's web address, made from `tracker_url` or else taken from the export, or "" if it has none."""
    if tracker_url and "id" in export.roles:
        return [address_of(key, tracker_url) if key else "" for key in export.texts("id", places)]
    column = column_of_links(export.columns)
    addresses = export.columns[column].take(places).texts() if column else [""] * places.size
    return [address if is_web_address(address) else "" for address in addresses]
