"""The rows of an export in a saved analysis, a hand-out and a weekly update; and a yes with a doubt."""

import json
import pickle
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.core.failures.reading import settled

from ..exports import jira_csv, jira_rows, on_line, rows_up_to, serious_bugs
from ..notes import doubt_codes, doubts_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
ROWS, NEXT_WEEK = jira_rows(), jira_rows("2026-05-17")
SERIOUS = {"type": "Bug", "severity": ["Blocker", "Critical"], "version": "3.10.*"}
TERMS = {"requirement": "rate", "target": 1}


@pytest.fixture(scope="module")
def whole():
    return srgm.read(jira_csv(ROWS), name="jira.csv")


def reopened(analysis, folder):
    return srgm.Analysis.load(analysis.save(folder / "a.srgm"))


def test_a_saved_analysis_is_filtered_again_without_its_export(whole, tmp_path):
    before = whole.where(SERIOUS)
    data = reopened(srgm.Analysis(before), tmp_path).data
    assert (data, data.reading) == (before, before.reading)
    assert data.bugs.to_frame().drop(columns="title").equals(before.bugs.to_frame().drop(columns="title"))
    assert data.where({"version": "2.4.*"}).n == len(serious_bugs(ROWS, "2.4"))
    assert doubts_of(data.where(None))[0].remedies[0].changes == {"where": {"Issue Type": ["Bug"]}}


def test_a_saved_file_has_no_closed_bugs_title_and_no_unused_column(whole, tmp_path):
    text = srgm.Analysis(whole).save(tmp_path / "a.srgm").read_text("utf-8")
    assert [title in text for title in ROWS.title] == ROWS.resolved.isna().tolist()
    assert "secret" not in text
    assert reopened(srgm.Analysis(whole.where({"Assignee": "secret-1"})), tmp_path).data.where(None).n == len(
        ROWS
    )


def test_a_handout_holds_no_later_report_or_fix(whole, tmp_path):
    analysis, close = (
        srgm.Analysis(whole.where({"type": "Bug"}), until=date(2025, 6, 30)),
        pd.Timestamp("2025-07-01"),
    )
    handout = analysis.handout()
    for stored in (handout.save(tmp_path / "a.srgm").read_bytes(), pickle.dumps(handout)):
        assert not any(
            f'{key}"'.encode() in stored or b"2026-" in stored for key in ROWS.id[ROWS.created >= close][:50]
        )
        assert b"secret" not in stored
    frame = srgm.Analysis.load(tmp_path / "a.srgm").data.where(None).bugs.to_frame()
    known = ROWS[ROWS.created < close]
    assert set(frame.id) == set(known.id)
    assert set(frame.title[frame.status != "Closed"]) == set(known.title[~(known.resolved < close)])
    assert frame.resolved.max() < close


def test_a_backtest_sees_no_later_fix(whole, monkeypatch):
    seen, until = [], srgm.FailureTimes.until
    monkeypatch.setattr(srgm.FailureTimes, "until", lambda *given: seen.append(until(*given)) or seen[-1])
    srgm.backtest(whole.where({"version": "2.2.*"}), "recommended", cuts=[60])
    assert seen[0].bugs.to_frame().resolved.max() <= whole.date_at(60)


def test_an_update_keeps_roles_filters_and_settled_doubts(tmp_path):
    where = {"severity": "Docs", "version": "3.10.*"}
    data = srgm.read(
        jira_csv(ROWS), columns={"severity": "Component/s"}, severities=["Server", "Client", "C", "Docs"]
    ).where(where)
    (doubt,) = doubts_of(data)
    analysis = reopened(
        srgm.Analysis(data.with_labels(reading=settled(data.reading, ["other-work"]))), tmp_path
    )
    analysis.refresh(jira_csv(NEXT_WEEK))
    data, kept = analysis.data, on_line(NEXT_WEEK, "3.10") & (NEXT_WEEK.component == "Docs")
    assert (data.n, set(data.bugs.to_frame().severity)) == (kept.sum(), {"Docs"})
    assert data.date_at(data.end) == NEXT_WEEK.created.max()
    assert (doubt.code, data.reading.doubts, data.where(None).reading.doubts) == ("other-work", (), ())


