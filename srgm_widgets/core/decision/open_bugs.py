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
from ..bugs.severities import Scale, sounds_severe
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
    """A limit on the open bugs of one severity or, if `severity` is None, on all of them."""

    most: int
    severity: str | None
    bugs: Backlog
    """The bugs that the limit counts, which leaves out the waived ones."""
    waived: int = 0

    @property
    def words(self) -> str:
        """The limit as a phrase, such as "no Blocker bug open"."""
        noun = bug_noun(self.severity)
        return f"at most {counted(self.most, noun)} open" if self.most else f"no {noun} open"


class OpenBugs:
    """The bugs that the limits count. Each backlog is built when it is first asked for.

    A waived bug is still open, so the backlogs include it. `limits`, `unwaived` and `open_of` leave it out.
    """

    def __init__(
        self, data: FailureData, open_where: Filter | None = None, unrewound: FailureData | None = None
    ) -> None:
        """Take the bugs of `open_where`, or else of the filter. `unrewound` are the data before any rewinding."""
        self.data = data
        self.open_where = open_where or {}
        self.export = _export(data)
        """The export, whose filter keeps the failures. It is None for a table of counts."""
        self.scope = in_scope(self.export, open_where, _export(unrewound)) if self.export else None
        """The same rows, with the filter that keeps the bugs for the limits."""
        self._reports = failures_in_scope(data, self.scope) if self.scope and open_where else data
        """The failures from which new bugs are forecast."""
        self.waived: WaivedBugs | None = None
        self._backlogs: dict[str | None, Backlog] = {}
        """The backlogs built so far, by severity. The key None stands for all bugs."""
        self._unwaived: dict[str | None, Backlog] = {}
        """The same backlogs without the waived bugs."""

    def waiving(self, waivers: Sequence[Waiver]) -> OpenBugs:
        """Return a copy with these waivers. It shares the original's backlogs, which waivers do not change."""
        bugs = copy(self)
        bugs.waived = WaivedBugs(self.export, self.open_where, waivers) if self.export and waivers else None
        bugs._unwaived = {}
        return bugs

    @property
    def all(self) -> Backlog:
        """The backlog of all severities together."""
        return self.of(None)

    def of(self, severity: str | None) -> Backlog:
        """Return the backlog of one severity, or of all bugs together."""
        if severity not in self._backlogs:
            rows = self.rows_of(severity) if self.scope else None
            self._backlogs[severity] = backlog_of(self._reports, rows)
        return self._backlogs[severity]

    def rows_of(self, severity: str | None) -> Array:
        """Mark the bugs of one severity, or all of them.

        For one severity, a filter on severities is ignored, since it could hide the very bugs that the limit counts.
        """
        assert self.scope
        if severity is None:
            return self.scope.kept
        return self.scope.counted & self.scope.columns[self.scope.roles["severity"]].matches([severity])

    def unwaived(self, places: Array) -> Array:
        """Return these row numbers without those of the bugs whose waiver holds."""
        return places[~self.waived.rows[places]] if self.waived else places

    def count_waived(self, severity: str | None) -> int:
        """Return the number of open bugs of one severity, or of all, whose waiver holds."""
        return int((self.waived.rows & self.rows_of(severity)).sum()) if self.waived else 0

    def open_rows(self, rows: Array | None = None) -> Array:
        """Return the row numbers of the open bugs among those that `rows` marks, most severe first and then oldest.

        By default, `rows` marks the bugs that the limits count.
        """
        assert self.scope
        assert self.scope.closed is not None
        if rows is None:
            rows = self.scope.kept
        places = np.flatnonzero(rows & ~self.scope.closed)
        column = severity_column(self.data)
        if column is None:
            return places
        # A sort key is a rank and a tie-break. A cell with several severities goes by its highest, an empty one last.
        sort_key = self.scope.scale.sort_key
        keys_of_cells = np.array(
            [min(map(sort_key, cell), default=(np.inf, np.inf)) for cell in column.items]
        )
        ranks, tie_breaks = keys_of_cells[column.cells.codes[places]].T
        return places[np.lexsort((tie_breaks, ranks))]

    @cached_property
    def highest_severity(self) -> str | None:
        """The highest severity that any bug has, or None if no severity's place in the order is known."""
        column = severity_column(self.data)
        scale = scale_of_severities(self.data)
        in_use = column.values if column else []
        return next((name for name in scale.order if name in in_use and scale.is_ranked(name)), None)

    def limits(self, max_open: MaxOpen) -> tuple[OpenLimit, ...]:
        """Return each limit of the setting `max_open`, with the bugs that it counts."""
        return tuple(
            self._limit(most, None if name == IN_ALL else name) for name, most in as_mapping(max_open).items()
        )

    def _limit(self, most: int, severity: str | None) -> OpenLimit:
        bugs = self.of(severity)
        if self.waived and severity not in self._unwaived:
            self._unwaived[severity] = without(bugs, np.flatnonzero(self.waived.rows))
        unwaived = self._unwaived.get(severity, bugs)
        return OpenLimit(most, severity, unwaived, waived=bugs.now - unwaived.now)

    def severe_levels(self, max_open: MaxOpen) -> list[str]:
        """Return the severities that count as severe: the highest in use, and all down to the lowest with a limit.

        With no limit on any severity, those that sound severe count too, such as Critical. Otherwise one closed
        blocker would hide every open Critical bug.
        """
        if self.highest_severity is None:
            return []
        scale = scale_of_severities(self.data)
        ranked = [name for name in scale.order if scale.is_ranked(name)]
        severe = [name for name in as_mapping(max_open) if scale.is_ranked(name)]
        if not severe:
            severe = [name for name in ranked if sounds_severe(name)]
        mildest_rank = max(scale.rank(name) for name in [self.highest_severity, *severe])
        return [name for name in ranked if scale.rank(name) <= mildest_rank]

    def closed_undated(self) -> tuple[str, ...]:
        """Return the keys of the bugs that were closed with no date."""
        scope = self.scope
        if scope is None:
            return ()
        return names_of(scope, np.flatnonzero(scope.kept & scope.closed & np.isnat(scope.resolved)))

    def open_of(self, severity: str | None) -> Array:
        """Return the row numbers of the open bugs of one severity, or of all, that are not waived."""
        return self.unwaived(self.open_rows(self.rows_of(severity)))


