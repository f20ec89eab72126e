"""The steps of docs/deciding.md, and the pages that only a tracker's export has."""

from playwright.sync_api import Browser, Page

from docs.sample.make_exports import SHIP_DAYS
from tests.browser import harness

from .camera import FOLDER, photograph
from .dashboard import body, button, fill, headed, header, launch, open_launcher, part, press, settle, tabs

SAMPLE = FOLDER.parent / "sample"


def take(browser: Browser, lab: harness.Server) -> None:
    page = open_launcher(browser, lab)
    launch(page)
    _open_the_export(page)
    _set_the_limits(page)
    _visit_the_other_pages(page)
    _waive_a_bug(page)
    _read_the_report(page)
    harness.save_tab(page, "shop.srgm")
    _update(page)


def _open_the_export(page: Page) -> None:
    press(page, "Open your data")
    harness.upload(page, SAMPLE / "shop-week-1.csv")
    photograph("open-export", header(page), part(page, ".srgm-preview"))
    press(page, "Keep only bugs")
    page.get_by_role("listbox", name="Release").get_by_text("2.4.*", exact=True).click()
    photograph("pick-release", header(page), button(page, "Next: decide"))


def _set_the_limits(page: Page) -> None:
    press(page, "Next: decide")
    page.get_by_label("Ship date", exact=True).fill(SHIP_DAYS["2.4"])
    settle(page)
    fill(page, "Limit on open Blocker bugs", "0")
    fill(page, "Limit on all open bugs", "20")
    photograph("limits", part(page, ".srgm-terms-line"), page.get_by_label("Limit on all open bugs"))
    press(page, "Ship date and limits")
    photograph("verdict-no", header(page), part(page, ".srgm-grounds"))


def _visit_the_other_pages(page: Page) -> None:
    press(page, "Open bugs")
    photograph("open-bugs", tabs(page), part(page, ".srgm-charts"))
    press(page, "Breakdown")
    photograph("breakdown", tabs(page), body(page))
    press(page, "Verdict")


def _waive_a_bug(page: Page) -> None:
    page.get_by_role("button", name="Waive SHOP-759", exact=True).click()
    page.keyboard.type("It has a workaround")
    page.keyboard.press("Tab")
    page.keyboard.type("Release board")
    photograph("waiver", part(page, ".srgm-bugs"))
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Take back the waiver").wait_for()
    press(page, "All open")
    photograph("bug-list", part(page, ".srgm-bugs"))


def _read_the_report(page: Page) -> None:
    with page.expect_download() as download:
        press(page, "Download the report")
    report = page.context.new_page()
    report.set_viewport_size({"width": 900, "height": 2600})
    report.set_content(download.value.path().read_text("utf-8"))
    photograph("report", report.locator("body"))
    report.close()


def _update(page: Page) -> None:
    harness.upload(page, SAMPLE / "shop-week-2.csv")
    photograph("update", headed(page, "Since the last update"))
    photograph("verdict-amber", header(page), part(page, ".srgm-tiles"))
    press(page, "Accept")
    photograph("verdict-yes", header(page), part(page, ".srgm-tiles"))
    press(page, "Releases")
    dates = [f"{version} {day}" for version, day in SHIP_DAYS.items() if version != "2.4"]
    part(page, ".srgm textarea").fill("\n".join(dates))
    press(page, "Use these dates")
    photograph("releases", tabs(page), body(page))
