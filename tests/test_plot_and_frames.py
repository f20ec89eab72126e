from datetime import UTC, date, datetime, timedelta, timezone

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import dates, pyplot
from matplotlib.colors import same_color
from matplotlib.figure import Figure

import srgm_widgets as srgm

from .exports import BUGS, TRACKER

WEEKS = srgm.FailureCounts([1, 2, 3], [9, 4, 2], unit="weeks", start=date(2026, 3, 2))
RESULTS = {
    "data": (lambda data: data, "Observed"),
    "fit": (lambda data: srgm.fit(data, "delayed-s-shaped"), "Fitted mean"),
    "classic fit": (lambda data: srgm.fit(data, "geometric"), "Fitted mean"),
    "posterior": (lambda data: srgm.posterior(data, "delayed-s-shaped"), "Forecast"),
    "forecast": (srgm.forecast, "Forecast"),
    "backlog": (srgm.backlog, "Open"),
    "backtest": (lambda data: srgm.backtest(data, "recommended", progress=False), "Actual"),
    "backtest of a backlog": (lambda data: srgm.backlog(data).backtest(), "Actual"),
    "section": (lambda data: srgm.Analysis(data, "recommended").section("verdict"), "Best estimate"),
}


@pytest.fixture
def ax():
    return Figure().add_subplot()


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


@pytest.mark.parametrize("kind", RESULTS)
def test_each_result_is_drawn_on_an_axis_of_dates_and_changes_no_setting(kind, ax):
    (make, label), settings, figures = RESULTS[kind], dict(matplotlib.rcParams.copy()), pyplot.get_fignums()
    assert srgm.plot(make(srgm.read(TRACKER, where=BUGS)), ax) is ax
    ax.axvline(date(2026, 4, 20))
    ax.figure.draw_without_rendering()
    first, last = (day.date() for day in dates.num2date(ax.get_xlim()))
    assert date(2026, 3, 1) < first < date(2026, 4, 20) < last < date(2026, 7, 1)
    assert len(lines(ax)[label].get_xdata()) > 5
    assert (dict(matplotlib.rcParams.copy()), pyplot.get_fignums()) == (settings, figures)


@pytest.mark.parametrize("zone", [None, timezone(timedelta(hours=9))])
def test_the_points_lie_at_their_dates(zone, ax):
    start = datetime(2026, 3, 2, tzinfo=zone)
    (line,) = srgm.plot(WEEKS.with_labels(start=start), ax).lines
    assert dates.num2date(line.get_xdata()[1]) == datetime(2026, 3, 9, tzinfo=zone or UTC)
    assert list(line.get_ydata()[:4]) == [0, 9, 13, 15]


def test_a_rate_is_drawn_as_itself_on_a_logarithmic_scale(xie, ax):
    srgm.plot(srgm.Analysis(xie, requirement="rate", target=0.02).section("verdict"), ax)
    assert ax.get_yscale() == "log"
    assert lines(ax)["Required"].get_ydata() == pytest.approx([0.02, 0.02])


def test_it_follows_the_style_keeps_what_is_there_and_takes_no_unit_for_a_formula(xie):
    with matplotlib.rc_context({"axes.prop_cycle": "cycler(color=['red'])", "lines.linewidth": 4}):
        ax = Figure().add_subplot(title="Mine")
        ax.plot([0, 5000], [0, 90])
        curve = lines(srgm.plot(srgm.fit(xie.with_labels(unit=r"$\nothing$"), "goel-okumoto"), ax))[
            "Fitted mean"
        ]
        ax.figure.draw_without_rendering()
        assert same_color(curve.get_color(), "red")
    assert (curve.get_linewidth(), ax.get_title()) == (pytest.approx(4), "Mine")
    assert ax.get_xlim()[1] >= 5000


def test_without_axes_it_makes_a_figure(xie):
    ax = srgm.plot(srgm.demonstration(xie, mttf=20))
    assert ax.figure is pyplot.gcf()
    assert ax.get_ylabel() == "Failure number"
    pyplot.close(ax.figure)


def test_what_has_no_chart_says_so(xie):
    with pytest.raises(TypeError, match="no chart of this int"):
        srgm.plot([1, 2])
    with pytest.raises(srgm.NoEstimateError, match="has no chart"):
        srgm.plot(srgm.Analysis(xie).section("backlog"))


def test_data_as_a_frame():
    assert WEEKS.to_frame().iloc[1].to_dict() == {
        **{"start": 1, "end": 2, "failures": 4, "total": 13},
        **{"start_date": pd.Timestamp("2026-03-09"), "end_date": pd.Timestamp("2026-03-16")},
    }
    times = srgm.FailureTimes([0.5, 2], 9, start=datetime(2026, 3, 2, tzinfo=UTC)).to_frame()
    assert times.iloc[1].tolist() == [2, 2, 1.5, pd.Timestamp("2026-03-04", tz="UTC")]
    assert times.date.dtype.kind == "M"
    clash = srgm.FailureCounts([1, 2], [3, 1], covariates={"total": [7, 8], "E": [1, 2]}).to_frame()
    assert clash.iloc[1, 3:].to_dict() == {"total": 4, "covariate total": 8, "E": 2}
    assert srgm.FailureTimes([], 5, start=date(2026, 3, 2)).to_frame().shape == (0, 4)


def test_a_fit_as_a_frame(xie):
    beta = srgm.fit(xie, "goel-okumoto").to_frame().set_index("parameter").loc["beta"]
    assert beta.tolist() == pytest.approx([0.00309, 0.000966, 0.0012695, 0.0050848], rel=1e-3)
    with_effort = srgm.fit(srgm.datasets.load("effort"), "goel-okumoto", covariates=["Test hours"])
    assert with_effort.to_frame().parameter.tolist() == ["alpha", "beta", "Test hours"]


def test_checks_as_frames(xie):
    models = (
        srgm.compare(xie, ["goel-okumoto", "constant-rate"], progress=False).to_frame().set_index("model")
    )
    assert models.aic["constant-rate"] == pytest.approx(2 - 2 * (30 * np.log(30 / xie.end) - 30))
    dated = xie.with_labels(start=date(2026, 3, 2))
    past = srgm.backtest(dated, "goel-okumoto", cuts=[240, 480], progress=False).to_frame()
    assert past.start_date.dt.day.tolist() == [12, 22]
    assert past.actual[0] == ((xie.times > 240) & (xie.times <= past.stop[0])).sum()
    assert past.hit.dtype == bool
    study = srgm.coverage_study(
        "goel-okumoto", {"alpha": 90, "beta": 3}, 1, methods=["wald"], replicates=20, rng=1
    )
    lower, upper = study.intervals("wald", "alpha").T
    assert study.to_frame().coverage[0] == np.mean((lower <= 90) & (upper >= 90))
