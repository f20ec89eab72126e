"""The pages of docs/panels.md that the other guides do not visit."""

from playwright.sync_api import Browser, Page, expect

import srgm_widgets as srgm
from tests.browser import harness

from .camera import photograph
from .dashboard import body, open_analysis, press, tabs


def take(browser: Browser, lab: harness.Server) -> None:
    page = open_analysis(browser, lab, srgm.Analysis("xie", "goel-okumoto"), "example")
    _visit(page, "data", "Data")
    press(page, "Decide", "Costs")
    for label, cost in {"Cost of testing": 3, "Cost of a fix": 150, "Cost of a failure": 2000}.items():
        harness.type_number(page, label, cost)
    _visit(page, "costs")
    _visit(page, "backtest", "Check")
    _visit(page, "compare", "Compare")
    _visit(page, "fit", "Fit")
    _visit(page, "mttf", "MTTF")
    _visit(page, "second-system", "More")
    _visit(page, "sampler", "Sampler", "Run the sampler")
    _visit(page, "coverage", "Coverage", "Run")

    # The chart assumes a steady failure rate, which the example has only after its first 200 hours.
    page = open_analysis(browser, lab, srgm.Analysis("xie", "goel-okumoto", since=200), "steady")
    press(page, "Decide", "Demonstration")
    harness.type_number(page, "Objective MTTF", 40)
    _visit(page, "demonstration")

    page = open_analysis(browser, lab, srgm.Analysis("effort", "goel-okumoto"), "effort")
    _visit(page, "effort", "Predict", "Effort")


def _visit(page: Page, name: str, *buttons: str) -> None:
    """Press the buttons, wait for any long work to end, and photograph the page."""
    press(page, *buttons)
    expect(page.locator(".srgm button:visible:enabled", has_text="Stop")).to_have_count(0, timeout=300_000)
    photograph(name, tabs(page), body(page))
