import pickle

import numpy as np
import pytest
from scipy import linalg, optimize, stats

import srgm_widgets as srgm
from srgm_widgets.core.models import GAP_MODELS

NTDS = srgm.datasets.load("ntds").until(250)
QUIET = srgm.datasets.load("ntds").until(330)


def gap(model, i, **p):
    """The distribution of gap i, as the textbooks write it."""
    if model == "littlewood-verrall":
        return stats.lomax(p["a"], scale=p["beta0"] + p["beta1"] * i)
    return stats.expon(scale=1 / (p["c"] * (p["N"] - i + 1 if "N" in p else p["k"] ** (i - 1.0))))


def loglik(model, data, **p):
    seen = gap(model, np.arange(1, data.n + 1), **p).logpdf(data.gaps).sum()
    return seen + gap(model, data.n + 1, **p).logsf(data.end - data.times[-1])


@pytest.mark.parametrize(
    ("model", "params", "expected"),
    [
        ("jelinski-moranda", {"N": 31.2159, "c": 0.00684937}, -81.89579),
        ("geometric", {"c": 0.201611, "k": 0.954811}, -82.66553),
        # As surpyval gives them.
        ("littlewood-verrall", {"a": 2.963439, "beta0": 16.54056, "beta1": 0.0988669}, -81.474933),
    ],
)
@pytest.mark.parametrize("unit", [1, 86400])
def test_reference_values(model, params, expected, unit):
    found = srgm.fit(srgm.FailureTimes(NTDS.times * unit), model)
    powers = {"c": -1, "beta0": 1, "beta1": 1}
    assert found.params == pytest.approx(
        {k: v * unit ** powers.get(k, 0) for k, v in params.items()}, rel=2e-5
    )
    assert found.loglik + 26 * np.log(unit) == pytest.approx(expected, abs=1e-5)
    assert found.aic == pytest.approx(2 * len(params) - 2 * found.loglik)


@pytest.mark.parametrize("model", GAP_MODELS)
def test_quiet_time_counts_and_the_answers_follow_the_textbook(model):
    found = pickle.loads(pickle.dumps(srgm.fit(QUIET, model)))
    assert found.loglik == pytest.approx(loglik(model, QUIET, **found.params))
    for name, value in found.params.items():
        for factor in (0.999, 1.001):
            assert loglik(model, QUIET, **{**found.params, name: value * factor}) < found.loglik
    present = gap(model, 27, **found.params)
    assert found.mttf().value == pytest.approx(present.sf(80) / present.pdf(80))
    assert found.reliability([0, 10]).value == pytest.approx([1, present.sf(90) / present.sf(80)])
    assert found.intensity(0).value == pytest.approx(gap(model, 1, **found.params).pdf(0))
    assert found.mean_gaps == pytest.approx(gap(model, np.arange(1, 27), **found.params).mean())
    assert "Mean time to failure" in repr(found)


def test_the_profile_interval_of_the_mttf():
    found = srgm.fit(QUIET, "geometric")
    for limit in found.mttf().interval(0.9):
        best = optimize.minimize_scalar(
            lambda k, limit=limit: -loglik("geometric", QUIET, k=k, c=1 / limit / k**26), bounds=(0.7, 1.1)
        )
        assert found.loglik + best.fun == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-4)


def test_intervals_reach_the_edges_of_the_model():
    found = srgm.fit(srgm.datasets.load("akuno-one"), "jelinski-moranda")
    assert found.param("N").interval() == (pytest.approx(10), np.inf)
    assert found.mttf().interval()[1] == np.inf


def test_a_fit_with_no_faults_left_says_so():
    found = srgm.fit(NTDS.with_end(2000), "jelinski-moranda")
    assert (found.params["N"], found.mttf().value, found.remaining().value) == (26, np.inf, 0)
    assert 0 < found.mttf().interval()[0] < np.inf
    assert "less than one fault left" in repr(found)
    with pytest.raises(srgm.NoEstimateError, match="edge"):
        found.mttf().interval(method="wald")


@pytest.mark.parametrize("model", GAP_MODELS[:2])
def test_the_curve_is_the_mean_of_the_birth_process(model):
    found, states = srgm.fit(NTDS, model), np.arange(120)
    rates = 1 / gap("geometric", states + 1, **found.params).mean() if model == "geometric" else None
    if rates is None:
        expected = found.params["N"] * (1 - np.exp(-found.params["c"] * np.array([0, 50, 400])))
    else:
        generator = np.diag(-rates) + np.diag(rates[:-1], 1)
        expected = [linalg.expm(generator * time)[0] @ states for time in (0, 50, 400)]
    assert found.mean_value([0, 50, 400]).value == pytest.approx(expected, rel=0.005)


