"""The user's statuses, severities and omissions: set in Python, by flags and on the page, saved, and updated."""

import json
import pickle

import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from ..concerns.logs import bugs, codes, csv, edited
from ..notes import doubt_codes

WORDS = {
    "Blocker": "Zap",
    "Critical": "Yip",
    "Major": "Bop",
    "Minor": "Arf",
    "Closed": "Gone",
    "Open": "Here",
}
ORDER = ["Zap", "Yip", "Bop", "Arf"]
SET = {"closed": ["Gone", "Binned"], "severities": ORDER}
pytestmark = pytest.mark.usefixtures("in_june")


@pytest.fixture
def in_june(set_today):
    set_today("2026-06-01")


def made_up(frame=None):
    """Three Arf bugs are Here. One Zap bug is Binned and one Yip bug is Limbo, both with a date."""
    frame = (bugs() if frame is None else frame).replace(WORDS).drop(columns="Resolution")
    return edited([1], edited([0], frame, status="Binned"), status="Limbo")


LAST_WEEK, THIS_WEEK = made_up()[:-1], made_up()


def reopened(analysis, folder):
    return srgm.Analysis.load(analysis.save(folder / "a.srgm"))


def test_the_guess_is_shown_and_the_options_replace_it():
    guess, data = (
        srgm.read(csv(THIS_WEEK)),
        srgm.read(csv(THIS_WEEK), closed=["gone", "BINNED"], severities=ORDER),
    )
    assert guess.bugs.statuses == {"Gone": "closed", "Here": "open", "Binned": "open", "Limbo": "open"}
    assert (doubt_codes(guess), srgm.backlog(guess).now) == (["unknown-status", "unknown-order"], 5)
    assert data.bugs.statuses == guess.bugs.statuses | {"Binned": "closed"}
    assert (data.bugs.severities, doubt_codes(data), srgm.backlog(data).now) == (ORDER, [], 4)
    assert data.bugs.to_frame().resolved[0] == THIS_WEEK.Resolved[0]
    for again in (srgm.read(csv(THIS_WEEK), **data.reading.options), pickle.loads(pickle.dumps(data))):
        assert (again.bugs.statuses, again.bugs.severities) == (data.bugs.statuses, ORDER)


def test_the_user_goes_before_the_exports_own_flag():
    frame = bugs().assign(is_open=lambda frame: frame.Status == "Open")
    assert srgm.backlog(srgm.read(csv(frame), closed=[])).now == len(frame)


