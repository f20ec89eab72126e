"""Weekly exports of the simulated bug tracker."""

from pathlib import Path

import pandas as pd

TRACKER = Path(__file__).parents[1] / "notebooks" / "simulated-bug-tracker.csv"
BUGS = {"Issue Type": "Bug", "Resolution": ["Fixed", "Unresolved"]}


def rows_up_to(day):
    rows = pd.read_csv(TRACKER)
    return rows[rows.Created.str[:10] <= day]


def export(folder, day):
    rows_up_to(day).to_csv(folder / f"bugs-{day}.csv", index=False)
    return folder / f"bugs-{day}.csv"


def bugs_up_to(day):
    rows = rows_up_to(day)
    return int(((rows["Issue Type"] == "Bug") & rows.Resolution.isin(BUGS["Resolution"])).sum())
