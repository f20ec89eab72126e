"""From a slider step to the repainted page, in Chromium, beside a bare bqplot figure."""

from __future__ import annotations

import secrets
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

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
LINKED = """
import ipywidgets as w, srgm_widgets as srgm
data = srgm.datasets.load("xie")
slider, chart = srgm.PriorSlider("alpha", srgm.Gamma.from_range(30, 55), data=data), srgm.Chart()
w.dlink((slider, "value"), (chart, "value"), {})
w.VBox([slider, chart])
"""
DRAWN = {
    "the prior": "None",
    "its forecast": "lambda prior: srgm.posterior(data, 'goel-okumoto', alpha=prior)",
}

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
    cases = {"Bare figure with four marks": BARE}
    for model in ("goel-okumoto", "log-logistic"):
        for question in ("forecast", "count"):
            cases[f"Dashboard, {model}, {question}"] = DASHBOARD.format(model, question)
    cases |= {f"A PriorSlider linked to a Chart of {what}": LINKED.format(how) for what, how in DRAWN.items()}
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.jupyter_lab(Path(folder)) as lab,
        harness.chromium() as browser,
    ):
        handles = [_handle(browser, lab, code) for code in cases.values()]
        # The cases take turns, since the machine's speed varies by a fifth from minute to minute.
        steps = np.median([[_time(handle, 1) for handle in handles] for _ in range(40)][4:], axis=0)
        drags = np.median(
            [[_time(handle, presses) for handle in handles] for presses in (-40, 40) * 2], axis=0
        )
    for name, step, drag in zip(cases, steps, drags, strict=True):
        print(
            f"{name}: {step:.0f} ms; ratio {step / steps[0]:.2f}; after a fast drag of 40 steps, {drag:.0f} ms"
        )


def _time(handle: Any, presses: int) -> float:
    milliseconds = handle.evaluate(STEP, presses)
    # A chart rescales its axes when the hand has rested, and that work must not fall into the next case's turn.
    time.sleep(0.8)
    return float(milliseconds)


def _handle(browser: Any, lab: harness.Server, code: str) -> Any:
    """Show the code in a notebook of its own, and return the handle of the slider to move."""
    page = harness.new_page(browser)
    harness.open_notebook(page, lab, f"{secrets.token_hex(4)}.ipynb")
    harness.show(page, code)
    page.wait_for_selector(".bqplot path.line", state="attached")
    page.wait_for_timeout(2000)
    return page.locator(".noUi-handle").nth(0 if code == BARE else 1)
