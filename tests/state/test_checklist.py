"""Limits on open bugs in the verdict, the sections, the report and the command line."""

import json
import math
import pickle
from datetime import date, timedelta

import pandas as pd
import pytest
from scipy import stats

import srgm_widgets as srgm
from srgm_widgets.cli import main

from ..exports import SEVERITIES, jira_csv, jira_rows, on_line

DAY, NEXT_DAY, SHIP = "2025-12-20", "2025-12-27", date(2026, 2, 15)
WHERE = {"type": "Bug", "version": "3.9.*"}


def release(day=DAY):
    rows = jira_rows(day)
    return rows[(rows.type == "Bug") & on_line(rows, "3.9")]


BUGS = release()
OPEN = BUGS[BUGS.resolved.isna()]
BLOCKERS = OPEN[OPEN.severity == "Blocker"]


@pytest.fixture(scope="module")
def data():
    return srgm.read(jira_csv(jira_rows(DAY)), where=WHERE, end=DAY, name="jira.csv")


def analysis_of(data, **settings):
    return srgm.Analysis(data, "recommended", **settings)


def test_with_no_ship_date_the_numbers_open_decide(data):
    assert len(BLOCKERS) > 1
    for limits, met in (({"blocker": len(BLOCKERS)}, True), ({"Blocker": len(BLOCKERS) - 1}, False)):
        verdict = analysis_of(data, max_open=limits).verdict
        assert (verdict.ready, verdict.probability, verdict.criteria[0].met) == (met, float(met), met)
        assert f"{len(BLOCKERS)} Blocker bugs are open" in repr(verdict)
    assert [analysis_of(data, max_open=len(OPEN) + more).verdict.ready for more in (0, -1)] == [True, False]


def test_the_answer_is_yes_only_if_every_criterion_is_met(data):
    terms = {"ship": SHIP, "requirement": "rate", "target": 20}
    alone, both = (
        analysis_of(data, **terms, **more).verdict
        for more in ({}, {"max_open": {"Major": 500, "Blocker": 0}})
    )
    assert [(words, met) for words, _, met in both.criteria] == [
        ("no Blocker bug open", False),
        ("at most 500 Major bugs open", True),
        ("a failure rate below 20 per day", True),
    ]
    chance = analysis_of(data, ship=SHIP, max_open={"Blocker": 0}).verdict.probability
    assert chance < 0.05
    assert (both.ready, both.probability, both.criteria[2]) == (
        False,
        pytest.approx(chance),
        alone.criteria[0],
    )
    assert alone.ready
    assert f"{len(BLOCKERS)} Blocker bugs are open, and no limit is set on them: SHOP-" in repr(alone)
    assert "Blocker bugs are open, and no limit" not in repr(both)


def test_the_earliest_date_is_the_first_that_meets_all():
    # No bug has come for a month, and the ten that are left go as the others did.
    days = pd.date_range("2025-01-01", periods=300, freq="8h")
    fixed = days + pd.to_timedelta([5 + 11 * n % 70 for n in range(300)], unit="D")
    frame = pd.DataFrame({"Created": days, "Resolved": fixed.where(fixed < "2025-05-25")})
    analysis = analysis_of(
        srgm.read(frame, end="2025-05-24"), max_open=int(frame.Resolved.isna().sum()) - 3, probability=0.5
    )
    earliest = analysis.verdict.earliest
    assert earliest > analysis.data.end
    readiness = []
    for analysis.ship in (earliest - 1, earliest):
        readiness.append(analysis.verdict.ready)
    assert readiness == [False, True]


def test_a_limit_that_is_never_met_gets_no_date(data):
    verdict = analysis_of(data, max_open=0).verdict
    assert (verdict.earliest, "at this pace of fixing" in repr(verdict)) == (None, True)


def test_neither_a_window_nor_a_filter_on_severity_hides_an_open_blocker(data):
    late = analysis_of(data.where({"severity": "Minor"}), since=BLOCKERS.created.max() + timedelta(minutes=1))
    late.max_open = {"Blocker": 0}
    assert f"{len(BLOCKERS)} Blocker bugs are open" in repr(late.verdict)


