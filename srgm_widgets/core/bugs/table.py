"""One row for each bug of an export."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError
from ..base.frames import DataFrame, frame
from ..base.immutable import FrozenDict, Immutable
from ..wording.text import Tabular, counted, folded, listed, quoted
from .fields import Field, field_of
from .filters import Filter
from .links import column_of_links
from .meanings import Meanings
from .severities import Scale
from .versions import FIX_VERSION

ROLES = ("id", "title", "created", "resolved", "status", "type", "severity", "component", "version")
NO_FAILURES = {"duplicates": "duplicates", "rejected": "rejected reports"}
"""The kinds of `Suspects` that are not real failures, each with its name in a sentence."""
_SHOWN_ROWS = 5


class Suspects(NamedTuple):
    """The values of a column that mark rows which may not be failures, such as "Duplicate"."""

    kind: str
    """One of "other work", "other types", "passes", "rejected" and "duplicates"."""
    column: str
    values: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Export:
    """Every dated row of an export, whether or not the filter keeps it, in order of creation."""

    created: Array
    resolved: Array
    """NaT for a bug that is open, or closed with no date."""
    closed: Array | None
    """None if the export does not say."""
    columns: Mapping[str, Field]
    roles: Mapping[str, str]
    """The column of each role that is known."""
    zoned: bool = False
    """Whether the dates had time zones, and are now in UTC."""
    step: str | None = None
    """If the reports are known only by day or by month, "D" or "M"."""
    suspects: tuple[Suspects, ...] = ()
    outcomes: tuple[str, ...] = ()
    """The columns that change when a bug is fixed, such as its status, resolution and date of fixing."""
    from_labels: tuple[str, ...] = ()
    """The roles that were read from the bugs' labels. Each has a column that is named after the role."""
    where: Filter = field(default_factory=dict)
    matches: Mapping[str, Array] = field(default_factory=dict)
    """For each filtered column, a mask of the rows that meet its conditions. It stays when a rewind empties cells."""
    omit: Filter = field(default_factory=dict)
    meanings: Meanings = field(default_factory=Meanings)
    dates_set_aside: Array | None = None
    """The dates of fixing of bugs that count as open. A date is used again if the user sets its status as closed."""
    disputed: Array | None = None
    """Marks the bugs that count as open because their status, resolution and date of fixing disagree."""
    ship_dates: Mapping[str, date] = field(default_factory=dict)
    """The ship dates that the export itself gives, by line of versions."""

    def __post_init__(self) -> None:
        for rows in (*self._by_row().values(), *self.matches.values()):
            rows.flags.writeable = False
        for name in ("columns", "roles", "where", "matches", "omit", "ship_dates"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Export, tuple(getattr(self, part.name) for part in fields(self))

    def _by_row(self) -> dict[str, Any]:
        """Return the arrays that have an entry for each row, by name."""
        names = ("created", "resolved", "closed", "dates_set_aside", "disputed")
        return {name: rows for name in names if (rows := getattr(self, name)) is not None}

    @property
    def fix_dates(self) -> Array:
        """The date of fixing that the export gives for each bug, whether or not the bug counts as closed."""
        return self.resolved if self.dates_set_aside is None else np.fmin(self.resolved, self.dates_set_aside)

    @property
    def disputed_rows(self) -> Array:
        """The mask `disputed` or, if that is None, a mask that marks no row."""
        return np.zeros(self.created.size, dtype=bool) if self.disputed is None else self.disputed

    @cached_property
    def statuses(self) -> dict[str, str]:
        """Each status as "open" or "closed", the commonest first. A status is closed if most of its bugs are."""
        if "status" not in self.roles:
            return {}
        column = self.columns[self.roles["status"]]
        totals = column.counts(filter(None, column.values))
        closed = dict.fromkeys(totals, 0) if self.closed is None else column.counts(totals, self.closed)
        commonest = sorted(totals, key=lambda status: -totals[status])
        return {status: "closed" if 2 * closed[status] > totals[status] else "open" for status in commonest}

    @property
    def fix_versions(self) -> Field | None:
        """The column of the release in which each bug was fixed, if there is one."""
        return next((self.columns[name] for name in self.planning_columns), None)

    @property
    def planning_columns(self) -> list[str]:
        """The names of the columns that assign a bug to a release, such as its fix version or its milestone."""
        names = [
            name for name in self.columns if FIX_VERSION.match(name) and name != self.roles.get("version")
        ]
        # A repeated column is one field under several names, of which the first is kept.
        first_name = {self.columns[name]: name for name in reversed(names)}
        return list(first_name.values())[::-1]

    @cached_property
    def scale(self) -> Scale:
        """The order of the severities."""
        held = self.columns[self.roles["severity"]].values if "severity" in self.roles else []
        return Scale(held, self.meanings.severities)

    @cached_property
    def kept(self) -> Array:
        """A mask of the rows that the filter keeps."""
        return self.kept_without(None)

    @cached_property
    def counted(self) -> Array:
        """A mask of the rows that a limit on one severity could count. Such a limit ignores a filter on severities."""
        return self.kept_without(self.roles.get("severity"))

    def kept_without(self, column: str | None) -> Array:
        """Mark the rows that the filter would keep without its conditions on this column."""
        others = (rows for name, rows in self.matches.items() if name != column)
        return np.logical_and.reduce([np.ones(self.created.size, dtype=bool), *others])

    def column_named(self, choice: object, given_roles: Any = ()) -> str:
        """Return the name of the column that the user means by a name or a role. Raises DataError if there is none.

        `given_roles` are the roles that the user assigned. Such a role wins over a column of the same name.
        """
        name = str(choice)
        column_with_role = self.roles.get(folded(name))
        if name in given_roles and column_with_role:
            return column_with_role
        if name and name in self.columns:
            return name
        for column in self.columns:
            if folded(column) != folded(name):
                continue
            # Pass over a column "Type" that holds a single value, if another column has the role "type".
            if column_with_role in (None, column) or len(self.columns[column].values) > 1:
                return column
        if column_with_role:
            return column_with_role
        if folded(name) in ROLES:
            problem = f"No column of these data is known to be the {folded(name)}"
        else:
            problem = f"There is no role or column {quoted(name)}"
        raise DataError(
            f"{problem}. The roles are: {', '.join(self.roles)}. The columns are: {listed([*self.columns], 40)}."
        )

    def column(self, choice: str) -> Field:
        """Return the column of this name or role."""
        return self.columns[self.column_named(choice)]

    def texts(self, role: str, places: Array | None = None) -> list[str]:
        """Return the text of a role for every row, or for the rows at `places`. An unknown role gives empty texts."""
        if role not in self.roles:
            return [""] * (self.created.size if places is None else places.size)
        column = self.columns[self.roles[role]]
        return (column if places is None else column.take(places)).texts()

    def take(self, rows: Array) -> Export:
        """Return the export with only the rows at these indices."""
        return replace(
            self,
            **{name: entries[rows] for name, entries in self._by_row().items()},
            columns={name: column.take(rows) for name, column in self.columns.items()},
            matches={name: marks[rows] for name, marks in self.matches.items()},
        )

    def before(self, moment: np.datetime64) -> Export:
        """Return the export with only the bugs reported before `moment`."""
        count = np.searchsorted(self.created, moment)
        return self if count == self.created.size else self.take(np.arange(count))

    def since(self, moment: np.datetime64) -> Export:
        """Return the export with only the bugs reported at `moment` or later."""
        return self.take(np.arange(np.searchsorted(self.created, moment), self.created.size))

    def rewound(self, moment: np.datetime64) -> Export:
        """Return the export as it stood just before `moment`: without later reports, fixes or releases."""
        known = self.before(moment)
        if known.ship_dates:
            shipped = {
                version: day for version, day in known.ship_dates.items() if np.datetime64(day) < moment
            }
            known = replace(known, ship_dates=shipped)
        return known._without_later_disputes(moment)._without_later_fixes(moment)

    def _without_later_disputes(self, moment: np.datetime64) -> Export:
        """Forget the dates set aside that lie at or after `moment`, and stop marking those bugs as disputed."""
        if self.dates_set_aside is None:
            return self
        to_come = self.dates_set_aside >= moment
        if not to_come.any():
            return self
        return replace(
            self,
            dates_set_aside=np.where(to_come, np.datetime64("NaT"), self.dates_set_aside),
            disputed=self.disputed_rows & ~to_come,
        )

    def _without_later_fixes(self, moment: np.datetime64) -> Export:
        """Open again the bugs that were fixed from `moment` on, and empty the cells that tell of those fixes."""
        to_come = self.resolved >= moment
        if self.closed is None or not to_come.any():
            return self
        status = self.roles.get("status")
        emptied = {
            name: self.columns[name].replaced(to_come, "Open" if name == status else "")
            for name in [*self.outcomes, *self.planning_columns]
        }
        open_statuses = tuple(dict.fromkeys([*self.meanings.open, "Open"]))
        return replace(
            self,
            resolved=np.where(to_come, np.datetime64("NaT"), self.resolved),
            closed=self.closed & ~to_come,
            columns={**self.columns, **emptied},
            meanings=self.meanings._replace(open=open_statuses),
        )

    def essentials(self, rewound_to: np.datetime64 | None = None, also: Iterable[str] = ()) -> Export:
        """Return the export cut down for saving or sharing: the columns in use, and those named in `also`.

        Titles and links are kept only for the bugs that are open, now or at `rewound_to`.
        """
        # The dates are held apart from the columns of text.
        used = set(self.roles.values()) - {self.roles["created"], self.roles.get("resolved")}
        used.update(map(self.column_named, [*self.matches, *also]))
        used.update(self.planning_columns)
        used.update(suspects.column for suspects in self.suspects)

        links = column_of_links(self.columns)
        only_for_open_bugs = {self.roles.get("title")}
        if links not in used:  # A column of links may also serve as the keys.
            only_for_open_bugs.add(links)
        never_listed = np.zeros(self.created.size, dtype=bool) if self.closed is None else self.closed
        if rewound_to is not None:
            was_open_then = (self.created < rewound_to) & (self.resolved >= rewound_to)
            never_listed = never_listed & ~was_open_then

        columns = {}
        for name, column in self.columns.items():
            if name in used or name == links:
                kept = column.replaced(never_listed, "") if name in only_for_open_bugs else column
                # Fetch the cells now, so that the new column keeps no reference to the whole export.
                columns[name] = field_of(kept.cells, kept.holds)
        return replace(
            self, columns=columns, outcomes=tuple(name for name in self.outcomes if name in columns)
        )


class Bugs(Immutable, Tabular):
    """The bugs behind failure data, oldest first. `len` gives their number. Made by `read`, as `data.bugs`."""

    _export: Export

    def __init__(self, export: Export) -> None:
        self._set(_export=export)

    def __len__(self) -> int:
        return int(self._export.kept.sum())

    @property
    def statuses(self) -> dict[str, str]:
        """Each status in the export, as "open" or "closed". The option `closed` of `read` sets them."""
        return dict(self._export.statuses)

    @property
    def severities(self) -> list[str]:
        """The severities, the most severe first. The option `severities` of `read` sets their order.

        Any whose place is not known come last, and the reading has an amber concern about them.
        """
        return list(self._export.scale.order)

    def to_frame(self) -> DataFrame:
        """A row for each bug, and a column for each role that is known.

        The roles are id, title, created, resolved, status, type, severity, component and version. `resolved`
        is missing for a bug that is open, or closed with no date. Several values are joined by commas.
        """
        return frame(self._by_role(np.flatnonzero(self._export.kept)))

    def _by_role(self, rows: Array) -> dict[str, Any]:
        """Return the values of the rows at these indices, for each role that is known."""
        export = self._export
        dates = {"created": export.created, "resolved": export.resolved}
        known = [role for role in ROLES if role in export.roles]
        return {role: dates[role][rows] if role in dates else export.texts(role, rows) for role in known}

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        first = self._by_role(np.flatnonzero(self._export.kept)[:_SHOWN_ROWS])
        rows = [list(map(_shown, row)) for row in zip(*first.values(), strict=True)]
        if len(self) > len(rows):
            rows.append(["…"] * len(first))
        return counted(len(self), "bug"), list(first), rows


def export_of(bugs: Bugs) -> Export:
    """Return the whole export behind `data.bugs`. `Export` is not public, so `Bugs` does not expose it."""
    return bugs._export


def same_bugs(one: Bugs, other: Bugs, also: Iterable[str] = ()) -> bool:
    """Return whether both would be saved with the same rows, ignoring titles. `also` names more columns to compare."""
    a, b = one._export, other._export
    if (a.roles, a.meanings, a.omit, a.ship_dates) != (b.roles, b.meanings, b.omit, b.ship_dates):
        return False
    same_dates = np.array_equal(a.created, b.created) and np.array_equal(
        a.resolved, b.resolved, equal_nan=True
    )
    same_marks = np.array_equal(a.kept, b.kept) and np.array_equal(np.asarray(a.closed), np.asarray(b.closed))
    if not (same_dates and same_marks):
        return False
    with_roles = [name for role, name in a.roles.items() if role not in ("title", "created", "resolved")]
    compared = {*with_roles, *a.planning_columns, *also} & a.columns.keys() & b.columns.keys()
    return all(a.columns[name].texts() == b.columns[name].texts() for name in compared)


def _shown(value: object) -> str:
    """Return a date to the minute, or a text cut to one short line."""
    if isinstance(value, np.datetime64):
        return "" if np.isnat(value) else str(value.astype("datetime64[m]")).replace("T", " ")
    # The slice removes the quotation marks.
    return quoted(value)[1:-1]