def _export(data: FailureData | None) -> Export | None:
    return None if data is None or data.bugs is None else export_of(data.bugs)


def open_by_severity(bugs: OpenBugs) -> dict[str, int]:
    """Count the open bugs of each severity that has any, most severe first. Those without one are under ""."""
    column = severity_column(bugs.data)
    if column is None:
        return {}
    counts = column.counts([*severities(bugs.data), ""], bugs.open_rows())
    return {severity: count for severity, count in counts.items() if count}


def as_mapping(max_open: MaxOpen) -> dict[str, int]:
    """Return the limits by severity, with any limit on all bugs under `IN_ALL`."""
    return {IN_ALL: max_open} if isinstance(max_open, int) else dict(max_open or {})


def bug_noun(severity: str | None) -> str:
    """Return a noun such as "Blocker bug" or "severity 1 bug"."""
    if severity is None:
        return "bug"
    return f"severity {severity} bug" if severity[:1].isdigit() else f"{severity} bug"


def are_open(count: int, severity: str | None = None) -> str:
    """Return a sentence such as "7 Blocker bugs are open", without its full stop."""
    noun = bug_noun(severity)
    if not count:
        return f"No {noun} is open"
    are = "is" if count == 1 else "are"
    return f"{counted(count, noun)} {are} open"


def severity_column(data: FailureData) -> Field | None:
    export = _export(data)
    return export.columns[export.roles["severity"]] if export and "severity" in export.roles else None


def severities(data: FailureData) -> list[str]:
    """Return the severities of the whole export and any that the user has declared, most severe first.

    A value that has no place in the order, such as "None", comes last.
    """
    column = severity_column(data)
    values = column.values if column else []
    in_use = [value for value in values if value]
    return list(dict.fromkeys([*scale_of_severities(data).order, *in_use]))


def scale_of_severities(data: FailureData) -> Scale:
    """Return the order of the data's severities. It is empty for a table of counts."""
    return Scale([]) if data.bugs is None else export_of(data.bugs).scale


def checked_limits(max_open: MaxOpen, data: FailureData, in_force: MaxOpen = None) -> MaxOpen:
    """Return the limits with each severity as the export spells it, most severe first, or raise DataError.

    A severity that already has a limit `in_force` need not occur in this export.
    """
    if max_open is None:
        return None
    if not has_backlog(data):
        for concern in concerns_of(data.reading):
            if concern.code in ("unknown-backlog", "unknown-columns"):
                raise DataError(Message("No limit can be set on the open bugs. ", concern.text))
        raise DataError(
            "These data do not say which bugs are open, so no limit can be set on them. Export the status and the "
            "date of resolving too, or add a column of fixed bugs to a table of counts."
        )
    limits = as_mapping(max_open)
    in_all = {IN_ALL: limits.pop(IN_ALL)} if IN_ALL in limits else {}
    if not limits:
        return in_all[IN_ALL]
    return _checked_by_severity(limits, data, in_force) | in_all


def _checked_by_severity(max_open: Mapping[str, int], data: FailureData, in_force: MaxOpen) -> dict[str, int]:
    """Check and order limits that are all by severity. Of two limits on one severity, the stricter holds."""
    if not severities(data):
        raise DataError(
            "These data have no severities. Give one number for all open bugs, or give a column that role."
        )
    known = {key_of(name): name for name in (*as_mapping(in_force), *severities(data))}
    limits: dict[str, int] = {}
    for name, most in max_open.items():
        spelling = known.get(key_of(name))
        if spelling is None:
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
