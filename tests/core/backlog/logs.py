"""Simulated exports, whose truth is known. Times are in days from the first of January 2024."""

import warnings
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

import srgm_widgets as srgm
from srgm_widgets.core.failures.data import with_open_counts

START = datetime(2024, 1, 1)
END = 400


def bugs(size=800, seed=0, days=END):
    """Steady reports. Blockers take about 3 days to fix and the rest about 30, some far longer."""
    rng = np.random.default_rng(seed)
    created = np.sort(rng.uniform(0, days, size))
    severity = rng.choice(["Blocker", "Major", "Minor"], size, p=[0.1, 0.5, 0.4])
    blocker = severity == "Blocker"
    fixed = created + rng.lognormal(np.where(blocker, 1, 3.4), np.where(blocker, 0.5, 1.5))
    return pd.DataFrame({"created": created, "fixed": fixed, "severity": severity, "closed": fixed < days})


def export(table, form="%Y-%m-%d %H:%M:%S", last=END):
    def dates(days):
        return [(START + timedelta(day)).strftime(form) if day < last else "" for day in days]

    status = np.where(table.closed, "Closed", "Open")
    columns = {"Created": dates(table.created), "Resolved": dates(table.fixed), "Status": status}
    return pd.DataFrame({**columns, "Severity": table.severity.to_numpy()})


def read(table, form="%Y-%m-%d %H:%M:%S", end=END, **options):
    text = export(table, form).to_csv(index=False)
    with warnings.catch_warnings(action="ignore", category=srgm.ReliabilityWarning):
        return srgm.read(text, start=START, end=end and START + timedelta(end), **options)


def sheet(found, left, length=1, unit="weeks"):
    ends = length * np.arange(1, len(found) + 1)
    return with_open_counts(srgm.FailureCounts(ends, found, unit=unit), left)
