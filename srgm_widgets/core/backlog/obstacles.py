"""Why a history may give no forecast, or a doubtful one."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..concerns.concern import Concern
from ..wording.text import counted
from .history import History, Log, Sheet

_LEAST_FIXES = 3
_MANY_BUGS = 20
"""Among so many, that hardly any were fixed is evidence in itself."""
_MONTH = 30
_NEARLY_EMPTY = 3
_MOST_BUGS = 2e6


def obstacle(history: History, *, may_lack_open_bugs: bool = True) -> str:
    """Why there is no forecast, and what to try; or nothing."""
    if reason := _in_log(history, may_lack_open_bugs) if isinstance(history, Log) else _in_sheet(history):
        return reason
    if (fixes := _dated_fixes(history)) < _LEAST_FIXES and history.now < _MANY_BUGS:
        return (
            f"The data show the fixing of {counted(fixes, 'bug')}, and a pace needs at least {_LEAST_FIXES}. "
            "Use a longer period, or come back when more are fixed."
        )
    return ""


def doubts(history: History) -> Iterator[Concern]:
    """Yield the concerns about a forecast that is given."""
    if (fixes := _dated_fixes(history)) < 10:
        yield Concern(
            "few-fixes",
            f"The data show the fixing of {counted(fixes, 'bug')}, so the pace is little more than a guess.",
            "Check that no closed bugs were left out.",
        )
    if not isinstance(history, Log):
        return
    if (undated := int(history.undated[history.rows].sum())) > 0.05 * history.rows.sum():
        yield Concern(
            "undated-fixes",
            f"The date of closing is missing for {counted(undated, 'closed bug')}, which the forecast leaves out.",
            "Export the date on which each bug was resolved.",
        )
    if (gap := history.today - history.created.max(initial=history.end)) > _MONTH:
        yield Concern(
            "late-fixes",
            f"The last fix is dated {gap:.0f} days after the reports end, and the forecast takes it "
            "that no bug was reported in between.",
            "Check that the export has the latest reports.",
        )


def _dated_fixes(history: History) -> int:
    if isinstance(history, Sheet):
        return int(np.nansum(history.fixes))
    return int((np.isfinite(history.fixed) & ~history.undated).sum())


def _in_log(log: Log, may_lack_open_bugs: bool) -> str:
    closed = np.isfinite(log.fixed)
    if not closed.any() and not _stands_still(log):
        return "The export has only open bugs, so it shows no pace of fixing. Export the closed bugs too."
    if log.lacks_dates:
        return (
            f"{'No closed bug has a' if log.undated[closed].all() else 'Most closed bugs have no'} date of "
            "closing, so the pace of fixing is unknown. Export the date on which each bug was resolved."
        )
    if closed.all() and may_lack_open_bugs and not _keeps_up(log):
        return (
            "The export has only closed bugs, so it may have left out the open ones, and fixing would look "
            "faster than it is. Export the open bugs too."
        )
    return ""


def _stands_still(log: Log) -> bool:
    """An export of open bugs is thickest at its recent end, unlike a tracker that nobody tends."""
    return log.now >= _MANY_BUGS and log.today - log.created.max() > _MONTH


def _keeps_up(log: Log) -> bool:
    """Whether none open is believable: few ever are, and the observation goes on past the last fix."""
    usual = np.median(log.flows(np.linspace(max(log.first, log.today - 6 * _MONTH), log.today, 50)).open)
    return bool(usual <= _NEARLY_EMPTY and log.end - log.fixed.max(initial=0) > 1)


def _in_sheet(sheet: Sheet) -> str:
    if np.isnan(sheet.open[-1]):
        return (
            "The sheet does not say how many bugs were fixed in its last interval. Fill that in, or end the "
            "observation earlier."
        )
    if np.isfinite(sheet.fixes).sum() < 2:
        return "The sheet has too few rows to show a pace of fixing. It needs the fixes of three intervals in a row."
    if max(sheet.now, 365 * np.max(sheet.found / np.diff(sheet.ends, prepend=0))) > _MOST_BUGS:
        return (
            "The sheet's numbers are too large to be bugs. Check which columns hold the found and the fixed."
        )
    return ""
