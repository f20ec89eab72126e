import re
import subprocess
import sys
from collections import Counter

import nbformat
import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm
from srgm_widgets.panels.pages import PAGES as ALL_PAGES

from .harness import (
    another_page,
    drag,
    eventually,
    number_control,
    press,
    private_environment,
    run_in_notebook,
    set_theme,
    show,
    type_number,
    upload,
    wait_until_still,
)

DASHBOARD = "import srgm_widgets as srgm\n(dashboard := srgm.Dashboard())"
ROLES = ("slider", "spinbutton", "textbox", "combobox", "listbox", "checkbox", "button", "img")
# The hand rests once a file exists, so that a slow machine cannot pass for a resting hand.
RESTS_WHEN_TOLD = """
import asyncio, os
from srgm_widgets.panels.widgets.chart.live_chart import LiveChart
settle = LiveChart._settle
def settle_once_rested(self, chart):
    if self._settling is None or os.path.exists(RESTED):
        return settle(self, chart)
    self._settling = asyncio.get_running_loop().call_later(0.1, self._settle, chart)
LiveChart._settle = settle_once_rested
"""
PAGES = {
    "Target met?": "probability that the failure rate is below",
    "Time to target": "and stays so",
    "Rate limit": "upper limit",
    "Reliability": "Faults remaining",
    "Decide": "Enter a requirement",
    "Costs": "Expected cost",
    "Demonstration": "Set an objective",
    "Check": "u-plot",
    "Compare": "Hold-out error",
    "Fit": "Likelihood contours",
    "MTTF": "Duane",
    "Export": "Download the report",
    "More": "second system",
    "Sampler": "R-hat",
    "Coverage": "Press Run",
    "Data": "Failures over time",
    "Predict": "How much more testing?",
}
NOT_OFFERED = ("backlog", "breakdown", "releases", "effort")


@pytest.fixture
def page(notebook_page):
    return notebook_page


def axis_labels(page):
    return page.locator(".srgm-side .bqplot").first.locator(".tick text").all_text_contents()


def assert_all_are_named(dashboard):
    """Every control and chart, for a screen reader."""
    found = re.findall(r"^ *- '?(\w+)(?: \"(.*)\")?", dashboard.aria_snapshot(), re.MULTILINE)
    named = Counter(role for role, name in found if re.search(r"\w", name))
    assert [role for role, name in found if role in ROLES and not re.search(r"\w", name)] == []
    assert named["img"] == dashboard.locator(".srgm-chart:visible").count()
    assert named["group"] >= dashboard.locator(".widget-toggle-buttons:visible").count() > 0


def test_every_page_shows_with_named_controls_and_without_errors_or_sideways_scrolling(page):
    def check(name):
        # Each page is drawn at one of the widths and then resized to the other, at which the next is drawn.
        for width in sorted((760, 1400), key=lambda width: width != page.viewport_size["width"]):
            page.set_viewport_size({"width": width, "height": 1400})
            wait_until_still(page)
            assert dashboard.evaluate("box => box.scrollWidth <= box.clientWidth + 1"), (name, width)
        eventually(lambda: assert_all_are_named(dashboard))

    show(page, DASHBOARD)
    dashboard = page.locator(".srgm").first
    expect(dashboard).to_contain_text("How many more failures?")
    set_theme(page, "Dark")
    for name, words in PAGES.items():
        press(page, name)
        expect(dashboard).to_contain_text(words)
        check(name)
    for name in NOT_OFFERED:
        run_in_notebook(page, f"dashboard.tab = {name!r}")
        check(name)
    run_in_notebook(page, f"assert len(dashboard._pages) == {len(ALL_PAGES)}")
    set_theme(page, "Light")
    assert page.errors == []


def test_a_classic_model_takes_over_the_fit_page_without_errors(page):
    show(page, "import srgm_widgets as srgm\nsrgm.FitPanel()")
    panel = page.locator(".srgm").first
    expect(panel).to_contain_text("Likelihood contours")
    wait_until_still(page)
    panel.locator("select:visible", has_text="Geometric").select_option(label="Jelinski-Moranda")
    expect(panel.locator(".srgm-answer").first).to_contain_text("Jelinski-Moranda")
    wait_until_still(page)
    assert page.errors == []


