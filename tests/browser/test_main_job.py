"""From a failure log to live predictions, in real JupyterLab."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import srgm_widgets as srgm

from .harness import (
    drag,
    eventually,
    number_control,
    press,
    show,
    type_number,
    upload,
    wait_until_still,
)

GAPS = [4, 9, 2, 14, 7, 21, 5, 33, 18, 41, 27, 66, 52, 95, 130]


@pytest.fixture
def page(notebook_page):
    return notebook_page


def typed_value(page, label):
    return float(number_control(page, label).locator("input").input_value())


def drawn_bars(page):
    """The heights of the bars as the browser drew them, left to right, as shares of the tallest."""
    outlines = page.locator(".srgm-main .bqplot path.line").evaluate_all(
        "all => all.map(p => p.getAttribute('d'))"
    )
    corners = np.array(re.findall(r"[ML]([-\d.e]+),([-\d.e]+)", "".join(filter(None, outlines))), dtype=float)
    assert corners.size
    heights = corners[0::4, 1] - corners[1::4, 1]
    return heights / heights.max()


def test_upload_a_log_move_a_prior_and_see_the_answer_of_the_core(page, tmp_path):
    log = tmp_path / "rig 7.csv"
    log.write_text("FN,IF\n" + "".join(f"{i},{gap}\n" for i, gap in enumerate(GAPS, 1)))
    data = srgm.FailureTimes.from_gaps(GAPS)
    show(page, "import srgm_widgets as srgm\nsrgm.Dashboard()")
    press(page, "Data")
    upload(page, log)
    expect(page.locator(".srgm-header")).to_contain_text("rig 7.csv: 15 failures in 524")
    # The menu changes after the heading, and would undo a choice made in between.
    expect(page.locator(".srgm-header select option:checked")).to_have_text("Recommended forecast")
    page.locator(".srgm-header select").select_option(label="Goel-Okumoto model")
    press(page, "Predict")
    press(page, "More failures")
    answer = page.locator(".srgm-main .srgm-answer")
    expect(answer).to_contain_text("probability of at most")
    expect(number_control(page, "At most this many").locator("input")).to_have_value("1")
    type_number(page, "At most this many", 2)
    expect(answer).to_contain_text("at most 2 more")
    type_number(page, "Further test time", 300)

    def assert_shows(**priors):
        count = srgm.posterior(data, "goel-okumoto", **priors).failures(824)
        sentence = f"{count.cdf(2):.1%} probability of at most 2 more failures in the next 300 time units."
        assert " ".join(answer.text_content().split()) == sentence
        bars = drawn_bars(page)
        exact = count.pmf(np.arange(bars.size))
        assert bars == pytest.approx(exact / exact.max(), abs=1e-4)
        return sentence

    def assert_shows_the_range():
        low, high = typed_value(page, "At least"), typed_value(page, "At most")
        assert low > 15
        return assert_shows(alpha=srgm.Gamma.from_range(low, high))

    wait_until_still(page)
    before = eventually(assert_shows)
    drag(page, "At least", 0.3, 0.55)
    expect(answer).not_to_have_text(before)
    wait_until_still(page)
    assert eventually(assert_shows_the_range) != before
    assert page.errors == []
