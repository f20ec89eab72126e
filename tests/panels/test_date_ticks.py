from datetime import datetime, timedelta, timezone
from itertools import pairwise

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.panels.widgets.chart.live_chart import LiveChart
from srgm_widgets.report.figures import figure
from srgm_widgets.views.charts import parts
from srgm_widgets.views.charts.chart import Chart
from srgm_widgets.views.charts.date_ticks import caption
from srgm_widgets.views.charts.ticks import ticks

STARTS = [
    datetime(2026, 3, 2),
    datetime(2023, 12, 30, 21, 17, 5),
    datetime(1999, 1, 31, 9, tzinfo=timezone(timedelta(hours=-5))),
]
DAYS = np.geomspace(1 / 48, 100 * 365, 300)


def clock(start, days):
    return parts.clock(srgm.FailureTimes([], days, start=start), days)


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("characters", [23, 38, 52])
def test_any_span_has_four_to_ten_ticks_that_do_not_overlap(start, characters):
    for days in DAYS:
        marked = ticks(clock(start, days), characters=characters)
        assert 4 <= len(marked) <= 10, (days, marked)
        assert 0 <= marked[0][0] < marked[-1][0] <= days * (1 + 1e-9)
        for (left, one), (right, other) in pairwise(marked):
            assert (right - left) / days * characters >= (len(one) + len(other)) / 2, (days, marked)


@pytest.mark.parametrize(
    ("days", "labels", "title"),
    [
        (0.3, ["2 Mar", "02:00", "04:00", "06:00"], "Date (2 Mar 2026)"),
        (1.6, ["2 Mar", "12:00", "3 Mar", "12:00"], "Date (2 Mar to 3 Mar 2026)"),
        (25, ["2 Mar", "9 Mar", "16 Mar", "23 Mar"], "Date (Mar 2026)"),
        (130, ["Apr 2026", "May 2026", "Jun 2026", "Jul 2026"], "Date (2026)"),
        (15_000, ["2030", "2040", "2050", "2060"], "Date"),
    ],
)
def test_ticks_are_round_dates_and_the_caption_completes_them(days, labels, title):
    axis = clock(STARTS[0], days)
    assert [label for _, label in ticks(axis)] == labels
    assert caption(axis) == title


def test_a_tick_stands_at_its_date():
    assert ticks(clock(datetime(2026, 3, 1, 12), 25))[0] == (0.5, "2 Mar")


@pytest.mark.parametrize("days", [0.2, 3.5, 83, 116, 1000])
def test_small_and_large_charts_and_the_report_show_four_dates(days):
    chart = Chart("Failures", clock(STARTS[1], days), parts.total_axis(10), ())
    assert len(figure(chart).axes[0].get_xticklabels()) >= 4
    for height in (160, 250):
        live = LiveChart(height)
        live.show(chart)
        assert len(live.figure.axes[0].tick_values) >= 4
