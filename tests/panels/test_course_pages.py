"""The pages that a reliability course uses."""

import io
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pytest
from matplotlib.path import Path

import srgm_widgets as srgm
from srgm_widgets.core.concerns.concern import caution
from srgm_widgets.core.validation.subsets import best_model
from srgm_widgets.views.view import View

from ..core.test_demonstration import COURSE


def marks(panel, chart=0):
    return {mark.label: mark for mark in panel._box.view.charts[chart].marks}


def test_an_example_objective_gives_no_decision_and_ones_own_does():
    panel = srgm.DemonstrationPanel(COURSE)
    assert "Set an objective" in panel.answer
    assert "Decision" not in marks(panel)
    assert panel.section().dataframe().mttf[1] == pytest.approx(0.293527, abs=1e-6)
    panel.controls["mttf"].box.value = "0.5"
    assert panel.answer.startswith("Reject")
    assert "Reject: failures came too fast" in panel.analysis.report()
    panel.controls["objective_as"].value = "rate"
    assert panel.controls["objective"].value == 2


def test_several_objectives_share_the_regions():
    panel = srgm.DemonstrationPanel(srgm.Analysis(COURSE, objective=4))
    panel.controls["objective_multiples"].value = "0.5, 2"
    ends = {label: mark.x[-1] for label, mark in marks(panel).items() if label.startswith("MTTF")}
    assert ends == {"MTTF 0.25": 124, "MTTF 0.125": 248, "MTTF 0.5": 62}
    panel.controls["objective_multiples"].value = "1,5"
    assert "not a number" in panel.error
    assert panel.analysis.objective_multiples == (0.5, 2)


@pytest.mark.parametrize("rate", [0.01, 3, 500])
def test_the_regions_as_drawn_are_walds(rate):
    panel = srgm.DemonstrationPanel(srgm.Analysis(COURSE, objective=rate, ratio=3, consumer_risk=0.2))
    chart, rng = panel._box.view.charts[0], np.random.default_rng(1)
    time, n = rng.uniform(0, chart.x.high, 3000), rng.uniform(0, chart.y.high, 3000)
    log_odds = n * np.log(3) - 2 * time
    for label, inside in {
        "Accept": log_odds < np.log(0.2 / 0.9),
        "Reject": log_odds > np.log(0.8 / 0.1),
    }.items():
        region = Path(np.column_stack(chart.placed(marks(panel)[label])))
        assert (region.contains_points(np.column_stack([time, n])) == inside).all()


def test_a_trend_stands_beside_the_decision_until_a_window_removes_it():
    panel = srgm.DemonstrationPanel(srgm.Analysis("xie", objective=0.02))
    assert "constant failure rate" in panel.section().warnings[0]
    first_page = panel.analysis.report().partition("<h2>Forecasts")[0]
    assert "Concerns" in first_page
    assert "leans towards reject" in first_page
    panel.analysis.since = 280
    assert panel.section().warnings == ()


def test_the_window_slider_moves_one_end_and_leaves_a_typed_one():
    loader = srgm.DataLoader(COURSE)
    loader.controls["since"].box.value = "2.5"
    loader.controls["window"].value = (loader.controls["window"].value[0], 20)
    assert (loader.analysis.since, loader.analysis.until) == (2.5, 20)
    loader.controls["window"].value = (18, 20)
    assert loader.analysis.observed.counts.tolist() == [8, 9]
    loader.controls["window"].value = (20, 20)
    assert "is empty" in loader.error
    assert loader.controls["window"].value == (18, 20)
    loader.controls["window"].value = (0, 31)
    assert loader.analysis.observed is COURSE


def test_the_laplace_statistic_restarts_with_the_window():
    loader = srgm.DataLoader(srgm.Analysis(COURSE, since=18))
    line, counts = marks(loader, 1)["As analysed"], COURSE.counts[18:]
    # Kanoun and Laprie's form for equal intervals.
    k, n = counts.size, counts.sum()
    expected = (np.arange(k) @ counts - (k - 1) / 2 * n) / np.sqrt((k * k - 1) / 12 * n)
    assert (line.x[-1], line.y[-1]) == (31, pytest.approx(expected))


