import io

import bqplot as bq
import ipywidgets as w
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import srgm_widgets as srgm

from ..concerns.cases import CASES
from ..concerns.logs import bugs, csv, edited, reopened
from ..panels.test_loader import TRACKER, upload
from .test_conventions import PRIOR, heard

XIE = srgm.datasets.load("xie")
KNOWN = srgm.posterior(XIE, "goel-okumoto", alpha=40, beta=0.004)
"""Its further failures are Poisson."""


def paste(picker, text):
    picker.controls["paste"].value = text
    picker.controls["read"].click()


def lines(chart):
    return [(mark.x, mark.y) for mark in chart.figure.marks]


def test_a_picker_starts_empty_takes_every_way_in_and_keeps_its_last_good_value(tmp_path):
    picker = srgm.DataPicker()
    values = heard(picker)
    assert picker.value is None
    upload(picker, "a.csv", b"FN,IF\n1,3\n2,30\n")
    paste(picker, "Week,Failures\n1,6\n2,3\n3,1")
    picker.controls["path"].value = str(srgm.Analysis("sys2").save(tmp_path / "a.srgm"))
    upload(picker, "b.srgm", srgm.Analysis("xie").save(tmp_path / "b.srgm").read_bytes(), 10**6)
    picker.controls["example"].value = "ntds"
    paste(picker, "FN,IF\n1,4\n2,about 9\n")
    assert [data.n for data in values] == [2, 10, 86, 30, 34]
    assert (picker.value.n, "line 3" in picker.error.lower()) == (34, True)


def test_a_picker_offers_the_option_that_a_file_needs():
    picker = srgm.DataPicker()
    upload(picker, "a.csv", TRACKER.encode())
    assert (picker.value, picker._options.layout.display) == (None, None)
    picker._options.controls["dayfirst"].value = True
    assert (picker.value.start.month, picker.error, picker._options.layout.display) == (4, "", "none")


@pytest.mark.parametrize(("answer", "failures"), [("Keep only bugs", 58), ("Count every row", 60)])
def test_a_picker_asks_about_its_doubts(answer, failures):
    picker = srgm.DataPicker()
    paste(picker, csv(edited([5, 6], type="Story")))
    values = heard(picker)
    picker._notes.buttons[answer].click()
    assert [(data.n, data.reading.doubts) for data in values] == [(failures, ())]


def test_an_export_with_the_same_counts_and_other_open_bugs_is_news():
    analysis, picker = srgm.Analysis(srgm.read(csv(bugs())), max_open=3), srgm.DataPicker()
    w.link((analysis, "data"), (picker, "value"))
    paste(picker, csv(reopened([20])))
    assert not analysis.verdict.ready


def test_a_picker_obeys_the_switch_on_server_paths(tmp_path, monkeypatch):
    monkeypatch.setenv("SRGM_SERVER_PATHS", "off")
    (tmp_path / "a.csv").write_text("FT\n5\n9\n")
    picker = srgm.DataPicker()
    picker.controls["path"].value = str(tmp_path / "a.csv")
    assert (picker.value, "does not open" in picker.error) == (None, True)
    paste(picker, str(tmp_path / "a.csv"))
    assert picker.value is None
    assert "path" not in dict(picker.controls["source"].input.options).values()


def test_a_prior_slider_gives_each_form():
    slider = srgm.PriorSlider("alpha", data=XIE)
    assert slider.value is None
    slider.controls["first"].value, slider.controls["second"].value = 25, 60
    gamma = stats.gamma(slider.value.shape, scale=1 / slider.value.rate)
    assert gamma.interval(0.9) == pytest.approx((25, 60))
    slider.controls["form"].value = "known"
    assert slider.value == pytest.approx(np.sqrt(25 * 60), rel=0.01)
    slider.controls["form"].value = "reciprocal"
    assert slider.value == srgm.Reciprocal()


@pytest.mark.parametrize("value", [-3, "many", srgm.LogNormal(40, 1)])
def test_a_prior_that_does_not_suit_is_refused(value):
    slider = srgm.PriorSlider("alpha", PRIOR)
    values = heard(slider)
    slider.value = value
    assert (slider.value, values, "alpha" in slider.error) == (PRIOR, [], True)
    with pytest.raises(ValueError, match="alpha"):
        srgm.PriorSlider("alpha", value)


def test_a_prior_that_the_other_end_refuses_is_taken_back():
    analysis, slider = srgm.Analysis(model="recommended"), srgm.PriorSlider("alpha")
    w.dlink((slider, "value"), (analysis, "priors"), lambda prior: {"alpha": prior})
    slider.controls["second"].value = 90
    assert (slider.value, dict(analysis.priors), "priors" in slider.error) == (None, {}, True)


