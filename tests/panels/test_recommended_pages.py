from datetime import date

import numpy as np
import pytest
from scipy import stats

import srgm_widgets as srgm


def test_the_menu_offers_it_and_it_has_nothing_to_set(xie):
    dashboard = srgm.Dashboard(srgm.Analysis(xie, priors={"alpha": srgm.Gamma(30, 1)}, ahead=300))
    dashboard.controls["model"].value = "recommended"
    low, high = srgm.forecast(xie).failures(xie.end + 300).interval(0.9)
    assert f"{low:.0f} to {high:.0f}, with 90%" in dashboard.answer
    assert dashboard.controls["robust"].layout.display == "none"
    dashboard.controls["model"].value = "goel-okumoto"
    assert dashboard.analysis.priors == {"alpha": srgm.Gamma(30, 1)}


def test_the_page_says_how_the_rate_has_moved():
    counts = [400, 270, 180, 120, 80, 55] + [40] * 18
    data = srgm.FailureCounts(np.arange(1, 25), counts, unit="weeks", start=date(2026, 3, 2))
    story = repr(srgm.Analysis(data, "recommended").section("forecast"))
    assert any(
        f"The rate fell until about {day} 2026 and has been about level since." in story
        for day in ("12 April", "26 April")
    )


@pytest.mark.parametrize("model", ["recommended", "average"])
def test_the_faults_left_come_with_their_condition(xie, model):
    section = srgm.Analysis(xie, model).section("outlook")
    assert "If faults run out (the chance of that is " in repr(section)
    assert section.dataframe().quantity[0] == "Faults remaining, if they run out"


def test_under_the_average_they_come_from_its_finite_models(xie):
    weights = srgm.posterior(xie).weights
    finite = weights.keys() - {"musa-okumoto", "power-law", "cox-lewis", "constant-rate"}
    section = srgm.Analysis(xie, "average").section("outlook")
    assert f"(the chance of that is {sum(weights[name] for name in finite):.0%})" in repr(section)
    assert section.dataframe().upper[0] == srgm.posterior(xie, sorted(finite)).remaining().ppf(0.95)


def test_each_forecaster_explains_itself_and_a_drifting_rate_never_stays(xie):
    curve, drift = (
        srgm.Analysis(xie, model, target=0.02).section("time") for model in ("goel-okumoto", "recommended")
    )
    assert ("stays so" in curve.answer, "stays" in drift.answer) == (True, False)
    assert ("quadrature" in curve._view.method, "quadrature" in drift._view.method) == (True, False)


def test_the_backtest_shows_the_recent_rate_beside_the_forecast():
    counts = np.array([31, 22, 25, 14, 9, 12, 6, 7, 2, 3])
    recent = np.array([counts[3 * cut // 4 : cut].sum() + 0.5 for cut in range(3, 10)])
    size, mean = 3 * recent / (recent + 4), recent / [cut - 3 * cut // 4 for cut in range(3, 10)]
    expected = stats.nbinom.logpmf(counts[3:], size, size / (size + mean)).sum()
    section = srgm.Analysis(srgm.FailureCounts(np.arange(1, 11), counts), "recommended").section("backtest")
    assert f"with −{-expected:.3g} against" in repr(section)


def test_it_is_saved_pinned_and_written_as_python(xie, tmp_path, capsys):
    analysis = srgm.Analysis(xie, "recommended", ahead=300)
    analysis.pin()
    loaded = srgm.Analysis.load(analysis.save(tmp_path / "a.srgm"))
    assert (loaded.model, loaded.pinned.model) == ("recommended", "recommended")
    exec(loaded.as_python(), {})
    assert f"failures: {srgm.forecast(xie).failures(xie.end + 300).median()} " in capsys.readouterr().out


def deciding(counts, **settings):
    data = srgm.FailureCounts(np.arange(1, len(counts) + 1), counts, unit="weeks", start=date(2026, 3, 2))
    return srgm.DecidePanel(srgm.Analysis(data, "recommended", requirement="rate", **settings))


def test_one_click_settles_a_sudden_drop_either_way_and_the_answer_is_saved(tmp_path):
    panel = deciding([20] * 16 + [2, 1], target=12)
    assert "No: " in panel.answer
    panel.controls["as_usual"].click()
    assert "Yes: " in panel.answer
    assert srgm.Analysis.load(panel.analysis.save(tmp_path / "a.srgm")).verdict.ready
    panel.analysis.undo()
    panel.controls["leave_out"].click()
    assert list(panel.analysis.observed.counts) == [20] * 16
    assert "No: " in panel.answer


def test_one_click_leaves_out_a_slow_start():
    panel = deciding([4, 3, 5, 4, 41, 30, 22, 14, 11, 6, 5, 3], target=7, ship=date(2026, 6, 14))
    assert "No: " in panel.answer
    panel.controls["use_window"].click()
    assert panel.analysis.observed.counts[0] == 41
    assert "Yes: " in panel.answer