def test_axes_hold_still_during_a_drag_and_then_adjust(page, tmp_path):
    rested = tmp_path / "rested"
    show(page, f"RESTED = {str(rested)!r}" + RESTS_WHEN_TOLD + DASHBOARD)
    expect(page.locator(".srgm-side .bqplot").first).to_contain_text("Total faults")
    wait_until_still(page)
    first = axis_labels(page)
    drag(page, "At most", 0.7, 1)
    expect(number_control(page, "At most").locator("input")).to_have_value(re.compile(r"^5\d\d$"))
    wait_until_still(page)
    assert axis_labels(page) == first
    rested.touch()
    expect(page.locator(".srgm-side .bqplot").first.locator(".tick text")).not_to_have_text(first)
    wait_until_still(page)
    assert axis_labels(page) != first
    assert all(re.fullmatch(r" |[1235]0*|1,000", label) for label in axis_labels(page)), axis_labels(page)


def test_bad_input_is_explained_and_leaves_the_dashboard_alive_for_a_large_upload(page, tmp_path):
    huge, large = tmp_path / "huge.csv", tmp_path / "large.csv"
    with huge.open("wb") as file:
        file.truncate(101_000_000)
    large.write_text("FT,Note\n" + "".join(f"{i**2},{'x' * 12_000}\n" for i in range(1, 1001)))
    show(page, DASHBOARD)
    type_number(page, "How sure", 140)
    expect(page.locator(".srgm-error")).to_contain_text("between 0")
    expect(number_control(page, "How sure").locator("input")).to_have_value("90")
    press(page, "Data")
    upload(page, huge)
    expect(page.locator(".srgm-error")).to_contain_text(
        re.compile("huge.csv was not uploaded.*Still in use: xie")
    )
    upload(page, large)
    expect(page.locator(".srgm-header")).to_contain_text("large.csv: 1,000 failures")
    expect(page.locator(".srgm-error")).to_have_count(0)


def test_users_text_stays_text_on_the_page(page):
    words = "<img src=x onerror=alert(1)>$a$"
    data = f"srgm.datasets.load('xie').with_labels(name={words!r}, unit={words!r})"
    show(page, f"import srgm_widgets as srgm\nsrgm.Dashboard({data})")
    expect(page.locator(".srgm-header")).to_contain_text(f"{words}: 30 failures in 738.68 {words}")
    expect(page.locator(".srgm-main .bqplot").first).to_contain_text(f"Test time ({words})")
    assert page.locator(".srgm img").count() == 0


def test_downloads_hold_the_present_state_and_the_report_needs_no_network(page, tmp_path):
    show(page, DASHBOARD)
    type_number(page, "Further test time", 123)
    expect(page.locator(".srgm-main .srgm-answer")).to_contain_text("123 hours")
    press(page, "Export")
    for button, name in (("Download the analysis", "xie.srgm"), ("Download the report", "xie-report.html")):
        with page.expect_download() as download:
            press(page, button)
        assert download.value.suggested_filename == name
        download.value.save_as(tmp_path / name)
    assert srgm.Analysis.load(tmp_path / "xie.srgm").ahead == 123
    page = another_page(page, (tmp_path / "xie-report.html").as_uri())
    expect(page.locator(".verdict")).to_contain_text("in the next 123 hours")
    assert_charts_show(page, at_least=10)
    assert page.refused == []


def test_an_exported_notebook_shows_answers_and_charts_offline(page, tmp_path):
    cell = nbformat.v4.new_code_cell("import srgm_widgets as srgm\nsrgm.PredictionPanel()")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "lesson.ipynb")
    export = "nbconvert --to html --execute --ExecutePreprocessor.store_widget_state=False lesson.ipynb"
    subprocess.run(
        [sys.executable, "-m", *export.split()], cwd=tmp_path, env=private_environment(tmp_path), check=True
    )
    page = another_page(page, (tmp_path / "lesson.html").as_uri())
    expect(page.locator(".srgm-answer")).to_contain_text("more failures in the next 300 hours")
    assert_charts_show(page, at_least=2)


def assert_charts_show(page, at_least):
    widths = page.locator(".srgm img").evaluate_all("all => all.map(image => image.naturalWidth)")
    assert len(widths) >= at_least
    assert min(widths) > 200
