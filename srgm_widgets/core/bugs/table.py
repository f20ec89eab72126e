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
"""The kinds of `Suspects` that are no failures of their own, each with its name in a sentence."""
_SHOWN_ROWS = 5


class Suspects(NamedTuple):
    """The values of a column that mark rows which may be no failures."""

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
    """The columns that tell of a bug's fix."""
    from_labels: tuple[str, ...] = ()
    """The roles that were read from labels. Each has a column of its own name."""
    where: Filter = field(default_factory=dict)
    matches: Mapping[str, Array] = field(default_factory=dict)
    """For each filtered column, the rows that meet its conditions. A rewind changes cells, but not this."""
    omit: Filter = field(default_factory=dict)
    meanings: Meanings = field(default_factory=Meanings)
    dates_set_aside: Array | None = None
    """The dates of fixing that open bugs have, which count again if their status is set to closed."""
    disputed: Array | None = None
    """Marks the bugs that count as open because their status, resolution and date of fixing disagree."""
    ship_dates: Mapping[str, date] = field(default_factory=dict)
    """Those that the export states, by line of versions."""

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
        return np.zeros(self.created.size, dtype=bool) if self.disputed is None else self.disputed

    @cached_property
    def statuses(self) -> dict[str, str]:
        """Each status as "open" or "closed", the commonest first. Single bugs may be disputed, so most decide."""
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
        others = (name for name in self.columns if name != self.roles.get("version"))
        # A repeated column is one field under several names.
        by_field = {self.columns[name]: name for name in reversed([*filter(FIX_VERSION.match, others)])}
        return [*by_field.values()][::-1]

    @cached_property
    def scale(self) -> Scale:
        held = self.columns[self.roles["severity"]].values if "severity" in self.roles else []
        return Scale(held, self.meanings.severities)

    @cached_property
    def kept(self) -> Array:
        return self.kept_without(None)

    @cached_property
    def counted(self) -> Array:
        """The rows that a limit on some severity would count, which it does whatever the filter on severities."""
        return self.kept_without(self.roles.get("severity"))

    def kept_without(self, column: str | None) -> Array:
        """The rows that the conditions on the other columns keep."""
        others = (rows for name, rows in self.matches.items() if name != column)
        return np.logical_and.reduce([np.ones(self.created.size, dtype=bool), *others])

    def column_named(self, choice: object, given_roles: Any = ()) -> str:
        """A name means a column before a role, unless the user gave that role or the column has only one value."""
        name = str(choice)
        role = self.roles.get(folded(name))
        alike = (
            column
            for column in self.columns
            if folded(column) == folded(name)
            and (role in (None, column) or len(self.columns[column].values) > 1)
        )
        if found := (name in given_roles and role) or (name in self.columns and name) or next(alike, role):
            return found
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
        """Return each row's text in a role, or that of the rows at these places. Without that role they are empty."""
        if role not in self.roles:
            return [""] * (self.created.size if places is None else places.size)
        column = self.columns[self.roles[role]]
        return (column if places is None else column.take(places)).texts()

    def take(self, rows: Array) -> Export:
        return replace(
            self,
            **{name: entries[rows] for name, entries in self._by_row().items()},
            columns={name: column.take(rows) for name, column in self.columns.items()},
            matches={name: marks[rows] for name, marks in self.matches.items()},
        )

    def before(self, moment: np.datetime64) -> Export:
        count = np.searchsorted(self.created, moment)
        return self if count == self.created.size else self.take(np.arange(count))

    def since(self, moment: np.datetime64) -> Export:
        return self.take(np.arange(np.searchsorted(self.created, moment), self.created.size))

    def rewound(self, moment: np.datetime64) -> Export:
        """As it stood just before `moment`: without later reports, and with later fixes still to come."""
        known = self.before(moment)
        if known.ship_dates:
            shipped = {
                version: day for version, day in known.ship_dates.items() if np.datetime64(day) < moment
            }
            known = replace(known, ship_dates=shipped)
        if known.dates_set_aside is not None and (to_come := known.dates_set_aside >= moment).any():
            known = replace(
                known,
                dates_set_aside=np.where(to_come, np.datetime64("NaT"), known.dates_set_aside),
                disputed=known.disputed_rows & ~to_come,
            )
        if known.closed is None or not (later := known.resolved >= moment).any():
            return known
        status = known.roles.get("status")
        hidden = {
            name: known.columns[name].replaced(later, "Open" if name == status else "")
            for name in [*known.outcomes, *known.planning_columns]
        }
        return replace(
            known,
            resolved=np.where(later, np.datetime64("NaT"), known.resolved),
            closed=known.closed & ~later,
            columns={**known.columns, **hidden},
            meanings=known.meanings._replace(open=tuple(dict.fromkeys([*known.meanings.open, "Open"]))),
        )

    def essentials(self, rewound_to: np.datetime64 | None = None, also: Iterable[str] = ()) -> Export:
        """Return what may be handed on: the columns in use, and those named in `also`.

        Titles and links are kept only for the bugs that are open, now or at `rewound_to`.
        """
        links = column_of_links(self.columns)
        dates = {self.roles["created"], self.roles.get("resolved")}
        used = {*self.roles.values()} - dates | {
            *map(self.column_named, [*self.matches, *also]),
            *self.planning_columns,
            *(marks.column for marks in self.suspects),
        }
        unsaid = np.zeros(self.created.size, dtype=bool) if self.closed is None else self.closed
        if rewound_to is not None:
            unsaid = unsaid & ~((self.created < rewound_to) & (self.resolved >= rewound_to))
        only_if_open = {self.roles.get("title"), None if links in used else links}
        columns = {
            name: column.replaced(unsaid, "") if name in only_if_open else column
            for name, column in self.columns.items()
            if name in used or name == links
        }
        columns = {name: field_of(column.cells, column.holds) for name, column in columns.items()}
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
        """The severities, gravest first. The option `severities` of `read` sets their order.

        Any whose place is not known come last, and the reading has a doubt about them.
        """
        return list(self._export.scale.order)

    def to_frame(self) -> DataFrame:
        """A row for each bug, and a column for each role that is known.

        The roles are id, title, created, resolved, status, type, severity, component and version. `resolved`
        is missing for a bug that is open, or closed with no date. Several values are joined by commas.
        """
        return frame(self._by_role(np.flatnonzero(self._export.kept)))

    def _by_role(self, rows: Array) -> dict[str, Any]:
        export = self._export
        dates = {"created": export.created, "resolved": export.resolved}
        return {
            role: dates[role][rows]
            if role in dates
            else export.columns[export.roles[role]].take(rows).texts()
            for role in ROLES
            if role in export.roles
        }

    def as_table(self) -> tuple[str, list[str], list[list[str]]]:
        first = self._by_role(np.flatnonzero(self._export.kept)[:_SHOWN_ROWS])
        rows = [list(map(_shown, row)) for row in zip(*first.values(), strict=True)]
        return counted(len(self), "bug"), list(first), rows + [["…"] * len(first)] * (len(self) > len(rows))


def export_of(bugs: Bugs) -> Export:
    return bugs._export


def same_bugs(one: Bugs, other: Bugs, also: Iterable[str] = ()) -> bool:
    """Whether a saved file would hold the same rows for both, with the columns in `also`. Titles do not count."""
    a, b = one._export, other._export
    of_roles = [name for role, name in a.roles.items() if role not in ("title", "created", "resolved")]
    compared = {*of_roles, *a.planning_columns, *also} & a.columns.keys() & b.columns.keys()
    return (
        (a.roles, a.meanings, a.omit, a.ship_dates) == (b.roles, b.meanings, b.omit, b.ship_dates)
        and all(
            np.array_equal(x, y, equal_nan=True)
            for x, y in ((a.created, b.created), (a.resolved, b.resolved))
        )
        and np.array_equal(a.kept, b.kept)
        and np.array_equal(np.asarray(a.closed), np.asarray(b.closed))
        and all(a.columns[name].texts() == b.columns[name].texts() for name in compared)
    )


def _shown(value: object) -> str:
    if isinstance(value, np.datetime64):
        return "" if np.isnat(value) else str(value.astype("datetime64[m]")).replace("T", " ")
    return quoted(value)[1:-1]
