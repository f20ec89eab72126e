"""The meeting's pages, without a browser."""

import pandas as pd
import pytest

import srgm_widgets as srgm
from srgm_widgets.views.catalogue import view_of

from ..concerns.logs import csv
from ..exports import jira_csv, jira_rows
from .logs import BLOCKERS, PLANNED, changed, export, meeting, with_new


@pytest.fixture
def opened():
    pages = []
    yield lambda kind, source: pages.append(kind(source)) or pages[-1]
    for page in pages:
        page.close()


def keys(bug_list):
    return [row[0] for row in bug_list.bugs]


def click(bug_list, action, *arguments):
    bug_list._handle_custom_msg({"action": action, "arguments": arguments}, [])


def is_folded(page):
    return "srgm-inputs-folded" in page._inputs._dom_classes


def test_a_waiver_from_its_row_and_back(opened):
    page = opened(srgm.DecidePanel, meeting())
    bugs = page.controls["bugs"]
    rows = bugs.bugs
    assert keys(bugs) == BLOCKERS
    click(bugs, "waive", "PAY-121", "Rare", "QA")
    assert "No: 2 Blocker bugs are open" in page.answer
    assert bugs.waivers == {"PAY-121": ["Waived by QA on 1 June 2026: Rare", True]}
    assert (bugs.bugs is rows, bugs.signer, bugs.lists[-1]) == (True, "QA", ["Waived", 1])
    click(bugs, "unwaive", "PAY-121")
    click(bugs, "waive", "PAY-151", "", "QA")
    assert ("No: 3 Blocker" in page.answer, page.error) == (True, "A waiver needs a reason.")


def test_every_open_bug_can_be_reached(opened):
    frame = export()
    for number in range(80):
        frame = with_new(
            frame, f"PAY-{200 + number}", created=pd.Timestamp("2026-03-10") + pd.Timedelta(days=number)
        )
    bugs = opened(srgm.BacklogPanel, meeting(changed("PAY-200", frame, affects="3.3.0"))).controls["bugs"]
    assert (bugs.lists, len(bugs.bugs)) == ([["All open", 85], ["In the whole export", 86]], 85)
    click(bugs, "pick", "In the whole export")
    assert set(keys(bugs)) == set(frame["Issue key"][frame.Status == "Open"])


def test_a_concerns_count_opens_its_list_even_of_bugs_that_are_gone(opened):
    analysis = meeting()
    analysis.refresh(csv(export().drop([40, 50])))
    decide, data = opened(srgm.DecidePanel, analysis), opened(srgm.DataLoader, analysis)
    decide._box.rows.buttons["Show the 2 bugs"].click()
    data._notes.buttons["Show the 2 bugs"].click()
    assert keys(decide.controls["bugs"]) == keys(data._listed.children[0]) == BLOCKERS[:2]


def test_the_inputs_fold_once_set_but_not_under_the_users_hands(opened):
    page = opened(srgm.DecidePanel, meeting(max_open=None))
    assert not is_folded(page)
    page._limits.by_severity["Blocker"].value = "0"
    page.controls["open_where"].value = "Fix Version/s is 3.4.*"
    assert (is_folded(page), page.analysis.open_where) == (False, PLANNED)
    page.analysis.waive("PAY-121", reason="Rare", by="QA")
    assert is_folded(page)
    page.controls["inputs"].click()
    assert not is_folded(page)
    assert is_folded(opened(srgm.DecidePanel, meeting()))
    assert not is_folded(opened(srgm.DecidePanel, srgm.Analysis("xie", requirement="rate", target=1)))


def test_the_checklist_differs_in_colour_and_in_sign():
    table = view_of(meeting(max_open={"Blocker": 0, "*": 9}), "verdict").table.html()
    assert '<span class="srgm-sign-no">✗ Not met</span>' in table
    assert '<span class="srgm-sign-yes">✓ Met</span>' in table


def test_a_tracker_opens_on_decide_without_the_textbooks_controls(opened):
    dashboard = opened(srgm.Dashboard, meeting())
    assert (dashboard.tab, dashboard.controls["model"].layout.display) == ("decide", "none")
    assert [label for label, _ in dashboard._subtabs.input.options] == [
        "Verdict",
        "Open bugs",
        "Breakdown",
        "Releases",
    ]
    dashboard.tab = "release"
    assert (dashboard._tabs.value, dashboard.controls["model"].layout.display) == ("More", None)
    assert opened(srgm.Dashboard, "xie").tab == "predict"


def test_the_release_picker_opens_on_the_busiest_recent_releases(opened):
    rows = jira_rows("2025-06-30")
    rows.loc[0, "also"] = "9.9.0"
    recent = rows[rows.created > rows.created.max() - pd.Timedelta(days=91)]
    lines = pd.concat([recent.version, recent.also[recent.also != ""]]).str.rpartition(".")[0]
    busiest = lines.reset_index().drop_duplicates()[0].value_counts().index[:2]
    page = opened(srgm.DataLoader, srgm.read(jira_csv(rows)))
    offered = [choice[0] for choice in page._filters.lists["Affects Version/s"]["choices"]]
    assert offered[:2] == [f"{line}.*" for line in busiest]
    assert "9.9.*" in offered


def test_the_breakdowns_lines_end_at_the_numbers_open():
    by_severity, by_component = view_of(meeting(), "breakdown").charts
    assert {mark.label: mark.y[-1] for mark in by_severity.marks} == {
        "Blocker": 3,
        "Critical": 0,
        "Major": 0,
        "Minor": 3,
    }
    assert {mark.label: mark.y[-1] for mark in by_component.marks} == {"Server": 6}
