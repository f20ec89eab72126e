"""A test lead picks one release's serious bugs from a large export, with no code."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from ..exports import jira_csv, jira_rows, serious_bugs
from .harness import count_clicks, current_tab, press, save_tab, upload
from .test_two_weeks import downloaded_report

ROWS, NEXT_WEEK = jira_rows(), jira_rows("2026-05-17")


@pytest.fixture
def page(lab_page):
    return lab_page


def entry(page, column, label):
    return page.get_by_role("listbox", name=column).get_by_role("option").get_by_text(label, exact=True)


def expected_verdict(bugs, rows):
    """From the failure times alone, so that no reader or filter has a part in it. Open bugs may add doubts."""
    start, day = bugs.created.min().normalize(), pd.Timedelta(days=1)
    data = srgm.FailureTimes((bugs.created - start) / day, (rows.created.max() - start) / day, start=start)
    analysis = srgm.Analysis(data, "recommended", ship="2026-06-15", requirement="rate", target=0.4)
    return analysis.section("verdict").answer


def test_pick_a_release_decide_save_reopen_pick_another_and_update(page, lab, tmp_path):
    (first := tmp_path / "jira.csv").write_text(jira_csv(ROWS))
    (second := tmp_path / "next.csv").write_text(jira_csv(NEXT_WEEK))
    header, verdict = page.locator(".srgm-header"), page.locator(".srgm-page .srgm-answer").first
    bugs = serious_bugs(ROWS, "3.10")
    count_clicks(page)
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    press(page, "Open your data")
    upload(page, first)
    expect(header).to_contain_text(f"jira.csv: {len(ROWS):,} failures")
    first.unlink()
    expect(page.get_by_label("Role of Priority")).to_have_value("severity")
    expect(page.locator(".srgm-question")).to_have_text("Should features and tasks count as failures?")
    press(page, "Keep only bugs")
    expect(page.locator(".srgm-question")).to_have_count(0)
    entry(page, "Release", "3.10.*").click()
    entry(page, "Severity", "Blocker or Critical").click()
    expect(header).to_contain_text(f"{len(bugs)} failures")
    press(page, "Next: decide")
    page.get_by_label("Ship date", exact=True).click(position={"x": 12, "y": 12})
    page.keyboard.type("06152026", delay=150)
    expect(page.locator(".srgm-page")).to_contain_text("On 15 June 2026 the failure rate is likely")
    page.get_by_role("textbox", name="At most this many failures").click()
    page.keyboard.type("0.4\n")
    expect(verdict).to_contain_text(expected_verdict(bugs, ROWS))
    report = downloaded_report(page)
    assert page.evaluate("clicks") <= 10
    scope = (
        f"release 3.10.*; severity Blocker or Critical; type Bug. That is {len(bugs)} of {len(ROWS):,} rows"
    )
    assert scope in report

    save_tab(page, "meeting.srgm")
    current_tab(page).locator(".lm-TabBar-tabCloseIcon").click()
    expect(header).to_have_count(0)
    page.evaluate("jupyterapp.commands.execute('docmanager:open', {path: 'meeting.srgm'}).then(() => {})")
    expect(header).to_contain_text(scope)
    press(page, "Data")
    search = page.get_by_role("combobox", name="Release")
    search.fill("3.9")
    search.press("Enter")
    search.fill("3.10")
    search.press("Enter")
    expect(header).to_contain_text(
        f"release 3.9.*; severity Blocker or Critical; type Bug. That is {len(serious_bugs(ROWS, '3.9'))} of"
    )
    press(page, "Next: decide")
    expect(verdict).to_contain_text(expected_verdict(serious_bugs(ROWS, "3.9"), ROWS))
    upload(page, second)
    expect(header).to_contain_text(f"{len(serious_bugs(NEXT_WEEK, '3.9'))} of {len(NEXT_WEEK):,} rows")
    expect(verdict).to_contain_text(expected_verdict(serious_bugs(NEXT_WEEK, "3.9"), NEXT_WEEK))
    save_tab(page)
    assert page.errors == []
    (lab.root / "meeting.srgm").unlink()


def test_the_same_choice_by_keyboard(page, tmp_path):
    (export := tmp_path / "jira.csv").write_text(jira_csv(ROWS).replace("Docs", "<img src=x>$a$"))
    header, presses = page.locator(".srgm-header"), []

    def tab_to(target, key="Tab"):
        expect(target).to_be_visible()
        while not target.evaluate("node => node === document.activeElement"):
            assert len(presses) < 61
            page.keyboard.press(key)
            presses.append(key)

    def press_button(name):
        tab_to(page.get_by_role("button", name=name))
        page.keyboard.press("Enter")

    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").press("Enter")
    press_button("Open your data")
    with page.expect_file_chooser() as chooser:
        press_button("Choose a file")
    chooser.value.set_files(export)
    press_button("Keep only bugs")
    expect(header).to_contain_text("type Bug")
    expect(entry(page, "Component", "<img src=x>$a$")).to_be_visible()
    tab_to(page.get_by_role("combobox", name="Release"))
    page.keyboard.type("3.10\n")
    page.keyboard.press("Tab")
    presses.append("Tab")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Space")
    expect(header).to_contain_text(f"{len(serious_bugs(ROWS, '3.10'))} failures")
    press_button("Next: decide")
    tab_to(page.get_by_label("Ship date", exact=True))
    page.keyboard.type("06152026", delay=150)
    expect(page.locator(".srgm-page")).to_contain_text("On 15 June 2026 the failure rate is likely")
    tab_to(page.get_by_role("textbox", name="At most this many failures"))
    page.keyboard.type("0.4\n")
    expect(page.locator(".srgm-page")).to_contain_text("Can we ship on 15 June 2026?")
    with page.expect_download() as download:
        press_button("Download the report")
    assert "Scope: release 3.10.*" in download.value.path().read_text("utf-8")
    assert page.errors == []
