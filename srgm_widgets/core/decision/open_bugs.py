"""The open bugs of a release, in all and by severity, and the limits that can be set on them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ..backlog.backlog import Backlog, backlog, backlog_of, has_backlog
from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.fields import Field, key_of, suggestion
from ..bugs.severities import Scale, sounds_grave
from ..bugs.table import Export, export_of
from ..failures.data import FailureData
from ..failures.reading import concerns_of
from ..wording.messages import Message, Option
from ..wording.text import counted, listed, quoted

MaxOpen: TypeAlias = int | Mapping[str, int] | None
IN_ALL = "*"
"""Among limits by severity, the key of the limit on all bugs together."""


class OpenLimit(NamedTuple):
    most: int
    severity: str | None
    bugs: Backlog

    @property
    def words(self) -> str:
        noun = bug_noun(self.severity)
        return f"at most {counted(self.most, noun)} open" if self.most else f"no {noun} open"


class OpenBugs:
    """Each backlog is built when it is first asked for."""

    def __init__(self, data: FailureData) -> None:
        self.data, self._by_severity = data, dict[str, Backlog]()
        self.export: Export | None = None if data.bugs is None else export_of(data.bugs)

    @cached_property
    def all(self) -> Backlog:
        return backlog(self.data)

    def of(self, severity: str | None) -> Backlog:
        if severity is None:
            return self.all
        if severity not in self._by_severity:
            self._by_severity[severity] = backlog_of(self.data, self.rows_of(severity))
        return self._by_severity[severity]

    def rows_of(self, severity: str) -> Array:
        """A filter on the severity is passed over, or it could hide the very bugs that a limit is about."""
        assert self.export
        name = self.export.roles["severity"]
        return self.export.kept_without(name) & self.export.columns[name].matches([severity])

    def open_rows(self, rows: Array | None = None) -> Array:
        """The places of those marked `rows`, by default the ones kept, that are open: gravest and oldest first."""
        assert self.export
        assert self.export.closed is not None
        places = np.flatnonzero((self.export.kept if rows is None else rows) & ~self.export.closed)
        if (column := severity_column(self.data)) is None:
            return places
        key = self.export.scale.sort_key
        ranks = np.array([min(map(key, cell), default=(np.inf, np.inf)) for cell in column.items])
        number, word = ranks[column.cells.codes[places]].T
        return places[np.lexsort((word, number))]

    @cached_property
    def gravest(self) -> str | None:
        """The gravest severity that a bug has. None if no severity's place in the order is known."""
        column, scale = severity_column(self.data), scale_of_severities(self.data)
        held = column.values if column else []
        return next((name for name in scale.order if name in held and scale.is_ranked(name)), None)

    def limits(self, max_open: MaxOpen) -> tuple[OpenLimit, ...]:
        return tuple(
            OpenLimit(most, None, self.all) if name == IN_ALL else OpenLimit(most, name, self.of(name))
            for name, most in as_mapping(max_open).items()
        )

    def grave(self, max_open: MaxOpen) -> list[str]:
        """Return the gravest severity, and all that are as grave as one with a limit.

        With no limit on any severity, Critical is grave too, or one closed blocker would hide every such bug.
        """
        if self.gravest is None:
            return []
        scale = scale_of_severities(self.data)
        ranked = list(filter(scale.is_ranked, scale.order))
        limited = list(filter(scale.is_ranked, as_mapping(max_open))) or filter(sounds_grave, ranked)
        mildest = max(map(scale.rank, [self.gravest, *limited]))
        return [name for name in ranked if scale.rank(name) <= mildest]

    def closed_undated(self) -> int:
        export = self.export
        return int((export.kept & export.closed & np.isnat(export.resolved)).sum()) if export else 0

    def open_of(self, severity: str) -> Array:
        """Return the places of the open bugs of one severity."""
        return self.open_rows(self.rows_of(severity))


def as_mapping(max_open: MaxOpen) -> dict[str, int]:
    """Return the limits by severity, with any limit on all bugs under `IN_ALL`."""
    return {IN_ALL: max_open} if isinstance(max_open, int) else dict(max_open or {})


def bug_noun(severity: str | None) -> str:
    """Such as "Blocker bug", or "severity 1 bug"."""
    return "bug" if severity is None else f"{'severity ' * severity[:1].isdigit()}{severity} bug"


def are_open(count: int, severity: str | None = None) -> str:
    """Such as "7 Blocker bugs are open"."""
    noun = bug_noun(severity)
    return f"{counted(count, noun)} {'is' if count == 1 else 'are'} open" if count else f"No {noun} is open"


def severity_column(data: FailureData) -> Field | None:
    export = None if data.bugs is None else export_of(data.bugs)
    return export.columns[export.roles["severity"]] if export and "severity" in export.roles else None


def severities(data: FailureData) -> list[str]:
    """Return those of the whole export and any that the user has declared, gravest first. "None" comes last."""
    column = severity_column(data)
    held = filter(None, column.values) if column else []
    return list(dict.fromkeys([*scale_of_severities(data).order, *held]))


def scale_of_severities(data: FailureData) -> Scale:
    return Scale([]) if data.bugs is None else export_of(data.bugs).scale


def checked_limits(max_open: MaxOpen, data: FailureData, in_force: MaxOpen = None) -> MaxOpen:
    """With each severity as the export spells it, gravest first. One `in_force` need not occur this week."""
    if max_open is None:
        return None
    if not has_backlog(data):
        for concern in concerns_of(data.reading):
            if concern.code in ("unknown-backlog", "unknown-columns"):
                raise DataError(Message("No limit can be set on the open bugs. ", concern.text))
        raise DataError(
            "These data do not say which bugs are open, so no limit can be set on them. Export the status and the "
            "date of resolving too, or add a column of fixed bugs to a sheet of counts."
        )
    limits = as_mapping(max_open)
    in_all = {IN_ALL: limits.pop(IN_ALL)} if IN_ALL in limits else {}
    return _by_severity(limits, data, in_force) | in_all if limits else in_all[IN_ALL]


def _by_severity(max_open: Mapping[str, int], data: FailureData, in_force: MaxOpen) -> dict[str, int]:
    if not severities(data):
        raise DataError(
            "These data have no severities. Give one number for all open bugs, or give a column that role."
        )
    known = {key_of(name): name for name in (*as_mapping(in_force), *severities(data))}
    limits: dict[str, int] = {}
    for name, most in max_open.items():
        if (spelling := known.get(key_of(name))) is None:
            raise DataError(
                Message(
                    f"There is no severity {quoted(name)}.{suggestion(name, severities(data))} The severities are: "
                    f"{listed(severities(data), 20)}. For one that no bug has yet, add it to ",
                    Option("severities"),
                    ".",
                )
            )
        limits[spelling] = min(most, limits.get(spelling, most))
    return {name: limits[name] for name in sorted(limits, key=scale_of_severities(data).sort_key)}
