import csv
import re

import pytest
from playwright.sync_api import expect

from .harness import KERNEL, drag, eventually, number_control, run_in_notebook, show, wait_until_still

KNOWN_CHART = """
from datetime import date
import ipywidgets as w, srgm_widgets as srgm
from srgm_widgets.panels.widgets.chart.live_chart import LiveChart
from srgm_widgets.views.charts import parts
from srgm_widgets.views.charts.chart import Axis, Chart, band, line
data = srgm.FailureTimes([2, 4, 30], 40, start=date(2026, 3, 1))
marks = (
    band("posterior", "Range", [0, 41], 0.002, 0.5),
    line("posterior", "<b>Median</b>", [0, 41], [1, 0.0001]),
    line("target", "The answer", 20.5, 0.25, "points"),
    parts.observed(data),
)
live = LiveChart(250)
live.show(Chart("Failure rate", parts.clock(data, 41), Axis("Rate", 1e-4, 10, "log"), marks))
w.VBox([live]).add_class("srgm")
"""
RECORD_WHAT_IS_SENT = f"""() => {{
  window.sent = [];
  {KERNEL}.anyMessage.connect((_, {{msg, direction}}) => direction === "send" && sent.push(msg.header.msg_type));
}}"""


@pytest.fixture
def page(notebook_page):
    return notebook_page


def point_at(page, chart, share):
    area = chart.locator(".plotarea_background").bounding_box()
    page.mouse.move(area["x"] + share * area["width"], area["y"] + area["height"] / 2)


def test_a_chart_is_read_by_pointer_or_keys_without_the_kernel_and_downloads(page, tmp_path):
    page.evaluate(RECORD_WHAT_IS_SENT)
    show(page, KNOWN_CHART)
    chart, tip = page.locator(".srgm-chart"), page.locator(".srgm-tip")
    surface = page.get_by_role("img", name="Failure rate: Rate against Date")
    expect(surface).to_be_visible()
    wait_until_still(page)
    assert "execute_request" in page.evaluate("sent.splice(0)")
    point_at(page, chart, 0.503)
    expect(tip).to_have_text("21 Mar 2026Range 0.002 to 0.5<b>Median</b> 0.01The answer 0.25Observed 2")
    point_at(page, chart, 0.25)
    expect(tip).to_have_text(re.compile(r"^11 Mar 2026.*</b> 0\.(1|09)\d*Observed 2$"))
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()
    surface.press("Home")
    expect(tip).to_have_text(re.compile("^1 Mar 2026.*Observed 0"))
    surface.press("ArrowRight")
    expect(tip).to_have_text(re.compile("^2 Mar 2026"))
    surface.press("Escape")
    expect(tip).to_be_hidden()
    assert "comm_msg" not in page.evaluate("sent")

    opener = page.get_by_role("button", name="Download chart: Failure rate")
    for tabs, (kind, start) in enumerate(
        {"png": b"\x89PNG", "svg": b"<?xml", "csv": b"\xef\xbb\xbf"}.items(), 1
    ):
        opener.press("Enter")
        for _ in range(tabs):
            page.keyboard.press("Tab")
        with page.expect_download() as download:
            page.keyboard.press("Enter")
        assert download.value.suggested_filename == f"failure-rate.{kind}"
        download.value.save_as(tmp_path / kind)
        assert (tmp_path / kind).read_bytes().startswith(start)
    rows = list(csv.reader((tmp_path / "csv").read_text("utf-8-sig").splitlines()))
    assert ["The answer", "2026-03-21 12:00:00", "20.5", "0.25", "", ""] in rows
    assert page.errors == []

    # A trace is read at its draws, and never between.
    draws = 'line("prior", "", [0, 40, 100], [1, 8, 2])'
    trace = f'Chart("Trace", Axis("Draw", 0, 100, "whole"), Axis("α", 0, 9), ({draws},))'
    run_in_notebook(page, f"live.show({trace})")
    expect(page.get_by_role("img", name="Trace")).to_be_visible()
    wait_until_still(page)
    point_at(page, page.locator(".srgm-chart"), 0.55)
    expect(page.locator(".srgm-tip")).to_have_text("Draw: 40Line 1 8")


def test_values_and_downloads_follow_a_drag(page):
    show(page, "import srgm_widgets as srgm\nsrgm.PredictionPanel()")
    wait_until_still(page)
    drag(page, "Further test time", 0.6, 0.8)
    wait_until_still(page)
    ahead = float(number_control(page, "Further test time").locator("input").input_value())
    assert ahead != 300
    chart = page.locator(".srgm-chart").first

    def last_reading():
        chart.get_by_role("img").press("End")
        return chart.locator(".srgm-tip").text_content()

    eventually(lambda: assert_starts(last_reading(), f"Test time (hours): {738.68 + ahead:,.0f}"))
    chart.get_by_role("button", name="Download chart").click()
    with page.expect_download() as download:
        chart.get_by_role("button", name="CSV").click()
    assert f"Forecast,{738.68 + ahead:.12g}," in download.value.path().read_text("utf-8-sig")


def assert_starts(text, start):
    assert text.startswith(start)