def test_the_dashboard_says_that_it_shows_a_window():
    assert (
        "window on the data, from 18 to 31" in srgm.Dashboard(srgm.Analysis(COURSE, since=18))._headline.value
    )


def test_the_mttf_page_on_a_power_law():
    data = srgm.FailureTimes(np.arange(1, 41) ** 2.0, unit="hours")
    panel = srgm.MttfPanel(srgm.Analysis(data, "power-law"))
    assert "Duane slope is 0.5" in repr(panel.section())
    assert marks(panel)["Running mean of 7"].y[10] == 21
    shape = data.n / np.log(data.end / data.times).sum()
    assert panel.section().dataframe().value.tolist()[1:] == pytest.approx([40 / shape, 40])


@pytest.mark.parametrize("model", ["recommended", "constant-rate"])
@pytest.mark.parametrize(
    "data",
    [
        COURSE,
        srgm.FailureTimes([5]),
        srgm.FailureTimes([0, 0], 4),
        srgm.FailureTimes([], 4),
        srgm.FailureCounts([3], [4]),
        srgm.FailureCounts([1, 3, 9], [0, 0, 2]),
    ],
)
def test_the_new_pages_take_any_data(data, model):
    analysis = srgm.Analysis(data, model, objective=1)
    for kind in (srgm.MttfPanel, srgm.DemonstrationPanel, srgm.DataLoader):
        section = kind(analysis).section()
        assert "nan" not in repr(section)
        assert len(section.figures()) > 0 or not data.n


def test_several_doubts_fold_into_one_line():
    rough = srgm.FailureCounts(range(1, 13), [2, 14, 1, 0, 12, 3, 15, 0, 2, 13, 1, 9])
    panel = srgm.PredictionPanel(srgm.Analysis(rough, priors={"alpha": srgm.Gamma.from_range(95, 110)}))
    summary, _, rest = panel._box._doubts.value.partition("</summary>")
    assert "2 warnings:" in summary
    assert "The data show no clear growth yet" in summary
    assert rest.count("<p ") == 2


def test_the_export_page_saves_a_handout(tmp_path):
    panel = srgm.ExportPanel(srgm.Analysis("xie", until=182.21))
    panel.controls["handout"].value = panel.controls["python"].value = True
    panel.controls["path"].value = str(tmp_path / "class")
    panel.controls["save"].click()
    assert srgm.Analysis.load(tmp_path / "class.srgm").data.n == 19
    assert "738.68" not in (tmp_path / "class.srgm").read_text() + panel._script.value
    assert "datasets.load" not in panel._script.value
    assert panel.analysis.data.n == 30


def test_the_limits_as_shown_pass_when_they_are_typed_in():
    panel = srgm.DemonstrationPanel(COURSE)
    _, mttf, rate = panel._box.view.table.rows[0]
    assert (mttf, rate) == ("0.3459", "2.891")
    panel.controls["mttf"].box.value = mttf
    assert panel.answer.startswith("Accept")
    panel.controls["objective"].value = float(rate)
    assert panel.answer.startswith("Accept")


def test_folded_warnings_show_their_findings_without_the_advice():
    concerns = [caution("It strays (p = 0.04).", "Try another."), caution("It is open.")]
    folded = View("", "", concerns=concerns).folded_warnings_html()
    assert "</b> It strays (p = 0.04). It is open.</summary>" in folded


@pytest.mark.parametrize("zone", [None, timezone(timedelta(hours=-5))])
def test_the_window_boxes_show_the_dates_that_they_take(zone):
    data = srgm.FailureTimes([1, 3, 9, 20, 28], 30.5, start=datetime(2026, 3, 1, tzinfo=zone))
    loader = srgm.DataLoader(data)
    since, until = (loader.controls[name].box for name in ("since", "until"))
    assert (since.value, until.value) == ("2026-03-01", "2026-03-31 12:00")
    loader.controls["window"].value = (2, 21)
    assert (since.value, until.value) == ("2026-03-03", "2026-03-21")
    since.value, until.value = "4", "2026-03-25 06:30"
    assert (since.value, until.value) == ("2026-03-05", "2026-03-25 06:30")
    assert loader.analysis.until == pytest.approx(24 + 6.5 / 24)
    until.value = "2026-03-31"
    assert (loader.error, loader.analysis.until) == ("", None)


