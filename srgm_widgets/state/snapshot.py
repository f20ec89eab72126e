"""Everything that an analysis holds, as one immutable value. Pickles name this module and its classes."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, NamedTuple, TypeAlias

from ..core.decision.waivers import Waiver
from ..core.exports.bug_changes import BugChanges
from .home import Home

FORECASTER = ("model", "priors", "robust")
"""The settings that a pin keeps."""

When: TypeAlias = datetime | float
"""A date if the data have a calendar, so that it outlasts a change of clock. Otherwise a time on the clock."""


class Checkpoint(NamedTuple):
    """The analysis as it stood just before an update, and what the update then showed."""

    source: str
    end: When
    failures: int
    level: float
    """How sure the verdict and the forecast were to be."""
    terms: str = ""
    """The requirement in words; empty if there was none, and so no verdict."""
    ship: When | None = None
    ready: bool | None = None
    probability: float | None = None
    earliest: When | None = None
    forecast: tuple[float, float, float] | None = None
    """Of the failures up to the update's end: the lower limit, the median and the upper limit."""
    model: str = ""
    update_end: When | None = None
    came: int = 0
    revised: int = 0
    """The change in the number of failures before `end`, as reports were added, closed or retyped."""
    open: int | None = None
    """The bugs that were open; None if the data do not tell of fixes."""
    open_forecast: tuple[float, float, float] | None = None
    """Of `open_after`."""
    open_after: int | None = None
    fixed: int | None = None
    status: str | None = None
    """That of the verdict. Older records have only `ready`."""
    as_of: When | None = None
    """The last report or fix that the export had, which may be later than `end`."""
    changes: BugChanges | None = None
    """What the update found, key by key. None for data without keys, and in older records."""
    open_where: str = ""
    """What the limits counted, in words."""


class Acceptance(NamedTuple):
    """The user's word that a concern is known, and need not keep a yes from being green."""

    code: str
    facts: frozenset[str]
    """What had been seen. A concern about anything else is raised again."""
    day: date


class Snapshot(NamedTuple):
    """The whole state of an analysis. Undo keeps these, and a saved file holds one."""

    settings: Mapping[str, Any]
    explicit: frozenset[str]
    """The settings that the user gave. The others are defaults, or suggestions from the data."""
    pinned: Mapping[str, Any] | None = None
    history: tuple[Checkpoint, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
    vanished: tuple[str, ...] = ()
    """The keys of bugs that were open, and are missing from a later export."""
    waivers: tuple[Waiver, ...] = ()
    home: Home | None = None
    """Here so that undoing the opening of a file also leaves that file. Copies and pickles have none."""
