"""An analyst's work over two weeks, from the launcher, with no code."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from ..exports import BUGS, bugs_up_to, export
from .harness import count_clicks, press, save_tab, upload


@pytest.fixture
def page(lab_page):
    return lab_page


def downloaded_report(page):
    with page.expect_download() as download:
        press(page, "Download the report")
    return download.value.path().read_text("utf-8")


def expected_verdict(file, data):
    """From the core, on the same period as the dashboard's data."""
    bugs = srgm.read(file, where=BUGS, start=data.start, end=data.date_at(data.end))
    analysis = srgm.Analysis(bugs, "recommended", ship=date(2026, 6, 15), requirement="rate", target=0.4)
    return analysis.section("verdict").answer


def test_upload_filter_decide_report_save_update_report(page, lab, tmp_path):
    first, second = export(tmp_path, "2026-05-10"), export(tmp_path, "2026-05-24")
    header, verdict = page.locator(".srgm-header"), page.locator(".srgm-page .srgm-answer").first
    count_clicks(page)
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    expect(header).to_contain_text("Example data")
    press(page, "Open your data")
    upload(page, first)
    press(page, "Keep only bugs")
    expect(page.get_by_role("button", name="Keep only bugs")).to_have_count(0)
    press(page, "Leave out duplicates")
    expect(header).to_contain_text(f"{bugs_up_to('2026-05-10')} failures")
    press(page, "Next: decide")
    expect(verdict).to_contain_text("Enter a requirement")
    page.get_by_label("Ship date", exact=True).press_sequentially("06152026", delay=150)
    expect(page.locator(".srgm-page")).to_contain_text("On 15 June 2026 the failure rate is likely")
    target = page.get_by_role("textbox", name="At most this many failures")
    target.fill("0.4")
    target.press("Enter")
    expect(verdict).to_contain_text("Can we ship on 15 June 2026? No")
    report = downloaded_report(page)
    assert page.evaluate("clicks") <= 8

    save_tab(page, "release.srgm")
    before = expected_verdict(first, srgm.Analysis.load(lab.root / "release.srgm").data)
    assert before in report
    expect(verdict).to_have_text(before)

    upload(page, second)
    expect(header).to_contain_text(f"{bugs_up_to('2026-05-24')} failures")
    report = downloaded_report(page)
    save_tab(page)
    after = expected_verdict(second, srgm.Analysis.load(lab.root / "release.srgm").data)
    expect(verdict).to_have_text(after)
    assert after in report
    expect(page.locator(".srgm-page")).to_contain_text("The last forecast held")
    assert re.search("Since 10 May 2026.*is still no", report)
    assert "The earliest we could ship is" in report
    assert page.errors == []
    (lab.root / "release.srgm").unlink()
