"""The days on which releases shipped: checking the dates that the user gives, and finding dates in an export."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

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
"""Two release lines that are maintained side by side may ship in either order, if at most this far apart."""
_SHARE_FIXED = 0.95
"""A release is guessed to have shipped once this share of its fixes was made. A few bugs get their fix version late."""
_FEWEST_FIXES = 5
"""A version with fewer dated fixes gets no guess."""
_MOST_GUESSES = 10
"""Only this many of the latest releases get a guess: older ones weigh little, and the user has to check each date."""
_SETTLED = np.timedelta64(21, "D")
"""A guessed date within this time of the last report is dropped, since that version may not have shipped yet."""


def plain_ship_dates(given: Any) -> dict[str, date]:
    """Return the user's mapping as names and days, earliest first. Raises DataError if it cannot be right."""
    if not isinstance(given, Mapping):
        raise DataError(
            f'Give the ship dates as a mapping such as {{"3.4": date(2011, 11, 23)}}, not {quoted(given)}.'
        )
    dates: dict[str, date] = {}
    for version, when in given.items():
        name = str(version).strip().removesuffix(".*")
        if not name:
            raise DataError("A release needs a name.")
        if line_key(name) in map(line_key, dates):
            raise DataError(f"The release {quoted(name)} has two ship dates.")
        dates[name] = as_day(when, f"The ship date of {quoted(name)}")
    if wrong := _out_of_order(dates):
        lower, higher = wrong
        raise DataError(
            f"The ship dates are out of order: {higher} shipped on {dates[higher]}, before {lower} on {dates[lower]}."
        )
    in_order = sorted(dates, key=lambda name: (dates[name], version_order(name)))
    return {name: dates[name] for name in in_order}


def as_day(when: Any, what: str) -> date:
    """Return the day of a date, a datetime or an ISO text. `what` names it in the DataError for anything else."""
    when = plain(when)
    if isinstance(when, datetime):
        return when.date()
    try:
        return when if isinstance(when, date) else date.fromisoformat(cell_text(when))
    except ValueError:
        raise DataError(f"{what} must be a date such as 2025-03-14, not {quoted(when)}.") from None


def _out_of_order(dates: ShipDates) -> tuple[str, str] | None:
    """Return a release and a higher one that shipped before it, or None if the dates are in order."""
    numbered = sorted((name for name in dates if name_and_number(name)[1]), key=version_order)
    majors = {name: _major_version(name) for name in numbered}
    first_of_major: dict[_MajorVersion, str] = {}
    for name in numbered:
        first_of_major.setdefault(majors[name], name)

    for lower, higher in combinations(numbered, 2):
        is_same_product = majors[lower].product == majors[higher].product
        # An old major version may go on beside a new one, so only its first release must come before the new one's.
        must_follow = majors[lower] == majors[higher] or first_of_major[majors[lower]] == lower
        if is_same_product and must_follow and dates[higher] + _SAME_TIME < dates[lower]:
            return lower, higher
    return None


class _MajorVersion(NamedTuple):
    product: str
    number: str


def _major_version(version: str) -> _MajorVersion:
    product, number = name_and_number(version)
    return _MajorVersion(product, number.partition(".")[0])


def export_with_versions(data: FailureData) -> Export:
    """Return the export behind the data. Raise DataError unless it says which release each bug is in."""
    if data.bugs is None:
        raise DataError(
            "These data have no releases. Open a tracker's export that has the version of each bug."
        )
    version_column(export_of(data.bugs))
    return export_of(data.bugs)


def version_column(export: Export) -> Field:
    """Return the column of the release in which each bug was found. Raise DataError if there is none."""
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
    """Raise DataError for a shipped release that the export never names. A future release may have no bugs yet."""
    affected = version_column(export)
    columns = [affected]
    if export.fix_versions:
        columns.append(export.fix_versions)
    for version, day in dates.items():
        has_shipped = np.datetime64(day) < export.created[-1]
        if not has_shipped or version in export.ship_dates:
            continue
        if not any(rows_of_release(column, version).any() for column in columns):
            known = _releases_in(affected)
            raise DataError(
                f"No bug has the version {quoted(version)}.{suggestion(version, known)} "
                f"The releases are: {listed(known, 60) or 'none'}."
            )


def release_of(version: str) -> str:
    """Return the release that a version belongs to, such as "3.4" for "3.4.2". A plain name stands for itself."""
    return (line_of(version) or version).removesuffix(".*")


def _releases_in(column: Field) -> list[str]:
    """Return the releases that a column of versions names, lowest first."""
    versions = sorted((value for value in column.values if value), key=version_order)
    return list(dict.fromkeys(map(release_of, versions)))


def by_line(stated: ShipDates) -> dict[str, date]:
    """Return the day on which each release line, such as 3.4, first shipped, given the dates of single versions.

    A date that would be out of order is left out.
    """
    lines: dict[str, date] = {}
    for version in sorted(stated, key=stated.__getitem__):
        line = release_of(version)
        # The date of 3.4.2, or of 3.4-beta, says nothing of when 3.4 first shipped.
        if _is_patch(version) or _is_preview(version) or line in lines:
            continue
        if not _out_of_order({**lines, line: stated[version]}):
            lines[line] = stated[version]
    return lines


def _is_patch(version: str) -> bool:
    """Return whether any number after the first two is above 0, as in 3.4.2."""
    _, number = name_and_number(version)
    return any(int(part) > 0 for part in number.split(".")[2:])


def _is_preview(version: str) -> bool:
    """Return whether a version comes before its release, as a beta or a release candidate does."""
    is_final = version_order(version)[3]
    return not is_final


def from_last_fixes(export: Export) -> dict[str, date]:
    """Return a guess at the last releases' ship dates: the day by which nearly all of the fixes of each were made."""
    fix_versions = export.fix_versions
    if fix_versions is None or "version" not in export.roles:
        return {}
    is_dated = ~np.isnat(export.resolved)
    numbered = [version for version in fix_versions.values if version and line_of(version)]
    days = {}
    for version, count in fix_versions.counts(numbered, is_dated).items():
        if count < _FEWEST_FIXES:
            continue
        fixes = np.sort(export.resolved[fix_versions.matches([version]) & is_dated])
        nearly_all_fixed = fixes[int(_SHARE_FIXED * (count - 1))]
        if nearly_all_fixed < export.created[-1] - _SETTLED:
            days[version] = nearly_all_fixed.item().date()
    affected = version_column(export)
    with_bugs = [(line, day) for line, day in by_line(days).items() if rows_of_release(affected, line).any()]
    return dict(with_bugs[-_MOST_GUESSES:])


def release_in_filter(export: Export) -> str | None:
    """Return the release that the filter keeps, or None unless it names exactly one."""
    wanted = export.where.get(export.roles.get("version", ""), ())
    versions = [version for version in as_list(wanted) if version]
    lines = set()
    for version in versions:
        line = version if is_line(version) else line_of(version)
        lines.add(line_key(line or version))
    return release_of(versions[0]) if len(lines) == 1 else None
