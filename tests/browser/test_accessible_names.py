import pytest
from playwright.sync_api import expect

from .harness import show

CONTROLS = """
import ipywidgets as w
from srgm_widgets.panels.widgets import controls as c
from srgm_widgets.panels.widgets.number_controls import NumberControl
from srgm_widgets.state.traits import Range
number, late, pages = NumberControl(print), c.field(" ", w.FloatText(), print), c.choice({1: "A"}, print)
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
def page(notebook_page):
    return notebook_page


def test_the_shared_controls_are_named_and_follow_their_labels(page):
    show(page, CONTROLS)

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
