"""No way of asking gets a greener answer than another."""

import io
import random

import numpy as np
import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.core.trends.lulls import recent_lull

from .cases import CASES, SMOOTH, burst_at
from .logs import (
    FALL,
    LAST,
    NEXT_MONTH,
    all_closed,
    bugs,
    codes,
    concern,
    csv,
    limited,
    rated,
    reopened,
    table,
    weeks,
)

COSTS = {"test_cost": 1e6, "fix_cost": 1, "field_cost": 2}


def test_a_file_a_frame_and_a_constructor_get_the_same_concerns():
    effort = 4 * np.array(SMOOTH)
    text = table("Week,Bugs,Effort", range(1, 13), SMOOTH, effort)
    ways = (
        srgm.read(text),
        srgm.read(pd.read_csv(io.StringIO(text))),
        weeks(SMOOTH, covariates={"Effort": effort}),
    )
    from_file, from_frame, from_code = (rated(data, 8).verdict.concerns for data in ways)
    assert from_file == from_frame == from_code
    assert [found.code for found in from_code] == ["effort-fell"]


def test_a_window_that_leaves_the_trouble_out_leaves_its_concern_out():
    text = table("Week,Bugs,Test hours", range(1, 12), [*FALL, 0, 0, 0], [40] * 8 + [1] * 3)
    assert "effort-fell" in codes(rated(text, 12))
    assert codes(rated(text, 12, until=8)) == []


def test_one_import_gets_one_concern():
    data = burst_at(58.1)
    analysis = rated(table("Created", [data.date_at(time) for time in data.times]), 30)
    assert [code for code in codes(analysis) if "import" in code] == ["late-import"]
    assert sum("15 " in note for note in analysis.data.reading.assumptions) == 1


def test_a_rate_alone_does_not_hide_critical_bugs():
    frame = reopened(list(range(20, 28)), priority="Critical")
    found = concern(rated(csv(frame), 3), "grave-bugs-open")
    assert found.finding.startswith("8 Critical bugs are open, and no limit is set on them: PAY-61, PAY-64, ")


def test_the_last_open_bug_is_not_taken_for_a_row_of_averages():
    frame = reopened([LAST - 2], all_closed(bugs())[:-2], priority="Blocker").assign(
        **{"Affects Version/s": "3.4"}
    )
    assert (limited(frame).data.n, limited(frame).verdict.status) == (len(frame), "no")


def test_a_report_that_fails_its_check_says_why(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("srgm_widgets.report.contents._chapters", lambda analysis: {})
    saved = CASES["closed-filter"][0]().save(tmp_path / "a.srgm")
    assert main(["report", str(saved), "-o", str(tmp_path / "r.md"), "--check", "--strict"]) == 3
    printed = capsys.readouterr().out
    assert ("--accept closed-filter" in printed, "--where" in printed) == (True, False)


def test_a_limit_on_all_bugs_joins_the_saved_ones(tmp_path, capsys):
    saved = str(limited(reopened([20], priority="Blocker")).save(tmp_path / "a.srgm"))
    assert main(["summary", saved, "--max-open", "50", "--check"]) == 3
    printed = capsys.readouterr().out
    assert ("Not met; No Blocker bug open" in printed, "Met; At most 50 bugs open" in printed) == (True, True)


def test_limits_of_both_kinds_are_saved(tmp_path):
    analysis = limited(bugs(), max_open={"*": 2, "blocker": 0})
    again = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert (again.max_open, [met for *_, met in again.verdict.criteria]) == (
        {"Blocker": 0, "*": 2},
        [True, False],
    )


@pytest.mark.parametrize(("page", "kind"), [(srgm.ReleasePanel, "none"), (srgm.DecidePanel, "mttf")])
def test_a_requirement_does_not_leave_the_checklist_unseen(page, kind):
    analysis = limited(bugs(), requirement="rate", target=0.01)
    assert analysis.verdict.status == "no"
    page(analysis).controls["requirement"].value = kind
    assert analysis.verdict.status == "amber"
    srgm.DecidePanel(analysis)._box.rows.buttons["Require it"].click()
    assert analysis.verdict.status == "no"


def test_clearing_the_rate_on_decide_takes_the_requirement_back():
    analysis = limited(bugs(), requirement="rate", target=0.01)
    srgm.DecidePanel(analysis).controls["target"].value = ""
    assert analysis.verdict.status == "yes"


@pytest.mark.parametrize(
    ("severity", "limits", "is_ready"),
    [("Minor", {"Blocker": 0}, True), ("Blocker", {"Blocker": 0}, False), ("Blocker", None, False)],
)
def test_costs_call_the_software_ready_only_if_nothing_is_in_the_way(severity, limits, is_ready):
    frame = reopened([20], priority=severity)
    analysis = limited(frame, max_open=limits, requirement="rate", target=3, **COSTS)
    for answer in (analysis.section("release").answer, analysis.release.verdict):
        assert (answer.startswith("Ready now"), "1 Blocker bug is open" in answer) == (is_ready, not is_ready)


def test_the_what_if_line_has_the_verdicts_doubts_and_no_green_box():
    analysis = limited(
        reopened([20], priority="Critical"), max_open={"Blocker": 5, "Major": 9}, ship=NEXT_MONTH
    )
    page = analysis.section("backlog").html().partition("</style>")[2]
    assert ("The verdict would be an amber yes" in page, "srgm-pinned" in page) == (True, False)


def test_a_pause_is_a_doubt_for_the_forecast_of_open_bugs_too():
    frame = bugs(400, last="2026-05-18 09:00", hours_apart=6)
    now, later = (
        limited(frame, {"end": "2026-06-01"}, max_open=50, ship=ship) for ship in (None, NEXT_MONTH)
    )
    assert (codes(now), codes(later)) == ([], ["sudden-drop"])


def test_other_pages_warn_of_the_same_until_it_is_accepted():
    analysis = CASES["stale-export"][0]()
    pages = ("forecast", "backlog", "breakdown", "data", "release", "mttf", "demonstration")
    text = concern(analysis, "stale-export").text
    assert all(text in analysis.section(page).warnings for page in pages)
    analysis.accept("stale-export")
    assert not any(text in analysis.section(page).warnings for page in pages)


def smooth_log(name):
    """Return 100 days of failure times from a Weibull curve with strong growth."""
    seed = f"release decision: {name}"
    share = random.Random(seed).random
    truth = {"alpha": 90 + 190 * share(), "beta": 0.025 + 0.01 * share(), "shape": 1 + 0.5 * share()}
    return srgm.simulate("weibull", truth, end=100, rng=seed).with_labels(unit="days")


def test_smooth_logs_are_seldom_taken_for_a_holiday():
    assert np.mean([recent_lull(smooth_log(f"t{number}")) is not None for number in range(600)]) < 0.03
