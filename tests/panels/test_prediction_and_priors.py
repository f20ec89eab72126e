from datetime import date

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm

PAPER = {"ahead": 95.62, "target": 0.03, "priors": {"beta": 0.003962}}


@pytest.fixture
def analysis(xie):
    return srgm.Analysis(xie)


def test_the_four_sentences_give_the_papers_corrected_values():
    analysis = srgm.Analysis(srgm.FailureCounts([182.21], [30], unit="hours"), **PAPER)
    panel = srgm.PredictionPanel(analysis)
    panel.controls["question"].value = "time"
    assert panel.answer == (
        "90% probability that the failure rate is below 0.03 per hour, and stays so, after 387 more hours of testing."
    )
    panel.controls["question"].value = "target"
    assert panel.answer.startswith("Less than 0.1% probability that the failure rate is below 0.03 per hour")
    analysis.update(question="limit", ahead=900 - 182.21)
    assert "below 0.0081 per hour" in panel.answer
    analysis.update(data=srgm.FailureCounts([180], [30]), question="count", ahead=70, at_most=2)
    assert panel.answer.startswith("4.4% probability of at most 2 more failures")


def test_a_prior_slider_moves_the_answer_and_the_marks_of_another_panel(analysis):
    prior, prediction = srgm.PriorPanel(analysis), srgm.PredictionPanel(analysis)
    analysis.update(question="count", priors={"beta": 0.003}, at_most=50)
    lines = prediction._box.charts[0].figure.marks[0]
    prior.controls["form"].value = "gamma"
    prior.controls["first"].value = 7
    prior.controls["second"].slider.value = 90
    rate = prior.controls["second"].value
    assert analysis.priors["alpha"] == srgm.Gamma(7, rate)
    seen, coming = 1 - np.exp(-0.003 * 738.68), np.exp(-0.003 * 738.68) - np.exp(-0.003 * 1038.68)
    heights = stats.nbinom(37, (rate + seen) / (rate + seen + coming)).pmf(np.arange(5))
    assert lines.y[1:20:4] == pytest.approx(heights)


def test_each_form_gives_its_prior(analysis):
    panel = srgm.PriorPanel(analysis)
    panel.controls["parameter"].value = "beta"
    for form, expected in (("reciprocal", srgm.Reciprocal()), ("flat", srgm.Flat()), ("default", None)):
        panel.controls["form"].value = form
        assert analysis.priors.get("beta") == expected
    panel.controls["first"].value, panel.controls["second"].value = 0.001, 0.004
    assert analysis.priors["beta"].interval(0.9) == pytest.approx((0.001, 0.004))
    panel.controls["form"].value = "known"
    assert analysis.priors["beta"] == 0.002


def test_priors_set_from_python_show_in_the_panel(analysis):
    panel = srgm.PriorPanel(analysis)
    analysis.priors = {"alpha": srgm.Gamma(3, 0.1), "beta": stats.lognorm(1, scale=0.003)}
    assert (panel.controls["first"].value, panel.controls["second"].value) == (3, 0.1)
    panel.controls["parameter"].value = "beta"
    assert "lognorm" in panel.controls["form"].input.label


def test_expecting_fewer_faults_than_were_seen_is_pointed_out(analysis):
    panel = srgm.PriorPanel(analysis)
    panel.controls["second"].value = 25
    assert "already seen 30 failures" in panel._box._doubts.value


def test_a_typed_value_may_exceed_the_slider(analysis):
    panel = srgm.PredictionPanel(analysis)
    panel.controls["ahead"].input.value = 1e6
    assert analysis.ahead == 1e6
    assert panel.controls["ahead"].slider.value == panel.controls["ahead"].slider.max


def test_an_impossible_setting_keeps_the_last_good_state(analysis):
    prior, prediction = srgm.PriorPanel(analysis), srgm.PredictionPanel(analysis)
    before = prediction.answer
    prediction.controls["ahead"].input.value = -5
    prior.controls["first"].value = 500
    assert "above 0" in prediction.error
    assert "below its upper end" in prior.error
    assert (prediction.answer, prediction.controls["ahead"].input.value, dict(analysis.priors)) == (
        before,
        300,
        {},
    )
    prediction.controls["ahead"].value = 50
    assert prediction.error == prior.error == ""


def test_dragging_one_end_of_a_range_pushes_the_other(analysis):
    panel = srgm.PriorPanel(analysis)
    panel.controls["first"].slider.value = 200
    assert panel.error == ""
    assert panel.controls["second"].value > panel.controls["first"].value > 400


def test_a_pinned_answer_keeps_its_prior_and_follows_the_question(analysis):
    panel = srgm.PredictionPanel(analysis)
    panel.controls["pin"].click()
    analysis.update(priors={"alpha": srgm.Gamma(60, 1)}, question="count", ahead=100)
    expected = srgm.Analysis(analysis.data, ahead=100).section("count").answer
    assert expected != panel.answer
    assert panel._box.view.pinned.endswith(expected)
    assert "pinned" in {mark.role for mark in panel._box.view.charts[0].marks}
    panel.controls["pin"].click()
    assert panel._box.view.pinned == ""


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({"until": 182.21}, "no clear growth yet"),
        ({"priors": {"alpha": srgm.Gamma(2, 0.5)}}, "the data point to about 33.4"),
        ({"priors": {"beta": srgm.Reciprocal()}}, "improper"),
        ({"model": "constant-rate"}, "fits the data poorly"),
        ({"until": 54}, "With 3 failures"),
    ],
)
def test_a_doubt_stands_next_to_the_answer(analysis, change, doubt):
    panel = srgm.PredictionPanel(analysis)
    assert doubt not in panel._box._doubts.value
    analysis.update(**change)
    assert doubt in panel._box._doubts.value


def test_without_an_answer_no_old_number_remains(analysis):
    prior, panel = srgm.PriorPanel(analysis), srgm.PredictionPanel(analysis)
    analysis.data = srgm.FailureTimes([], 50)
    assert "gamma prior on alpha" in panel.answer
    assert (panel._tiles.value, panel._box._charts_box.children) == ("", ())
    prior.controls["second"].value = 12
    assert "in the next 20 time units" in panel.answer


def test_dated_data_get_dated_answers_and_axes():
    data = srgm.datasets.load("ntds").with_labels(start=date(2020, 1, 1))
    panel = srgm.PredictionPanel(srgm.Analysis(data, ahead=30))
    assert "(by 28 May 2022)" in panel.answer
    assert "2021" in " ".join(panel._box.charts[0].figure.axes[0].tick_labels.values())