def test_the_ranges_come_from_the_data_or_else_from_the_value():
    def ends(slider):
        control = slider.controls["first"]
        return control._range.low, control._range.high

    slider = srgm.PriorSlider("beta", srgm.Gamma.from_range(3e-7, 2e-6))
    assert ends(slider)[0] < 1e-6 < ends(slider)[1] < 1e-3
    slider.data = XIE
    assert ends(slider)[0] < 0.004 < ends(slider)[1]
    with pytest.raises(ValueError, match="The parameters are alpha, beta"):
        srgm.PriorSlider("gamma")


def test_a_prior_slider_works_in_interact():
    slider = srgm.PriorSlider("shape", 2.0)
    box = w.interactive(lambda shape: shape, shape=slider)
    slider.controls["first"].value = 3.0
    assert box.result == 3.0


def test_a_chart_draws_the_density_of_a_prior_and_the_probabilities_of_a_count():
    chart = srgm.Chart(srgm.Gamma(4, 0.1))
    ((x, y),), marks = lines(chart), chart.figure.marks
    assert y[1:-1] == pytest.approx(stats.gamma(4, scale=10).pdf(x[1:-1]))
    chart.value = KNOWN.failures(1500)
    ((x, y),) = lines(chart)
    mean = 40 * (np.exp(-0.004 * XIE.end) - np.exp(-6))
    assert y[1::4] == pytest.approx(stats.poisson(mean).pmf(((x[::4] + x[3::4]) / 2).round()), abs=1e-6)
    assert chart.figure.marks == marks


def test_a_row_of_answers_is_drawn_against_what_was_asked():
    times = np.array([600.0, 200, 400])
    _, (x, y) = lines(srgm.Chart(KNOWN.intensity(times)))
    assert (x.tolist(), y) == ([200, 400, 600], pytest.approx(0.16 * np.exp(-0.004 * np.sort(times))))


def test_a_wait_tells_of_the_probability_that_its_density_leaves_out():
    never = np.exp(-40 * np.exp(-0.004 * XIE.end))
    assert f"{never:.1%} never" in srgm.plot(KNOWN.failure_time(), Figure().add_subplot()).get_title()


def test_results_are_laid_over_each_other_with_their_data_once():
    truth = srgm.Process("goel-okumoto", {"alpha": 33, "beta": 0.004})
    ax = srgm.plot([XIE, srgm.fit(XIE, "weibull"), truth], Figure().add_subplot())
    assert ax.get_legend_handles_labels()[1] == ["Observed", "Weibull fit", "Goel-Okumoto process"]
    x, y = ax.lines[-1].get_data()
    assert (x[-1], y) == (XIE.end, pytest.approx(33 * -np.expm1(-0.004 * x)))
    named = srgm.plot({"Before": PRIOR, "After": KNOWN.param("alpha")}, Figure().add_subplot())
    assert named.get_legend_handles_labels()[1] == ["Before", "After"]


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ([XIE, PRIOR], "cannot share"),
        ([XIE, srgm.datasets.load("ntds")], "clocks differ"),
        ([], "empty"),
        (3, "no chart"),
    ],
)
def test_what_cannot_be_drawn_takes_the_old_chart_away(value, words):
    chart = srgm.Chart(XIE)
    chart.value = value
    assert (words in chart.error, chart._live in chart.children) == (True, False)
    chart.value = XIE
    assert (chart.error, chart._live in chart.children) == ("", True)


def test_the_users_marks_survive_and_stay_in_the_values_that_the_axes_show():
    chart = srgm.Chart(XIE)
    mine = bq.Scatter(x=[100], y=[0.01], scales={"x": chart.scales["x"], "y": chart.figure.axes[1].scale})
    chart.figure.marks = [*chart.figure.marks, mine]
    assert mine.scales["y"].max == pytest.approx(31.5)
    chart.value = srgm.Analysis(XIE).section("verdict")
    assert chart.figure.marks[-1] is mine
    assert isinstance(mine.scales["y"], bq.LogScale)
    assert mine.scales["y"].min < 0.01 < mine.scales["y"].max


def test_a_forecast_and_a_backlog_are_tables():
    table = KNOWN.to_frame([1000, 2000], 0.8)
    means = 40 * (np.exp(-0.004 * XIE.end) - np.exp(-0.004 * table.time))
    assert (
        table[["lower", "median", "upper"]].T.to_numpy().tolist()
        == stats.poisson.ppf([[0.1], [0.5], [0.9]], means).tolist()
    )
    assert table.rate_median.to_numpy() == pytest.approx(0.16 * np.exp(-0.004 * table.time))
    data = srgm.read(csv(bugs()))
    assert srgm.forecast(data).to_frame().date.min() > pd.Timestamp("2026-05-31")
    weekly = srgm.backlog(data).to_frame()
    assert (weekly.iloc[0].tolist()[1:4], weekly.date.diff().iloc[-1]) == ([3, 3, 3], pd.Timedelta(days=7))


