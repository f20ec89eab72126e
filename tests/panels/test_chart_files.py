import csv
import io
import subprocess
import sys
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import srgm_widgets as srgm
from srgm_widgets.panels.widgets.chart.chart_menu import ChartMenu, chart_file
from srgm_widgets.views.charts import parts
from srgm_widgets.views.charts.chart import Axis, Chart, band, bars, horizontal, line, vertical

X, Y = Axis("Time", 0, 10), Axis("Rate", 0.01, 1, "log")


def table(*marks, x=X, y=Y):
    _, content = chart_file(Chart("A chart", x, y, marks), "csv")
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))


def test_a_log_axis_gives_real_values_and_a_band_its_two_limits():
    assert table(
        band("posterior", "Range", [1, 2], [0.02, 1e-30], [0.5, np.inf]),
        line("posterior", "Median", [1, 2], [0.1, 0.05]),
        horizontal("target", "Target", 0.03),
        vertical("guide", "Now", 4),
        vertical("guide", "", 5),
    ) == [
        ["Series", "Time", "Rate", "Rate, lower limit", "Rate, upper limit"],
        ["Range", "1", "", "0.02", "0.5"],
        ["Range", "2", "", "1e-30", "∞"],
        ["Median", "1", "0.1", "", ""],
        ["Median", "2", "0.05", "", ""],
        ["Target", "", "0.03", "", ""],
        ["Now", "4", "", "", ""],
    ]


@pytest.mark.parametrize(
    ("mark", "rows"),
    [
        (bars("posterior", "a", np.array([1, 2]), np.array([0.3, 0.7]), 0.86), ["a,1,0.3", "a,2,0.7"]),
        (line("posterior", "a", [[1], [2]], [[3, 4], [5, 6]], "thin"), ["a,1,3,4", "a,2,5,6"]),
        (line("prior", "a", [1, 2], [[3, 4], [5, 6]]), ["a,1,1,3", "a,1,2,4", "a,2,1,5", "a,2,2,6"]),
        (line("prior", "a", [[1, 1, 2, 2, 1]], [[3, 4, 4, 3, 3]], "area"), ["a,1,3,4", "a,2,3,4"]),
        (line("prior", "a", [1, 1, 2, 2], [-0.1, 1, 0.5, -0.1], "hill"), ["a,1,1", "a,2,0.5"]),
        (line("prior", "", [1, 2], [3, 4]), ["Line 1,1,3", "Line 1,2,4"]),
    ],
    ids=["bars", "intervals", "curves", "box", "hill", "unlabelled"],
)
def test_corners_that_only_serve_the_drawing_are_left_out(mark, rows):
    assert [",".join(row) for row in table(mark)[1:]] == rows


def test_dated_failures_give_dates_and_one_total_each():
    data = srgm.FailureTimes([0.5, 2, 2], 3, start=datetime(2026, 3, 2))
    assert table(parts.observed(data), x=parts.clock(data, 3), y=parts.total_axis(3)) == [
        ["Series", "Date", "Test time (days)", "Failures so far"],
        ["Observed", "2026-03-02 00:00:00", "0", "0"],
        ["Observed", "2026-03-02 12:00:00", "0.5", "1"],
        ["Observed", "2026-03-04 00:00:00", "2", "3"],
        ["Observed", "2026-03-05 00:00:00", "3", "3"],
    ]


@pytest.mark.parametrize(
    ("words", "cell"),
    [("=1+1", "'=1+1"), (" @A1", "' @A1"), ("-2", "'-2"), ("a;+1", "a;'+1"), ('α, "b-c"', 'α, "b-c"')],
)
def test_users_text_stays_text_and_numbers_stay_numbers(words, cell):
    rows = table(line("data", words, -1, -2, "points"), x=Axis(words, -5, 5))
    assert rows == [["Series", cell, "Rate"], [cell, "-1", "-2"]]


def test_pictures_are_real_files_named_after_the_chart():
    chart = Chart("Rate / <day>", X, Y, (line("data", "$a$ & b", [1, 2], [0.1, 0.2]),))
    (png_name, png), (svg_name, svg) = chart_file(chart, "png"), chart_file(chart, "svg")
    assert (png_name, svg_name) == ("rate-day.png", "rate-day.svg")
    assert Image.open(io.BytesIO(png)).width > 1000
    assert "$a$ & b" in ElementTree.fromstring(svg).itertext()


def test_the_browser_is_told_when_a_file_cannot_be_made(monkeypatch):
    menu, sent = ChartMenu(lambda: 1 / 0), []
    monkeypatch.setattr(menu, "send", lambda message, buffers: sent.append(message))
    with pytest.raises(ZeroDivisionError):
        menu._answer(menu, {"request": 7, "kind": "png"}, [])
    assert sent == [{"request": 7, "name": ""}]


@pytest.mark.slow
def test_a_live_chart_does_not_import_matplotlib():
    code = "import sys, srgm_widgets as srgm; srgm.Dashboard(); print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.slow
def test_every_chart_has_numbers_to_download():
    dashboard = srgm.Dashboard("ntds")
    dashboard.panel(srgm.SamplerPanel).run()
    charts = list(dashboard.panel(srgm.PriorPanel)._box.view.charts)
    for page in ("data", "predict", "release", "backtest", "fit", "second-system", "sampler"):
        dashboard.tab = page
        charts += dashboard._views()[0].charts
    assert len(charts) > 12
    for chart in charts:
        header, *rows = table(*chart.marks, x=chart.x, y=chart.y)
        assert len(rows) > 2, chart.title
        assert all(len(row) == len(header) and "nan" not in row for row in rows), chart.title