def test_open_blockers_that_name_no_release_are_pointed_out():
    rows = jira_rows(DAY)
    rows.loc[BLOCKERS.index[:2], ["version", "also"]] = ""
    analysis = analysis_of(srgm.read(jira_csv(rows), where=WHERE), max_open={"Blocker": 99})
    assert "The filter leaves out 2 open Blocker bugs with no release: SHOP-" in repr(analysis.verdict)
    analysis.data = analysis.data.where({"version": ["3.9.*", ""]})
    assert "leaves out" not in repr(analysis.verdict)


@pytest.mark.parametrize(
    ("severity", "limits", "words"),
    [
        ("", {"Blocker": 0}, "open bugs have no severity"),
        ("Odd", {"Blocker": 0}, "open bugs."),
        ("Showstopper", {"Blocker": 0}, "Showstopper bugs are open, and no limit is set on them: "),
        ("Blocker", 999, "Blocker bugs are open, and only the limit on all bugs counts them: "),
    ],
)
def test_a_yes_tells_of_the_bugs_that_slip_past_its_limits(severity, limits, words):
    rows = jira_rows(DAY)
    rows.loc[BLOCKERS.index, "severity"] = severity
    verdict = analysis_of(srgm.read(jira_csv(rows), where=WHERE), max_open=limits).verdict
    assert (verdict.ready, f"{len(BLOCKERS)} {words}" in repr(verdict)) == (True, True)


def test_a_count_of_bugs_with_no_severity_never_leaves_out_the_empty_cells():
    rows = jira_rows(DAY)
    rows.loc[BLOCKERS.index, "severity"] = "None"
    rows.loc[BLOCKERS.index[0], "severity"] = ""
    data = srgm.read(jira_csv(rows), where=WHERE)
    with_limit = repr(analysis_of(data, max_open={"Blocker": 0}).verdict)
    without_limit = repr(analysis_of(data, requirement="rate", target=1000).verdict)
    assert f"{len(BLOCKERS)} open bugs have no severity" in with_limit
    assert f"{len(BLOCKERS) - 1} open bugs have a severity whose rank is not known (None)" in without_limit


def test_a_fix_after_the_ship_date_does_not_count():
    rows = jira_rows(DAY)
    rows.loc[BLOCKERS.index, "resolved"] = pd.Timestamp("2026-01-10")
    analysis = analysis_of(srgm.read(jira_csv(rows), where=WHERE, end=DAY), max_open={"Blocker": 0})
    assert analysis.verdict.ready
    analysis.ship = date(2026, 1, 5)
    assert f"No: {len(BLOCKERS)} Blocker bugs are open" in repr(analysis.verdict)


def test_a_rewind_opens_the_bugs_that_were_fixed_later(data):
    then = release("2025-11-15")
    analysis = analysis_of(data, until=date(2025, 11, 15), max_open=0)
    assert f"{then.resolved.isna().sum()} bugs are open" in repr(analysis.verdict)
    assert "counted only up to 15 November 2025" in repr(analysis.verdict)


def test_without_dates_of_fixes_only_today_can_be_judged():
    rows = "".join(f"2025-06-{day:02},{'Open' if day > 17 else 'Closed'}\n" for day in range(1, 21))
    analysis = analysis_of(srgm.read("Created,Status\n" + rows), max_open=3)
    assert analysis.verdict.ready
    assert "10 bugs closed with no date may still" in repr(
        analysis_of(analysis.data, max_open=3, until=10).verdict
    )
    analysis.ship = date(2025, 7, 1)
    assert (analysis.verdict.ready, math.isnan(analysis.verdict.probability)) == (False, True)
    assert "3 bugs are open now, but their number cannot be forecast" in analysis.report()
    analysis.refresh("Created,Status\n" + rows + "2025-06-25,Open\n")
    assert "4 bugs are open, against 3 last time" in repr(analysis.section("updates"))


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"Urgent": 0}, f'no severity "Urgent". The severities are: {", ".join(SEVERITIES)}.'),
        (-1, "whole number, 0 or more"),
        ({"Blocker": 0.5}, "whole number"),
        ("none", "whole number"),
        (True, "whole number"),
    ],
)
def test_an_impossible_limit_changes_nothing(data, limits, message):
    analysis = analysis_of(data, max_open=9)
    with pytest.raises(ValueError, match=message):
        analysis.max_open = limits
    assert analysis.max_open == 9


