"""Where real logs are cut for forecasts of open bugs, and the two simple rules that these must beat."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.core.backlog.backtest import no_change_cdf
from srgm_widgets.core.bugs.table import export_of
from srgm_widgets.core.failures.data import moment_at, with_open_counts

WEEKS = np.array([2, 6, 13])
SERIOUS = ["blocker", "critical", "1"]
LEAST_BUGS, LEAST_KNOWN, LEAST_RECENT = 40, 20, 5


class Case(NamedTuple):
    project: str
    group: str
    known: Any
    """The data at the cut."""
    cut: float
    past: np.ndarray
    """The number open 26, 25 … 0 weeks before."""
    actual: np.ndarray
    """The number open after each of `WEEKS`."""


class Rounded(NamedTuple):
    cdf: Callable[[Any], Any]

    def pmf(self, k: int) -> float:
        return self.cdf(k) - self.cdf(k - 1)


def no_change(case: Case, weeks: int) -> Rounded:
    return Rounded(lambda k: no_change_cdf(k, case.past[-1], np.diff(case.past), weeks))


def same_flow(case: Case, weeks: int) -> Rounded:
    changes = np.diff(case.past)[-13:]
    centre, scale = case.past[-1] + weeks * changes.mean(), np.sqrt(weeks * (changes.var() + 0.05))
    return Rounded(lambda k: (k >= 0) * stats.t.cdf(k + 0.5, 30, centre, scale))


def cases(folders: tuple[Path, ...], shifts: tuple[int, ...] = (0,)) -> Iterator[Case]:
    """`shifts` are days by which to move the cuts back, for more cases."""
    for path in sorted(path for folder in folders for path in folder.glob("*.csv")):
        with warnings.catch_warnings(action="ignore"):
            whole = srgm.read(path)
        if whole.bugs is None or export_of(whole.bugs).closed is None:
            continue
        # Apache's logs hold only the bugs that were fixed within a year of their end.
        margin = 365 if path.stem.startswith("apache") else 91
        for group, data in _groups(whole):
            created, fixed = _days(data)
            for shift in shifts:
                for cut in np.floor(created[-1]) - margin - shift - 182 * np.arange(8):
                    if (created <= cut).sum() >= LEAST_KNOWN and _between(
                        created, cut - 182, cut
                    ) >= LEAST_RECENT:
                        yield _case(path.stem, group, data, cut, created, fixed)
        yield from _releases(path.stem, whole, _days(whole)[0][-1] - margin)


def sheet(case: Case) -> Case:
    """The same case as a weekly sheet of up to two years, with no dates."""
    created, fixed = _days(case.known)
    weeks = int(min((case.cut - created[0]) // 7 + 1, 104))
    found, closed = (
        _between(times, -np.inf, case.cut - 7 * np.arange(weeks, -1, -1)) for times in (created, fixed)
    )
    counts = srgm.FailureCounts(np.arange(1, weeks + 1), np.diff(found), unit="weeks")
    return case._replace(known=with_open_counts(counts, (found - closed)[1:]))


def _groups(whole: Any) -> Iterator[tuple[str, Any]]:
    export = export_of(whole.bugs)
    if whole.n >= LEAST_BUGS:
        yield "all bugs", whole
    if (
        "severity" in export.roles
        and export.columns[export.roles["severity"]].matches(SERIOUS).sum() >= LEAST_BUGS
    ):
        yield "serious bugs", whole.where({"severity": SERIOUS})


def _releases(project: str, whole: Any, last: float) -> Iterator[Case]:
    """The four largest lines of versions, each when 40%, 65% and 90% of its bugs were known."""
    frame = whole.bugs.to_frame()
    if "version" not in frame:
        return
    for line, count in frame["version"].str.extract(r"^(\d+\.\d+)")[0].value_counts().head(4).items():
        if count >= 50:
            data = whole.where({"version": f"{line}.*"})
            created, fixed = _days(data)
            for cut in np.floor(np.quantile(created, [0.4, 0.65, 0.9])):
                if cut <= last and (created <= cut).sum() >= LEAST_KNOWN:
                    yield _case(project, "one release", data, cut, created, fixed)


def _case(project: str, group: str, data: Any, cut: float, created: np.ndarray, fixed: np.ndarray) -> Case:
    past, actual = (
        _between(created, -np.inf, times) - _between(fixed, -np.inf, times)
        for times in (cut - 7 * np.arange(26, -1, -1), cut + 7 * WEEKS)
    )
    # A bare date counts as its midnight, so the day that starts at the cut is known.
    return Case(project, group, data.until(cut + (data.kind == "counts")), cut, past, actual)


def _days(data: Any) -> tuple[np.ndarray, np.ndarray]:
    """The reports and the fixes, each in order, in days on the test clock. Open bugs are fixed at infinity."""
    export = export_of(data.bugs)
    created, fixed = (
        (moments[export.kept] - moment_at(data, 0)) / np.timedelta64(1, "D")
        for moments in (export.created, export.resolved)
    )
    return created, np.sort(np.where(export.closed[export.kept], np.fmax(fixed, created), np.inf))


def _between(times: np.ndarray, start: float, stop: Any) -> Any:
    return np.searchsorted(times, stop, "right") - np.searchsorted(times, start, "right")
