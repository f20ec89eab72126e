"""A project of five releases, whose bugs can be counted by hand."""

from datetime import date, datetime, time, timedelta

import pandas as pd

import srgm_widgets as srgm

SHIPPED = {
    "2.7": date(2025, 4, 16),
    "2.8": date(2025, 7, 25),
    "2.9": date(2025, 11, 2),
    "2.10": date(2026, 2, 10),
}
IN_USE = {"2.7": 10, "2.8": 14, "2.9": 8, "2.10": 12}
"""In the first 28 days."""
COMING, SHIP, TODAY = "2.11", date(2026, 5, 21), date(2026, 5, 11)


def rows():
    """Each release has a bug every other day for 60 days before it ships. Every fifth is Critical.

    A fix takes five days, so three bugs are open on the ship day. The last of those is Critical.
    """
    records = []
    for version, ship in (SHIPPED | {COMING: SHIP}).items():
        days = [*range(-58, 1, 2), *range(1, 2 * IN_USE.get(version, 0) + 1, 2), 29]
        for place, day in enumerate(days):
            created = datetime.combine(ship + timedelta(day), time(12))
            priority = "Critical" if place % 5 == 4 else "Minor" if place % 5 else "Major"
            fixed_in = f"{version}.0" if day < -4 else f"{version}.1"
            records.append((created, created + timedelta(5), priority, f"{version}.0", fixed_in))
    names = ["Created", "Resolved", "Priority", "Affects Version/s", "Fix Version/s"]
    frame = pd.DataFrame(records, columns=names).sort_values("Created", ignore_index=True)
    close = pd.Timestamp(TODAY + timedelta(1))
    frame.loc[frame.Resolved >= close, ["Resolved", "Fix Version/s"]] = pd.NaT, ""
    return frame[frame.Created < close]


def read(frame=None, **options):
    return srgm.read((rows() if frame is None else frame).to_csv(index=False), **{"end": TODAY} | options)


def analysis_of(**settings):
    return srgm.Analysis(read(where={"version": f"{COMING}.*"}), "recommended", **{"ship": SHIP} | settings)
