"""Save a part of a page as a small picture, once the page has come to rest."""

from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page

from tests.browser import harness

FOLDER = Path(__file__).parent
MARGIN = 4  # pixels
COLOURS = 256  # A palette makes a file about a third as large.

_TAB_WITH_A_KERNEL = """() => {
  const tab = window.jupyterapp?.shell.currentWidget;
  return (tab?.sessionContext ?? tab)?.session?.kernel ? tab.node : null;
}"""


def wait_until_at_rest(page: Page) -> None:
    """Wait until the kernel is idle and the page has stopped changing. A page without a kernel is at rest."""
    if tab := page.evaluate_handle(_TAB_WITH_A_KERNEL).as_element():
        # Longer than the tests wait, since a half-drawn picture would fail no check.
        harness.wait_for_a_lull(tab, lull=1000, patience=300_000)


def photograph(name: str, *parts: Locator) -> None:
    """Save the smallest rectangle that holds all the parts. They must fit in the window together."""
    page = parts[0].page
    for part in parts:
        part.wait_for()
    page.mouse.move(0, 0)  # Or a button would be lit, and a chart would show its values.
    page.evaluate("document.querySelector('button:focus')?.blur()")
    wait_until_at_rest(page)
    parts[0].scroll_into_view_if_needed()

    boxes = [part.bounding_box() for part in parts]
    left = min(box["x"] for box in boxes) - MARGIN
    top = min(box["y"] for box in boxes) - MARGIN
    right = max(box["x"] + box["width"] for box in boxes) + MARGIN
    bottom = max(box["y"] + box["height"] for box in boxes) + MARGIN
    if bottom > page.viewport_size["height"]:
        raise RuntimeError(f"The picture {name} needs a window that is {bottom:.0f} pixels high.")
    _save(name, page.screenshot(clip={"x": left, "y": top, "width": right - left, "height": bottom - top}))


def photograph_window(name: str, page: Page) -> None:
    """Save all that the browser shows."""
    wait_until_at_rest(page)
    _save(name, page.screenshot())


def _save(name: str, png: bytes) -> None:
    picture = Image.open(BytesIO(png)).convert("RGB")
    # The default method gives the few pixels of a legend or a thin line the wrong colour.
    small = picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    small.save(FOLDER / f"{name}.png", optimize=True)
    print(f"{name}.png")
