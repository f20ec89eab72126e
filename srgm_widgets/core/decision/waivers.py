"""Waivers: open bugs that somebody has agreed to ship with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.errors import DataError
from ..bugs.fields import key_of, unknown_among
from ..bugs.filters import Filter, as_list, cell_text
from ..bugs.table import Export
from ..concerns.concern import Concern
from ..exports.keys import MOST_NAMED
from ..releases.ship_dates import release_of
from ..time.today import today
from ..wording.text import counted, listed, quoted


class Waiver(NamedTuple):
    """Who agreed to ship with an open bug, when and why. Made by `Analysis.waive`."""

    key: str
    reason: str
    by: str
    day: date
    severity: str
    """The bug's severity on that day. The waiver lapses if the bug becomes more severe."""
    releases: tuple[str, ...]
    """The releases that the filter and `open_where` named. The waiver lapses if any of them is no longer named."""


def new_waiver(export: Export | None, open_where: Filter | None, key: object, reason: str, by: str) -> Waiver:
    """Return a waiver dated today. Raises ValueError unless the bug is open, and there is a reason and a name."""
    if export is None or export.closed is None or "id" not in export.roles:
        raise DataError(
            "Only a bug with a key and a status can be waived. Open a tracker's export that has both."
        )
    rows = rows_of_key(export, cell_text(key))
    if not rows.any():
        example = export.texts("id", np.array([-1]))[0]
        raise DataError(f"There is no bug {quoted(key)}. The export's keys look like {quoted(example)}.")
    places = np.flatnonzero(rows & ~export.closed)
    if not places.size:
        raise DataError(f"The bug {quoted(key)} is closed, so there is nothing to waive.")
    for needed, given in (("a reason", reason), ("the name of the person who agreed to it", by)):
        if not isinstance(given, str) or not given.strip():
            raise ValueError(f"A waiver needs {needed}.")
    spelling = export.texts("id", places)[0]
    # A key may have several rows. The lowest rank is the most severe.
    severity = min(export.texts("severity", places), key=export.scale.rank)
    return Waiver(spelling, reason.strip(), by.strip(), today(), severity, _releases(export, open_where))


def rows_of_key(export: Export, key: str) -> Array:
    """Mark the rows of the bug with this key, whatever its letter case."""
    if "id" not in export.roles or not key:
        return np.zeros(export.created.size, dtype=bool)
    return export.columns[export.roles["id"]].matches_exactly(key)


class WaivedBugs:
    """The waivers of the bugs that are still open, split into those that hold and those that have lapsed."""

    def __init__(self, export: Export, open_where: Filter, waivers: Iterable[Waiver]) -> None:
        assert export.closed is not None
        self.rows = np.zeros(export.created.size, dtype=bool)
        """Marks the open bugs whose waiver holds."""
        self.holding: list[Waiver] = []
        self.lapsed: dict[Waiver, str] = {}
        """Each waiver that has lapsed, with a phrase that says why."""
        releases = _releases(export, open_where)
        for waiver in waivers:
            places = np.flatnonzero(rows_of_key(export, waiver.key) & ~export.closed)
            if not places.size:
                continue
            if change := _change_since(waiver, export, places, releases):
                self.lapsed[waiver] = change
            else:
                self.rows[places] = True
                self.holding.append(waiver)

    def concerns(self, of_interest: Iterable[str]) -> Iterator[Concern]:
        """Yield a concern about the lapsed waivers among the bugs with these keys."""
        keys = set(of_interest)
        lapsed = {waiver.key: change for waiver, change in self.lapsed.items() if waiver.key in keys}
        if not lapsed:
            return
        changes = tuple(f"{key} ({change})" for key, change in lapsed.items())
        holds = "holds, so its bug counts" if len(lapsed) == 1 else "hold, so their bugs count"
        yield Concern(
            "lapsed-waiver",
            f"{counted(len(lapsed), 'waiver')} no longer {holds} again: {listed(changes, MOST_NAMED)}.",
            "Waive the bug again, or take the waiver back.",
            facts=changes,
            bugs=tuple(lapsed),
        )


def _change_since(waiver: Waiver, export: Export, places: Array, releases: tuple[str, ...]) -> str:
    """Return why a waiver has lapsed, as a phrase, or "" if it holds.

    It lapses if one of its releases is no longer named, or if the bug's severity is now higher or has no known rank.
    """
    if left_behind := unknown_among(waiver.releases, releases):
        return f"waived for {listed(left_behind)}"
    scale = export.scale
    for severity in export.texts("severity", places):
        is_same = key_of(severity) == key_of(waiver.severity)
        is_no_worse = scale.is_ranked(severity) and scale.rank(severity) >= scale.rank(waiver.severity)
        if not (is_same or is_no_worse):
            return f"was {waiver.severity or 'not graded'}, now {severity or 'not graded'}"
    return ""


def _releases(export: Export, open_where: Filter | None) -> tuple[str, ...]:
    """Return the releases that the analysis is about. A version stands for its line, as 8.0.1 does for 8.0."""
    versions = list(as_list(export.where.get(export.roles.get("version", ""), ())))
    for wanted in (open_where or {}).values():
        versions += as_list(wanted)
    return tuple(dict.fromkeys(release_of(version) for version in versions if version))
