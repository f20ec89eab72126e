"""The open bugs of a release, in all and by severity, and the limits that can be set on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from ..backlog.backlog import Backlog, backlog_of, has_backlog, without
from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.fields import Field, key_of, suggestion
from ..bugs.filters import Filter
from ..bugs.severities import Scale, sounds_grave
from ..bugs.table import Export, export_of
from ..exports.keys import names_of
from ..exports.open_scope import failures_in_scope, in_scope
from ..failures.data import FailureData
from ..failures.reading import concerns_of
from ..wording.messages import Message, Option
from ..wording.text import counted, listed, quoted
from .waivers import WaivedBugs, Waiver

MaxOpen: TypeAlias = int | Mapping[str, int] | None
IN_ALL = "*"
"""Among limits by severity, the key of the limit on all bugs together."""


class OpenLimit(NamedTuple):
    most: int
    severity: str | None
    bugs: Backlog
    """Those that it counts, which are not the waived ones."""
    waived: int = 0

    @property
    def words(self) -> str:
        noun = bug_noun(self.severity)
        return f"at most {counted(self.most, noun)} open" if self.most else f"no {noun} open"


class OpenBugs:
    """The bugs that the limits are about. Each backlog is built when it is first asked for.

    A waived bug is still open, so only `limits` and `unwaived` leave it out.
    """

    def __init__(
        self, data: FailureData, open_where: Filter | None = None, unrewound: FailureData | None = None
    ) -> None:
        self.data, self.open_where = data, open_where or {}
        self.export = _export(data)
        """Its filter keeps the failures."""
        self.scope = self.export and in_scope(self.export, open_where, _export(unrewound))
        """The same rows, with the filter that keeps the bugs for the limits."""
        self._reports = failures_in_scope(data, self.scope) if self.scope and open_where else data
        self.waived: WaivedBugs | None = None
        self._backlogs: dict[str | None, Backlog] = {}
        self._unwaived: dict[str | None, Backlog] = {}

    def waiving(self, waivers: Sequence[Waiver]) -> OpenBugs:
        """Return the same bugs under these waivers. The two share their backlogs, which waivers do not change."""
        found = copy(self)
        found.waived = WaivedBugs(self.export, self.open_where, waivers) if self.export and waivers else None
        found._unwaived = {}
        return found

    @property
    def all(self) -> Backlog:
        return self.of(None)

    def of(self, severity: str | None) -> Backlog:
        """Return the backlog of one severity, or of all bugs together."""
        if severity not in self._backlogs:
            self._backlogs[severity] = backlog_of(
                self._reports, self.rows_of(severity) if self.scope else None
            )
        return self._backlogs[severity]

    def rows_of(self, severity: str | None) -> Array:
        """Mark the bugs of one severity, or all of them.

        For one severity, a filter on severities is passed over, or it could hide the very bugs that a limit is about.
        """
        assert self.scope
        if severity is None:
            return self.scope.kept
        return self.scope.counted & self.scope.columns[self.scope.roles["severity"]].matches([severity])

    def unwaived(self, places: Array) -> Array:
        return places[~self.waived.rows[places]] if self.waived else places

    def count_waived(self, severity: str | None) -> int:
        return int((self.waived.rows & self.rows_of(severity)).sum()) if self.waived else 0

    def open_rows(self, rows: Array | None = None) -> Array:
        """The places of those marked `rows`, by default the ones kept, that are open: gravest and oldest first."""
        assert self.scope
        assert self.scope.closed is not None
        places = np.flatnonzero((self.scope.kept if rows is None else rows) & ~self.scope.closed)
        if (column := severity_column(self.data)) is None:
            return places
        key = self.scope.scale.sort_key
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
            self._limit(most, None if name == IN_ALL else name) for name, most in as_mapping(max_open).items()
        )

    def _limit(self, most: int, severity: str | None) -> OpenLimit:
        bugs = self.of(severity)
        if self.waived and severity not in self._unwaived:
            self._unwaived[severity] = without(bugs, np.flatnonzero(self.waived.rows))
        rest = self._unwaived.get(severity, bugs)
        return OpenLimit(most, severity, rest, bugs.now - rest.now)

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

    def closed_undated(self) -> tuple[str, ...]:
        """Return the keys of the bugs that were closed with no date."""
        scope = self.scope
        if scope is None:
            return ()
        return names_of(scope, np.flatnonzero(scope.kept & scope.closed & np.isnat(scope.resolved)))

    def open_of(self, severity: str | None) -> Array:
        """Return the places of the open bugs of one severity, or of all, that are not waived."""
        return self.unwaived(self.open_rows(self.rows_of(severity)))


def _export(data: FailureData | None) -> Export | None:
    return None if data is None or data.bugs is None else export_of(data.bugs)


def open_by_severity(found: OpenBugs) -> dict[str, int]:
    """Return the open bugs of each severity that has any, gravest first. Those without one are under ""."""
    if (column := severity_column(found.data)) is None:
        return {}
    counts = column.counts([*severities(found.data), ""], found.open_rows())
    return {severity: count for severity, count in counts.items() if count}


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
    export = _export(data)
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