def test_the_order_decides_which_bugs_are_grave():
    def verdict(order):
        data = srgm.read(csv(THIS_WEEK), closed=SET["closed"], severities=order)
        return srgm.Analysis(data, "recommended", max_open={"Zap": 0}).verdict

    assert verdict(ORDER).status == "yes"
    assert "1 Yip bug is open, and no limit is set on it" in verdict(["Yip", "Zap", "Bop", "Arf"]).doubts[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"closed": ["Gone", "Bined"]},
            'status "Bined". Did you mean "Binned"\\? The statuses are: Binned, Gone, Here, Limbo',
        ),
        ({"closed": ["Finished"]}, "The statuses are: Binned, Gone"),
        ({"closed": {"Gone": "closed"}}, "as a list"),
        ({"closed": ["Gone"], "columns": {"status": None}}, "No column is known to hold the status"),
        ({"severities": ["S1", "S2"]}, "The severities are: Arf, Bop, Yip, Zap"),
        ({"severities": ["Zapp", "Yip", "Bop", "Arf"]}, 'Did you mean "Zap"'),
        ({"severities": ["Zap", "Yip", "zap"]}, "named twice. The severities are: Arf"),
        ({"severities": []}, "The severities are: Arf"),
        ({"severities": {"Zap", "Yip"}}, "as a list"),
        ({"where": {"component": "Sever"}}, 'Did you mean "Server"'),
        ({"omit": {"status": "Limbp"}}, 'Did you mean "Limbo"'),
        ({"omit": {"type": "Bug"}}, "There is no row where Issue Type is not Bug"),
        ({"omit": "Bug"}, "as a mapping"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused_and_changes_nothing(options, message):
    with pytest.raises(srgm.DataError, match=message):
        srgm.read(csv(THIS_WEEK), **options)
    analysis = srgm.Analysis(data := srgm.read(csv(LAST_WEEK)))
    with pytest.raises(srgm.DataError, match=message):
        analysis.refresh(csv(THIS_WEEK), **options)
    assert analysis.data is data


def test_they_are_saved_and_kept_by_an_update_in_which_some_do_not_occur(tmp_path):
    analysis = reopened(srgm.Analysis(srgm.read(csv(LAST_WEEK), **SET), max_open={"Zap": 0}), tmp_path)
    analysis.refresh(csv(THIS_WEEK.replace({"Binned": "Gone", "Limbo": "Gone", "Bop": "Arf"})))
    assert (analysis.data.bugs.severities, analysis.verdict.status) == (ORDER, "yes")
    analysis = reopened(analysis, tmp_path)
    analysis.refresh(csv(THIS_WEEK))
    assert (analysis.data.bugs.statuses["Binned"], analysis.verdict.status) == ("closed", "yes")
    assert "Counted as closed, as set for this analysis: Gone, Binned. Every other" in analysis.report()


@pytest.mark.parametrize(
    ("options", "cell", "code"),
    [
        (SET, {"status": "Done"}, "unknown-status"),
        (SET, {"priority": "Trivial"}, "unknown-order"),
        ({"severities": ORDER}, {"status": "Parked"}, "unknown-status"),
    ],
)
def test_a_new_value_is_asked_about_until_it_is_answered(options, cell, code, tmp_path):
    analysis = srgm.Analysis(srgm.read(csv(LAST_WEEK), **options), "recommended", max_open={"Zap": 1})
    if "closed" not in options:
        analysis.accept("unknown-status")
    assert analysis.verdict.status == "yes"
    newer = edited([59], THIS_WEEK, **cell)
    for export in (newer, edited([58], newer, **cell)):
        analysis.refresh(csv(export))
        analysis = reopened(analysis, tmp_path)
        (doubt,) = analysis.verdict.doubts
        assert (code in codes(analysis), next(iter(cell.values())) in doubt) == (True, True)
    analysis.accept(code)
    assert analysis.verdict.status == "yes"


def test_a_limit_can_be_set_on_a_severity_that_no_bug_has_yet(tmp_path):
    with pytest.raises(srgm.DataError, match="For one that no bug has yet, add it to severities="):
        srgm.Analysis(srgm.read(csv(LAST_WEEK), **SET), max_open={"Doom": 0})
    data = srgm.read(csv(LAST_WEEK), closed=SET["closed"], severities=["Doom", *ORDER])
    analysis = reopened(srgm.Analysis(data, "recommended", max_open={"Doom": 0}), tmp_path)
    assert analysis.verdict.status == "yes"
    analysis.refresh(csv(edited([59], THIS_WEEK, priority="Doom")))
    assert analysis.verdict.status == "no"


def test_a_rewind_hides_the_later_dates_of_open_bugs_too(tmp_path):
    data = srgm.read(csv(THIS_WEEK), **SET)
    early = data.until(data.times[1] + 0.1)
    saved = srgm.Analysis(early).save(tmp_path / "a.srgm").read_text()
    assert (json.loads(saved)["bugs"]["dates_set_aside"], doubt_codes(early.where(None))) == ({}, [])


def test_to_omit_a_key_keeps_every_later_bug(tmp_path):
    data = srgm.read(csv(bugs()[:50])).omit({"Issue key": "PAY-7"}).omit({"id": "PAY-10"})
    analysis = reopened(srgm.Analysis(data), tmp_path)
    analysis.refresh(csv(bugs().drop(2)))
    assert set(bugs()["Issue key"]) - set(analysis.data.bugs.to_frame().id) == {"PAY-7", "PAY-10"}
    assert "any Issue key but PAY-7, PAY-10" in analysis.report()
    assert (analysis.data.reading.doubts, analysis.data.omit(None).n, analysis.data.where(None).n) == (
        (),
        59,
        59,
    )


def test_a_column_can_keep_a_line_and_omit_one_of_its_versions():
    frame = edited([0], edited([1], edited([2], affects="3.4.1"), affects="3.4.0, 3.4.1"), affects="3.5.0")
    data = srgm.read(csv(frame), where={"version": "3.4.*"}, omit={"version": "3.4.1"})
    assert set(frame["Issue key"]) - set(data.bugs.to_frame().id) == {"PAY-1", "PAY-7"}


def test_a_sheet_can_omit_rows_too():
    assert srgm.read("IF,Severity\n5,1\n7,2\n9,1\n1,3\n", omit={"Severity": 2}).times.tolist() == [5, 21, 22]


def test_the_flags_work_on_a_file_on_a_saved_analysis_and_in_an_update(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(csv(THIS_WEEK))
    saved = srgm.Analysis(srgm.read(csv(LAST_WEEK)), "recommended", max_open={"Zap": 0}).save(
        tmp_path / "a.srgm"
    )
    check = ["--check", "--strict", "--severities=Zap, Yip,Bop,Arf"]
    for command in (
        ["summary", tmp_path / "a.csv", "--max-open=Zap=0"],
        ["summary", saved],
        ["update", saved, tmp_path / "a.csv"],
    ):
        command = [*map(str, command), *check]
        assert main([*command, "--closed=Gone,Nowhere"]) == 1
        assert "The statuses are: Binned, Gone" in capsys.readouterr().err
        assert [main([*command, closed]) for closed in ("--closed=Gone", "--closed=Gone,Binned")] == [3, 0]
    assert main(["update", str(saved), str(tmp_path / "a.csv"), "--where", "id!=PAY-4"]) == 0
    assert main(["summary", str(saved), "--where", "Issue key!=PAY-7"]) == 0
    assert "any Issue key but PAY-4, PAY-7" in capsys.readouterr().out


def test_the_command_line_offers_to_leave_out_duplicates_for_good(tmp_path):
    (tmp_path / "a.csv").write_text(csv(edited([5], resolution="Duplicate")))
    data = srgm.read(tmp_path / "a.csv")
    (remedy,) = next(
        c for c in srgm.Analysis(data, max_open=9).verdict.concerns if c.code == "rejected-reports"
    ).remedies
    assert remedy.changes == {"omit": {"Resolution": ["Duplicate"]}}


@pytest.mark.parametrize("from_the_file", [True, False])
def test_the_page_sets_them_with_or_without_the_file(from_the_file, tmp_path):
    loader = srgm.DataLoader()
    loader.load(csv(THIS_WEEK))
    if not from_the_file:
        loader = srgm.DataLoader(loader.analysis.save(tmp_path / "a.srgm"))
    lists = loader._meanings
    assert [
        (entry["name"], entry["bugs"], entry["state"], entry["isUnclear"])
        for entry in lists.lists["statuses"]
    ] == [
        ("Gone", 55, "closed", False),
        ("Here", 3, "open", False),
        ("Binned", 1, "open", True),
        ("Limbo", 1, "open", True),
    ]
    for action, name in [
        ("closed", "Binned"),
        ("first", "Zap"),
        ("up", "Yip"),
        ("down", "Arf"),
        ("down", "Arf"),
    ]:
        lists.act(action, name)
    data = loader.analysis.data
    assert (data.bugs.severities, srgm.backlog(data).now, doubt_codes(data), loader.error) == (
        ORDER,
        4,
        [],
        "",
    )
    assert data.bugs.to_frame().resolved[0] == THIS_WEEK.Resolved[0]
    lists.act("first", " <b>Doom ")
    assert loader.analysis.data.bugs.severities == ["<b>Doom", *ORDER]
    lists.act("remove", "<b>Doom")
    loader.controls["end"].value = "2026-06-01"
    assert (loader.analysis.data.bugs.severities, srgm.backlog(loader.analysis.data).now) == (ORDER, 4)
    for _ in range(3):
        loader.analysis.undo()
    lists.act("open", "Gone")
    assert pd.isna(loader.analysis.data.bugs.to_frame().resolved).sum() == 59
