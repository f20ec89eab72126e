"""Why a history may give no forecast, or only an unreliable one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..concerns.concern import Concern
from ..wording.text import counted
from .history import History, IntervalCounts, Log

_LEAST_FIXES = 3
"""Fewer fixes give no pace."""
_ENOUGH_FIXES = 10
"""Fewer fixes give a pace that is little more than a guess."""
_MANY_BUGS = 20
"""With this many bugs open, a lack of fixes is itself evidence of a slow pace, so a forecast can be made."""
_MOST_UNDATED = 0.05
"""Up to this share of the bugs may be closed with no date before that is worth a concern."""
_MONTH = 30
_NEARLY_EMPTY = 3
"""If at most this many bugs are usually open, an export with no open bug is believable."""
_MOST_BUGS = 2e6
"""A larger number, open now or found in a year, is a sign that the wrong column was read."""


def obstacle(history: History, *, may_lack_open_bugs: bool = True) -> str:
    """Return why there can be no forecast, and what to try. The text is empty if there can be one."""
    reason = (
        _obstacle_in_log(history, may_lack_open_bugs)
        if isinstance(history, Log)
        else _obstacle_in_counts(history)
    )
    if reason:
        return reason
    fixes = _dated_fixes(history)
    if fixes < _LEAST_FIXES and history.now < _MANY_BUGS:
        return (
            f"The data show {counted(fixes, 'fixed bug')}, and a pace of fixing needs at least {_LEAST_FIXES}. "
            "Use a longer period, or come back when more are fixed."
        )
    return ""


def history_concerns(history: History) -> Iterator[Concern]:
    """Yield the concerns about a history that does give a forecast."""
    fixes = _dated_fixes(history)
    if fixes < _ENOUGH_FIXES:
        yield Concern(
            "few-fixes",
            f"The data show {counted(fixes, 'fixed bug')}, so the pace of fixing is little more than a guess.",
            "Check that no closed bugs were left out.",
        )
    if not isinstance(history, Log):
        return
    undated = int(history.undated[history.rows].sum())
    if undated > _MOST_UNDATED * history.rows.sum():
        yield Concern(
            "undated-fixes",
            f"The date of closing is missing for {counted(undated, 'closed bug')}, which the forecast leaves out.",
            "Export the date on which each bug was resolved.",
        )
    gap = history.today - history.created.max(initial=history.end)
    if gap > _MONTH:
        yield Concern(
            "late-fixes",
            f"The last fix is dated {gap:.0f} days after the reports end, and the forecast assumes "
            "that no bug was reported in between.",
            "Check that the export has the latest reports.",
        )


def _dated_fixes(history: History) -> int:
    """Return the number of fixes whose time is known, among all the bugs and not only those asked about."""
    if isinstance(history, IntervalCounts):
        return int(np.nansum(history.fixes))
    return int((np.isfinite(history.fixed) & ~history.undated).sum())


def _obstacle_in_log(log: Log, may_lack_open_bugs: bool) -> str:
    """Return why this log of bugs gives no forecast, or "" if nothing is wrong with it."""
    closed = np.isfinite(log.fixed)
    if not closed.any() and not _none_closed_is_believable(log):
        return "The export has only open bugs, so it shows no pace of fixing. Export the closed bugs too."
    if log.lacks_dates:
        which = "No closed bug has a" if log.undated[closed].all() else "Most closed bugs have no"
        return (
            f"{which} date of closing, so the pace of fixing is unknown. "
            "Export the date on which each bug was resolved."
        )
    if closed.all() and may_lack_open_bugs and not _none_open_is_believable(log):
        return (
            "The export has only closed bugs, so it may have left out the open ones, and fixing would look "
            "faster than it is. Export the open bugs too."
        )
    return ""


def _none_closed_is_believable(log: Log) -> bool:
    """Return whether the log looks like a tracker that nobody tends: many open bugs, and no report for a month.

    An export that was filtered to the open bugs looks different: its reports are densest near the end.
    """
    return log.now >= _MANY_BUGS and log.today - log.created.max() > _MONTH


def _none_open_is_believable(log: Log) -> bool:
    """Return whether few bugs were open in the last half year, and the observation goes on past the last fix."""
    days = np.linspace(max(log.first, log.today - 6 * _MONTH), log.today, 50)
    usually_open = np.median(log.flows(days).open)
    days_since_last_fix = log.end - log.fixed.max(initial=0)
    return bool(usually_open <= _NEARLY_EMPTY and days_since_last_fix > 1)


def _obstacle_in_counts(counts: IntervalCounts) -> str:
    """Return why this table of counts gives no forecast, or "" if nothing is wrong with it."""
    if np.isnan(counts.open[-1]):
        return (
            "The sheet does not say how many bugs were fixed in its last interval. Fill that in, or end the "
            "observation earlier."
        )
    if np.isfinite(counts.fixes).sum() < 2:
        return "The sheet has too few rows to show a pace of fixing. It needs the fixes of three intervals in a row."
    highest_yearly_rate = 365 * np.max(counts.found / counts.lengths)
    if max(counts.now, highest_yearly_rate) > _MOST_BUGS:
        return "The sheet's numbers are too large to be bugs. Check which columns hold the found and fixed counts."
    return ""