def test_the_littlewood_verrall_curve_has_a_value_but_no_interval():
    found = srgm.fit(NTDS, "littlewood-verrall")
    times = gap("littlewood-verrall", np.arange(1, 121), **found.params).rvs((20_000, 120), 1).cumsum(axis=1)
    assert found.mean_value(300).value == pytest.approx((times <= 300).sum(axis=1).mean(), rel=0.01)
    assert "Estimate" in repr(found.mean_value(300))
    with pytest.raises(srgm.NoEstimateError, match="no interval"):
        found.mean_value(300).interval()


def test_jelinski_moranda_has_a_maximum_exactly_when_the_criterion_says():
    rng, outcomes = np.random.default_rng(3), set()
    for _ in range(60):
        gaps = rng.exponential(size=15)
        data = srgm.FailureTimes.from_gaps(gaps)
        outcomes.add(growing := np.arange(15) @ gaps / gaps.sum() > 7)
        if growing:
            assert srgm.fit(data, "jelinski-moranda").params["N"] >= 15
        else:
            with pytest.raises(srgm.NoEstimateError, match="no growth"):
                srgm.fit(data, "jelinski-moranda")
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("gaps", "model", "reason"),
    [
        ([3, 0, 9, 20, 4, 60], "littlewood-verrall", "gap of 0 makes the likelihood unbounded"),
        (range(1, 12), "littlewood-verrall", "no more than exponential"),
        ([0, 0, 0, 5], "geometric", "k falls to 0"),
        ([4], "geometric", "1 failure cannot settle 2"),
    ],
)
def test_no_maximum(gaps, model, reason):
    with pytest.raises(srgm.NoEstimateError, match=reason):
        srgm.fit(srgm.FailureTimes.from_gaps(list(gaps)), model)


@pytest.mark.parametrize("model", GAP_MODELS)
def test_what_these_models_cannot_do(model):
    assert model not in srgm.model_names()
    with pytest.raises(srgm.DataError, match="needs the time of each failure"):
        srgm.fit(NTDS.grouped([100, 200, 250]), model)
    with pytest.raises(ValueError, match=r"Use srgm\.fit"):
        srgm.posterior(NTDS, model)
    with pytest.raises(srgm.NoEstimateError, match="after the end"):
        srgm.fit(NTDS, model).mttf(300)


def test_the_test_of_fit_keeps_its_level_and_sees_a_wrong_trend():
    rng, means = np.random.default_rng(5), 1.05 ** np.arange(40)

    def pvalue(means):
        found = srgm.fit(srgm.FailureTimes.from_gaps(rng.exponential(means)), "geometric")
        return found.goodness_of_fit(200).pvalue

    assert 0.04 < np.mean([pvalue(means) < 0.1 for _ in range(200)]) < 0.16
    assert pvalue(np.repeat([1, 20, 1], 20)) < 0.02


def test_compare_takes_them_beside_the_others():
    table = srgm.compare(NTDS, [*GAP_MODELS[::-1], "goel-okumoto"], progress=False)
    assert [row.model for row in table] == [
        "goel-okumoto",
        "jelinski-moranda",
        "littlewood-verrall",
        "geometric",
    ]
    assert table["goel-okumoto"].probability == 1
    assert np.isnan(table["geometric"].probability)
    assert table["geometric"].loglik == pytest.approx(-82.66553)
    assert "nan" not in repr(table)
    counts = srgm.compare(NTDS.grouped([100, 200, 250]), "geometric", progress=False)
    assert "cannot take counts" in counts["geometric"].reason


def test_the_hold_out_forecast_starts_from_the_failures_seen():
    early = NTDS.until(200)
    params, later = srgm.fit(early, "jelinski-moranda").params, NTDS.times > 200
    forecast = early.n + (params["N"] - early.n) * (1 - np.exp(-params["c"] * (NTDS.times[later] - 200)))
    expected = np.sqrt(np.mean((forecast - np.arange(1, 27)[later]) ** 2))
    assert srgm.compare(NTDS, GAP_MODELS, progress=False)[GAP_MODELS[0]].holdout_error == pytest.approx(
        expected
    )
