"""The slide of docs/slides.md. It needs jupyterlab-deck."""

from importlib.util import find_spec

from playwright.sync_api import Browser, expect

from srgm_widgets.course import tutorials
from tests.browser import harness

from .camera import photograph_window

HEADLINE = "Which curve explains the data best?"


def take(browser: Browser, lab: harness.Server) -> None:
    if not find_spec("jupyterlab_deck"):
        raise SystemExit("The picture of a slide needs jupyterlab-deck: pip install '.[slides]'")
    tutorials.copy_to(lab.root / "lectures", slides=True)
    page = harness.new_page(browser, width=1280, height=720)
    harness.open_lab(page, lab, "lectures/slides-00-first-lesson.ipynb")
    page.wait_for_function(f"{harness.KERNEL}?.status === 'idle'")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")
    page.locator(".jp-Notebook h2").first.click()
    page.locator("[data-command='deck:toggle']:visible").click()

    headline = page.locator(".jp-Deck .jp-deck-mod-onscreen h2")
    while HEADLINE not in (shown := headline.inner_text()):
        page.keyboard.press("PageDown")
        expect(headline).not_to_have_text(shown, use_inner_text=True)
    page.locator(".jp-Deck .jp-deck-mod-onscreen .noUi-handle").first.wait_for()
    photograph_window("slide", page)
    page.evaluate("jupyterapp.commands.execute('deck:stop').then(() => {})")  # Or Lab would go on presenting.
