"""The notebook "Build your own app", in JupyterLab and in Voila."""

import shutil
from pathlib import Path

import nbformat
from playwright.sync_api import expect

from .harness import drag, eventually, number_control, press, show, wait_until_still

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "build-your-own-app.ipynb"
TEN_LINES = next(
    cell.source for cell in nbformat.read(NOTEBOOK, as_version=4).cells if cell.cell_type == "code"
)


def assert_the_chart_and_the_answer_follow_a_drag(page):
    curve, answer = page.locator(".bqplot path.line").nth(1), page.locator(".srgm-answer").first
    expect(curve).to_be_attached()
    expect(answer).to_contain_text("probability")
    box = number_control(page, "At least").locator("input")
    shape, words, least = curve.get_attribute("d"), answer.inner_text(), box.input_value()
    drag(page, "At least", 0.6, 0.7)
    expect(box).not_to_have_value(least)
    expect(curve).not_to_have_attribute("d", shape)
    expect(answer).not_to_have_text(words)


def test_the_ten_lines_in_lab_by_hand_by_keyboard_and_in_a_narrow_column(notebook_page):
    page = notebook_page
    show(page, TEN_LINES.replace('"time")])', '"time")], layout={"width": "350px"})'))
    wait_until_still(page)
    assert_the_chart_and_the_answer_follow_a_drag(page)
    wait_until_still(page)
    control = number_control(page, "At most")
    most = control.locator("input").input_value()
    control.get_by_role("slider").press("ArrowRight")
    expect(control.locator("input")).not_to_have_value(most)
    press(page, "Examples")
    page.get_by_label("The bundled data sets").select_option(label="ntds: failure times over 849 days")
    expect(page.locator(".srgm-data-name")).to_contain_text("ntds")

    def nothing_sticks_out():
        assert page.locator(".srgm").evaluate_all("all => all.every(part => part.scrollWidth <= 351)")

    eventually(nothing_sticks_out)
    assert page.errors == []


def test_the_whole_notebook_in_voila(page, lab):
    shutil.copy(NOTEBOOK, lab.root)
    # Lab would have set this, and Voila cannot stop its kernel without it.
    page.context.add_cookies([{"name": "_xsrf", "value": "0123abcd", "url": lab.url}])
    page.goto(f"{lab.url}/voila/render/{NOTEBOOK.name}?token={lab.token}")
    expect(page.get_by_text("A simulated test: ").first).to_be_visible()
    assert_the_chart_and_the_answer_follow_a_drag(page)