def test_an_export_in_which_only_a_bug_was_closed_is_an_update(whole):
    analysis, rows = srgm.Analysis(whole.where(SERIOUS)), ROWS.copy()
    revision = analysis.revision
    analysis.refresh(jira_csv(rows))
    assert analysis.revision == revision
    bug = serious_bugs(rows, "3.10").query("resolved.isna()").index[0]
    rows.loc[bug, "resolved"] = pd.Timestamp("2026-05-12")
    analysis.refresh(jira_csv(rows))
    assert analysis.data.bugs.to_frame().resolved.max() == pd.Timestamp("2026-05-12")


def test_triage_may_move_bugs_into_and_out_of_the_filter():
    analysis, rows = srgm.Analysis(srgm.read(jira_csv(ROWS), where=SERIOUS)), NEXT_WEEK.copy()
    rows.loc[serious_bugs(rows, "3.10").index[::2], "severity"] = "Minor"
    rows.loc[100, ["type", "severity", "also"]] = "Bug", "Blocker", "3.10.0"
    analysis.refresh(jira_csv(rows))
    assert (analysis.data.n, analysis.data.start) == (
        len(serious_bugs(rows, "3.10")),
        rows.created[100].normalize(),
    )
    with pytest.raises(srgm.DataError, match="whole log"):
        analysis.refresh(jira_csv(jira_rows("2026-05-24")[-20:]))


def test_a_version_3_file_opens_whole():
    analysis = srgm.Analysis.load(FIXTURES / "version-3.srgm")
    data, frame = analysis.data, analysis.data.where(None).bugs.to_frame()
    assert (data.times.tolist(), data.end, data.start.date()) == ([0.25, 3.5], 7.75, date(2025, 6, 3))
    assert frame.id.tolist() == ["A-1", "A-2", "A-3", "A-4", "A-4"]
    assert frame.title.tolist() == ["", "Crash on ünïcode", "", "Add coupons", "Add coupons"]
    assert frame.version.tolist() == ["3.3.1", "3.3.2, 3.4.0", "3.4.1", "3.5.0", "3.5.0"]
    assert frame.resolved.dropna().tolist() == [
        pd.Timestamp("2025-06-04 09:00"),
        pd.Timestamp("2025-06-12 09:00"),
    ]
    assert data.reading.options["columns"] == {"severity": "Rank"}
    assert doubt_codes(data) == ["later-date"]
    assert doubt_codes(data.where(None)) == ["later-date", "other-work"]
    assert (analysis.model, analysis.target, analysis.ship) == ("recommended", 0.5, date(2025, 7, 1))


@pytest.mark.parametrize("stored", ["version-2-tracker.srgm", "pickles-0.2.0.pickle"])
def test_an_analysis_without_rows_opens_and_gets_them_from_its_next_update(stored, tmp_path):
    path = FIXTURES / stored
    analysis = (
        srgm.Analysis.load(path) if path.suffix == ".srgm" else pickle.loads(path.read_bytes())["analysis"]
    )
    analysis = reopened(analysis, tmp_path)
    assert (analysis.data.n, analysis.data.bugs, len(analysis.data.reading.assumptions)) == (154, None, 2)
    assert "15 June 2026? No: " in repr(analysis.verdict)
    assert analysis.verdict.probability == srgm.forecast(analysis.data).intensity(105).cdf(0.4)
    rows = rows_up_to("2026-05-24")
    analysis.refresh(rows.to_csv(index=False))
    assert (len(analysis.data.bugs), analysis.data.where(None).n) == (
        (rows["Issue Type"] == "Bug").sum(),
        len(rows),
    )


