"""A go/no-go on open bugs, over two weeks."""

from datetime import date

import docx
import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from ..exports import jira_csv, jira_rows, on_line
from .harness import another_page, open_path, press, type_number, upload
from .test_two_weeks import downloaded_report


@pytest.fixture
def page(lab_page):
    return lab_page


def open_blockers(rows):
    return rows[
        on_line(rows, "3.9") & (rows.type == "Bug") & (rows.severity == "Blocker") & rows.resolved.isna()
    ]


def test_open_blockers_turn_a_yes_into_a_no(page, lab, tmp_path):
    rows, later = (jira_rows(day).assign(title="<b>$1$</b>") for day in ("2025-12-20", "2025-12-27"))
    data = srgm.read(jira_csv(rows), where={"type": "Bug", "version": "3.9.*"}, end="2025-12-20")
    srgm.Analysis(data, "recommended", ship=date(2026, 1, 15), requirement="rate", target=9).save(
        lab.root / "go.srgm"
    )
    (tmp_path / "next.csv").write_text(jira_csv(later))
    verdict, content = page.locator(".srgm-page .srgm-answer").first, page.locator(".srgm-page")
    open_path(page, "go.srgm")
    expect(verdict).to_contain_text("Can we ship on 15 January 2026? Yes")
    expect(page.locator(".srgm-note-amber").first).to_contain_text(
        f"{len(open_blockers(rows))} Blocker bugs are open"
    )
    press(page, "Require no Blocker bug open")
    expect(page.locator(".srgm-no .srgm-answer")).to_contain_text(f"No: {len(open_blockers(rows))} Blocker")
    press(page, "Ship date and limits")
    box = page.get_by_role("textbox", name="Limit on open Critical bugs")
    box.fill("40")
    box.press("Enter")
    checklist = content.locator("table").first.locator("tbody tr")
    expect(checklist).to_contain_text(
        ["Not metNo Blocker", "✓ MetAt most 40 Critical", "✓ MetA failure rate"]
    )
    expect(content.get_by_role("cell", name=open_blockers(rows).id.iloc[0], exact=True)).to_be_visible()
    expect(content.get_by_role("cell", name="<b>$1$</b>").first).to_be_visible()

    upload(page, tmp_path / "next.csv")
    expect(content).to_contain_text("The last forecast of open bugs")
    expect(checklist.first).to_contain_text(f"{len(open_blockers(later))} open")
    assert "<td>No Blocker bug open</td>" in downloaded_report(page)
    page.get_by_label("Format").select_option("Word")
    with page.expect_download() as download:
        press(page, "Download the report")
    assert download.value.suggested_filename.endswith("-report.docx")
    assert docx.Document(download.value.path()).tables[1].cell(1, 1).text == "No Blocker bug open"
    press(page, "Open bugs")
    type_number(page, "What if we slip", "2 weeks")
    type_number(page, "What if we fix", 2)
    expect(page.locator(".srgm-what-if")).to_contain_text("If we ship 14 days later and fix twice as fast")
    press(page, "Breakdown")
    expect(verdict).to_contain_text("The worst component is")
    assert page.errors == []
    (lab.root / "go.srgm").unlink()


@pytest.mark.parametrize(("sections", "sheets"), [("all", 1), (None, 2)])
def test_a_full_opening_of_the_report_fits_on_its_sheets(page, sections, sheets):
    page = another_page(page, "about:blank")
    long = "The server loses its session when a client reconnects while a leader is elected, now and then"
    first, later = (jira_csv(jira_rows(day).assign(title=long)) for day in ("2025-12-20", "2025-12-27"))
    terms = {"ship": date(2026, 1, 15), "requirement": "rate", "target": 1, "author": "Test team"}
    analysis = srgm.Analysis(srgm.read(first), "recommended", max_open={"Critical": 5, "Major": 20}, **terms)
    analysis.refresh(later)
    for key in analysis.verdict.actions[0].bugs[:4]:
        analysis.waive(key, reason=f"{long} ({key})", by="Release board")
    page.set_content(analysis.report(sections=sections))
    page.emulate_media(media="print")
    width, height = (round((millimetres - 2 * 16) * 96 / 25.4) for millimetres in (210, 297))
    page.set_viewport_size({"width": width, "height": height})
    expect(page.locator(".first-page")).to_contain_text("The most severe open bugs")
    assert page.locator(".first-page").bounding_box()["height"] < sheets * height
    assert page.locator(".first-page .srgm-table").evaluate_all(
        "all => all.every(t => t.scrollWidth <= t.clientWidth)"
    )
