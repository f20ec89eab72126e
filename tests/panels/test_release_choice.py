"""Picking a release, setting roles and answering doubts on the Data page."""

from datetime import datetime

import pytest

import srgm_widgets as srgm
from srgm_widgets.io.pipeline import Pipeline

from ..exports import SEVERITIES, jira_csv, jira_rows, on_line, serious_bugs
from ..notes import doubt_codes
from .test_loader import assign, click, entries, pick, preview, ticked, upload

ROWS = jira_rows(size=900)
RELEASE = "Affects Version/s"


@pytest.fixture
def loader():
    made = srgm.DataLoader()
    upload(made, "jira.csv", jira_csv(ROWS).encode(), piece=10**6)
    return made


def questions(loader):
    return doubt_codes(loader.analysis.data)


def test_the_lists_are_in_order_and_counted(loader):
    titles = [shown["title"] for shown in loader._filters.lists.values()]
    assert titles == ["Release", "Severity", "Type", "Component", "Status"]
    releases = entries(loader, RELEASE)
    assert list(releases)[:2] == ["3.10.*", "3.9.*"]
    versions = [label for label in releases if not label.endswith("*")]
    assert versions[:7] == [*(f"3.10.{patch}" for patch in range(5, -1, -1)), "3.9.5"]
    assert (len(releases), releases["2.4.*"][0]) == (70, on_line(ROWS, "2.4").sum())
    assert list(entries(loader, "Priority")) == ["Blocker or Critical", *SEVERITIES]


def test_a_choice_does_not_read_the_file_and_starts_the_clock_with_its_first_bug(loader, monkeypatch):
    monkeypatch.delattr(Pipeline, "read")
    click(loader, "Keep only bugs")
    pick(loader, RELEASE, "3.4.*")
    pick(loader, "Priority", "Blocker", "Critical")
    data, rows = loader.analysis.data, serious_bugs(ROWS, "3.4")
    assert (data.n, data.start) == (len(rows), rows.created.min().normalize())
    assert (data.date_at(data.end), data.reading.assumptions) == (ROWS.created.max(), ())
    assert ticked(loader, "Priority") == ["Blocker or Critical", "Blocker", "Critical"]


def test_a_line_takes_in_its_versions_and_gives_way_when_one_is_unticked(loader):
    pick(loader, RELEASE, "3.4.1")
    pick(loader, RELEASE, "3.4.*")
    assert (loader.analysis.data.reading.options["where"], len(ticked(loader, RELEASE))) == (
        {RELEASE: ("3.4.*",)},
        7,
    )
    pick(loader, RELEASE, "3.4.5")
    assert ticked(loader, RELEASE) == [f"3.4.{patch}" for patch in range(4, -1, -1)]


def test_a_settled_doubt_stays_settled_until_it_is_undone(loader, set_today):
    set_today("2026-05-11")
    click(loader, "Count every row")
    pick(loader, RELEASE, "3.4.*")
    loader.controls["unit"].value = "weeks"
    assert (questions(loader), loader._notes.children, loader.analysis.data.unit) == ([], (), "weeks")
    for _ in range(3):
        loader.analysis.undo()
    assert (questions(loader), list(loader._notes.buttons)) == (
        ["other-work"],
        ["Keep only bugs", "Count every row"],
    )


def test_a_settled_doubt_passes_to_next_weeks_file(loader):
    click(loader, "Count every row")
    upload(loader, "next.csv", jira_csv(rows := jira_rows("2026-06-30", 900)).encode(), piece=10**6)
    assert (loader.analysis.data.n, questions(loader)) == (len(rows), [])


def test_the_menus_set_and_clear_roles(loader):
    assign(loader, "Assignee", "component")
    assign(loader, "Priority", "")
    roles = preview(loader)[2]
    assert (roles["Assignee"], {"Component/s", "Priority"} & roles.keys()) == ("component", set())
    assert "secret-1" in entries(loader, "Assignee")
    assign(loader, "Summary", "created")
    assert ("is not a date" in loader.error, preview(loader)[2]) == (True, roles)
    pick(loader, "Assignee", "secret-1")
    assert (loader.error, loader.analysis.data.n) == ("", ROWS.id.str.endswith("1").sum())


def test_an_opened_analysis_keeps_its_rows_under_every_control(loader, tmp_path):
    pick(loader, RELEASE, "3.4.*")
    loader = srgm.DataLoader(loader.analysis.save(tmp_path / "a.srgm"))
    loader.controls["end"].value, loader.controls["unit"].value = "2026-06-30", "weeks"
    click(loader, "Keep only bugs")
    for line in ("2.3.*", "3.4.*"):
        pick(loader, RELEASE, line)
    data, rows = loader.analysis.data, ROWS[on_line(ROWS, "2.3") & (ROWS.type == "Bug")]
    assert (loader.error, data.n, data.unit, data.start) == (
        "",
        len(rows),
        "weeks",
        rows.created.min().normalize(),
    )
    assert abs(data.date_at(data.end) - datetime(2026, 7, 1)).total_seconds() < 1e-3
    loader.controls["start"].value = "2026-01-01"
    assert "must cover those days" in loader.error
