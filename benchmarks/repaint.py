"""From a slider step to the repainted page, in Chromium, beside a bare bqplot figure."""

from __future__ import annotations

import secrets
import statistics
import tempfile
from pathlib import Path
from typing import Any

from tests.browser import harness

BARE = """
import bqplot as bq, ipywidgets as w, numpy as np
x, scales = np.linspace(0, 1, 100), {"x": bq.LinearScale(min=0, max=1), "y": bq.LinearScale(min=0, max=1)}
marks = [bq.Lines(x=x, y=x, scales=scales) for _ in range(4)]
slider = w.IntSlider(100, max=200)
def redraw(change):
    for power, mark in enumerate(marks, 1):
        mark.y = x ** (power * change.new / 100)
slider.observe(redraw, "value")
w.VBox([slider, bq.Figure(marks=marks, axes=[bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], side="left")])])
"""
DASHBOARD = "import srgm_widgets as srgm\nsrgm.Dashboard(srgm.Analysis('xie', {!r}, question={!r}))"

# Presses the arrow key once a frame. The work is over at the frame that follows the last change to a chart or text.
STEP = """async (handle, presses) => {
  let painted = null, changed = performance.now(), began;
  const watcher = new MutationObserver((changes) => {
    if (changes.every((change) => change.target.closest(".widget-slider"))) return;
    changed = performance.now();
    requestAnimationFrame(() => setTimeout(() => (painted = performance.now())));
  });
  watcher.observe(handle.closest(".jp-OutputArea"), { subtree: true, childList: true, attributeFilter: ["d"] });
  for (let press = 0; press < Math.abs(presses); press++) {
    if (press) await new Promise(requestAnimationFrame);
    [began, painted] = [performance.now(), null];
    const key = presses > 0 ? "ArrowRight" : "ArrowLeft";
    handle.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
  }
  while (painted === null || performance.now() - changed < 300) await new Promise((go) => setTimeout(go, 20));
  watcher.disconnect();
  return painted - began;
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
        bare, _ = _milliseconds(browser, lab, BARE, 0)
        print(f"Bare figure with four marks: {bare:.0f} ms")
        for model in ("goel-okumoto", "log-logistic"):
            for question in ("forecast", "count"):
                taken, settling = _milliseconds(browser, lab, DASHBOARD.format(model, question), 1)
                print(f"Dashboard, {model}, {question}: {taken:.0f} ms; ratio {taken / bare:.1f}")
                print(f"  after a fast drag of 40 steps, it settles in {settling:.0f} ms")


def _milliseconds(browser: Any, lab: harness.Server, code: str, slider: int) -> tuple[float, float]:
    """For one step, and from the last step of a fast drag."""
    page = harness.new_page(browser)
    harness.open_notebook(page, lab, f"{secrets.token_hex(4)}.ipynb")
    harness.show(page, code)
    page.wait_for_selector(".bqplot path.line", state="attached")
    page.wait_for_timeout(2000)
    handle = page.locator(".noUi-handle").nth(slider)
    timings = [handle.evaluate(STEP, 1) for _ in range(25)]
    drags = [handle.evaluate(STEP, presses) for presses in (40, -40) * 3]
    page.context.close()
    lab.stop_kernels()
    return statistics.median(timings[3:]), statistics.median(drags)
