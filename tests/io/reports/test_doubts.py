"""What could change the verdict is a doubt, and its harmless twin is none."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from srgm_widgets import read
from srgm_widgets.io import read_like

from ...exports import jira_csv, jira_rows
from ...notes import doubt_codes, remedied

SAMPLES = Path(__file__).parents[1] / "samples"
DAYS = [datetime(2018, 1, 1, 12) + timedelta(days=2 * day) for day in range(1001)]
JIRA = read(jira_csv(jira_rows(size=300)), where={"type": "Bug"})


def codes(data):
    assert set(data.reading.doubts) <= set(data.reading.assumptions)
    return doubt_codes(data)


def table(header, row, size=12):
    rows = (
        row.format(n=n, key=3 * n, day=day, later=day + timedelta(7 * (n % 3)))
        for n, day in enumerate(DAYS[:size])
    )
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("closed-only.csv", "only-closed", "still open"),
        ("open-only.csv", "only-open", "only open bugs"),
        ("closing-date.csv", "later-date", "later change"),
        ("local-update-date.csv", "later-date", "later change"),
        ("labelled-features.csv", "other-work", "labels have bug, documentation, enhancement"),
        ("defect-history.csv", "repeated-keys", "repeat a value of Defect ID"),
    ],
)
def test_samples(name, code, words):
    data = read(SAMPLES / name)
    assert code in codes(data)
    assert words in data.reading.doubts[codes(data).index(code)]


@pytest.mark.parametrize(("name", "n"), [("labelled-features.csv", 5), ("defect-history.csv", 14)])
def test_one_answer_settles_them(name, n):
    data = read(SAMPLES / name)
    options = remedied(data, data.reading.doubts[0])
    assert [
        (codes(made), made.n) for made in (read(SAMPLES / name, **options), data.where(options["where"]))
    ] == [([], n)] * 2


CASES = {
    "all closed": (table("Key,Created,Status", "A-{key},{day},Verified"), ["only-closed"]),
    "all resolved": (table("Key,Created,Resolved", "A-{key},{day},{later}"), ["only-closed"]),
    "a finished history": (table("Created,Resolved", "{day},{later}", 300), []),
    "a few, all closed": (table("Key,Created,Status", "A-{key},{day},Done", 4), []),
    "all open": (table("Key,Created,Resolved", "A-{key},{day},"), ["only-open"]),
    "all open, and no key skipped": (table("Key,Created,Status", "A-{n},{day},Open"), []),
    "states that are not known": (table("Key,Created,Status", "A-{key},{day},Phase B"), ["unknown-status"]),
    "an unknown date, out of order": (table("Id,Priority,Päivitetty", "{key},High,{later}"), ["later-date"]),
    "an unknown date, in order": (table("Id,Priority,Päivämäärä", "{key},High,{day}"), []),
    "a plain date": (table("Id,Priority,Date", "{key},High,{later}"), []),
    "two dates of creation": (table("Opened,Reported", "{day},{later}"), ["rival-column"]),
    "two that agree": (table("Opened,Reported", "{day},{day}"), []),
    "a count beside the reports": (table("Created,Team,Site,Count", "{day},Red,Oslo,{n}"), ["rival-column"]),
    "kinds of bug": ("Created,Type\n2025-06-02,Logic\n2025-06-03,Interface\n", []),
    "bugs without a label": ("Created,Labels,State\n2025-06-02,bug,open\n2025-06-03,,open\n", []),
    "duplicates": ("Created,Resolution\n2025-06-02,Fixed\n2025-06-03,Duplicate\n", []),
    "pages that overlap": (
        "Key,Created\nA-1,2025-06-02\nA-2,2025-06-03\nA-2,2025-06-03\n",
        ["repeated-keys"],
    ),
    "a history of tickets": (table("Ticket,When", "D-{key},{day}\nD-{key},{later}"), ["repeated-keys"]),
    "features under a severity": (
        "Created,Severity\n2025-06-02,major\n2025-06-03,enhancement\n",
        ["other-work"],
    ),
    "one reporter twice": ("Reporter ID,Created\n7,2025-06-02\n7,2025-06-03\n", []),
    **{
        f"{size} rows": (table("Key,Created", "A-{n},{day}", size), ["partial-export"] * (size == 1000))
        for size in (100, 999, 1000, 1001)
    },
}


@pytest.mark.parametrize(("text", "expected"), CASES.values(), ids=CASES)
def test_cases_and_their_twins(text, expected):
    assert codes(read(text)) == expected


def azure(size):
    fields = ({"System.WorkItemType": "Bug", "System.CreatedDate": str(day)} for day in DAYS[:size])
    return {"count": size, "value": [{"id": n, "fields": item} for n, item in enumerate(fields)]}


def github(size):
    return [{"number": n, "created_at": str(day)} for n, day in enumerate(DAYS[:size])]


@pytest.mark.parametrize(
    ("reply", "is_full"),
    [
        (azure(200), True),
        (azure(100), False),
        (github(30), True),
        (github(31), False),
        ([*github(29), {"number": 99, "pull_request": {"url": "u"}}], True),
        ({"total_count": 30, "items": github(30)}, False),
    ],
)
def test_a_full_page_depends_on_the_tracker(reply, is_full):
    assert codes(read(json.dumps(reply))) == ["partial-export"] * is_full


def test_counts_and_gaps_have_no_pages():
    assert not codes(read(table("Date,Failures", "{day:%Y-%m-%d},2", 1000)))
    assert not codes(read("IF\n" + "3\n5\n" * 500))


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ({"status": "Closed"}, ["closed-filter"]),
        ({"Resolution": ""}, ["open-filter"]),
        ({"Fix Version/s": "4.0.*"}, ["fix-version-filter"]),
        ({"version": "2.2.*", "severity": "Blocker"}, []),
    ],
)
def test_a_filter_can_raise_a_doubt_and_its_remedy_drops_it(where, expected):
    data = JIRA.where(where)
    assert codes(data) == expected
    assert [remedied(data, doubt) for doubt in data.reading.doubts] == [
        {"where": {"Issue Type": "Bug"}}
    ] * len(expected)


def test_a_doubt_on_the_date_is_settled_by_the_user_and_not_by_an_update():
    earlier, newer = (table("Id,Updated", "{key},{day}", size) for size in (5, 7))
    assert codes(read_like(read(earlier), newer)) == ["later-date"]
    assert codes(read_like(read(earlier), newer).where(None)) == ["later-date"]
    assert codes(read_like(read(earlier, columns={"created": "Updated"}), newer)) == []
    assert codes(read_like(read(earlier), newer, columns={"created": "Updated"})) == []
