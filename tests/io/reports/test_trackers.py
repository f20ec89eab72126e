"""The same twelve bugs, as each known tracker exports them."""

import io
import json
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from srgm_widgets import DataError, FailureTimes, backlog, read
from srgm_widgets.io.layouts.trackers import TRACKERS

SAMPLES = Path(__file__).parents[1] / "samples"
START = datetime(2025, 3, 3)


class Bug:
    """Every third one is open, and every fourth is grave."""

    def __init__(self, n):
        self.n, self.title, self.is_open, self.is_grave = 2 * n + 5, f"Crash {n}", n % 3 == 2, n % 4 == 0
        self.created = START + timedelta(days=3 * n, hours=6)
        self.fixed = None if self.is_open else self.created + timedelta(days=2)

    def state(self, closed, still_open):
        return still_open if self.is_open else closed

    def grade(self, grave, mild):
        return grave if self.is_grave else mild

    def dates(self, made, fixed, form="%Y-%m-%dT%H:%M:%SZ"):
        later = f"{self.created + timedelta(days=40):{form}}"
        return {
            "Updated": later,
            made: f"{self.created:{form}}",
            fixed: self.fixed and f"{self.fixed:{form}}",
        }


def named(name):
    return {"id": 1, "name": name}


def epoch(moment):
    return moment and (moment - datetime(1970, 1, 1)) // timedelta(milliseconds=1)


TABLES = {
    "Jira": lambda b: {
        "Summary": b.title,
        "Issue key": f"A-{b.n}",
        "Issue id": 900 + b.n,
        "Issue Type": "Bug",
        "Status": b.state("Shipped", "Waiting for QA"),
        "Priority": b.grade("Grave", "Low"),
        "Custom field (Severity)": "",
        "Custom field (Defect count)": b.n % 3,
        "Status Category": b.state("Done", "In Progress"),
        **b.dates("Created", "Resolved", "%d/%b/%y %I:%M %p"),
    },
    "Azure DevOps": lambda b: {
        "ID": b.n,
        "Work Item Type": "Bug",
        "Title": b.title,
        "State": b.state("Closed", "Active"),
        "Priority": 2,
        "Severity": b.grade("Grave", "3 - Medium"),
        "Found In": "1.4.12",
        **b.dates("Created Date", "Closed Date", "%m/%d/%Y %I:%M:%S %p"),
    },
    "GitLab": lambda b: {
        "Title": b.title,
        "Issue ID": b.n,
        "State": b.state("Closed", "Open"),
        "Labels": b.grade("type::bug,severity::1", "ui,type::bug,severity::3"),
        "Weight": 3,
        **b.dates("Created At (UTC)", "Closed At (UTC)", "%Y-%m-%d %H:%M:%S"),
    },
    "Linear": lambda b: {
        "ID": f"A-{b.n}",
        "Title": b.title,
        "Status": b.state("Done", "Todo"),
        "Priority": b.grade("Grave", "No priority"),
        "Labels": "Bug",
        "Estimate": 2,
        "Canceled": "",
        **b.dates("Created", "Completed"),
    },
    "Bugzilla": lambda b: {
        "bug_id": b.n,
        "product": "Shop",
        "priority": "P3",
        "bug_severity": b.grade("grave", "normal"),
        "bug_status": b.state("VERIFIED", "REOPENED"),
        "resolution": b.state("FIXED", "---"),
        "short_desc": b.title,
        **b.dates("opendate", "cf_last_resolved", "%Y-%m-%d %H:%M:%S"),
    },
    "Redmine": lambda b: {
        "#": b.n,
        "Tracker": "Bug",
        "Status": b.state("Closed", "Feedback"),
        "Priority": b.grade("Grave", "Normal"),
        "Subject": b.title,
        "% Done": 0,
        **b.dates("Created", "Closed", "%m/%d/%Y %I:%M %p"),
        # It stays after a reopening.
        "Closed": f"{b.created + timedelta(days=2):%m/%d/%Y %I:%M %p}",
    },
    "YouTrack": lambda b: {
        "Issue Id": f"A-{b.n}",
        "Summary": b.title,
        "Type": "Bug",
        "State": b.state("Fixed", "Submitted"),
        "Priority": b.grade("Grave", "Normal"),
        **b.dates("Created", "Resolved", "%Y-%m-%d %H:%M"),
    },
}
REPLIES = {
    "Jira": lambda b: {
        "id": str(900 + b.n),
        "key": f"A-{b.n}",
        "fields": {
            "summary": b.title,
            "issuetype": named("Bug"),
            "status": named(b.state("Shipped", "Waiting"))
            | {"statusCategory": named(b.state("Done", "To Do"))},
            "priority": named(b.grade("Grave", "Low")),
            **b.dates("created", "resolutiondate", "%Y-%m-%dT%H:%M:%S.000+0000"),
        },
    },
    "Azure DevOps": lambda b: {
        "id": b.n,
        "rev": 3,
        "fields": {
            "System.WorkItemType": "Bug",
            "System.Title": b.title,
            "System.State": b.state("Done", "Committed"),
            "Microsoft.VSTS.Common.Severity": b.grade("Grave", "4 - Low"),
            **b.dates("System.CreatedDate", "Microsoft.VSTS.Common.ClosedDate"),
        },
    },
    "GitHub": lambda b: {
        "id": 900 + b.n,
        "number": b.n,
        "title": b.title,
        "state": b.state("closed", "open"),
        "labels": [named("bug"), named(b.grade("priority: critical", "good first issue"))],
        "comments": 2,
        **b.dates("created_at", "closed_at"),
    },
    "GitLab": lambda b: {
        "id": 900 + b.n,
        "iid": b.n,
        "title": b.title,
        "type": "ISSUE",
        "severity": "UNKNOWN",
        "state": b.state("closed", "opened"),
        "labels": ["bug", b.grade("P1", "P3")],
        **b.dates("created_at", "closed_at"),
    },
    "YouTrack": lambda b: {
        "idReadable": f"A-{b.n}",
        "summary": b.title,
        "created": epoch(b.created),
        "resolved": epoch(b.fixed),
        "Priority": named(b.grade("Grave", "Normal")),
    },
    "Sentry": lambda b: {
        "id": str(900 + b.n),
        "shortId": f"A-{b.n}",
        "title": b.title,
        "level": b.grade("fatal", "error"),
        "status": b.state("resolved", "unresolved"),
        "count": str(b.n),
        "firstSeen": b.created.isoformat(),
        "lastSeen": "2025-06-01T00:00:00",
    },
}
BUGS = list(map(Bug, range(12)))
EXPORTS = {f"{name} CSV": pd.DataFrame(map(row, BUGS)).to_csv(index=False) for name, row in TABLES.items()}
EXPORTS |= {f"{name} JSON": json.dumps(list(map(row, BUGS))) for name, row in REPLIES.items()}


