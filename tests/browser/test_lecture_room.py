"""On a projector, and in a course's lab."""

import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from .harness import eventually, number_control, open_path, press, type_number

ROUGH = srgm.FailureCounts(range(1, 13), [2, 14, 1, 0, 12, 3, 15, 0, 2, 13, 1, 9], unit="weeks")


@pytest.fixture
def page(lab_page):
    return lab_page


@pytest.fixture
def lecture(page, folder):
    analysis = srgm.Analysis(ROUGH)
    analysis.pin()
    analysis.set_prior("alpha", srgm.Gamma.from_range(95, 110))
    analysis.save(folder / "lecture.srgm")
    page.set_viewport_size({"width": 1280, "height": 720})
    open_path(page, f"{folder.name}/lecture.srgm")
    expect(page.locator(".srgm-main .srgm-pinned")).to_be_visible()
    page.evaluate("jupyterapp.shell.collapseLeft()")
    return page.locator(".srgm-main .srgm-chart")


def test_a_lecture_on_a_projector(page, lecture):
    both_charts_fit_and_presentation_mode_enlarges_them(page, lecture)
    a_window_is_dragged_and_the_demonstration_follows(page)


def test_a_class_forecasts_and_then_sees_the_outcome(page, folder):
    srgm.Analysis("xie", until=182.21, ahead=100, reveal=False).save(folder / "rewound.srgm")
    page.set_viewport_size({"width": 1280, "height": 720})
    open_path(page, f"{folder.name}/rewound.srgm")
    page.evaluate("jupyterapp.shell.collapseLeft()")
    press(page, "Pin this answer")
    expect(page.locator(".srgm-main .srgm-pinned")).to_be_visible()
    outcome = page.locator(".srgm-main .srgm-detail", has_text="What came next: 4 failures in 100 hours")
    expect(outcome).to_have_count(0)
    page.get_by_role("checkbox", name="Show what came next").check()
    expect(outcome).to_contain_text("The pinned range")
    expect(page.locator(".srgm-legend", has_text="What came next")).to_be_visible()
    expect(page.locator(".srgm-main .plotarea_background").first).to_be_in_viewport(ratio=1)


def both_charts_fit_and_presentation_mode_enlarges_them(page, lecture):
    expect(page.locator(".srgm-main summary", has_text="2 warnings")).to_be_visible()
    expect(lecture).to_have_count(2)
    for chart in lecture.all():
        expect(chart).to_be_in_viewport(ratio=1)

    def sizes():
        texts = (page.locator(f".srgm-main {part}").first for part in (".srgm-answer", ".tick text"))
        fonts = [text.evaluate("text => parseFloat(getComputedStyle(text).fontSize)") for text in texts]
        return [*fonts, lecture.first.locator(".plotarea_background").bounding_box()["height"]]

    def assert_enlarged():
        assert all(now > 1.2 * then for now, then in zip(sizes(), before, strict=True))

    def assert_drawn():
        assert 100 < sizes()[2] < 200

    eventually(assert_drawn)
    before = sizes()
    page.evaluate("jupyterapp.commands.execute('application:toggle-presentation-mode')")
    eventually(assert_enlarged)
    page.evaluate("jupyterapp.commands.execute('application:toggle-presentation-mode')")
    eventually(assert_drawn)


def a_window_is_dragged_and_the_demonstration_follows(page):
    press(page, "Data")
    slider = number_control(page, "Window")
    slider.locator(".noUi-handle").first.hover()
    track = slider.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] / 2, track["y"], steps=6)
    page.mouse.up()
    expect(page.locator(".srgm-header")).to_contain_text("40 failures in 6 weeks")
    expect(page.locator(".srgm-header")).to_contain_text("from 6 to 12 weeks")
    press(page, "Decide")
    expect(page.locator(".srgm-legend", has_text="Best estimate")).to_be_visible()
    press(page, "Demonstration")
    expect(page.locator(".srgm-main .srgm-answer")).to_contain_text("Set an objective")
    type_number(page, "Objective MTTF", "7 days")
    expect(page.locator(".srgm-main .srgm-answer")).to_contain_text("Failure 4 decided it")
