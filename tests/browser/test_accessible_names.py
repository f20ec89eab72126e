import re

import pytest
from playwright.sync_api import expect

from srgm_widgets.panels.dashboard import _PAGES

from .harness import eventually, run_notebook, wait_until_still

ROLES = ("slider", "spinbutton", "textbox", "combobox", "listbox", "checkbox", "button", "img")
CONTROLS = """
import ipywidgets as w
from srgm_widgets.panels.widgets import controls as c
from srgm_widgets.state.traits import Range
number, late, pages = c.NumberControl(print), c.field(" ", w.FloatText(), print), c.choice({1: "A"}, print)
number.show_number(0.9, Range("How sure (%)", 0.5, 0.99, "percent"))
def rename():
    late.relabel("Test length")
    pages.relabel("Page")
    pages.show(3, {2: "B", 3: "C"})
    number.show_number(250, Range("Further time", 1, 1000))
w.VBox([
    number, late, pages,
    c.field("Ship date", w.DatePicker(), print),
    c.field("Notes", w.Textarea(), print),
    c.field("Values", w.SelectMultiple(options=["x"]), print),
    c.menu("Kind", {1: "One"}, print),
    c.text("Author", "a name", print),
    c.tick("Robust", print, "Trust the data less"),
    c.button("Rename", rename),
]).add_class("srgm")
"""


@pytest.fixture
def page(lab_page):
    return lab_page


def test_the_shared_controls_are_named_and_follow_their_labels(page, lab):
    run_notebook(page, lab, CONTROLS)

    def named(role, name):
        return page.locator(".srgm").get_by_role(role, name=name, exact=True)

    for role, name in [
        ("spinbutton", "How sure (%)"),
        ("textbox", "Ship date"),
        ("textbox", "Notes"),
        ("listbox", "Values"),
        ("combobox", "Kind"),
        ("textbox", "Author"),
        ("checkbox", "Robust"),
        ("group", "Choose one: A"),
    ]:
        expect(named(role, name)).to_be_visible()
    expect(named("slider", "How sure (%)")).to_have_attribute("aria-valuetext", "90")
    named("button", "Rename").click()
    expect(named("spinbutton", "Test length")).to_be_visible()
    expect(named("slider", "Further time")).to_have_attribute("aria-valuetext", "250")
    expect(named("group", "Page").get_by_role("button", pressed=True)).to_have_text("C")


def test_every_control_and_chart_on_every_page_has_a_name(page, lab):
    run_notebook(
        page,
        lab,
        f"""import ipywidgets as w, srgm_widgets as srgm
dashboard, pages, turn = srgm.Dashboard(), iter({list(_PAGES)}), w.Button(description="Turn")
def turned(_):
    dashboard.tab = next(pages)
    turn.description = f"Turn from {{dashboard.tab}}"
turn.on_click(turned)
w.VBox([turn, dashboard])""",
    )
    dashboard, turn = page.locator(".srgm").first, page.get_by_role("button", name="Turn")

    def all_are_named():
        def count(role, **options):
            return dashboard.get_by_role(role, **options).count()

        assert [role for role in ROLES if count(role) != count(role, name=re.compile(r"\w"))] == []
        assert count("img") == dashboard.locator(".srgm-chart:visible").count()
        groups = dashboard.locator(".widget-toggle-buttons:visible").count()
        assert count("group", name=re.compile(r"\w")) >= groups > 0

    for name in _PAGES:
        turn.click()
        expect(turn).to_have_text(f"Turn from {name}")
        wait_until_still(page)
        eventually(all_are_named)
    assert page.errors == []