def words_on_show(widget):
    if getattr(getattr(widget, "layout", None), "display", None) == "none":
        return ""
    own = [getattr(widget, name, "") for name in ("value", "description", "label")]
    own += [str(getattr(widget, name, "")) for name in ("table", "lists")]
    inner = map(words_on_show, getattr(widget, "children", ()))
    return " ".join([*(text for text in own if isinstance(text, str)), *inner])


def test_the_data_page_keeps_the_hidden_failures_to_itself():
    days = [date(2026, 1, 1) + timedelta(days=i * i // 20) for i in range(53)]
    rows = (f"{day},{'Bug' if i < 47 else 'Task'}\n" for i, day in enumerate(days))
    loader = srgm.DataLoader()
    loader.load(io.StringIO("Created,Issue Type\n" + "".join(rows)))
    loader.analysis.until = date(2026, 1, 20)
    totals = ("of 53 rows", "('Bug',), 47", "53 failures")
    assert all(total in words_on_show(loader) for total in totals)
    loader.controls["reveal"].value = False
    assert not any(total in words_on_show(loader) for total in totals)
    assert "rows and filters are hidden" in words_on_show(loader)


def test_the_menu_of_examples_keeps_the_hidden_failures_to_itself():
    loader = srgm.DataLoader(srgm.Analysis("xie", until=182.21))
    loader.controls["source"].value = "example"
    loader.controls["reveal"].value = False
    assert "30 failures" not in words_on_show(loader)
    # The list that drops down is on show too.
    titles = [title for title, _ in loader.controls["example"].input.options]
    assert "xie: failure times over 739 hours" in titles
    assert not [title for title in titles if "failures" in title]


def test_the_effort_page_chooses_its_model_with_the_covariates():
    # Goel-Okumoto's expected counts, on a clock that runs at the speed exp(0.05 E).
    effort = np.array([13, 19, 42, 33, 14, 27, 29, 16, 39, 15, 26, 31, 27, 33, 40, 48, 21, 36, 38, 30])
    totals = 900 * -np.expm1(-np.cumsum(np.exp(0.05 * effort)) / 45)
    data = srgm.FailureCounts(range(1, 21), np.diff(totals.round(), prepend=0), covariates={"E": effort})
    analysis = srgm.Analysis(data, "recommended")
    assert analysis.fit.model.name != "goel-okumoto"
    for name in ("effort", "covariates"):
        assert "the Goel-Okumoto model" in repr(analysis.section(name))


def test_a_negative_effort_is_refused_in_a_plan_and_pointed_out_in_a_fit():
    data, name = srgm.datasets.load("effort"), "Test hours"
    assert "never been negative" in srgm.Analysis(data, plan={name: -5}).section("effort").answer
    for values, is_slip in (
        (data.covariates[name] * np.where(data.ends == 3, -1, 1), True),
        (data.covariates[name] - data.covariates[name].mean(), False),
    ):
        changed = srgm.FailureCounts(data.ends, data.counts, covariates={name: values})
        found = srgm.fit(changed, "goel-okumoto", covariates=[name])
        assert any("negative in interval 3" in note for note in found.notes) == is_slip
    assert found.forecast(2, {name: -1}).median() > 0


def test_with_too_many_columns_to_rank_the_effort_page_keeps_the_most_probable_model():
    rng = np.random.default_rng(1)
    counts, columns = rng.poisson(40 * 0.9 ** np.arange(30)), rng.uniform(0, 9, (7, 30))
    data = srgm.FailureCounts(range(1, 31), counts, covariates=dict(zip("ABCDEFG", columns, strict=True)))
    analysis = srgm.Analysis(data, "recommended")
    assert best_model(data) is None
    assert f"the {analysis.fit.model.title} model" in analysis.section("covariates").answer


@pytest.mark.parametrize("name", ["target", "time", "limit"])
def test_every_question_gives_a_rate_in_the_chosen_unit(name):
    answer = srgm.Analysis("ntds", rate_per="weeks", target=0.05).section(name).answer
    assert "per week" in answer
    assert "per day" not in answer
