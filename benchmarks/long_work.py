"""Opening a page in Chromium while 100,000 draws run, beside the same with an idle kernel; and Stop."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import expect

from tests.browser import harness

TURNS = 5
PAGES = {
    "Export": "Download the report",
    "Decide": "What must the software achieve",
    "Data": "Upload a file",
    "Predict": "How many more",
}
"""Each with words that show that it has opened. Only Predict has been built before."""

CLICK_UNTIL = """async ([label, words]) => {
  const tab = document.querySelector(".srgm-tab"), began = performance.now();
  [...tab.querySelectorAll("button")].find((button) => button.textContent.trim() === label).click();
  while (!tab.querySelector(".srgm-page").textContent.includes(words)) {
    if (performance.now() - began > 60000) throw new Error(`The page never said: ${words}`);
    await new Promise(requestAnimationFrame);
  }
  return performance.now() - began;
}"""


def main() -> None:
    if not harness.CHROMIUM:
        print("Skipped: it needs chromium on PATH.")
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.jupyter_lab(Path(folder)) as lab,
        harness.chromium() as browser,
    ):
        page = harness.new_page(browser)
        harness.open_lab(page, lab)
        # The two cases take turns, since the machine's speed varies from minute to minute.
        turns = [[_visit(page, lab, is_sampling) for is_sampling in (False, True)] for _ in range(TURNS)]
    for name in PAGES:
        idle, busy = np.median([[times[name] for times in turn] for turn in turns], axis=0)
        print(f"{name}: {idle:.0f} ms when idle, {busy:.0f} ms while sampling; ratio {busy / idle:.2f}")
    print(f"Stop: {np.median([busy['Stop'] for _, busy in turns]):.0f} ms")


def _visit(page: Any, lab: harness.Server, is_sampling: bool) -> dict[str, float]:
    """Return the milliseconds that each page of a new dashboard takes to open."""

    def click(label: str, words: str) -> float:
        milliseconds = float(page.evaluate(CLICK_UNTIL, [label, words]))
        page.wait_for_timeout(1200)  # Its charts must not fall into the next page's time.
        return milliseconds

    harness.tidy_up(page, lab)
    page.locator(".jp-LauncherCard", has_text="Reliability Dashboard").click()
    expect(page.locator(".srgm-main .srgm-answer")).to_be_visible()
    click("More", "second system")
    click("Sampler", "4 chains of 2,000 draws")
    if is_sampling:
        page.get_by_label("Draws in each chain").fill("100000")
        page.keyboard.press("Enter")
        expect(page.locator(".srgm-job")).to_contain_text("of 100,000")
    times = {name: click(name, words) for name, words in PAGES.items()}
    if is_sampling:
        click("More", "of 100,000")
        times["Stop"] = click("Stop", "was stopped")
    return times
