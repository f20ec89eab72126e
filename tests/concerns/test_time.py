"""Dated data are checked against today."""

from datetime import date, datetime, timedelta

import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from .logs import (
    FALL,
    LAST,
    NEXT_MONTH,
    bugs,
    codes,
    concern,
    csv,
    edited,
    limited,
    rated,
    reopened,
    table,
    weeks,
)

OLD = bugs(last="2025-11-01 09:00")
TYPO = pd.Timestamp("2062-05-28")


@pytest.mark.parametrize(
    ("settings", "is_stale"),
    [
        ({}, True),
        ({"ship": date(2026, 6, 1)}, True),
        ({"ship": timedelta(weeks=2)}, True),
        ({"ship": date(2025, 11, 10)}, False),
        ({"until": date(2025, 10, 20)}, False),
    ],
)
def test_old_data_are_stale_unless_they_are_replayed(settings, is_stale):
    assert ("stale-export" in codes(limited(OLD, **settings))) == is_stale


def test_long_periods_may_be_two_periods_old(set_today):
    months = table("Month,Bugs", pd.date_range("2025-08-01", periods=8, freq="MS").date, FALL)
    analysis = rated(months, 1)
    set_today("2026-05-31")
    assert "stale-export" not in codes(analysis)
    set_today("2026-06-03")
    assert "stale-export" in codes(analysis)


def test_a_page_left_open_and_a_job_whose_fetch_has_broken_both_go_amber(tmp_path, set_today):
    analysis = limited(bugs())
    (tmp_path / "bugs.csv").write_text(csv(bugs()))
    update = [
        "update",
        str(analysis.save(tmp_path / "a.srgm")),
        str(tmp_path / "bugs.csv"),
        "--check",
        "--strict",
    ]
    assert (main(update), analysis.section("verdict").warnings) == (0, ())
    set_today("2026-06-15")
    assert (main(update), len(analysis.section("verdict").warnings)) == (3, 1)


@pytest.mark.parametrize("page", [srgm.DecidePanel, srgm.DataLoader])
@pytest.mark.parametrize(
    "text", [csv(OLD), table("Week,Bugs", pd.date_range("2025-09-01", periods=8, freq="7D").date, FALL)]
)
def test_one_click_says_that_testing_went_on_until_today(page, text):
    analysis = rated(text, 5)
    panel = page(analysis)
    rows = panel._box.rows if page is srgm.DecidePanel else panel._notes
    rows.buttons["Testing went on until today"].click()
    assert analysis.data.date_at(analysis.data.end) == datetime(2026, 6, 2)
    assert analysis.verdict.status == "yes"
    analysis.undo()
    assert "stale-export" in codes(analysis)


@pytest.mark.parametrize(
    "command", ["summary bugs.csv --max-open Blocker=0", "summary a.srgm", "update a.srgm bugs.csv"]
)
def test_the_flags_that_are_printed_settle_it(command, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bugs.csv").write_text(csv(OLD))
    limited(OLD).save(tmp_path / "a.srgm")
    command = [*command.split(), "--check", "--strict"]
    assert main(command) == 3
    offers = [
        line.partition(": ")[2].split()
        for line in capsys.readouterr().out.splitlines()
        if line.startswith("    ")
    ]
    assert offers == [["--end", "2026-06-01", "--tested-until", "2026-06-01"], ["--accept", "stale-export"]]
    assert [main(command + flags) for flags in offers[::-1]] == [0, 0]


@pytest.mark.parametrize("cell", ["created", "resolved"])
@pytest.mark.parametrize("kind", ["Bug", "Story"])
def test_a_mistyped_year_does_not_move_the_present(cell, kind):
    right = edited([LAST - 4], type=kind)
    options, terms = {"where": {"type": "Bug"}}, {"ship": NEXT_MONTH, "max_open": 3}
    twin, analysis = (
        limited(frame, options, **terms) for frame in (right, edited([LAST - 4], right, **{cell: TYPO}))
    )
    assert (analysis.data.end, analysis.data.n) == (twin.data.end, twin.data.n)
    assert 0.1 < twin.verdict.probability < 0.9
    assert analysis.verdict.probability == pytest.approx(twin.verdict.probability, abs=0.1)
    assert "2062-05-28" in concern(analysis, "future-date").finding


def test_a_blocker_is_not_closed_by_a_date_in_the_future():
    frame = edited([20], reopened([20], priority="Blocker"), resolved=TYPO).drop(
        columns=["Status", "Resolution"]
    )
    assert limited(frame).verdict.status == "no"


def test_a_mistyped_row_of_a_sheet_adds_no_quiet_years():
    days = [*pd.date_range("2026-04-06", periods=7, freq="7D").date, date(2062, 5, 29)]
    analysis = rated(table("Week starting,Bugs", days, FALL), 5)
    assert (list(analysis.data.counts), analysis.verdict.status) == (FALL[:7], "amber")


def test_data_from_code_are_checked_against_today_too():
    future, past = (rated(weeks(FALL, start=start), 12) for start in (date(2026, 5, 4), date(2026, 4, 6)))
    assert (codes(future), codes(past)) == (["future-date"], [])


def test_a_blocker_just_after_the_end_is_not_dropped_without_a_word():
    frame = edited([LAST], priority="Blocker")
    frame["Created"] = [*frame.Created[:LAST].dt.strftime("%Y-%m-%d %H:%M -0800"), "2026-05-30 17:30 -0800"]
    analysis = limited(frame, {"where": {"severity": ["Critical", "Minor"]}, "end": "2026-05-30"})
    assert "PAY-178" in concern(analysis, "open-after-end").finding
    assert analysis.verdict.status == "amber"
