"""Two weekly meetings with a waiver, with no code."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from ..exports import jira_csv, jira_rows, on_line
from .harness import count_clicks, press, upload
from .test_two_weeks import downloaded_report

REASON = "<b>Rare</b>, costs $5 to $10"


@pytest.fixture
def page(lab_page):
    lab_page.set_viewport_size({"width": 1440, "height": 900})
    return lab_page


def export(folder, day):
    """Write the export, in which the bugs of 3.10 with an odd key are planned for 3.10.0. Return its open ones."""
    rows = jira_rows(day)
    is_planned = on_line(rows, "3.10") & (rows.index % 2 == 0)
    lines = jira_csv(rows).splitlines()
    planned = ["Target version", *pd.Series("3.11.0", rows.index).mask(is_planned, "3.10.0")[::-1]]
    (file := folder / f"{day}.csv").write_text("\n".join(map(",".join, zip(lines, planned, strict=True))))
    return file, rows[is_planned & (rows.type == "Bug") & rows.resolved.isna()]


def test_waive_a_bug_update_and_take_it_back(page, tmp_path):
    (first, still_open), (second, open_later) = export(tmp_path, "2025-12-20"), export(tmp_path, "2025-12-27")
    blockers, later = (set(rows.id[rows.severity == "Blocker"]) for rows in (still_open, open_later))
    key = min(blockers & later)
    verdict, bugs = page.locator(".srgm-page .srgm-answer").first, page.locator(".srgm-bugs")
    count_clicks(page)
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    press(page, "Open your data")
    upload(page, first)
    press(page, "Keep only bugs")
    expect(page.locator(".srgm-header")).to_contain_text("type Bug")
    page.get_by_role("listbox", name="Release").get_by_text("3.10.*", exact=True).click()
    press(page, "Next: decide")
    page.get_by_label("Ship date", exact=True).click(position={"x": 12, "y": 12})
    page.keyboard.type("01102026", delay=150)
    page.get_by_label("Limit on open Blocker bugs").click()
    page.keyboard.type("0\n")
    page.get_by_label("The limits count").select_option(label="Target version is 3.10.*")
    expect(verdict).to_contain_text(f"No: {len(blockers)} Blocker bugs are open.")
    assert f"Close or waive the {len(blockers)} open Blocker bugs." in downloaded_report(page)
    assert page.evaluate("clicks") + 2 <= 12  # A menu takes two.

    waive = bugs.get_by_role("button", name="Waive SHOP")
    waive.first.press("ArrowDown")
    expect(waive.nth(1)).to_be_focused()
    bugs.get_by_role("button", name=f"Waive {key}", exact=True).click()
    page.keyboard.type(REASON)
    page.keyboard.press("Tab")
    page.keyboard.type("Release board\n")
    expect(verdict).to_contain_text(f"No: {len(blockers) - 1} Blocker")
    expect(bugs).to_contain_text(f": {REASON}")
    expect(bugs.get_by_role("button", name=f"Take back the waiver of {key}")).to_be_focused()
    expect(page.get_by_label("Ship date", exact=True)).to_be_hidden()

    upload(page, second)
    expect(page.locator(".srgm-header")).to_contain_text(second.name)
    expect(verdict).to_contain_text(re.compile(f"No: {len(later) - 1} Blocker bugs? .* besides 1 waived"))
    expect(page.locator(".srgm-page")).to_contain_text(
        f"{len(open_later)} bugs are open, against {len(still_open)}"
    )
    assert "&lt;b&gt;Rare&lt;/b&gt;" in downloaded_report(page)
    page.locator(".srgm-header").scroll_into_view_if_needed()
    for part in (".srgm-tiles", ".srgm-checklist", ".srgm-actions", ".srgm-chart"):
        expect(page.locator(f".srgm-page {part}").first).to_be_in_viewport(ratio=0.99)

    bugs.get_by_role("button", name="Counted by the limits").click()
    keys = bugs.locator("td.srgm-bug-key")
    expect(keys).to_have_count(len(open_later))
    for _ in range(2):
        bugs.get_by_role("button", name="Sort by Bug").click()
    expect(keys).to_have_text(list(open_later.id[::-1]))
    bugs.get_by_label("Search the bugs").press_sequentially("RARE blocker")
    expect(keys).to_have_text([key])
    bugs.get_by_role("button", name="Take back").click()
    expect(verdict).to_contain_text(f"No: {len(later)} Blocker bugs are open.")
    assert page.errors == []
