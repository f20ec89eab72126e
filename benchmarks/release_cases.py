"""Real releases: where their logs are cut for forecasts before and after shipping, and the simple rules to beat."""

from __future__ import annotations

import csv
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import srgm_widgets as srgm

BEFORE = {14: 14, 28: 28, 56: 28}
"""For each number of days before the ship date, how many days to forecast."""
LEADS, DURATIONS = (0, 14), (28, 91)
"""The days before the ship date on which the first days of use are forecast, and how many of those."""
LEAST_BUGS = 10
_LOG_BEFORE, _LOG_AFTER = timedelta(119), timedelta(92)


class Project(NamedTuple):
    name: str
    data: Any
    shipped: dict[str, date]
    """The releases around which the log is long enough."""


class BeforeShipping(NamedTuple):
    project: str
    version: str
    known: Any
    """The release's bugs at the cut."""
    days: int
    actual: int


class AfterShipping(NamedTuple):
    project: Project
    version: str
    cut: date
    days: int
    actual: int
    earlier: list[int]
    """The same count for each release that had been in use for as long at the cut."""


def projects(*paths: Path) -> list[Project]:
    """The paths are folders of logs, and CSV files of ship dates with the columns log, version and shipped."""
    shipped: defaultdict[str, dict[str, date]] = defaultdict(dict)
    for table in (path for path in paths if path.is_file()):
        for row in csv.DictReader(table.read_text("utf-8").splitlines()):
            shipped[row["log"]][row["version"]] = date.fromisoformat(row["shipped"])
    found = []
    for log in sorted(log for path in paths if path.is_dir() for log in path.glob("*.csv")):
        if log.stem in shipped:
            with warnings.catch_warnings(action="ignore"):
                data = srgm.read(log)
            first, last = (day.date() for day in data.bugs.to_frame().created.iloc[[0, -1]])  # type: ignore[union-attr]
            in_order = sorted(shipped[log.stem].items(), key=lambda release: release[1])
            covered = {name: day for name, day in in_order if first + _LOG_BEFORE <= day <= last - _LOG_AFTER}
            found.append(Project(log.stem, data, covered))
    return found


def before_shipping(project: Project) -> Iterator[BeforeShipping]:
    for version, ship in project.shipped.items():
        reports = reports_of(project, version)
        for lead, days in BEFORE.items():
            cut = ship - timedelta(lead)
            if (known := reports[reports < close_of(cut)]).size >= LEAST_BUGS:
                start = known[0].astype("datetime64[D]")
                times, end = (
                    (moments - start) / np.timedelta64(1, "D") for moments in (known, close_of(cut))
                )
                data = srgm.FailureTimes(times, end, start=start.item())
                yield BeforeShipping(project.name, version, data, days, _after(reports, cut, days))


def after_shipping(project: Project) -> Iterator[AfterShipping]:
    reports = {version: reports_of(project, version) for version in project.shipped}
    for version, ship in project.shipped.items():
        for lead in LEADS:
            cut = ship - timedelta(lead)
            for days in DURATIONS:
                used = (name for name, day in project.shipped.items() if day + timedelta(days) <= cut)
                if earlier := [_after(reports[name], project.shipped[name], days) for name in used]:
                    yield AfterShipping(
                        project, version, cut, days, _after(reports[version], ship, days), earlier
                    )


def last_four_weeks(case: BeforeShipping) -> Any:
    seen = (case.known.times > case.known.end - 28).sum() + 0.5
    return _negative_binomial(seen * case.days / 28, 3 * seen / (seen + 4))


def last_three_releases(case: AfterShipping) -> Any:
    return _negative_binomial(float(np.mean(case.earlier[-3:])) + 0.5, 2)


def reports_of(project: Project, version: str) -> np.ndarray:
    """The moments at which the release's bugs were reported. They are found without the library's filters."""
    frame = project.data.bugs.to_frame()
    pattern = rf"(?<![\d.]){version.replace('.', '[.]')}(?!\d)"
    return frame.created[frame.version.str.contains(pattern)].to_numpy()


def close_of(day: date) -> np.datetime64:
    return np.datetime64(datetime.combine(day + timedelta(1), time()), "us")


def _after(reports: np.ndarray, day: date, days: int) -> int:
    return int(((close_of(day) <= reports) & (reports < close_of(day + timedelta(days)))).sum())


def _negative_binomial(mean: float, size: float) -> Any:
    return stats.nbinom(size, size / (size + mean))
