"""The days on which releases shipped: checking the user's, and finding them in an export."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.fields import Field, suggestion
from ..bugs.filters import as_list, cell_text
from ..bugs.table import Export, export_of
from ..bugs.versions import is_line, line_key, line_of, name_and_number, version_order
from ..failures.data import FailureData
from ..time.clock import plain
from ..wording.messages import Message, Option
from ..wording.text import listed, quoted

ShipDates: TypeAlias = Mapping[str, date]
_SAME_TIME = timedelta(days=7)
"""Two lines that are kept up side by side may ship in either order within these days."""
_LAST_FIXES, _FEWEST_FIXES = 0.95, 5
"""A few bugs get their fix version long after the release, so its very last fix is no guide."""
_MOST_GUESSES = 10
"""Older releases count for little, and the user has to check each date."""
_SETTLED = np.timedelta64(21, "D")
"""A version with later fixes than this may not have shipped yet."""


def plain_ship_dates(given: Any) -> dict[str, date]:
    """Return the user's mapping as names and days, earliest first. Raises DataError if it cannot be right."""
    if not isinstance(given, Mapping):
        raise DataError(
            f'Give the ship dates as a mapping such as {{"3.4": date(2011, 11, 23)}}, not {quoted(given)}.'
        )
    dates: dict[str, date] = {}
    for version, when in given.items():
        name = str(version).strip().removesuffix(".*")
        if not name or line_key(name) in map(line_key, dates):
            raise DataError(
                f"The release {quoted(name)} has two ship dates." if name else "A release needs a name."
            )
        dates[name] = as_day(when, f"The ship date of {quoted(name)}")
    if wrong := _out_of_order(dates):
        earlier, later = wrong
        raise DataError(
            f"The ship dates are out of order: {later} shipped on {dates[later]}, before {earlier} on {dates[earlier]}."
        )
    return dict(sorted(dates.items(), key=lambda release: (release[1], version_order(release[0]))))


def as_day(when: Any, what: str) -> date:
    when = plain(when)
    if isinstance(when, datetime):
        return when.date()
    try:
        return when if isinstance(when, date) else date.fromisoformat(cell_text(when))
    except ValueError:
        raise DataError(f"{what} must be a date such as 2025-03-14, not {quoted(when)}.") from None


def _out_of_order(dates: ShipDates) -> tuple[str, str] | None:
    """Return a release and a higher one that shipped before it. An old major version may go on beside a new one."""
    numbered = sorted((name for name in dates if name_and_number(name)[1]), key=version_order)
    majors = {name: _major(name) for name in numbered}
    firsts = {majors[name]: name for name in reversed(numbered)}
    for lower, higher in combinations(numbered, 2):
        is_same_product = majors[lower][0] == majors[higher][0]
        must_follow = majors[lower] == majors[higher] or firsts[majors[lower]] == lower
        if is_same_product and must_follow and dates[higher] + _SAME_TIME < dates[lower]:
            return lower, higher
    return None


def _major(version: str) -> tuple[str, str]:
    product, number = name_and_number(version)
    return product, number.partition(".")[0]


def export_with_versions(data: FailureData) -> Export:
    """Raises DataError unless the data come from an export that says which release each bug is in."""
    if data.bugs is None:
        raise DataError(
            "These data have no releases. Open a tracker's export that has the version of each bug."
        )
    version_column(export_of(data.bugs))
    return export_of(data.bugs)


def version_column(export: Export) -> Field:
    if "version" not in export.roles:
        raise DataError(
            Message(
                "No column is known to hold the release in which each bug was found. Export the affected version, "
                "or give a column the role version with ",
                Option("columns"),
                ".",
            )
        )
    return export.columns[export.roles["version"]]


def rows_of_release(column: Field, version: str) -> Array:
    """Mark the rows of a release. "3.4" stands for the line 3.4.*, and a name without a number for itself."""
    return column.matches([version, f"{version}.*"])


def require_known(export: Export, dates: ShipDates) -> None:
    """Raise DataError for a release that the export never names. One that is still to ship need have no bugs."""
    columns = [version_column(export), *filter(None, [export.fix_versions])]
    for version in (version for version, day in dates.items() if np.datetime64(day) < export.created[-1]):
        is_named = any(rows_of_release(column, version).any() for column in columns)
        if not is_named and version not in export.ship_dates:
            lines = (
                line_of(value) or value
                for value in sorted(filter(None, columns[0].values), key=version_order)
            )
            known = [line.removesuffix(".*") for line in dict.fromkeys(lines)]
            raise DataError(
                f"No bug has the version {quoted(version)}.{suggestion(version, known)} "
                f"The releases are: {listed(known, 60) or 'none'}."
            )


def by_line(stated: ShipDates) -> dict[str, date]:
    """Return the first day of each line, from the days on which a tracker says that single versions shipped."""
    lines: dict[str, date] = {}
    for version, day in sorted(stated.items(), key=lambda release: release[1]):
        line = (line_of(version) or version).removesuffix(".*")
        # The date of 3.4.2 says nothing of when 3.4 first shipped.
        patch = name_and_number(version)[1].split(".")[2:]
        if not any(map(int, patch)) and not _is_preview(version):
            _add_if_in_order(lines, line, day)
    return lines


def _is_preview(version: str) -> bool:
    return not version_order(version)[3]


def from_last_fixes(export: Export) -> dict[str, date]:
    """Return a guess at the last releases' ship dates: the day by which nearly all of the fixes of each were made."""
    column, days = export.fix_versions, {}
    if column is None or "version" not in export.roles:
        return {}
    is_dated = ~np.isnat(export.resolved)
    for version, count in column.counts(filter(None, column.values), is_dated).items():
        if count >= _FEWEST_FIXES:
            fixes = np.sort(export.resolved[column.matches([version]) & is_dated])
            last = fixes[int(_LAST_FIXES * (count - 1))]
            if last < export.created[-1] - _SETTLED:
                days[version] = last.item().date()
    affected = version_column(export)
    lines = by_line({version: day for version, day in days.items() if line_of(version)})
    with_bugs = [(line, day) for line, day in lines.items() if rows_of_release(affected, line).any()]
    return dict(with_bugs[-_MOST_GUESSES:])


def _add_if_in_order(dates: dict[str, date], version: str, day: date) -> None:
    if version not in dates and not _out_of_order({**dates, version: day}):
        dates[version] = day


def release_in_filter(export: Export) -> str | None:
    """Return the one release that the filter keeps, if it names one."""
    wanted = export.where.get(export.roles.get("version", ""), ())
    versions = [version for version in as_list(wanted) if version]
    lines = {line_key(version if is_line(version) else line_of(version) or version) for version in versions}
    if len(lines) != 1:
        return None
    return (line_of(versions[0]) or versions[0]).removesuffix(".*")
