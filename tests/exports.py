"""Weekly exports of simulated bug trackers."""

from pathlib import Path

import numpy as np
import pandas as pd

TRACKER = Path(__file__).parent / "fixtures" / "one-release.csv"
BUGS = {"Issue Type": "Bug", "Resolution": ["Fixed", "Unresolved"]}


def rows_up_to(day):
    rows = pd.read_csv(TRACKER)
    rows.loc[rows.Resolved.str[:10] > day, ["Resolution", "Status", "Resolved"]] = "Unresolved", "Open", None
    return rows[rows.Created.str[:10] <= day]


def export(folder, day):
    rows_up_to(day).to_csv(folder / f"bugs-{day}.csv", index=False)
    return folder / f"bugs-{day}.csv"


def bugs_up_to(day):
    rows = rows_up_to(day)
    return int(((rows["Issue Type"] == "Bug") & rows.Resolution.isin(BUGS["Resolution"])).sum())


VERSIONS = [
    f"{major}.{minor}.{patch}" for major in (2, 3) for minor in (2, 3, 4, 9, 10) for patch in range(6)
]
SEVERITIES = ["Blocker", "Critical", "Major", "Minor", "Trivial"]


def jira_rows(day="2026-05-10", size=2400):
    """A project with 60 versions as it stood on `day`. The bugs of each line of versions come, and then dwindle."""
    rng = np.random.default_rng(7)
    line = rng.integers(0, 10, size)
    minutes = (1440 * (60 * line + rng.exponential(45, size))).round()
    created = pd.Timestamp("2024-06-01") + pd.to_timedelta(minutes, unit="min")
    resolved = created + pd.to_timedelta((1440 * rng.lognormal(2.3, 1.5, size)).round(), unit="min")
    rows = pd.DataFrame(
        {
            "type": rng.choice(["Bug", "Story"], size, p=[0.85, 0.15]),
            "severity": rng.choice(SEVERITIES, size, p=[0.12, 0.18, 0.4, 0.2, 0.1]),
            "version": [VERSIONS[place] for place in 6 * line + rng.integers(0, 6, size)],
            "also": np.where(rng.random(size) < 0.2, [VERSIONS[6 * n - 1] for n in np.maximum(line, 1)], ""),
            "component": rng.choice(["Server", "Client, C", "Docs"], size),
            "created": created,
            "resolved": resolved,
        }
    ).sort_values("created", ignore_index=True)
    rows["id"] = [f"SHOP-{3 * row + 1}" for row in range(size)]
    rows["title"] = [f"Crash number {row}." for row in range(size)]
    close = pd.Timestamp(day) + pd.Timedelta(days=1)
    return rows.assign(resolved=rows.resolved.where(rows.resolved < close))[rows.created < close]


def jira_csv(rows):
    """As Jira writes it: newest first, and with a column for each of an issue's versions."""
    columns = [
        ("Summary", rows.title),
        ("Issue key", rows.id),
        ("Issue Type", rows.type),
        ("Status", np.where(rows.resolved.isna(), "In Progress", "Closed")),
        ("Priority", rows.severity),
        ("Resolution", np.where(rows.resolved.isna(), "", "Fixed")),
        ("Assignee", ["secret-" + key[-1] for key in rows.id]),
        ("Created", rows.created),
        ("Resolved", rows.resolved),
        ("Affects Version/s", rows.version),
        ("Affects Version/s", rows.also),
        ("Fix Version/s", np.where(rows.resolved.isna(), "", "4.0.0")),
        ("Component/s", rows.component),
    ]
    frame = pd.DataFrame({place: np.asarray(cells) for place, (_, cells) in enumerate(columns)})
    return frame[::-1].to_csv(
        index=False, header=[name for name, _ in columns], date_format="%d/%b/%y %I:%M %p"
    )


def on_line(rows, line):
    return rows.version.str.startswith(f"{line}.") | rows.also.str.startswith(f"{line}.")


def serious_bugs(rows, line):
    return rows[(rows.type == "Bug") & rows.severity.isin(SEVERITIES[:2]) & on_line(rows, line)]