def test_two_sections_of_one_analysis_show_different_questions():
    analysis = srgm.Analysis()
    count, time = (srgm.LiveSection(analysis, name) for name in ("count", "time"))
    answers = heard(count, "answer")
    analysis.at_most = 7
    assert ("at most 7" in answers[0], time.answer) == (True, analysis.section("time").answer)
    with pytest.raises(ValueError, match="no section 'counts'"):
        srgm.LiveSection(analysis, "counts")


def test_a_function_gives_words_charts_and_tables_and_they_stay_text():
    frames = pd.DataFrame({"<b>": [1.23456]}), pd.read_csv(io.StringIO("Key,n\nA,2\n"), index_col=0)
    live = srgm.LiveSection(srgm.Analysis(), lambda a: ("<i>one</i>", a.posterior, "two", *frames))
    view = live._box.view
    assert (live.answer, view.details, len(view.charts), view.table.rows) == (
        "<i>one</i>",
        ["two"],
        1,
        [["1.235"]],
    )
    page = live.snapshot().data
    assert ("<i>one" in page, "&lt;b&gt;" in page, "<td>A</td><td>2</td>" in page) == (False, True, True)


def test_an_error_in_the_function_takes_the_place_of_its_answer():
    analysis = srgm.Analysis(at_most=2)
    live = srgm.LiveSection(analysis, lambda a: (f"{10 / a.at_most:g} each", a.data))
    analysis.at_most = 0
    assert ("ZeroDivisionError" in live.answer, live.error, live._box._charts_box.children) == (
        True,
        live.answer,
        (),
    )
    analysis.at_most = 5
    assert (live.answer, live.error) == ("2 each", "")


def test_a_function_keeps_the_warnings_of_what_it_computes():
    live = srgm.LiveSection(srgm.Analysis(), lambda a: srgm.posterior(a.data, "goel-okumoto", alpha=400))
    assert "alpha is taken as known to be 400" in " ".join(live.section().warnings)


def test_a_dashboard_takes_further_pages_and_leaves_them_open():
    analysis, plain = srgm.Analysis(), w.HTML("Ours")
    live = srgm.LiveSection(analysis, lambda a: f"{a.observed.n} so far")
    dashboard = srgm.Dashboard(analysis, pages={"Plain": plain, "Live": live})
    dashboard._tabs.value = "Plain"
    assert (dashboard.tab, dashboard._page.children, dashboard.answer) == ("Plain", (plain,), "")
    dashboard.tab, answers = "Live", heard(dashboard, "answer")
    analysis.until = 182.21
    assert answers[-1] == "19 so far"
    dashboard.close()
    assert None not in (plain.comm, live.comm)
    with pytest.raises(ValueError, match="cannot be named 'Data'"):
        srgm.Dashboard(pages={"Data": plain})
    with pytest.raises(TypeError, match="must be a widget"):
        srgm.Dashboard(pages={"Ours": "text"})


def test_a_newer_export_keeps_the_pickers_filter_until_it_is_read_afresh():
    export = csv(edited([5, 6], type="Story")).encode()
    picker = srgm.DataPicker()
    upload(picker, "monday.csv", export)
    picker._notes.buttons["Keep only bugs"].click()
    upload(picker, "friday.csv", export)
    assert (picker.value.name, picker.value.n, "Scope:" in picker._in_use.value) == ("friday.csv", 58, True)
    picker._notes.buttons["Read it afresh"].click()
    assert (picker.value.name, picker.value.n) == ("friday.csv", 60)


def test_a_chart_takes_every_value_of_a_prior_slider_and_keeps_the_priors_colour():
    chart, after = srgm.Chart(), srgm.posterior(XIE, "goel-okumoto").param("alpha")
    for prior, marks in ((None, 1), (40.0, 2), (srgm.Reciprocal(), 2), (PRIOR, 2)):
        chart.value = {"Before": prior, "After": after}
        assert (chart.error, sum(len(np.atleast_2d(y)) for _, y in lines(chart))) == ("", marks)
    assert [mark.role for mark in chart._live.chart.marks] == ["prior", "posterior"]


def test_a_function_may_give_a_section_a_verdict_or_a_mixed_list():
    analysis = srgm.Analysis("xie", requirement="rate", target=0.04)
    sentence = analysis.section("verdict").answer
    assert srgm.LiveSection(analysis, lambda a: a.section("verdict")).answer == sentence
    assert "Note" not in srgm.LiveSection(analysis, lambda a: a.verdict).answer
    gaps = pd.DataFrame({"fixed": pd.to_datetime(["2026-03-02", None])})
    live = srgm.LiveSection(analysis, lambda a: ["Both", a.posterior, gaps])
    assert (live.answer, live._box.view.table.rows) == ("Both", [["2026-03-02"], [""]])


def test_a_section_among_other_things_keeps_its_concerns():
    analysis = CASES["grave-bugs-open"][0]()
    live = srgm.LiveSection(analysis, lambda a: (a.section("verdict"), "Ours"))
    assert "grave-bugs-open" in [concern.code for concern in live._box.view.concerns]
