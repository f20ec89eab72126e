"""Everything that an analysis holds, as one immutable value. Pickles name this module and its classes."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, NamedTuple, TypeAlias

from ..core.decision.waivers import Waiver
from ..core.exports.bug_changes import BugChanges
from .home import Home

FORECASTER = ("model", "priors", "robust")
"""The settings that specify the forecaster. `Analysis.pin` keeps these."""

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
    """The terms in words. Empty if there was no verdict."""
    ship: When | None = None
    ready: bool | None = None
    probability: float | None = None
    earliest: When | None = None
    forecast: tuple[float, float, float] | None = None
    """The forecast of the failures up to `update_end`: the lower limit, the median and the upper limit."""
    model: str = ""
    update_end: When | None = None
    came: int = 0
    """The failures that the update added after `end`."""
    revised: int = 0
    """The change in the number of failures before `end`, as reports were added, closed or retyped."""
    open: int | None = None
    """The bugs that were open; None if the data do not tell of fixes."""
    open_forecast: tuple[float, float, float] | None = None
    """The forecast of `open_after`, in the same form as `forecast`."""
    open_after: int | None = None
    """The bugs that were open after the update."""
    fixed: int | None = None
    status: str | None = None
    """The verdict's status. It is None in older records, which have only `ready`."""
    as_of: When | None = None
    """The time of the export's last report or fix, which may be later than `end`."""
    changes: BugChanges | None = None
    """What the update found, key by key. None for data without keys, and in older records."""
    open_where: str = ""
    """What the limits counted, in words."""


class Acceptance(NamedTuple):
    """The user's word that a concern is known, and need not keep a yes from being green."""

    code: str
    facts: frozenset[str]
    """The concern's facts when it was accepted. It is raised again if it has any other fact."""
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
    """The analysis's file. Undoing the opening of a file restores the earlier home. Copies and pickles have None."""
