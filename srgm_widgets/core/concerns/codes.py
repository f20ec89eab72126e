"""The one table that says what each concern does. Scripts and saved files use these codes, so none may change."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from ..base.errors import (
    ImproperPosteriorWarning,
    LullWarning,
    PoorFitWarning,
    PriorConflictWarning,
    ReliabilityWarning,
)

Effect: TypeAlias = Literal["note", "amber", "no"]
Status: TypeAlias = Literal["yes", "amber", "no"]


class Code(NamedTuple):
    """What a concern with a given code does."""

    effect: Effect
    """The effect on a verdict: "note" only informs, "amber" keeps a yes from being green, and "no" rules out a yes."""
    withholds: Literal["", "date", "forecast"] = ""
    """What may not be given while the concern stands. Without a forecast there is no date either."""
    escalates: str = ""
    """The milder code for the same event. If both are raised, they merge: the milder one's text under this code."""
    of_reading: bool = False
    """Whether the concern is about how a file was read."""
    accepted_for: Literal["these facts", "this log", "two weeks"] = "these facts"
    """How long an acceptance holds. An acceptance for "this log" outlasts updates and changes of filter."""
    warning: type[ReliabilityWarning] = ReliabilityWarning
    """The warning class that functions such as `posterior` use to issue the concern."""


CODES = {
    # How the file was read
    "assumption": Code("note", of_reading=True),
    "rival-column": Code("amber", of_reading=True, accepted_for="this log"),
    "later-date": Code("amber", of_reading=True, accepted_for="this log"),
    "backlog-column": Code("amber", of_reading=True, accepted_for="this log"),
    "running-total": Code("amber", of_reading=True, accepted_for="this log"),
    "rows-of-fixes": Code("amber", of_reading=True, accepted_for="this log"),
    "partial-export": Code("amber", of_reading=True, accepted_for="this log"),
    "only-open": Code("amber", of_reading=True, accepted_for="this log"),
    "only-closed": Code("amber", escalates="closed-history", of_reading=True, accepted_for="this log"),
    "closed-history": Code("note", of_reading=True),
    "other-work": Code("amber", of_reading=True, accepted_for="this log"),
    "passed-tests": Code("amber", of_reading=True, accepted_for="this log"),
    "repeated-keys": Code("amber", of_reading=True, accepted_for="this log"),
    "rival-role": Code("amber", of_reading=True, accepted_for="this log"),
    "unknown-columns": Code("amber", of_reading=True, accepted_for="this log"),
    "fixes-or-total": Code("amber", of_reading=True, accepted_for="this log"),
    "unused-counts": Code("amber", of_reading=True, accepted_for="this log"),
    "unknown-backlog": Code("amber", of_reading=True, accepted_for="this log"),
    "unknown-status": Code("amber", of_reading=True),
    "disputed-status": Code("amber", of_reading=True),
    "unknown-order": Code("amber", of_reading=True),
    "missing-rows": Code("amber", of_reading=True),
    "stray-date": Code("amber", of_reading=True),
    "rejected-reports": Code("note", of_reading=True),
    "quiet-time-lost": Code("note", of_reading=True),
    # The filter
    "open-filter": Code("amber", of_reading=True, accepted_for="this log"),
    "closed-filter": Code("amber", of_reading=True, accepted_for="this log"),
    "fix-version-filter": Code("amber", of_reading=True, accepted_for="this log"),
    "other-spelling": Code("amber", of_reading=True),
    "new-value": Code("amber", of_reading=True),
    # The data
    "stale-export": Code("amber", accepted_for="two weeks"),
    "replay": Code("note"),
    "future-date": Code("amber"),
    "untested-time": Code("amber"),
    "vanished-bugs": Code("amber"),
    "effort-fell": Code("amber"),
    "bulk-import": Code("note"),
    "late-import": Code("no", withholds="forecast", escalates="bulk-import"),
    # The forecast of failures
    "sudden-drop": Code("amber", warning=LullWarning),
    "rests-on-drop": Code("no", withholds="date", escalates="sudden-drop"),
    "recent-rise": Code("amber"),
    "unexplained-rise": Code("no", withholds="date", escalates="recent-rise"),
    "no-growth": Code("note"),
    "needs-growth": Code("no", withholds="date", escalates="no-growth"),
    "poor-fit": Code("amber", warning=PoorFitWarning),
    "no-model-fits": Code("no", withholds="date", escalates="poor-fit"),
    "few-failures": Code("amber"),
    "prior-conflict": Code("amber", warning=PriorConflictWarning),
    "improper-posterior": Code("amber", warning=ImproperPosteriorWarning),
    "models-left-out": Code("note"),
    "smooth-curve": Code("note"),
    "later-rise": Code("amber"),
    "risen-overall": Code("note"),
    "past-burst": Code("amber"),
    "early-stretch": Code("note"),
    "unchecked-date": Code("no", withholds="date"),
    "too-far": Code("no", withholds="date"),
    "runaway-forecast": Code("no", withholds="forecast"),
    # The terms, and the open bugs
    "unused-requirement": Code("amber"),
    "use-unknown": Code("amber"),
    "few-releases": Code("amber"),
    "grave-bugs-open": Code("amber"),
    "grave-bugs-in-total": Code("note"),
    "grave-bugs-left-out": Code("amber"),
    "unassigned-bugs": Code("amber"),
    "empty-scope": Code("amber"),
    "other-release": Code("amber"),
    "period-not-over": Code("amber"),
    "lapsed-waiver": Code("amber"),
    "open-after-end": Code("amber", of_reading=True),
    "unknown-severity": Code("amber"),
    "rewound": Code("note"),
    "open-since-rewind": Code("amber"),
    "undated-closings": Code("amber"),
    # The forecast of open bugs
    "new-bugs-unassigned": Code("amber"),
    "few-fixes": Code("amber"),
    "undated-fixes": Code("amber"),
    "late-fixes": Code("amber"),
    # The answer of one page, which no verdict rests on
    "caution": Code("note"),
}
