"""Why a history may give no forecast, or a doubtful one."""

from __future__ import annotations

import numpy as np

from ..text import counted
from .history import History, Log, Sheet

LEAST_FIXES = 3


def obstacle(history: History) -> str:
    """Why there is no forecast, and what to try; or nothing."""
    return _in_log(history) if isinstance(history, Log) else _in_sheet(history)


def _in_log(log: Log) -> str:
    closed = np.isfinite(log.fixed)
    if not closed.any():
        return "The export has only open bugs, so it shows no pace of fixing. Export the closed bugs too."
    if log.lacks_dates:
        return (
            f"{'No closed bug has a' if log.undated[closed].all() else 'Most closed bugs have no'} date of "
            "closing, so the pace of fixing is unknown. Export the date on which each bug was resolved."
        )
    if closed.all():
        return (
            "The export has only closed bugs, so it may have left out the open ones, and fixing would look "
            "faster than it is. Export the open bugs too."
        )
    return _too_few(int((closed & ~log.undated).sum()))


def _in_sheet(sheet: Sheet) -> str:
    if np.isnan(sheet.open[-1]):
        return (
            "The sheet does not say how many bugs were fixed in its last interval. Fill that in, or end the "
            "observation earlier."
        )
    if np.isfinite(np.diff(sheet.open)).sum() < 2:
        return "The sheet has too few rows to show a pace of fixing. It needs the fixes of three intervals in a row."
    return _too_few(int(np.nansum((sheet.found[1:] - np.diff(sheet.open)).clip(0))))


def _too_few(fixes: int) -> str:
    if fixes >= LEAST_FIXES:
        return ""
    return (
        f"The data show the fixing of only {counted(fixes, 'bug')}, and a pace needs at least {LEAST_FIXES}. "
        "Use a longer period, or come back when more are fixed."
    )
