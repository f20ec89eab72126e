"""The keys of bugs: to name them, and to compare two exports of one tracker."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.table import Export, export_of
from ..failures.data import FailureData, moment_at
from ..wording.text import counted

MOST_NAMED = 8
"""How many keys one sentence lists."""
_LEEWAY = np.timedelta64(2, "D")
"""How far a report's date may move between exports, which may use another time zone or give only the day."""


class Overlap(NamedTuple):
    """How many of the earlier bugs a later export should hold, and how many of them it does hold."""

    expected: int
    found: int

    @property
    def is_small(self) -> bool:
        """Whether under half were found, so that the export must be another project's or only a part."""
        return 2 * self.found < self.expected


def names_of(export: Export, places: Array) -> tuple[str, ...]:
    """Return the key of each bug at these indices. A bug with no key is named by the time of its report."""
    keys = export.texts("id", places)
    times = np.datetime_as_string(export.created[places], "D" if export.step else "m").tolist()
    return tuple(key or f"reported {time.replace('T', ' ')}" for key, time in zip(keys, times, strict=True))


def repeated_keys(export: Export, rows: Array) -> int:
    """Count the marked rows that repeat the key of an earlier marked row. Empty keys do not count."""
    if "id" not in export.roles:
        return 0
    distinct, codes = export.columns[export.roles["id"]].cells
    per_id = np.bincount(codes[rows], minlength=len(distinct))
    return sum(int(per_id[code]) - 1 for code in np.flatnonzero(per_id > 1).tolist() if distinct[code])


def overlap(earlier: FailureData, later: FailureData) -> Overlap:
    """Count the earlier bugs that the later data have too, going by their keys. Without keys, both counts are 0.

    Many projects number their bugs from 1, so the dates of the reports must agree too.
    """
    if not (exports := _comparable(earlier, later)):
        return Overlap(0, 0)
    old, new = exports
    places = np.flatnonzero(old.kept & (old.created <= moment_at(later, later.end)))
    new_reports = _first_reports(new.texts("id"), new.created)
    old_reports = _first_reports(old.texts("id", places), old.created[places])
    old_reports.pop("", None)
    found = sum(
        key in new_reports and abs(new_reports[key] - created) <= _LEEWAY
        for key, created in old_reports.items()
    )
    return Overlap(len(old_reports), int(found))


def _first_reports(keys: list[str], created: Array) -> dict[str, np.datetime64]:
    """Return the date of each key's first row. A history of events has several, and the first is the report."""
    # Backwards, so that the first row is written last.
    return dict(zip(keys[::-1], created[::-1], strict=True))


def require_same_project(earlier: FailureData, later: FailureData) -> None:
    """Raise DataError if the later export lacks most of the earlier bugs."""
    if (shared := overlap(earlier, later)).is_small:
        raise DataError(
            f"Going by their keys, the new export has {shared.found:,} of the {counted(shared.expected, 'bug')} in "
            "use. An update needs the whole log of the same project. If this export is right, open it afresh as a "
            "data file."
        )


def vanished_keys(
    earlier: FailureData, later: FailureData, missing_before: tuple[str, ...], also_counted: Array | None
) -> tuple[str, ...]:
    """Return the keys of the bugs that were open, or missing already, and that the later export lacks.

    `also_counted` marks earlier bugs that the filter drops, but that the limits count.
    """
    if not (exports := _comparable(earlier, later)):
        return missing_before
    old, new = exports
    were_open: list[str] = []
    if old.closed is not None:
        counted_rows = old.counted if also_counted is None else old.counted | also_counted
        is_expected = old.created <= _covered_until(later)
        were_open = old.texts("id", np.flatnonzero(counted_rows & ~old.closed & is_expected))
    present = {"", *new.texts("id")}
    return tuple(key for key in dict.fromkeys([*missing_before, *were_open]) if key not in present)


def _covered_until(later: FailureData) -> np.datetime64:
    """Return the last moment at which `later` would hold a report. Counts end just before their last edge."""
    end = moment_at(later, later.end)
    return end - np.timedelta64(1, "us") if later.kind == "counts" else end


def _comparable(earlier: FailureData, later: FailureData) -> tuple[Export, Export] | None:
    """Return both exports, or None if they are one export under two filters, or lack a common column of keys."""
    if earlier.bugs is None or later.bugs is None:
        return None
    old, new = export_of(earlier.bugs), export_of(later.bugs)
    has_keys = "id" in old.roles and old.roles["id"] == new.roles.get("id")
    is_same_export = old.created is new.created  # A filter shares the rows, and does not copy them.
    return (old, new) if has_keys and not is_same_export else None