@pytest.mark.parametrize(
    "damage",
    [
        lambda bugs: bugs["created"].pop(),
        lambda bugs: bugs["created"].reverse(),
        lambda bugs: bugs["columns"]["Rank"]["rows"].append(0),
        lambda bugs: bugs["columns"]["Rank"].update(cells=[]),
        lambda bugs: bugs["columns"].pop("Type"),
        lambda bugs: bugs.update(matches={}),
        lambda bugs: bugs.update(matches={"Version": "11111"}),
        lambda bugs: bugs.update(closed="1x111"),
        lambda bugs: bugs.update(resolved=3),
    ],
)
def test_a_damaged_table_is_explained(damage, tmp_path):
    document = json.loads((FIXTURES / "version-3.srgm").read_bytes())
    damage(document["bugs"])
    (tmp_path / "a.srgm").write_text(json.dumps(document))
    with pytest.raises(srgm.DataError, match=r"a\.srgm (is damaged|cannot be opened)"):
        srgm.Analysis.load(tmp_path / "a.srgm")


@pytest.mark.slow
def test_a_yes_with_a_doubt_is_amber_and_names_it(whole, set_today):
    set_today("2026-05-11")
    doubtful = srgm.Analysis(
        whole.where({"version": "3.9.*"}).since(date(2025, 9, 20)), "recommended", **TERMS
    )
    doubtful.accept("grave-bugs-open")
    assert (doubtful.verdict.ready, doubtful.verdict.doubts) == (True, doubtful.data.reading.doubts)
    assert "though Issue Type has Bug, Story." in repr(doubtful.verdict)
    panel, first_page = srgm.DecidePanel(doubtful), doubtful.report().partition("<h2>Forecasts")[0]
    assert panel.answer.endswith("But one concern is not settled yet.")
    assert {"srgm-amber", "srgm-yes"} & set(panel._box._dom_classes) == {"srgm-amber"}
    assert 'class="verdict amber"' in first_page
    rows = ROWS[ROWS.created >= "2025-09-20"]
    assert (
        f"Scope: release 3.9.*; all severities; all types. That is {on_line(rows, '3.9').sum()} of {len(rows)} rows, "
        f"up to {rows.created.max().day} May 2026." in first_page
    )
    doubtful.data = doubtful.data.where({"type": "Bug"})
    assert (doubtful.verdict.doubts, "settled" in panel.answer) == ((), False)
    assert {"srgm-amber", "srgm-yes"} & set(panel._box._dom_classes) == {"srgm-yes"}


def test_the_command_line(tmp_path, capsys, set_today):
    set_today("2026-05-11")
    (tmp_path / "jira.csv").write_text(jira_csv(ROWS))
    check = ["summary", str(tmp_path / "jira.csv"), "--where=version=3.9.*", "--target=2", "--check"]
    check.append("--accept=grave-bugs-open")
    assert [main(check + more) for more in ([], ["--strict"], ["--strict", "--where=type=Bug"])] == [0, 3, 0]
    printed = capsys.readouterr().out
    assert "? Yes: " in printed.splitlines()[0]
    assert "Issue Type has Bug, Story" in printed.splitlines()[1]
    assert "Scope: release 3.9.*; all severities; type Bug." in printed
    main([*check, "--json", "--role", "severity=Assignee", "--where=severity=secret-1"])
    summary = json.loads(capsys.readouterr().out)
    assert summary["data"]["n"] == (on_line(ROWS, "3.9") & ROWS.id.str.endswith("1")).sum()
    assert (summary["verdict"]["ready"], "Issue Type has" in str(summary["verdict"]["doubts"])) == (
        True,
        True,
    )
    assert main([*check, "--role", "opened=Created"]) == 1
    assert "The roles are: id, title" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main([*(flag for flag in check if flag != "--check"), "--strict"])


def test_the_command_line_asks_a_saved_analysis_about_another_release(whole, tmp_path, capsys):
    saved = str(srgm.Analysis(whole.where(SERIOUS), "recommended").save(tmp_path / "a.srgm"))
    (tmp_path / "new.csv").write_text(jira_csv(NEXT_WEEK))
    main(["summary", saved, "--json", "--where", "version=3.9.*"])
    assert json.loads(capsys.readouterr().out)["data"]["n"] == len(serious_bugs(ROWS, "3.9"))
    main(["update", saved, str(tmp_path / "new.csv"), "--json", "--where", "version=3.4.*"])
    assert json.loads(capsys.readouterr().out)["data"]["n"] == len(serious_bugs(NEXT_WEEK, "3.4"))
