"""To accept a concern is to accept what was seen."""

import pickle

import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main

from ..panels.test_loader import click, upload
from .cases import CASES, ROUGH
from .logs import bugs, codes, csv, edited, limited, rated, reopened, weeks

LIMITS = {"max_open": {"Blocker": 0, "Major": 5}}


def with_critical(rows, size):
    return csv(reopened(rows, priority="Critical")[:size])


def test_it_holds_for_the_same_bugs_or_fewer_and_is_raised_again_for_another():
    analysis = srgm.Analysis(srgm.read(with_critical([20, 21], 58)), **LIMITS)
    analysis.accept("grave-bugs-open")
    analysis.refresh(with_critical([20], 59))
    assert analysis.verdict.status == "yes"
    analysis.refresh(with_critical([20, 22], 60))
    assert analysis.verdict.status == "amber"


def test_a_doubt_about_the_forecast_is_raised_again_for_newer_data():
    analysis = rated(ROUGH, 30, "goel-okumoto")
    analysis.accept("poor-fit")
    analysis.target = 25
    assert pickle.loads(pickle.dumps(analysis)).verdict.status == "yes"
    analysis.data = weeks([*ROUGH, 3])
    assert analysis.verdict.status == "amber"


def test_stale_data_are_accepted_for_two_weeks(set_today):
    analysis = CASES["stale-export"][0]()
    analysis.accept("stale-export")
    set_today("2026-06-15")
    assert analysis.verdict.status == "yes"
    set_today("2026-06-16")
    assert analysis.verdict.status == "amber"


def test_a_reset_takes_it_back():
    analysis = CASES["stale-export"][0]()
    analysis.accept("stale-export")
    analysis.reset()
    analysis.max_open = {"Blocker": 0}
    assert analysis.verdict.status == "amber"


@pytest.mark.parametrize(
    ("case", "code", "words"),
    [
        ("stale-export", "stale", 'no concern "stale". The amber concerns are: stale-export.'),
        ("stale-export", "poor-fit", "The amber concerns are: stale-export."),
        ("rests-on-drop", "rests-on-drop", "rules out a yes"),
        ("smooth-curve", "smooth-curve", "only a note.* No amber concern stands."),
    ],
)
def test_any_other_code_is_refused(case, code, words):
    analysis = CASES[case][0]()
    revision = analysis.revision
    with pytest.raises(ValueError, match=words):
        analysis.accept(code)
    assert analysis.revision == revision


def test_one_click_accepts_and_the_row_stays_in_its_place():
    analysis = limited(edited([5], bugs(last="2026-05-01 09:00"), type="Story"))
    panel = srgm.DecidePanel(analysis)
    panel._box.rows.buttons["Accept"].click()
    first, second = (row.children[0].value for row in panel._box.rows.children)
    assert ("Accepted: The log ends on 1 May 2026" in first, "features and tasks" in second) == (True, True)
    panel._box.rows.buttons["Count every row"].click()
    assert (analysis.verdict.status, panel._box.rows.buttons) == ("yes", {})


def test_the_data_page_keeps_its_file_when_a_doubt_is_settled_elsewhere():
    loader = srgm.DataLoader()
    upload(loader, "bugs.csv", csv(edited([5], type="Story")).encode())
    loader.analysis.accept("other-work")
    loader.controls["unit"].value = "weeks"
    assert (bool(loader._chosen.survey), loader.analysis.data.reading.doubts) == (True, ())


def test_after_none_is_open_no_page_asks_for_the_open_bugs():
    analysis = CASES["only-closed"][0]()
    assert "Export the open" in repr(analysis.section("backlog"))
    click(srgm.DataLoader(analysis), "None is open")
    assert "xport the open" not in repr(analysis.section("backlog")) + repr(analysis.section("verdict"))
    assert analysis.verdict.status == "yes"


@pytest.mark.slow
def test_an_update_saves_it_and_the_report_shows_it(tmp_path, capsys):
    saved = srgm.Analysis(srgm.read(with_critical([20], 59)), "recommended", **LIMITS).save(
        tmp_path / "a.srgm"
    )
    (tmp_path / "bugs.csv").write_text(with_critical([20], 60))
    update = ["update", str(saved), str(tmp_path / "bugs.csv"), "--check", "--strict"]
    assert main([*update, "--accept", "grave-bugs"]) == 1
    assert "The amber concerns are: grave-bugs-open." in capsys.readouterr().err
    assert main([*update, "--accept", "grave-bugs-open", "--accept", "stale-export"]) == 0
    assert "no concern stale-export to accept this time" in capsys.readouterr().err
    analysis = srgm.Analysis.load(saved)
    assert (analysis.verdict.status, codes(analysis)) == ("yes", ["grave-bugs-open"])
    assert (
        "1 Critical bug is open" in analysis.report().partition("<h3>Accepted</h3>")[2].partition("<h2>")[0]
    )
