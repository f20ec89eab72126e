"""Verdicts that would do harm, under every kind of forecaster."""

import json
from datetime import date
from functools import partial

import numpy as np
import pytest

import srgm_widgets as srgm
from srgm_widgets.cli import main
from srgm_widgets.core.trends.surges import late_import, recent_rise

pytestmark = pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")

KINDS = {
    "recommended": {"model": "recommended"},
    "robust average": {"model": "average", "robust": True},
    "goel-okumoto": {"model": "goel-okumoto"},
    "cox-lewis": {"model": "cox-lewis"},
}
every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
SETTLED = [20, 14, 10, 7, 5, 3, 2, 2, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0]
DEAR = {"test_cost": 3000, "fix_cost": 100, "field_cost": 1000, "life": 10}


def weeks(counts):
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), counts, unit="weeks")


def forecaster(data, kind):
    return srgm.Analysis(data, **kind).posterior


@every_kind
@pytest.mark.parametrize("test_cost", [2, 0])
def test_more_field_life_never_makes_stopping_now_look_better(xie, kind, test_cost):
    release = partial(forecaster(xie, kind).release, test_cost=test_cost, fix_cost=100, field_cost=1000)
    decisions = [release(life=life) for life in (2000, 4000, 8760)]
    assert not any(decision.verdict.startswith("Ready") for decision in decisions)
    assert (np.diff([decision.cost(0) - decision.cost(500) for decision in decisions]) > 0).all()
    assert decisions[-1].cost(0) < 1000 * 8760 * xie.n / xie.end


def test_the_cost_is_near_that_of_the_average_without_its_runaway_model(xie):
    tame = [name for name in srgm.model_names()[:16] if name != "cox-lewis"]
    costs = {"test_cost": 2, "fix_cost": 100, "field_cost": 1000, "life": 8760}
    whole, without = (srgm.posterior(xie, models, robust=True).release(**costs) for models in (None, tame))
    assert whole.further == pytest.approx(without.further, rel=0.1)


@every_kind
def test_no_sliver_of_runaway_curves_rules_a_mean(xie, kind):
    post = forecaster(xie, kind)
    for answer in (post.failures(9500), post.mean_value(9500)):
        assert answer.median() < answer.mean() < answer.ppf(0.95)
    assert post.intensity(9500).mean() < post.intensity(xie.end).mean()


def test_a_rise_that_is_no_sliver_keeps_its_exact_mean():
    post = srgm.posterior(srgm.FailureTimes(np.arange(1, 21) ** 0.5), "power-law", shape=2)
    assert post.failures(10 * post.data.end).mean() == pytest.approx(20 * 99)


@every_kind
@pytest.mark.parametrize("requirement", ["rate", "none"])
@pytest.mark.slow
def test_doubling_failures_are_never_ready(kind, requirement):
    doubling = weeks([60, 30, 15, 8, 4, 2, 1] + [0] * 9 + [1, 2, 4, 7])
    analysis = srgm.Analysis(doubling, **kind, **DEAR, requirement=requirement, target=3)
    assert analysis.release.further != 0
    assert "no more testing" not in analysis.section("time").answer
    assert "target met" not in srgm.PredictionPanel(analysis)._tiles.value
    for name in ("forecast", "count", "target", "time", "limit", "outlook", "release"):
        assert any("risen lately" in warning for warning in analysis.section(name).warnings), name


def test_a_rise_that_the_forecast_has_followed_may_still_meet_a_lax_requirement():
    data = weeks([60, 30, 15, 8, 4, 2, 1] + [0] * 9 + [1, 2, 4, 7])
    with pytest.warns(srgm.ReliabilityWarning, match="risen lately"):
        made = srgm.forecast(data)
    assert 3 <= made.failures(21).median() <= 8
    assert made.release(**DEAR | {"test_cost": 1e6}, rate=200).further == 0
    assert made.release(**DEAR, rate=3).time is None
    assert "has not followed" in srgm.posterior(data, "goel-okumoto").release(**DEAR, rate=200).verdict