def test_data_that_tell_nothing_of_fixes_show_none_of_it(data, xie):
    with pytest.raises(srgm.DataError, match="do not say which bugs are open"):
        srgm.Analysis(xie, max_open=0)
    analysis = analysis_of(data, max_open={"Blocker": 0})
    with pytest.warns(srgm.ReliabilityWarning, match="limits on open bugs, so those were cleared"):
        analysis.data = xie
    assert (analysis.max_open, "which bugs are fixed" in analysis.section("backlog").answer) == (None, True)
    dashboard = srgm.Dashboard(analysis)
    assert dashboard.panel(srgm.DecidePanel)._limits.row.layout.display == "none"
    assert [label for label, _ in dashboard._subtabs.input.options] == ["Verdict", "Costs", "Demonstration"]


def test_the_limits_are_saved_and_kept_by_an_update(data, tmp_path):
    analysis = analysis_of(data, ship=SHIP, max_open={"Blocker": 0, "Trivial": 9})
    low, high = srgm.backlog(data).open(date.fromisoformat(NEXT_DAY)).interval(0.9)
    analysis = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    with pytest.raises(srgm.DataError, match="lacks the statuses or the severities"):
        analysis.refresh(jira_csv(jira_rows(NEXT_DAY)).replace("Blocker", "Highest"))
    analysis.refresh(jira_csv(jira_rows(NEXT_DAY)).replace("Trivial", "Minor"), end=NEXT_DAY)
    for kept in (
        srgm.Analysis.load(analysis.save(tmp_path / "a.srgm")),
        pickle.loads(pickle.dumps(analysis)),
    ):
        later = release(NEXT_DAY)
        fixed, told = (
            later.resolved.notna().sum() - BUGS.resolved.notna().sum(),
            repr(kept.section("updates")),
        )
        assert (kept.max_open, len(kept.verdict.criteria)) == ({"Blocker": 0, "Trivial": 9}, 2)
        assert (
            f"{fixed} were closed. {later.resolved.isna().sum()} bugs are open, against {len(OPEN)} last time"
            in told
        )
        assert f"({low:.0f} to {high:.0f}, 90% sure). The answer is still no." in told


def test_the_backlog_lists_the_open_bugs_gravest_and_oldest_first(data):
    section = analysis_of(data, ship=SHIP).section("backlog")
    expected = OPEN.assign(rank=OPEN.severity.map(SEVERITIES.index)).sort_values(["rank", "created"])
    table = section.dataframe()
    assert (table.id.tolist(), table.title.tolist()) == (expected.id.tolist(), expected.title.tolist())
    assert table["age in days"].tolist() == (pd.Timestamp("2025-12-21") - expected.created).dt.days.tolist()
    assert section.answer.startswith(f"{len(OPEN)} bugs are open now: {len(BLOCKERS)} Blocker, ")
    since = pd.Timestamp("2025-11-23")
    assert (
        f"28 days, {(BUGS.created > since).sum()} bugs came and {(BUGS.resolved > since).sum()} were fixed"
        in repr(section)
    )
    assert len(section.figures()) == 2


def test_what_if_leaves_the_verdict_alone(data):
    analysis = analysis_of(data, ship=SHIP, max_open=5)
    panel, before = srgm.BacklogPanel(analysis), repr(analysis.verdict)
    panel.controls["slip"].value, panel.controls["pace"].value = "2 weeks", 3
    count = srgm.backlog(data).open(SHIP + timedelta(days=14), pace=3)
    assert (
        f"If we ship 14 days later and fix 3 times as fast, about {count.median():.0f} ("
        in panel._box.view.what_if
    )
    assert f"{100 * count.cdf(5):.1f}% sure of at most 5 bugs open" in panel._box.view.what_if
    assert repr(analysis.verdict) == before


