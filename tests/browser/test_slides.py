"""Slides, presented offline at 1280 x 720. `make slides` runs this where jupyterlab-deck is installed."""

import json
import os

import pytest
from playwright.sync_api import expect

from srgm_widgets.course import tutorials

from . import harness

pytest.importorskip("jupyterlab_deck")

WIDTH, HEIGHT = 1280, 720
# Between them, these two have every kind of slide. All the lessons take several minutes.
LESSONS = ["00-first-lesson.ipynb", "09-maximum-likelihood.ipynb"]
if os.environ.get("SRGM_ALL_SLIDES"):
    LESSONS = [file.name for file in tutorials.originals() if b"<!-- slide: " in file.read_bytes()]

ON_SCREEN = ".jp-Deck .jp-deck-mod-onscreen"
_OVERFLOWING = """(cells) => {
  const parts = ".jp-RenderedHTMLCommon, .jp-OutputArea-output, mjx-container[display]";
  const isTooLow = (part) => part.getBoundingClientRect().bottom > innerHeight;
  const isTooWide = (part) => part.scrollWidth > part.clientWidth + 2;
  return cells
    .flatMap((cell) => [cell, ...cell.querySelectorAll(parts)])
    .filter((part) => isTooLow(part) || isTooWide(part))
    .map((part) => part.className);
}"""
# Playwright hides scroll bars, so a screenshot would not show them.
_SCROLLING = """() => {
  const scrolls = (overflow, content, room) => ["auto", "scroll"].includes(overflow) && content > room + 1;
  const boxes = ".jp-Deck, .jp-Deck .jp-WindowedPanel-outer, .jp-Deck .jp-deck-mod-onscreen .widget-box";
  return [...document.querySelectorAll(boxes)]
    .filter((box) => {
      const { overflowX, overflowY } = getComputedStyle(box);
      const sideways = scrolls(overflowX, box.scrollWidth, box.clientWidth);
      return sideways || scrolls(overflowY, box.scrollHeight, box.clientHeight);
    })
    .map((box) => box.className);
}"""


@pytest.fixture
def present(page, lab, folder):
    """A function that runs a lesson's slides and presents them, as the manual says. It gives their headlines."""
    tutorials.copy_to(folder, slides=True)
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})

    def start(lesson, first_headline=""):
        file = folder / f"slides-{lesson}"
        harness.open_lab(page, lab, file.relative_to(lab.root).as_posix())
        page.wait_for_function(f"{harness.KERNEL}?.status === 'idle'")
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
        page.locator(".jp-Notebook h2", has_text=first_headline).first.click()
        page.locator("[data-command='deck:toggle']:visible").click()
        sources = [cell["source"] for cell in json.loads(file.read_bytes())["cells"]]
        return [source.splitlines()[0].removeprefix("## ") for source in sources if source.startswith("## ")]

    yield start
    # Lab remembers that it was presenting.
    page.evaluate("jupyterapp.commands.execute('deck:stop').then(() => {})")


def expect_slide(page, headline):
    expect(page.locator(f"{ON_SCREEN} h2")).to_contain_text(headline)


def drag_to_the_right(page):
    handle = page.locator(f"{ON_SCREEN} .noUi-handle:visible").first
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 45, box["y"], steps=4)
    page.mouse.up()


def drawing(page):
    """What the slide's chart shows: its picture's address, or the paths of its curves."""
    marks = page.locator(f"{ON_SCREEN} :is(img.widget-image, .bqplot path.line)")
    expect(marks.first).to_be_attached()
    return marks.evaluate_all("marks => marks.map(mark => mark.src ?? mark.getAttribute('d'))")


def check_slide(page):
    assert page.locator(ON_SCREEN).evaluate_all(_OVERFLOWING) == []
    assert page.evaluate(_SCROLLING) == []
    assert "$" not in page.locator(ON_SCREEN).first.inner_text()


@pytest.mark.parametrize("lesson", LESSONS)
def test_every_slide_fits_with_its_formulas_drawn_and_its_sliders_live(page, present, lesson):
    headlines = present(lesson)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    formulas = sliders = 0
    for headline in headlines:
        expect_slide(page, headline)
        harness.eventually(lambda: check_slide(page))
        expect(page.locator(f"{ON_SCREEN}:has-text('Notes.'), {ON_SCREEN} .cm-editor:visible")).to_have_count(
            0
        )
        formulas += page.locator(f"{ON_SCREEN} mjx-container").count()

        if page.locator(f"{ON_SCREEN} .noUi-handle:visible").count():
            before = drawing(page)
            drag_to_the_right(page)
            harness.wait_for(lambda before=before: drawing(page) != before)
            expect_slide(page, headline)
            sliders += 1
        page.keyboard.press("PageDown")

    for key, place in {"ArrowLeft": -2, "ArrowUp": -3, "PageUp": -4, "Space": -3, "ArrowRight": -2}.items():
        page.keyboard.press(key)
        expect_slide(page, headlines[place])

    assert formulas
    assert sliders or lesson.startswith(("04", "06"))  # These have only still charts.
    assert page.refused == []


def test_a_presentation_can_start_in_the_middle(page, present):
    headline = "Which curve explains the data best?"
    present("00-first-lesson.ipynb", headline)
    expect_slide(page, headline)
    harness.eventually(lambda: check_slide(page))
    expect(page.locator(f"{ON_SCREEN} h2")).to_be_in_viewport(ratio=1)
