"""Open a dashboard in a tab of JupyterLab, and find its parts."""

from playwright.sync_api import Browser, Locator, Page

import srgm_widgets as srgm
from tests.browser import harness

from .camera import wait_until_at_rest

WIDTH = 1100
HEIGHT = 2600  # So that no page scrolls.


def open_launcher(browser: Browser, lab: harness.Server) -> Page:
    """Return JupyterLab in a new window."""
    page = harness.new_page(browser, WIDTH, HEIGHT)
    harness.open_lab(page, lab)
    return page


def launch(page: Page) -> None:
    """Press the launcher's card, and wait for the example."""
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    settle(page)


def open_analysis(browser: Browser, lab: harness.Server, analysis: srgm.Analysis, name: str) -> Page:
    """Save the analysis, and return a new window that shows it."""
    analysis.save(lab.root / f"{name}.srgm")
    page = open_launcher(browser, lab)
    harness.open_path(page, f"{name}.srgm")
    settle(page)
    return page


def settle(page: Page) -> None:
    """Wait until the dashboard has answered the last action."""
    header(page).wait_for()
    wait_until_at_rest(page)


def press(page: Page, *labels: str) -> None:
    """Press each button or tab in turn. A tab and a page may share a label, and then the tab is meant."""
    for label in labels:
        button(page, label).click()
        settle(page)


def fill(page: Page, label: str, text: str) -> None:
    """Type into a box, and press Enter."""
    box = page.get_by_label(label, exact=True).locator("visible=true").first
    box.fill(text)
    box.press("Enter")
    settle(page)


def part(page: Page, selector: str) -> Locator:
    """Return the first match that is on show."""
    return page.locator(f"{selector}:visible").first


def header(page: Page) -> Locator:
    """Return the lines that name the data."""
    return part(page, ".srgm-header")


def tabs(page: Page) -> Locator:
    """Return the row of tabs."""
    return part(page, ".srgm-bar")


def body(page: Page) -> Locator:
    """Return everything below the tabs."""
    return part(page, ".srgm-page")


def button(page: Page, label: str) -> Locator:
    """Return the first button on show that has this text."""
    return page.locator(".srgm button:visible").filter(has_text=label).first


def headed(page: Page, heading: str) -> Locator:
    """Return the box that begins with this heading."""
    title = page.locator(".srgm-heading", has_text=heading)
    return page.locator(".widget-vbox").filter(has=title).last