def test_the_breakdown_counts_each_group(data):
    section = analysis_of(data).section("breakdown")
    table, recent = section.dataframe().set_index("name"), BUGS[BUGS.created >= "2025-11-23"]
    for name, column, cell in (
        ("Major", "severity", "Major"),
        ("Docs", "component", "Docs"),
        ("C", "component", "Client, C"),
    ):
        counts = [(rows[column] == cell).sum() for rows in (BUGS, OPEN, recent)]
        assert table.loc[name, ["bugs", "open", "new"]].tolist() == counts
    assert f"with {OPEN.component.value_counts().max()} open" in section.answer
    for group in table.itertuples():
        is_clear = stats.binomtest(group.new, group.new + group.before).pvalue < 0.1
        assert group.trend == (
            ("rising" if group.new > group.before else "falling") if is_clear else "no clear change"
        )
    assert table.trend.nunique() > 1


def test_a_long_log_opens_on_its_last_months():
    analysis = analysis_of(
        srgm.read(jira_csv(jira_rows(DAY))), ship=SHIP, requirement="rate", target=9, max_open=90
    )
    panel, end = srgm.DecidePanel(analysis), analysis.data.end
    assert [chart.x.low for chart in panel._box.view.charts] == [pytest.approx(end - 119)] * 2
    panel.controls["whole_history"].value = True
    assert [chart.x.low for chart in panel._box.view.charts] == [0, 0]


def test_one_click_requires_none_open_and_the_boxes_follow(data):
    panel = srgm.DecidePanel(analysis_of(data))
    assert f"{len(BLOCKERS)} Blocker bugs are open" in panel._box.rows.children[1].children[0].value
    panel.controls["none_open"].click()
    panel._limits.by_severity["Critical"].value = "4"
    assert panel.analysis.max_open == {"Blocker": 0, "Critical": 4}
    assert (panel.controls["none_open"].layout.display, panel.controls["max_open"].layout.display) == (
        "none",
        None,
    )
    panel.controls["max_open"].value = "30"
    assert panel.analysis.max_open == {"Blocker": 0, "Critical": 4, "*": 30}
    for name in ("Blocker", "Critical"):
        panel._limits.by_severity[name].value = ""
    panel.controls["max_open"].value = "20"
    assert panel.analysis.max_open == 20


@pytest.mark.slow
def test_the_reports_first_page_has_the_checklist_and_the_blockers_as_text():
    rows = jira_rows(DAY).assign(title="<script>$x$</script>")
    analysis = analysis_of(srgm.read(jira_csv(rows), where=WHERE), ship=SHIP, max_open={"Blocker": 0})
    report = analysis.report(sections="all")
    first_page = report.partition("<h2>Open bugs")[0]
    assert all(f"<td>{key}</td>" in first_page for key in BLOCKERS.id[:5])
    assert ("<td>No Blocker bug open</td>" in first_page, first_page.count("<img")) == (True, 1)
    assert ("<script>" in report, "&lt;script&gt;" in first_page) == (False, True)
    assert all(
        words in report
        for words in ("If we fix twice as fast", "The worst component", "When will no Blocker")
    )


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "jira.csv").write_text(jira_csv(jira_rows(DAY)))
    check = ["summary", str(tmp_path / "jira.csv"), "--where=type=Bug", "--where=version=3.9.*", "--check"]
    statuses = [
        main([*check, "--max-open", str(limit)]) for limit in (len(OPEN), len(OPEN) - 1, "Urgent=0", "x")
    ]
    assert statuses == [0, 3, 1, 1]
    assert f"✓ Met; At most {len(OPEN)} bugs open" in capsys.readouterr().out
    assert main([*check, "--json", "--max-open=Major=99", "--max-open", "blocker=0"]) == 3
    summary = json.loads(capsys.readouterr().out)
    assert (summary["open"], [criterion["met"] for criterion in summary["verdict"]["criteria"]]) == (
        len(OPEN),
        [False, True],
    )
    assert main([*check, "--max-open=3", "--max-open=4"]) == 1