@every_kind
def test_a_larger_burst_makes_a_quiet_week_less_likely(kind):
    chances = [forecaster(weeks([*SETTLED, last]), kind).reliability(1).mean() for last in (0, 10, 20, 40)]
    assert (np.diff(chances) < 0).all()
    assert chances[-1] < chances[0] / 2


def test_a_poor_fit_of_every_model_is_a_warning_and_vetoes_ready():
    waves = srgm.Analysis(
        weeks([80, 60, 2, 1, 0, 50, 40, 1, 0, 0, 0, 0]), "average", robust=True, **DEAR, target=30
    )
    waves.update(requirement="rate", test_cost=1e6)
    assert waves.release.chance(0) > 0.9
    assert "too poorly" in waves.release.verdict
    assert waves.section("time").answer == waves.release.verdict
    assert any("None of these models fits" in warning for warning in waves.section("forecast").warnings)
    waves.data = weeks([80, 50, 33, 20, 12, 9, 5, 3, 2, 1, 1, 0])
    waves.update(target=30, test_cost=1e6)
    assert waves.release.verdict.startswith("Ready now")


@pytest.mark.parametrize("kind", ["times", "counts"])
def test_the_robust_dispersion_does_not_jump_with_the_end_of_observation(kind):
    counts = np.random.default_rng(4).negative_binomial(1, 1 / (1 + 2 * np.exp(-np.arange(70) / 50)))
    if kind == "times":
        data = [srgm.FailureTimes(np.arange(1, 71).repeat(counts), 70 + more / 4) for more in range(40)]
    else:
        data = [weeks([*counts, *[0] * more]) for more in range(12)]
    dispersions = np.array([srgm.posterior(each, "goel-okumoto", robust=True).dispersion for each in data])
    assert dispersions.min() > 1.2
    assert np.abs(np.diff(np.log(dispersions))).max() < 0.03


@every_kind
@pytest.mark.parametrize(
    ("data", "target"),
    [(weeks([4, 5, 3, 6, 4, 2, 5, 3, 4, 3]), 1), (srgm.datasets.load("xie"), 1e-200)],
    ids=["no growth", "too far"],
)
@pytest.mark.slow
def test_no_page_gives_a_date_that_release_refuses(kind, data, target, tmp_path, capsys):
    analysis = srgm.Analysis(data, **kind, requirement="rate", target=target)
    assert analysis.release.time is None
    assert analysis.section("time").answer.startswith("No ")
    assert "<b>No " in srgm.PredictionPanel(analysis)._tiles.value
    main(["summary", str(analysis.save(tmp_path / "a.srgm")), "--json"])
    assert json.loads(capsys.readouterr().out)["target"]["further_time"] is None


@every_kind
def test_a_bulk_import_is_named_and_gives_no_number(kind, tmp_path, capsys):
    times = [*np.linspace(0, 7.5, 24) ** 2 + 0.3, *(60 + np.arange(15) / 4000)]
    analysis = srgm.Analysis(srgm.FailureTimes(times, start=date(2026, 3, 2)), **kind)
    for name in ("forecast", "count", "time", "outlook", "release"):
        assert (
            "15 failures came almost at once, which looks like a bulk import" in analysis.section(name).answer
        )
    assert "import" in str(analysis.posterior.warnings[0])
    assert "import" in analysis.release.verdict
    main(["summary", str(analysis.save(tmp_path / "a.srgm")), "--json"])
    assert json.loads(capsys.readouterr().out)["failures"]["median"] is None


def test_a_busy_last_day_on_a_clock_of_whole_days_is_no_import():
    assert late_import(srgm.FailureTimes([*np.arange(1, 40).repeat(3), *[40] * 12])) is None


def test_a_constant_rate_seldom_looks_like_a_rise():
    rng = np.random.default_rng(1)
    tests = [srgm.FailureTimes(np.sort(rng.random(size))) for size in (10, 40, 200, 1000) * 500]
    assert np.mean([recent_rise(test) is not None for test in tests]) < 0.01
    assert not any(map(late_import, tests))