def test_every_declared_tracker_is_tried():
    assert {layout.name for layout in TRACKERS} == {*TABLES, *REPLIES}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_ordinary_export_has_its_roles_and_no_doubt(name):
    data = read(EXPORTS[name])
    frame = data.bugs.to_frame()
    assert data == FailureTimes([3 * n + 0.25 for n in range(12)], start=START)
    assert data.reading.doubts == ()
    assert [key.removeprefix("A-") for key in frame.id] == [str(bug.n) for bug in BUGS]
    assert frame.title.tolist() == [bug.title for bug in BUGS]
    assert data.where({"severity": frame.severity[0]}).times.tolist() == [0.25, 12.25, 24.25]
    if "Sentry" not in name:
        assert [None if pd.isna(day) else day for day in frame.resolved] == [bug.fixed for bug in BUGS]


@pytest.mark.parametrize("form", ["frame", "xlsx", "joined"])
def test_a_frame_and_a_workbook_carry_the_table_too(form):
    source = pd.DataFrame(map(TABLES["YouTrack"], BUGS)).astype({"Created": "datetime64[us]"})
    if form == "xlsx":
        source.to_excel(file := io.BytesIO(), index=False)
        assert openpyxl.load_workbook(file).active.max_row == 13
        source = file.getvalue()
    elif form == "joined":
        source["Labels"] = [["ui", "db"]] * 12
    assert read(source).where({"severity": "grave", "status": "Fixed"}).times.tolist() == [0.25, 12.25]


OWN = "Ref,What,Seen,Done on,Sev,Bucket\n" + "".join(
    f"{b.n},{b.title},{b.created},{b.fixed or ''},{b.grade('A', 'B')},{b.grade('x', 'y')}\n" for b in BUGS
)


def test_any_role_can_be_given_or_taken_away():
    roles = {"id": "ref", "Title": 1, "created": "Seen", "component": "Bucket", "severity": None}
    data = read(OWN, columns=roles)
    assert list(data.bugs.to_frame()) == ["id", "title", "created", "resolved", "component"]
    assert data.where({"component": "x"}).n == 3
    assert (data.reading.options["columns"]["title"], data.reading.options["columns"]["severity"]) == (
        "What",
        None,
    )
    assert read(OWN, **data.reading.options).bugs.to_frame().equals(data.bugs.to_frame())


def test_a_role_that_was_given_goes_before_a_column_of_its_name():
    text = "Created,Severity,Priority\n2025-06-02,Low,High\n2025-06-03,High,Low\n"
    assert read(text, where={"severity": "High"}).start == datetime(2025, 6, 3)
    assert read(text, where={"severity": "High"}, columns={"severity": "Priority"}).start == datetime(
        2025, 6, 2
    )


@pytest.mark.parametrize(
    ("source", "columns", "message"),
    [
        (OWN, {"opened": "Seen"}, 'no role "opened". The roles are: id, title, created, resolved'),
        (OWN, {"created": "Opened"}, 'no column "Opened". The columns are: Ref, What, Seen'),
        (OWN, {"created": "What"}, 'Line 2, column What: "Crash 0" is not a date'),
        (OWN, {"created": None}, "needs its date of creation"),
        (OWN, {"resolved": "Sev"}, "Sev holds no dates"),
        (OWN, ["Seen"], "as a mapping"),
        ("IF,Sev\n3,A\n4,B\n", {"severity": "Sev"}, "Roles are for a list of reports"),
    ],
)
def test_a_wrong_role_or_column_is_refused(source, columns, message):
    with pytest.raises(DataError, match=message):
        read(source, columns=columns)


@pytest.mark.parametrize(
    ("name", "options", "kind", "n", "end"),
    [
        ("age-as-count.csv", {}, "counts", 12, 40),
        ("event-counts.json", {}, "times", 12, 39.5),
        ("version-as-date.csv", {}, "times", 12, 39.5),
        ("versions-in-a-cell.csv", {"where": {"AffectsVersions": "3.4.0"}}, "times", 6, 21.375),
    ],
)
def test_the_fields_of_a_report_are_no_failure_data(name, options, kind, n, end):
    data = read(SAMPLES / name, **options)
    assert (data.kind, data.n, data.end, data.reading.doubts) == (kind, n, end, ())


@pytest.mark.parametrize(
    ("header", "extra"),
    [
        ("Bug ID,Date,Summary,Bug age (days)", "{b.title},{b.n}"),
        ("Ticket,Reported on,Title,Occurrences", "{b.title},{b.n}"),
        ("Defect,Logged,Severity,Error count", "Major,{b.n}"),
        ("Key,Created,Detected in,Status", "1.2.1{b.is_grave:d},Open"),
        ("Key,Created,Found in release,Status", "2025-1{b.is_grave:d},Open"),
        ("Key,Submitted,Found,Status", "10.2.1{b.is_grave:d},Open"),
    ],
)
def test_other_fields_of_those_kinds(header, extra):
    data = read(header + "\n" + "".join(f"{b.n},{b.created},{extra.format(b=b)}\n" for b in BUGS))
    assert data == FailureTimes([3 * n + 0.25 for n in range(12)], start=START)


@pytest.mark.parametrize(
    ("header", "closed", "still_open"),
    [
        *(
            ("Status,Resolved", "Shipped,{day}", f"{status},{{day}}")
            for status in ("Failed QA", "Wiedereröffnet", "Resolved - Reopened")
        ),
        *(("Resolved", "{day}", cell) for cell in ("TBD", "9999-12-31", "1970-01-01")),
        ("Fixed?", "Yes", "No"),
        ("is_open", "false", "true"),
        ("Resolution", "Fixed", "Unresolved"),
    ],
)
def test_ways_to_say_that_a_bug_is_open(header, closed, still_open):
    rows = (f"{b.created},{b.state(closed, still_open).format(day=b.created + timedelta(1))}\n" for b in BUGS)
    assert backlog(read(f"Created,{header}\n" + "".join(rows))).now == 4


def test_a_status_of_the_teams_own_is_open_if_its_bugs_mostly_have_no_date():
    rows = (
        f"{b.created},{b.state('Shipped', 'Phase B')},{b.created if b.n < 12 else b.fixed or ''}\n"
        for b in BUGS
    )
    assert backlog(read("Created,Status,Resolved\n" + "".join(rows))).now == 4


def test_a_mistyped_date_of_a_fix_is_set_aside():
    data = read(EXPORTS["YouTrack CSV"].replace("2025-03-05 06:00", "2026-03-05 06:00"))
    assert "The fix on 2026-03-05 is far after all other dates" in data.reading.assumptions[0]
    assert (data.bugs.to_frame().resolved.max(), backlog(data).now) == (BUGS[10].fixed, 4)
